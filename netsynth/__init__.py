"""Passive network synthesis: from an impedance to a checked damper-spring-inerter or RLC network.

The names in `__all__` are the public interface. The subpackages are private and may change.
"""

import lazy_loader

# __init__.pyi lists the names. Each is imported on first use, since SciPy and Matplotlib are slow to load.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
