"""Passive network synthesis: from an impedance to a checked damper-spring-inerter or RLC network.

The names in `__all__` are the public interface. The subpackages are private and may change.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

from netsynth.errors import (
    ImpossibleError,
    InputError,
    NetsynthError,
    NetsynthWarning,
    NotFoundError,
    NotPositiveRealError,
    ToolMissingError,
)
from netsynth.network.analogy import convert
from netsynth.network.drive import Bump, Drive, Output, Samples, Sine, Step
from netsynth.network.element import Coupling, Element
from netsynth.network.maps import dual, frequency_inverse, graph_dual, parallel, series
from netsynth.network.network import Network
from netsynth.rational.function import RationalFunction
from netsynth.rational.numbers import format_value
from netsynth.rational.positive_real import Verdict, positive_real
from netsynth.synthesis.paper.configurations import CONFIGURATIONS, configuration
from netsynth.synthesis.paper.explain import explain
from netsynth.synthesis.realization import Realization
from netsynth.synthesis.realize import realize, realize_all
from netsynth.plugins import *
from netsynth.plugins import formats, export, save, Exporter
from netsynth.readers.load import load
from netsynth.simulation.frequency import sweep, frequency_response, transfer_functions
from netsynth.simulation.transient import simulate
from netsynth.simulation.model import state_space
from netsynth.checks.run import check
from netsynth.design.optimize import optimize
from netsynth.design.problem import Problem
from netsynth.design.quarter_car import quarter_car
