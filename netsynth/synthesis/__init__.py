"""From a function to a network. Other packages use only the names here.

Start at pipeline.py, which lists the methods and runs them, and at acceptance.py, the gate that every network passes.
"""

from netsynth.synthesis.acceptance import judge
from netsynth.synthesis.bicubic.configurations import CONFIGURATIONS, configuration
from netsynth.synthesis.realization import Realization, asked
from netsynth.synthesis.realize import realize
from netsynth.synthesis.target import Target

__all__ = ["CONFIGURATIONS", "Realization", "Target", "asked", "configuration", "judge", "realize"]
