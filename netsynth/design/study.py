"""Moved to studies/."""

from netsynth.design.studies.comparison import Comparison as Comparison
from netsynth.design.studies.comparison import compare_cases as compare_cases
