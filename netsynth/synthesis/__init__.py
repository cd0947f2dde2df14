"""From an impedance to the smallest network that can be found for it."""
