"""Finding the passive network that makes a system behave best."""
