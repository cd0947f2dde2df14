"""Eliminating nodes by star-mesh steps, for all frequencies and many nodes at once.

A star of admittances y_i becomes the mesh y_i y_j / sum(y). Unlike nodal analysis this never
subtracts, so a small admittance is not lost beside a large one. Series and parallel steps are the
smallest cases. A. Rosen, "A new network theorem", Journal of the IEE 62, 1924.

The order of the steps depends on the graph alone, so it is planned once, as rounds of stars that do not touch.
Each round is then a few array operations on y[edge, frequency].
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import sparse

from netsynth.numerics.arrays import Complexes, Floats, Indices

_MOST_ARMS = 12  # the work of a step grows with the square of this
_SMALL = 150  # a graph with no more nodes than this is reduced whatever the arms
_CACHED = 150_000  # edges times frequencies
_LAYERS = 8  # parallel edges are summed this many at a time, and any more one by one
_FEWEST_ARMS = 0.3  # a round takes its stars from this share of the nodes, those with the fewest arms
_WORTH_A_ROUND = 1 / 30  # of the nodes; once a round would take fewer, sparse LU does the rest faster
GROWTH = 1e5  # an arm this much larger than its star's sum means that the star resonates


class _Round(NamedTuple):
    """Stars that share no edge. Their meshes' edges are appended to the present ones, and then all are merged."""

    arms: list[Indices]  # for each number of arms, the stars' edges: one row an arm
    room: int  # present and appended edges together
    layers: list[Indices]  # layer j holds the j-th summand of each merged edge that has one; those come first
    targets: Indices  # the merged edge of each summand past the last layer
    late: Indices  # and those summands


class _Groups(NamedTuple):
    """Edges other than loops, sorted into groups that lie in parallel."""

    order: Indices
    firsts: Indices  # where each group starts in `order`
    sizes: Indices
    ends: Indices  # each group's two nodes


class StarMesh:
    """A plan that eliminates nodes other than `keep`. It takes the edges `start` to the edges `ends`."""

    def __init__(self, ends: Indices, count: int, keep: Indices) -> None:
        order, _, sizes, self.start = _parallel_groups(ends, count)
        self.merge = sparse.csr_array(
            (np.ones(len(order)), (np.repeat(np.arange(len(sizes)), sizes), order)), shape=(len(sizes), len(ends))
        )
        self.ends = self.start
        self._rounds: list[_Round] = []
        # Ties are broken at random: in the order of their numbers, a chain would give one star a round.
        rank = np.random.default_rng(0).permutation(count)
        while len(stars := _independent_stars(self.ends, count, keep, rank)):
            self._plan_round(stars, count)
        self.largest = max([len(self.start), *(r.room for r in self._rounds)])

    def _plan_round(self, stars: Indices, count: int) -> None:
        going = np.zeros(count, dtype=bool)
        going[stars] = True
        touching = going[self.ends]
        edges, sides = np.nonzero(touching)
        centres, tips = self.ends[edges, sides], self.ends[edges, 1 - sides]
        degree = np.bincount(centres)[centres]
        # Sorted by degree and then by centre, the arms of equal stars reshape into a matrix.
        order = np.argsort(degree * count + centres, kind="stable")
        edges, tips, degree = edges[order], tips[order], degree[order]
        arms, following = [], [self.ends * ~(touching[:, :1] | touching[:, 1:])]  # the arms become loops, and drop out
        for k in (np.flatnonzero(np.bincount(degree)[2:]) + 2).tolist():
            arms.append(np.ascontiguousarray(edges[degree == k].reshape(-1, k).T))
            outer = tips[degree == k].reshape(-1, k).T
            following.append(np.stack([outer[i].ravel() for i in np.triu_indices(k, 1)], axis=1))
        present = np.vstack(following)
        order, firsts, sizes, ends = _parallel_groups(present, count)
        # With the fullest groups first, each layer adds to a leading slice, which needs no scattered writes.
        fullest = np.argsort(-sizes.clip(max=_LAYERS).astype(np.int8), kind="stable")
        layers = [order[firsts[fullest[: (sizes > j).sum()]] + j] for j in range(min(sizes.max(initial=1), _LAYERS))]
        late = np.flatnonzero(np.arange(len(order)) - np.repeat(firsts, sizes) >= _LAYERS)
        self.ends = ends[fullest]
        targets = np.argsort(fullest)[np.searchsorted(firsts, late, side="right") - 1]
        self._rounds.append(_Round(arms, len(present), layers, targets, order[late]))

    def reduce(self, admittances: Callable[[Complexes], Complexes], s: Complexes) -> tuple[Complexes, Floats]:
        """The admittances y[edge, frequency] of `ends`, from a function that gives those of `start`.

        With them comes each frequency's growth: past GROWTH a star resonates, and the result is unsound.
        """
        # The large early rounds take a few frequencies at a time, to stay in the cache; the rest take all at once.
        early = sum(r.room * len(s) > _CACHED for r in self._rounds)
        pieces = np.array_split(s, max(1, min(len(s), len(s) * self.largest // _CACHED)))
        ys, growths = zip(*(self._run(admittances(piece), self._rounds[:early]) for piece in pieces), strict=True)
        y, growth = self._run(np.hstack(ys), self._rounds[early:])
        return y, np.maximum(growth, np.concatenate(growths))

    @staticmethod
    def _run(start: Complexes, rounds: list[_Round]) -> tuple[Complexes, Floats]:
        at, width = start.shape
        y, spare = np.empty((2, max([at, *(r.room for r in rounds)]), width), dtype=complex)
        y[:at] = start  # `at` counts the edges in use. mode="clip" below spares take() its checks and a copy.
        growth = np.zeros(width)
        for arms, _, (first, *layers), targets, late in rounds:
            for edges in arms:
                star = y.take(edges, axis=0, mode="clip")
                total = star[0] + star[1]
                for arm in star[2:]:
                    total += arm
                shares = star[:-1] * np.reciprocal(total, out=total)
                parts = shares.view(float)  # a cheap bound first, since complex magnitudes are slow
                if not -GROWTH < parts.min() <= parts.max() < GROWTH:
                    growth = np.maximum(growth, abs(shares).max(axis=(0, 1)))
                for i, share in enumerate(shares):
                    others = star[i + 1 :]
                    np.multiply(others, share, out=y[at : (at := at + others.size // width)].reshape(others.shape))
            at = len(first)
            y.take(first, axis=0, out=spare[:at], mode="clip")
            for layer in layers:
                spare[: len(layer)] += y.take(layer, axis=0, mode="clip")
            if len(late):
                np.add.at(spare, targets, y[late])
            y, spare = spare, y
        return y[:at].copy(), growth


def _parallel_groups(ends: Indices, count: int) -> _Groups:
    low, high = np.minimum(ends[:, 0], ends[:, 1]), np.maximum(ends[:, 0], ends[:, 1])
    real = np.flatnonzero(low != high)
    keys = (high * count + low)[real]
    order = np.argsort(keys, kind="stable")
    firsts = np.flatnonzero(np.diff(keys[order], prepend=-1))
    order = real[order]
    return _Groups(order, firsts, np.diff(firsts, append=len(order)), ends[order[firsts]])


def _independent_stars(ends: Indices, count: int, keep: Indices, rank: Indices) -> Indices:
    """Nodes with few arms, no two of them neighbours, fewest arms first (Luby's algorithm)."""
    degree = np.bincount(ends.ravel(), minlength=count)
    degree[keep] = 0
    left = np.count_nonzero(degree)
    if not left:
        return np.zeros(0, dtype=np.intp)
    most = max(int(np.searchsorted(np.bincount(degree)[1:].cumsum(), _FEWEST_ARMS * left)) + 1, 3)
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
    return stars if left <= _SMALL or len(stars) > _WORTH_A_ROUND * left else stars[:0]
