"""Finding networks numerically: in the catalogue, and by leaving elements out of a known network."""
