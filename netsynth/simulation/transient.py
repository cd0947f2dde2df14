"""Responses in time, from rest."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import expm

from netsynth.errors import InputError, excerpt
from netsynth.network.drive import Drive, Output
from netsynth.network.network import Network
from netsynth.simulation import precise
from netsynth.simulation.experiment import as_system, drive_of
from netsynth.simulation.frequency import MAX_POINTS, transfer_functions
from netsynth.simulation.model import MAX_NODES, Model, model
from netsynth.simulation.nodal import Arrays, Floats
from netsynth.simulation.signals import Signal, timeline
from netsynth.simulation.stepping import step_through, warn_of_impulse
from netsynth.simulation.timing import default_times

# Bounds on what round-off in doubles can cost a matrix exponential: below the first nothing more is done,
# and past the second stepping does better.
_TRUSTED, _USABLE = 1e-10, 1e-6
_PRECISE_ELEMENTS = 120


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

    The drive and outputs default as in frequency_response. `times` defaults to at least 1001 points over the
    network's duration, or over the time that it takes to settle. Where the drive jumps, the values
    are those just after; an impulse cannot be sampled, so it is left out with a warning.
    """
    system = as_system(network, drive, outputs)
    signal = Signal.of(drive_of(system).waveform)
    arrays = Arrays.of(system, drive_of(system))
    t = default_times(system) if times is None else _checked(times)
    y, orders = _exactly(system, arrays, signal, t) if arrays.count <= MAX_NODES else (None, [])
    if y is None:
        return Transient(t, system.outputs, step_through(system, arrays, signal, t), exact=False)
    for output, order in zip(system.outputs, orders, strict=True):
        if order > signal.smoothness():
            warn_of_impulse(output)
    return Transient(t, system.outputs, y, exact=True)


def _exactly(system: Network, arrays: Arrays, signal: Signal, times: Floats) -> tuple[Floats | None, list[int]]:
    """The response by exact discretization, if that can be trusted, and the derivative that each output follows."""
    with np.errstate(all="ignore"):
        equations = model(system, arrays)
        loss = np.finfo(float).eps * abs(equations.a).sum(axis=1).max(initial=0) * times[-1]
    orders = [int(np.flatnonzero(gains).max(initial=0)) for gains in equations.d.T]
    if not loss < _TRUSTED and len(system.elements) <= _PRECISE_ELEMENTS:
        functions = transfer_functions(system)
        if (y := precise.respond(functions, signal, times)) is not None:
            return y, [len(h.numerator) - len(h.denominator) for h in functions]
    return respond(equations, signal, times) if loss < _USABLE else None, orders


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

    grid, steps = timeline(signal, times)
    w = signal.at(grid)
    y = np.zeros((len(grid), len(equations.c)))
    state = np.zeros(n + 4)
    for i, step in enumerate(steps):
        state[n:] = w[i]
        state[:n] = advance(step) @ state
        y[i + 1] = equations.c @ state[:n]
    y = gain * y + w @ np.array([signal.reader(k) for k in range(3)]).T @ equations.d
    sampled: Floats = y[np.searchsorted(grid, times)].T
    return sampled
