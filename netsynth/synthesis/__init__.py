"""From a function to a network. Other packages use only the names here."""

from netsynth.synthesis.bicubic.configurations import CONFIGURATIONS, configuration
from netsynth.synthesis.realization import Realization
from netsynth.synthesis.realize import realize

__all__ = ["CONFIGURATIONS", "Realization", "configuration", "realize"]
