"""The frequency response of a large network: star-mesh steps, then sparse LU on the nodes that they leave."""

from __future__ import annotations

import os
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from netsynth.network.drive import QUANTITIES, Drive, Output
from netsynth.network.network import Network
from netsynth.simulation.nodal import Arrays, Complexes, Indices, incidence
from netsynth.simulation.star_mesh import GROWTH, StarMesh

# Frequencies are taken in passes, so that memory does not grow with their number.
_ENTRIES = 5_000_000  # edges times frequencies in a pass
_UNKNOWNS = 50_000  # remaining equations times frequencies in a pass
_DENSE = 40  # equations up to which all frequencies are solved in one dense call


class SparseSweep:
    """A network prepared for many frequencies."""

    def __init__(self, network: Network, drive: Drive, outputs: Sequence[Output]) -> None:
        self.arrays = arrays = Arrays.of(network, drive)
        self.quantity = QUANTITIES[drive.quantity]
        self.probes = arrays.probes(network, outputs)
        pairs = [drive.nodes, *(p.nodes for p, _ in self.probes)]
        self.pairs = np.array([[arrays.number(node) for node in pair] for pair in pairs])
        plain = arrays.plain
        keep = np.concatenate([[0], self.pairs.ravel(), arrays.ends[arrays.coupled].ravel()])
        self.plan = StarMesh(arrays.ends[plain], arrays.count, keep)
        # Each merged edge's stiffness, damping and mass.
        self.weights = [self.plan.merge @ (arrays.weight * (arrays.power == power))[plain] for power in (-1, 0, 1)]
        self.has_springs = bool(self.weights[0].any())
        self.reduced = _Equations(self, self.plan.ends)

    def solve(self, s: Complexes) -> Complexes:
        """Each output over the drive, one row an output."""
        threads = 1 if self.reduced.size <= _DENSE else min(os.cpu_count() or 1, 4)  # only sparse LU gains from them
        wanted = max(threads, len(s) * self.plan.largest // _ENTRIES, len(s) * self.reduced.size // _UNKNOWNS)
        chunks = np.array_split(s, max(1, min(len(s), -(-wanted // threads) * threads)))
        if threads == 1:
            return np.hstack(list(map(self._solve, chunks)))
        with ThreadPoolExecutor(threads) as pool:
            return np.hstack(list(pool.map(self._solve, chunks)))

    def _admittances(self, s: Complexes) -> Complexes:
        # Not a matrix product: BLAS threads make one this thin many times slower on a busy machine.
        stiffness, damping, mass = self.weights
        y = np.empty((len(s), len(mass)), dtype=complex)
        y.real = damping
        np.multiply(s.imag[:, None], mass, out=y.imag)
        if self.has_springs:
            y.imag -= stiffness * (1 / s.imag[:, None])
        return y.T

    def _solve(self, s: Complexes) -> Complexes:
        with np.errstate(all="ignore"):
            reduced, growth = self.plan.reduce(self._admittances, s)
            sound = growth < GROWTH
            result = self.reduced.solve(np.where(sound, reduced, 1), s)
            if not sound.all():  # the nodes must be taken with pivoting there
                result[:, ~sound] = _Equations(self, self.plan.start).solve(self._admittances(s[~sound]), s[~sound])
        return result


class _Equations:
    """The nodal equations of some edges, bordered by the coupled inductors and by a motion drive."""

    def __init__(self, sweep: SparseSweep, ends: Indices) -> None:
        self.sweep, arrays = sweep, sweep.arrays
        coupled = arrays.ends[arrays.coupled]
        nodes = np.unique(np.concatenate([[0], ends.ravel(), sweep.pairs.ravel(), coupled.ravel()]))
        self.count = len(nodes) - 1
        self.across = incidence(np.searchsorted(nodes, sweep.pairs), len(nodes))
        borders = coupled if sweep.quantity.through else np.vstack([coupled, sweep.pairs[:1]])
        border = incidence(np.searchsorted(nodes, borders), len(nodes)).tocoo()
        self.size = self.count + len(borders)
        # Every entry of the matrix is a sum over the inputs: the edges' admittances, then 1, then s.
        u, v = np.searchsorted(nodes, ends).T - 1
        edges, one = np.arange(len(ends)), np.full(border.nnz, len(ends))
        i, j = np.nonzero(arrays.inductance)
        stamps: list[tuple[Any, ...]] = [(u, u, edges, 1), (v, v, edges, 1), (u, v, edges, -1), (v, u, edges, -1)]
        stamps += [(border.row + self.count, border.col, one, border.data)]
        stamps += [(border.col, border.row + self.count, one, border.data)]
        stamps += [(i + self.count, j + self.count, np.full(len(i), len(ends) + 1), -arrays.inductance[i, j])]
        rows, columns, inputs, gains = np.hstack([np.broadcast_arrays(*stamp) for stamp in stamps])
        real = (rows >= 0) & (columns >= 0)
        keys, slots = np.unique((columns * self.size + rows)[real].astype(np.int64), return_inverse=True)
        self.columns, self.rows = np.divmod(keys, self.size)
        self.gather = sparse.csr_array(
            (gains[real], (slots, inputs[real].astype(np.intp))), shape=(len(keys), len(ends) + 2)
        )
        self.source = np.zeros(self.size, dtype=complex)
        if sweep.quantity.through:
            self.source[: self.count] = self.across[[0]].toarray()[0]
        else:
            self.source[-1] = 1

    def solve(self, y: Complexes, s: Complexes) -> Complexes:
        sweep, arrays = self.sweep, self.sweep.arrays
        x = self._unknowns(self.gather @ np.vstack([y, s**0, s])).T * s**-sweep.quantity.order
        rows: Complexes = (self.across @ x[: self.count])[1:]
        for row, (found, element) in zip(rows, sweep.probes, strict=True):
            if element is None:
                row *= s**found.order
            elif element in arrays.coupled:
                row[:] = x[self.count + list(arrays.coupled).index(element)]
            else:
                row *= arrays.weight[element] * s ** arrays.power[element]
        return rows

    def _unknowns(self, entries: Complexes) -> Complexes:
        """One row of unknowns for each frequency; infinite where the equations are singular."""
        if self.size <= _DENSE:
            matrices = np.zeros((entries.shape[1], self.size, self.size), dtype=complex)
            matrices[:, self.rows, self.columns] = entries.T
            try:
                return np.linalg.solve(matrices, self.source).astype(complex, copy=False)
            except np.linalg.LinAlgError:
                pass
        starts = np.searchsorted(self.columns, np.arange(self.size + 1))
        solutions = np.full((entries.shape[1], self.size), np.inf, dtype=complex)
        for solution, values in zip(solutions, np.ascontiguousarray(entries.T), strict=True):
            matrix = sparse.csc_array((values, self.rows, starts), shape=(self.size, self.size))
            try:
                factors = splu(matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0.001, options={"SymmetricMode": True})
            except RuntimeError:
                continue
            solution[:] = factors.solve(self.source)
        return solutions
