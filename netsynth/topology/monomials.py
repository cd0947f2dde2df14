"""The coefficients of many networks at once, as sums of products of their element values.

By Kirchhoff's formula (see expansion.py), each coefficient of an impedance is a sum of monomials, and a monomial
is a product of distinct element values. With x the logarithms of the values, a monomial is exp(members . x), where
`members` holds a 1 for each element in it. Its derivative by x[k] is the monomial itself if element k is in it,
and otherwise 0. So two matrix products give every coefficient and every derivative, for a whole batch of networks.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from flint import fmpz_mpoly_ctx
from numpy.typing import NDArray

from netsynth.numerics.arrays import Floats, Indices
from netsynth.topology.catalogue import LARGEST
from netsynth.topology.expansion import expand
from netsynth.topology.part import Part

NUMERATOR, DENOMINATOR = 0, 1


class Monomials(NamedTuple):
    """The terms of one network's impedance, a row for each."""

    members: NDArray[np.uint8]  # [term, element]: 1 if the term has that element's value as a factor
    sides: Indices  # NUMERATOR or DENOMINATOR
    powers: Indices  # of s, less the power that all terms share


@lru_cache(maxsize=40_000)  # holds the whole catalogue
def terms(shape: Part) -> Monomials:
    """The monomials of a mechanical shape's impedance, with its elements counted from left to right."""
    if shape.size > LARGEST:
        s, *values = fmpz_mpoly_ctx.get(("x", shape.size + 1)).gens()
        top, bottom = (p.monoms() for p in expand(shape, values, s))
        exponents = np.array([list(map(int, term)) for term in top + bottom])
        return _monomials(exponents[:, 1:], len(top), exponents[:, 0])
    # At the catalogue's sizes Python's integers multiply out twice as fast as FLINT, by Kronecker's substitution.
    # With value i as 2^(2^i), a product of distinct values is 2^k, where k has bit i set for each member.
    # With s as 2^(2^size), the power of s is the rest of k. No two terms are alike, so each is one bit of the sum.
    size = shape.size
    sums = expand(shape, [2 ** (2**i) for i in range(size)], 2 ** (2**size))
    numerator, denominator = map(_set_bits, sums)
    powers, products = np.divmod(np.concatenate([numerator, denominator]), 2**size)
    return _monomials(products[:, None] >> np.arange(size) & 1, len(numerator), powers)


def _monomials(members: Indices, in_numerator: int, powers: Indices) -> Monomials:
    sides = np.repeat([NUMERATOR, DENOMINATOR], [in_numerator, len(powers) - in_numerator])
    return Monomials(members.astype(np.uint8), sides, powers - powers.min())


def _set_bits(number: int) -> Indices:
    """The k for which 2^k is part of the number."""
    return np.flatnonzero(np.frombuffer(f"{number:b}"[::-1].encode(), np.uint8) == ord("1"))


def degree(shape: Part) -> int:
    """The degree of the shape's impedance, unless special values cancel a factor."""
    return int(terms(shape).powers.max())


class Sums(NamedTuple):
    """Linear combinations of coefficients, and their derivatives by the log values."""

    values: Floats  # [network, start, combination]
    slopes: Floats  # [network, start, element, combination]


class Expansion:
    """Linear combinations of the coefficients of networks of one size, as functions of log values.

    `weights[side, power]` holds what that coefficient adds to each combination.
    """

    def __init__(self, shapes: Sequence[Part], weights: Floats) -> None:
        tables = [terms(shape) for shape in shapes]
        most, size = max(len(table.sides) for table in tables), shapes[0].size
        # Networks with fewer terms are padded with terms that add nothing.
        members = np.zeros((len(shapes), most, size))
        self._shares = np.zeros((len(shapes), most, weights.shape[-1]))
        for i, table in enumerate(tables):
            members[i, : len(table.sides)] = table.members
            self._shares[i, : len(table.sides)] = weights[table.sides, table.powers]
        self._members = np.ascontiguousarray(members.swapaxes(1, 2))
        self._slope_shares = (members[..., None] * self._shares[:, :, None]).reshape(len(shapes), most, -1)

    def __call__(self, x: Floats) -> Sums:
        """The combinations at the log values x[network, start, element]."""
        monomials = np.exp(x @ self._members)
        return Sums(monomials @ self._shares, (monomials @ self._slope_shares).reshape(*x.shape, -1))
