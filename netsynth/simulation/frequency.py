"""Frequency responses: from the exact function for small networks, by sparse elimination for large ones."""

from __future__ import annotations

import cmath
import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from netsynth.errors import InputError
from netsynth.network import equations
from netsynth.network.conditions import MAX_POINTS
from netsynth.network.drive import QUANTITIES, Drive, Output
from netsynth.network.element import KINDS
from netsynth.network.laws import Input
from netsynth.network.network import Network
from netsynth.network.table import Table
from netsynth.rational.compare import corner_frequencies
from netsynth.rational.function import RationalFunction
from netsynth.rational.numbers import Value
from netsynth.simulation.experiment import as_system, sole_input

if TYPE_CHECKING:
    from netsynth.numerics.arrays import Complexes, Floats

EXACT_ELEMENTS = 60  # up to this many, the exact function costs no more than importing the sparse solver


def sweep(network: Network, frequencies: ArrayLike) -> Complexes:
    """The impedance at the port, with the drive left out and the sources at zero.

    Parameters
    ----------
    network : Network
        Of any size. Up to 60 elements the result is the exact function's value to about 1e-13.
    frequencies : array_like
        In Hz.

    Returns
    -------
    ndarray
        Complex, of the same shape, in m/(N s) or ohm. It is infinite at a pole.

    Raises
    ------
    InputError
        If there is no port, or no path between its nodes.

    Examples
    --------
    >>> import netsynth
    >>> damper = netsynth.Network([netsynth.Element("c", "damper", ("a", "b"), 4)], ("a", "b"))
    >>> netsynth.sweep(damper, [1, 10])
    array([0.25+0.j, 0.25+0.j])
    """
    network, drive, output = equations.at_port(network)
    impedance: Complexes = _response(network, [drive], Input.of([drive]), [output], frequencies)[0]
    return impedance


def frequency_response(
    network: Network, frequencies: ArrayLike, *, drive: Drive | None = None, outputs: Sequence[Output] | None = None
) -> Complexes:
    """Each output over the drive; or, if any drive has an AC value, each output's phasor under all that have one.

    Parameters
    ----------
    network : Network
        With no drive of its own, a force acts at its port. So it does in place of a deck's one source of AC alone,
        unless the deck has an .ac line and `drive` or outputs are given.
    frequencies : array_like
        In Hz. A deck's own are `network.band.frequencies`.
    drive : Drive, optional
        It acts alone: it replaces the network's `drive`, and the sources stand at zero.
    outputs : sequence of Output, optional
        By default the network's own; or else the velocity across a lone force, or the motion of the nodes.

    Returns
    -------
    ndarray
        Complex, in SI units, with one row an output.

    Raises
    ------
    InputError
        If there is nothing to drive, or there are several drives and nothing says which is meant.

    Examples
    --------
    >>> import netsynth
    >>> damper = netsynth.Network([netsynth.Element("c", "damper", ("a", "0"), 4)])
    >>> netsynth.frequency_response(damper, [1], drive=netsynth.Drive("force", ("a", "0"), ac=2))
    array([[0.5+0.j]])
    """
    return swept_outputs(as_system(network, drive, outputs), frequencies)


def swept_outputs(system: Network, frequencies: ArrayLike) -> Complexes:
    """`frequency_response` for a system whose drives and outputs are settled."""
    total = None
    for phase, source in _phasors(system):
        found = _response(system, system.drives, source, system.outputs, frequencies)
        found = found * cmath.rect(1, math.radians(phase)) if phase else found
        total = found if total is None else total + found
    assert total is not None
    return total


def _phasors(system: Network) -> list[tuple[Value, Input]]:
    """The inputs of a sweep, each with its phase in degrees. Drives that are in phase share one."""
    shared: dict[tuple[Value, int], dict[int, Value]] = defaultdict(dict)
    for place, drive in enumerate(system.drives):
        if drive.ac is not None:
            shared[drive.phase, -QUANTITIES[drive.quantity].order][place] = drive.ac
    inputs = [(phase, Input(gains, derivative)) for (phase, derivative), gains in shared.items()]
    return inputs or [(0, sole_input(system))]


def transfer_functions(
    network: Network, *, drive: Drive | None = None, outputs: Sequence[Output] | None = None
) -> list[RationalFunction]:
    """Each output over the drive, as an exact function of s. The other drives stand at zero.

    Parameters
    ----------
    network : Network
        With no drive of its own, a force acts at its port, as in `frequency_response`.
    drive : Drive, optional
        The input: one of `network.drives`, or a new one in place of `network.drive`, which is the default.
    outputs : sequence of Output, optional
        By default the network's own; or else the velocity across a lone force, or the motion of the nodes.

    Returns
    -------
    list of RationalFunction
        In SI units, with s in rad/s.

    Raises
    ------
    InputError
        If nothing says which drive is the input, or past the limit on exact functions.

    Examples
    --------
    >>> import netsynth
    >>> parts = [netsynth.Element("m", "mass", ("x",), 2), netsynth.Element("k", "spring", ("x", "road"), 8)]
    >>> road = netsynth.Drive("displacement", ("road", "0"))
    >>> netsynth.transfer_functions(netsynth.Network(parts), drive=road)
    [<RationalFunction 4/(s^2 + 4)>]
    """
    system = as_system(network, drive, outputs)
    return equations.transfer_functions(system, system.drives, sole_input(system), system.outputs)


def _response(
    network: Network, drives: Sequence[Drive], source: Input, outputs: Sequence[Output], frequencies: ArrayLike
) -> Complexes:
    try:
        hertz = np.asarray(frequencies).astype(float, casting="same_kind" if np.iscomplexobj(frequencies) else "unsafe")
    except (TypeError, ValueError):
        raise InputError("frequencies must be real numbers, in Hz") from None
    if hertz.size > MAX_POINTS or not np.isfinite(hertz).all():
        raise InputError(f"frequencies must be finite, and at most {MAX_POINTS} in number")
    s = 1j * math.tau * hertz.ravel()
    if len(network.elements) <= EXACT_ELEMENTS or not s.all():
        if len(network.elements) > equations.MAX_EXACT_ELEMENTS:
            raise InputError(f"0 Hz needs the exact function, which stops at {equations.MAX_EXACT_ELEMENTS} elements")
        rows = np.array([h(s) for h in equations.transfer_functions(network, drives, source, outputs)])
    else:
        from netsynth.simulation.sparse_sweep import SparseSweep

        rows = SparseSweep(network, drives, source, outputs).solve(s)
    return rows.reshape(len(outputs), *hertz.shape)


def natural_frequencies(network: Network, function: RationalFunction | None = None) -> Floats:
    """Frequencies in Hz that show all of a function, by default the impedance, with its sharp peaks.

    For a large network they span the corners that its elements' values suggest.
    """
    if function is None and len(network.elements) > EXACT_ELEMENTS:
        table = Table.of(network.elements)
        logs: dict[int, list[float]] = {}
        for kind, value in zip(table.kinds, table.floats, strict=True):
            logs.setdefault(KINDS[kind].power, []).append(math.log(value) * (-1 if KINDS[kind].inverse else 1))
        middles = [(power, float(np.median(values))) for power, values in logs.items()]
        corners = sorted(math.exp((y - x) / (p - q)) for (p, x), (q, y) in combinations(middles, 2)) or [1.0]
        return np.geomspace(corners[0] / 100, corners[-1] * 10, 200) / math.tau
    corners = corner_frequencies(network.impedance() if function is None else function)
    peaks = np.outer(corners, 1 + np.outer([-1, 1], np.geomspace(1e-4, 0.1, 12))).ravel()
    return np.union1d(np.geomspace(corners[0] / 12, corners[-1] * 12, 400), peaks) / math.tau
