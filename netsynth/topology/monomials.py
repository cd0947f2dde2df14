"""The coefficients of many networks at once, as sums of products of their element values."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from netsynth.numerics.arrays import Floats
from netsynth.topology.expansion import expand
from netsynth.topology.part import Part

MAX_SIZE = 14  # the terms are found among all 2^size products


@lru_cache(maxsize=40_000)
def terms(shape: Part) -> tuple[NDArray[np.uint8], NDArray[np.intp], NDArray[np.intp]]:
    """For each term: which values it multiplies, its side (0 numerator, 1 denominator), its power of s."""
    size = shape.size
    # With value i as 2^(2^i) and s as 2^(2^size), each term of the expansion is one bit of an integer.
    packed = expand(shape, [1 << (1 << i) for i in range(size)], 1 << (1 << size))
    bits = [np.flatnonzero(np.frombuffer(bin(p)[:1:-1].encode(), np.uint8) == ord("1")) for p in packed]
    both = np.concatenate(bits)
    members = (both[:, None] >> np.arange(size) & 1).astype(np.uint8)
    powers = both >> size
    return members, np.repeat([0, 1], [len(b) for b in bits]), powers - powers.min()


def degree(shape: Part) -> int:
    """The degree of the shape's impedance, unless special values cancel a factor."""
    return int(terms(shape)[2].max())


class Expansion:
    """Linear combinations of the coefficients of networks of one size, as functions of log values.

    `weights[side, power]` holds what that coefficient adds to each combination.
    """

    def __init__(self, shapes: Sequence[Part], weights: Floats) -> None:
        tables = [terms(shape) for shape in shapes]
        most, size = max(len(sides) for _, sides, _ in tables), tables[0][0].shape[1]
        members = np.zeros((len(shapes), most, size + 1))
        shares = np.zeros((len(shapes), most, weights.shape[-1]))
        for i, (used, sides, powers) in enumerate(tables):
            members[i, : len(sides), 1:] = used
            shares[i, : len(sides)] = weights[sides, powers]
        members[:, :, 0] = 1
        self._members = np.ascontiguousarray(members[:, :, 1:].transpose(0, 2, 1))
        self._shares = (members[:, :, :, None] * shares[:, :, None, :]).reshape(len(shapes), most, -1)

    def keep(self, networks: NDArray[np.intp]) -> None:
        """Go on with these networks only."""
        self._members, self._shares = self._members[networks], self._shares[networks]

    def __call__(self, x: Floats) -> Floats:
        """From x[network, start, element], out[network, start, 0] is the combinations and
        out[network, start, 1 + element] their derivatives."""
        out: Floats = (np.exp(x @ self._members) @ self._shares).reshape(*x.shape[:2], x.shape[2] + 1, -1)
        return out
