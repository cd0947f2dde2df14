"""What is being checked, and what the tools' answers are held against."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from netsynth.network.drive import Bump, Drive, Output, Waveform
from netsynth.network.equations import port_experiment
from netsynth.network.network import Network
from netsynth.rational.compare import corner_frequencies
from netsynth.rational.function import RationalFunction
from netsynth.simulation.experiment import as_system, drive_of
from netsynth.simulation.frequency import EXACT_ELEMENTS, sweep
from netsynth.simulation.model import Model
from netsynth.simulation.nodal import Complexes, Floats
from netsynth.simulation.signals import Signal
from netsynth.simulation.timing import default_times
from netsynth.simulation.transient import respond, simulate


@dataclass(frozen=True)
class Subject:
    """A network with a port. The reference is `missed`, a target that it does not meet, or else itself.

    A network within tol of its target is held against its own exact impedance, so that the tools'
    limits can stay far below tol.
    """

    network: Network
    missed: RationalFunction | None = None

    @cached_property
    def two_terminal(self) -> Network:
        """The network without its drive."""
        return replace(self.network, name="subject", drive=None, outputs=(), duration=None)

    @cached_property
    def corners(self) -> list[float] | None:
        """The impedance's corner frequencies in rad/s, if the network is small enough to have them exactly."""
        small = len(self.network.elements) <= EXACT_ELEMENTS
        return corner_frequencies(self.network.impedance()) if small else None

    @property
    def omega(self) -> float:
        """A frequency in rad/s at which most elements matter."""
        return float(np.exp(np.median(np.log(self.corners or [1.0]))))

    def impedance(self, frequencies: Floats) -> Complexes:
        """The reference impedance at these frequencies in Hz."""
        values: Complexes = (
            self.missed(1j * math.tau * frequencies) if self.missed else sweep(self.network, frequencies)
        )
        return values

    def at_port(self, waveform: Waveform) -> Network:
        """The network with this force at its port, and the velocity there as its output."""
        port = port_experiment(self.network)[0].nodes
        return as_system(self.two_terminal, Drive("force" if self.network.mechanical else "current", port, waveform))

    @cached_property
    def system(self) -> Network:
        """What a transient is run on: the network's own drive, or else a bump at its port."""
        if self.network.drive and not self.missed:
            system = as_system(self.network)
            return replace(system, name="subject", duration=system.duration or float(default_times(system)[-1]))
        length = float(f"{math.tau / self.omega:.2g}")
        return replace(self.at_port(Bump(1, length)), duration=2 * length)

    def response(self, system: Network, times: Floats) -> Floats:
        """The reference for the outputs of `self.system` or of `self.at_port(...)`, one row an output."""
        if self.missed:
            return respond(Model.of(self.missed), Signal.of(drive_of(system).waveform), times)
        return simulate(system, times).y


def gap_to_peak(found: Floats, expected: Floats, outputs: Sequence[Output]) -> float:
    """The largest gap in any output, over that output's peak.

    An output that stays at zero is measured against the others of its unit, or against 1.
    """
    peaks = abs(expected).max(axis=1)
    floors = [
        1e-6 * max(p for p, o in zip(peaks, outputs, strict=True) if o.unit == output.unit) or 1 for output in outputs
    ]
    return float(
        np.nan_to_num(abs(found - expected).max(axis=1) / np.maximum(peaks, floors), nan=np.inf, posinf=np.inf).max()
    )
