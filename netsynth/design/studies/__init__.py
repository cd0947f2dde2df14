"""Ready-made design problems, and the comparisons that the literature makes on them."""
