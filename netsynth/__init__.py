"""Passive network synthesis: from an impedance to a checked damper-spring-inerter or RLC network.

The names in `__all__` are the public interface. The subpackages are private and may change.
"""

import lazy_loader

# The package's metadata takes its version from here. Reading it back from there would slow every start.
__version__ = "0.1.0"

# __init__.pyi lists the names. Each is imported on first use, since SciPy and Matplotlib are slow to load.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
