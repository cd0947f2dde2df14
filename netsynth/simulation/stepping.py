"""Transients of networks too large for a matrix exponential: Radau IIA steps on the sparse nodal equations."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from netsynth.errors import InputError, warn
from netsynth.network.drive import QUANTITIES, Output
from netsynth.network.network import Network
from netsynth.simulation.experiment import drive_of
from netsynth.simulation.nodal import Arrays, Floats, incidence
from netsynth.simulation.signals import Signal

_AGREEMENT = 1e-6  # the step is halved until two runs agree to this fraction of each output's peak
_MOST_WORK = 10**9  # unknowns times steps in one run

# Three-stage collocation, of order 5 and L-stable. _INTEGRATE takes the stages' slopes to their values.
_NODES = np.array([(4 - 6**0.5) / 10, (4 + 6**0.5) / 10, 1])
_POWERS = np.arange(1, 4)
_INTEGRATE = (_NODES[:, None] ** _POWERS / _POWERS) @ np.linalg.inv(_NODES[:, None] ** (_POWERS - 1))
_SLOPES = np.linalg.inv(_INTEGRATE)
_RATES, _MODES = np.linalg.eig(_SLOPES)
_REAL, _COMPLEX = int(np.argmin(abs(_RATES.imag))), int(np.argmax(_RATES.imag))


def step_through(system: Network, arrays: Arrays, signal: Signal, times: Floats) -> Floats:
    """The outputs at these times. It warns if halving the step has not settled them."""
    equations = _Descriptor(system, arrays, signal)
    grid = np.union1d(np.append(times, 0), signal.starts[signal.starts < times[-1]])
    picks = np.searchsorted(grid, times)
    parts, change = 1, np.inf
    y = equations.run(grid, parts)[:, picks]
    while change > _AGREEMENT and (parts == 1 or (parts < 64 and 2 * parts * len(grid) * equations.size < _MOST_WORK)):
        parts *= 2
        coarse, y = y, equations.run(grid, parts)[:, picks]
        change = (abs(y - coarse).max(axis=1) / abs(y).max(axis=1).clip(1e-300)).max()
    if change > _AGREEMENT:
        warn(f"the transient is good only to about {change:.0e} of its peak; ask for more time points")
    for output, impulse, values in zip(system.outputs, equations.impulses, y, strict=True):
        if impulse > 1e3 * abs(values).max():
            warn_of_impulse(output)
    return y


def warn_of_impulse(output: Output) -> None:
    """Say that an output's samples leave out an impulse."""
    warn(f"{output} has an impulse where the drive or its slope jumps; the samples leave it out")


class _Descriptor:
    """e z' + g z = b u, where z holds the nodes' velocities, the springs' forces and a motion drive's force."""

    def __init__(self, system: Network, arrays: Arrays, signal: Signal) -> None:
        drive = drive_of(system)
        driven = QUANTITIES[drive.quantity]
        self.signal, self.reader = signal, signal.reader(-driven.order)
        if driven.order < 0 and signal.smoothness() == 0:
            raise InputError("a displacement that jumps is simulated only in small networks; ramp it with samples")
        plain = np.flatnonzero(arrays.plain & (arrays.power < 0))
        springs = np.concatenate([plain, arrays.coupled])
        across = arrays.across(drive.nodes)
        border = incidence(arrays.ends[springs], arrays.count)
        compliance = [sparse.diags_array(1 / arrays.weight[plain]), sparse.coo_array(arrays.inductance)]
        if not driven.through:
            border, compliance = sparse.vstack([border, across]), [*compliance, sparse.coo_array((1, 1))]
        self.e = sparse.block_diag([arrays.laplacian(1), -sparse.block_diag(compliance)], format="csc")
        self.g = sparse.block_array([[arrays.laplacian(0), border.T], [border, None]], format="csc")
        self.size, nodes = self.e.shape[0], arrays.count - 1
        self.b = np.zeros(self.size)
        if driven.through:
            self.b[:nodes] = across.toarray()[0]
        else:
            self.b[-1] = 1
        self.c = sparse.lil_array((len(system.outputs), self.size))
        self.impulses = np.zeros(len(system.outputs))  # the largest values met within a jump
        self.orders = np.zeros(len(system.outputs), dtype=int)
        for i, (found, index) in enumerate(arrays.probes(system, system.outputs)):
            if index is not None and arrays.power[index] < 0:
                self.c[i, nodes + list(springs).index(index)] = 1
            else:
                self.c[[i], :nodes] = arrays.across(found.nodes) * (1 if index is None else arrays.weight[index])
                self.orders[i] = found.order if index is None else arrays.power[index]
        self.c = self.c.tocsr()

    def run(self, grid: Floats, parts: int) -> Floats:
        """The outputs on the grid, with `parts` steps in each interval."""
        to_modes = np.linalg.inv(_MODES)

        @lru_cache(maxsize=4)
        def factors(h: float) -> list[Any]:
            rates = (_RATES[_REAL].real, _RATES[_COMPLEX])
            return [splu((rate / h * self.e + self.g).tocsc()) for rate in rates]

        z, integral = np.zeros(self.size), np.zeros(len(self.orders))

        def step(t: float, h: float) -> Floats:
            nonlocal z, integral
            w = self.signal.at(t + h * _NODES * (1 - 1e-14), "left")
            drive, load = to_modes @ (w @ self.reader), self.g @ z
            real, pair = (drive[k] * self.b - to_modes[k].sum() * load for k in (_REAL, _COMPLEX))
            change = np.outer(_MODES[:, _REAL].real, factors(h)[0].solve(real.real))
            change += 2 * np.outer(_MODES[:, _COMPLEX], factors(h)[1].solve(pair)).real
            moves = (self.c @ change.T).T
            values = self.c @ z + moves
            z, integral = z + change[-1], integral + h * _INTEGRATE[-1] @ values
            return np.choose(self.orders + 1, [integral, values[-1], _SLOPES[-1] @ moves / h])

        y = np.zeros((len(grid), len(self.orders)))
        jumps = np.isin(grid, self.signal.starts)
        instant = 1e-7 * np.diff(grid).min(initial=1.0)
        h = 0.0
        for i, t in enumerate(grid):
            if jumps[i]:  # two tiny steps pass the jump, and give the values just after it
                self.impulses = np.maximum(self.impulses, abs(step(t, instant)))
                y[i] = step(t + instant, instant)
            if i + 1 < len(grid):
                start = t + 2 * instant * jumps[i]
                h = h if abs((grid[i + 1] - start) / parts - h) < 1e-11 * h else (grid[i + 1] - start) / parts
                for part in range(parts):
                    y[i + 1] = step(start + part * h, h)
        return y.T
