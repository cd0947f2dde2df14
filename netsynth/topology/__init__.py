"""Two-terminal networks as trees of connections: their structure, their catalogue and their impedance's terms."""
