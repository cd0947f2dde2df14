"""Eliminating nodes by star-mesh steps, for all frequencies and many nodes at once.

A star of admittances y_i becomes the mesh y_i y_j / sum(y). Unlike nodal analysis this never
subtracts, so a small admittance is not lost beside a large one. Series and parallel steps are the
smallest cases.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from netsynth.simulation.nodal import Complexes, Indices, Sparse

_MOST_ARMS = 12  # the work of a step grows with the square of this
_SMALL = 150  # a graph with no more nodes than this is reduced whatever the arms
_GROWTH = 1e5  # an arm this much larger than its star's sum means that the star resonates


class _Round(NamedTuple):
    """Stars that share no edge. `arms[k]` holds the edges of those with k arms, one row an arm."""

    arms: list[Indices]
    kept: Indices
    merge: Sparse  # sums the kept edges and the new ones into the next round's edges


class StarMesh:
    """A plan that eliminates nodes other than `keep`. It takes the edges `start` to the edges `ends`."""

    def __init__(self, ends: Indices, count: int, keep: Indices) -> None:
        self.merge, self.ends = _merged(ends, count)
        self.start = self.ends
        self._rounds: list[_Round] = []
        self.largest = len(self.ends)
        rank = np.random.default_rng(0).permutation(count)
        while len(stars := _independent_stars(self.ends, count, keep, rank)):
            self._plan_round(stars, count)

    def _plan_round(self, stars: Indices, count: int) -> None:
        going = np.zeros(count, dtype=bool)
        going[stars] = True
        edges, sides = np.nonzero(going[self.ends])
        centres, tips = self.ends[edges, sides], self.ends[edges, 1 - sides]
        degree = np.bincount(centres)[centres]
        order = np.argsort(degree * count + centres, kind="stable")
        edges, tips, degree = edges[order], tips[order], degree[order]
        kept = np.flatnonzero(~(going[self.ends[:, 0]] | going[self.ends[:, 1]]))
        arms, following = [], [self.ends[kept]]
        for k in np.unique(degree[degree > 1]):
            arms.append(np.ascontiguousarray(edges[degree == k].reshape(-1, k).T))
            outer = tips[degree == k].reshape(-1, k).T
            following.append(np.stack([outer[i].ravel() for i in np.triu_indices(k, 1)], axis=1))
        merge, self.ends = _merged(np.vstack(following), count)
        self._rounds.append(_Round(arms, kept, merge))
        self.largest = max(self.largest, merge.shape[1])

    def reduce(self, y: Complexes) -> tuple[Complexes, NDArray[np.bool_]]:
        """From the merged edges' admittances y[edge, frequency], those of `ends`, and where they are sound."""
        width = y.shape[1]
        growth = np.zeros(width)
        for arms, kept, merge in self._rounds:
            out = np.empty((merge.shape[1], width), dtype=complex)
            np.take(y, kept, axis=0, out=out[: len(kept)], mode="clip")
            at = len(kept)
            for edges in arms:
                star = y.take(edges, axis=0)
                shares = star[:-1] * np.reciprocal(star.sum(axis=0))
                parts = shares.view(float)
                if not -_GROWTH < parts.min() <= parts.max() < _GROWTH:
                    growth = np.maximum(growth, abs(shares).max(axis=(0, 1)))
                for i, share in enumerate(shares):
                    others = star[i + 1 :]
                    rows = others.shape[0] * others.shape[1]
                    np.multiply(others, share, out=out[at : at + rows].reshape(others.shape))
                    at += rows
            y = (merge @ out.view(float)).view(complex)
        return y, growth < _GROWTH


def _merged(ends: Indices, count: int) -> tuple[Sparse, Indices]:
    """The matrix that sums parallel edges and drops loops, and the edges that it leaves."""
    low, high = np.minimum(ends[:, 0], ends[:, 1]), np.maximum(ends[:, 0], ends[:, 1])
    real = np.flatnonzero(low != high)
    keys = high[real] * count + low[real]
    order = np.argsort(keys, kind="stable")
    keys = keys[order]
    starts = np.flatnonzero(np.diff(keys, prepend=-1))
    matrix = sparse.csr_array(
        (np.ones(len(real)), real[order], np.append(starts, len(real))), shape=(len(starts), len(ends))
    )
    return matrix, np.stack(np.divmod(keys[starts], count), axis=1)


def _independent_stars(ends: Indices, count: int, keep: Indices, rank: Indices) -> Indices:
    """Nodes with few arms, no two of them neighbours, fewest arms first (Luby's algorithm)."""
    degree = np.bincount(ends.ravel(), minlength=count)
    degree[keep] = 0
    left = np.count_nonzero(degree)
    if not left:
        return np.zeros(0, dtype=np.intp)
    most = max(int(np.percentile(degree[degree > 0], 30)), 3)
    waiting = (degree > 0) & (degree <= (most if left <= _SMALL else min(most, _MOST_ARMS)))
    key = degree * count + rank
    chosen = np.zeros(count, dtype=bool)
    u, v = ends.T
    while waiting.any():
        rivals = waiting[u] & waiting[v]
        u, v = u[rivals], v[rivals]
        winners = waiting.copy()
        winners[np.where(key[u] > key[v], u, v)] = False
        chosen |= winners
        waiting &= ~winners
        waiting[u[winners[v]]] = waiting[v[winners[u]]] = False
    stars = np.flatnonzero(chosen)
    return stars if left <= _SMALL or len(stars) > left / 30 else stars[:0]
