"""Moved to studies/."""

from netsynth.design.studies.quarter_car import quarter_car as quarter_car
