"""Frequency responses: from the exact function for small networks, by sparse elimination for large ones."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import combinations
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from netsynth.errors import InputError
from netsynth.network import equations
from netsynth.network.drive import Drive, Output
from netsynth.network.element import KINDS
from netsynth.network.network import Network
from netsynth.network.table import Table
from netsynth.rational.compare import corner_frequencies
from netsynth.rational.function import RationalFunction
from netsynth.simulation.experiment import as_system, drive_of

if TYPE_CHECKING:
    from netsynth.simulation.nodal import Complexes, Floats

EXACT_ELEMENTS = 60
MAX_POINTS = 1_000_000


def sweep(network: Network, frequencies: ArrayLike) -> Complexes:
    """The impedance at the port at these frequencies in Hz, as a complex array of the same shape.

    Up to 60 elements it is the exact function's value to about 1e-13, and infinite at a pole.
    """
    network = network.without_drives()
    drive, output = equations.port_experiment(network)
    impedance: Complexes = _response(network, drive, [output], frequencies)[0]
    return impedance


def frequency_response(
    network: Network, frequencies: ArrayLike, *, drive: Drive | None = None, outputs: Sequence[Output] | None = None
) -> Complexes:
    """Each output over the drive at these frequencies in Hz: a complex array with one row an output.

    The drive and outputs default to the network's own, and then to force and velocity at its port.
    """
    system = as_system(network, drive, outputs)
    return _response(system, drive_of(system), system.outputs, frequencies)


def transfer_functions(
    network: Network, *, drive: Drive | None = None, outputs: Sequence[Output] | None = None
) -> list[RationalFunction]:
    """Each output over the drive, as an exact function of s. The defaults are those of frequency_response."""
    system = as_system(network, drive, outputs)
    return equations.transfer_functions(system, drive_of(system), system.outputs)


def _response(network: Network, drive: Drive, outputs: Sequence[Output], frequencies: ArrayLike) -> Complexes:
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
        rows = np.array([h(s) for h in equations.transfer_functions(network, drive, outputs)])
    else:
        from netsynth.simulation.sparse_sweep import SparseSweep

        rows = SparseSweep(network, drive, outputs).solve(s)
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
