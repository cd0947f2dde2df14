"""Responses in time."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from netsynth.errors import InputError, excerpt
from netsynth.network.conditions import MAX_POINTS
from netsynth.network.drive import SPICE_NAMES, Drive, Output
from netsynth.network.network import Network
from netsynth.numerics.arrays import Floats
from netsynth.simulation.experiment import as_transient
from netsynth.simulation.solver import Solver
from netsynth.simulation.solver import respond as respond
from netsynth.simulation.timing import Times, offered_times


@dataclass(frozen=True, eq=False)
class Transient(Mapping[str, Floats]):
    """Outputs in time. It maps names such as "velocity(body)", or SPICE's "v(b)" and "i(V1)", to their rows.

    Parameters
    ----------
    time : ndarray
        In seconds, rising. The default times are uneven where something fast happens.
    outputs : tuple of Output
        What was read.
    y : ndarray
        `y[i]` is `outputs[i]` at each time, in its SI unit.
    exact : bool
        Whether the system was discretized exactly, or was too large and was stepped.

    Examples
    --------
    >>> import netsynth
    >>> mass = netsynth.Network([netsynth.Element("m", "mass", ("x",), 2)], ("x", "0"))
    >>> netsynth.simulate(mass, [0, 1, 2])["velocity(x)"]
    array([0. , 0.5, 1. ])
    """

    time: Floats
    outputs: tuple[Output, ...]
    y: Floats
    exact: bool

    def __getitem__(self, output: str | Output) -> Floats:
        quantity, bracket, rest = str(output).partition("(")
        row: Floats = dict(zip(self, self.y, strict=True))[SPICE_NAMES.get(quantity, quantity) + bracket + rest]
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
    """The outputs in time, under all the network's drives and from its own start.

    If nothing of its own would move it, a unit step of force acts at its port. Where a drive jumps, the values
    are those just after; an impulse cannot be sampled, so it is left out with a warning.

    Parameters
    ----------
    network : Network
        With its drives, initial values and start.
    times : array_like, optional
        Rising times in seconds, from 0 on. By default the network's own, if it has a time step. Otherwise there
        are at least 1001, over its duration or until it settles, with more wherever something fast shows.
    drive : Drive, optional
        It acts alone: it replaces the network's `drive`, and the sources stand at zero.
    outputs : sequence of Output, optional
        By default the network's own; or else the velocity across a lone force, or the motion of the nodes.

    Returns
    -------
    Transient
        The times, and each output at them.

    Raises
    ------
    InputError
        If there is nothing to drive, if imposed motions form a loop, or if a steady start has no steady state.

    Examples
    --------
    A capacitor discharges from 5 V:

    >>> import netsynth
    >>> parts = [netsynth.Element("C", "capacitor", ("a", "0"), 2), netsynth.Element("R", "resistor", ("a", "0"), 3)]
    >>> charged = netsynth.Network(parts, initial=[netsynth.Initial("voltage", "a", 5)])
    >>> netsynth.simulate(charged, [0, 6])["v(a)"].round(4)
    array([5.    , 1.8394])
    """
    solver = Solver(as_transient(network, drive, outputs))
    return _sampled(solver, offered_times(solver) if times is None else Times.exactly(_checked(times)))


def simulate_evenly(system: Network, points: int | None) -> Transient:
    """The same at so many even times, or with None at the default ones, for what as_transient has returned."""
    solver = Solver(system)
    return _sampled(solver, offered_times(solver, points))


def _sampled(solver: Solver, offered: Times) -> Transient:
    y, exact = solver.run(offered.times)
    shown = offered.worth_showing(y)
    return Transient(offered.times[shown], solver.system.outputs, y[:, shown], exact)


def _checked(times: ArrayLike) -> Floats:
    try:
        t = np.array(times, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"times must be numbers, not {excerpt(times)}") from None
    if t.ndim != 1 or not 0 < len(t) <= MAX_POINTS or not np.isfinite(t).all() or t[0] < 0 or (np.diff(t) <= 0).any():
        raise InputError(f"times must be a list of 1 to {MAX_POINTS} rising numbers, from 0 or later")
    return t
