"""Responses in time, from rest."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import expm

from netsynth.errors import InputError, excerpt, warn
from netsynth.network.drive import Drive, Output
from netsynth.network.network import Network
from netsynth.simulation.experiment import as_system, drive_of
from netsynth.simulation.frequency import MAX_POINTS
from netsynth.simulation.model import MAX_NODES, Model, model
from netsynth.simulation.nodal import Arrays, Floats
from netsynth.simulation.signals import Signal
from netsynth.simulation.stepping import step_through

DEFAULT_POINTS = 1001


@dataclass(frozen=True, eq=False)
class Transient(Mapping[str, Floats]):
    """`y[i]` is `outputs[i]` at each of `time`. It also maps names such as "velocity(body)" to those rows.

    `exact` tells whether the system was discretized exactly, or was too large and was stepped.
    """

    time: Floats
    outputs: tuple[Output, ...]
    y: Floats
    exact: bool

    def __getitem__(self, output: str | Output) -> Floats:
        row: Floats = dict(zip(self, self.y, strict=True))[str(output)]
        return row

    def __iter__(self) -> Iterator[str]:
        return map(str, self.outputs)

    def __len__(self) -> int:
        return len(self.outputs)


def simulate(
    network: Network,
    times: ArrayLike | None = None,
    *,
    drive: Drive | None = None,
    outputs: Sequence[Output] | None = None,
) -> Transient:
    """The outputs at these rising times in seconds, with the system at rest before time 0.

    The drive and outputs default as in frequency_response. `times` defaults to 1001 points over the
    network's duration, or over the time that it takes to settle. Where the drive jumps, the values
    are those just after; an impulse cannot be sampled, so it is left out with a warning.
    """
    system = as_system(network, drive, outputs)
    signal = Signal.of(drive_of(system).waveform)
    arrays = Arrays.of(system, drive_of(system))
    t = _checked(np.linspace(0, duration(system), DEFAULT_POINTS) if times is None else times)
    if arrays.count > MAX_NODES:
        return Transient(t, system.outputs, step_through(system, arrays, signal, t), exact=False)
    equations = model(system, arrays)
    for output, gains in zip(system.outputs, equations.d[signal.smoothness() + 1 :].T, strict=True):
        if gains.any():
            warn(f"{output} has an impulse where the drive or its slope jumps; the samples leave it out")
    return Transient(t, system.outputs, respond(equations, signal, t), exact=True)


def duration(system: Network) -> float:
    """The system's own duration, or else a round time that shows the drive and the slowest mode."""
    if system.duration is not None:
        return float(system.duration)
    signal = Signal.of(drive_of(system).waveform)
    arrays = Arrays.of(system, drive_of(system))
    if arrays.count > MAX_NODES:
        raise InputError("give the time to simulate with --duration (times= in Python): the network is large")
    poles = np.linalg.eigvals(model(system, arrays).a)
    poles = poles[abs(poles) > 1e-7 * abs(poles).max(initial=0)]
    settling = [6 / max(-pole.real, abs(pole) / 20) for pole in poles]
    end = signal.starts[-1] + max([*settling, 5 * math.tau / signal.omega if signal.omega else 0]) or 1.0
    decade = 10.0 ** math.floor(math.log10(end))
    return float(f"{math.ceil(end / decade) * decade:.2g}")


def _checked(times: ArrayLike) -> Floats:
    try:
        t = np.array(times, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"times must be numbers, not {excerpt(times)}") from None
    if t.ndim != 1 or not 0 < len(t) <= MAX_POINTS or not np.isfinite(t).all() or t[0] < 0 or (np.diff(t) <= 0).any():
        raise InputError(f"times must be a list of 1 to {MAX_POINTS} rising numbers, from 0 or later")
    return t


def respond(equations: Model, signal: Signal, times: Floats) -> Floats:
    """The outputs by exact discretization: one matrix exponential of the system and the signal's generator."""
    n = len(equations.a)
    gain = abs(equations.b).max(initial=0) or 1.0  # so that the input's size does not set expm's scaling
    joint = np.block(
        [[equations.a, np.outer(equations.b / gain, signal.reader(0))], [np.zeros((4, n)), signal.generator]]
    )

    @lru_cache(maxsize=max(8, 2**22 // (n + 4) ** 2))
    def advance(step: float) -> Floats:
        matrix: Floats = expm(joint * step)[:n]
        return matrix

    grid = np.union1d(times, signal.starts[signal.starts < times[-1]])
    w = signal.at(grid)
    y = np.zeros((len(grid), len(equations.c)))
    state = np.zeros(n + 4)
    step = 0.0
    for i, gap in enumerate(np.diff(grid).tolist()):
        if abs(gap - step) > 4e-16 * grid[i + 1]:  # the steps of an even grid differ by round-off alone
            step = gap
        state[n:] = w[i]
        state[:n] = advance(step) @ state
        y[i + 1] = equations.c @ state[:n]
    y = gain * y + w @ np.array([signal.reader(k) for k in range(3)]).T @ equations.d
    sampled: Floats = y[np.searchsorted(grid, times)].T
    return sampled
