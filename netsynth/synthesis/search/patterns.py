"""Which shapes are worth fitting to a function: those with its powers of s, and enough elements of each kind.

This only steers the search. What is proved, of every network that the gate would accept, is in proofs/.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from flint import fmpq_mat

from netsynth.rational.function import polynomials
from netsynth.rational.numbers import log
from netsynth.rational.polynomial import Poly, real_product
from netsynth.synthesis.target import Target
from netsynth.topology import catalogue
from netsynth.topology.catalogue import Entry

_ALIKE = 100  # Z(0) and Z(infinity) count as one value if they are within this many times tol


@dataclass(frozen=True)
class Pattern:
    """What a network with exactly this function's impedance has."""

    numerator: frozenset[int]  # the powers of s that have a coefficient
    denominator: frozenset[int]
    degree: int
    finite_ends: bool  # whether Z(0) and Z(infinity) are both finite and not zero
    dampers: int
    springs: int
    inerters: int

    @classmethod
    def of(cls, target: Target) -> Pattern:
        """The pattern of a target's function."""
        a, d = polynomials(target.function)
        n = target.function.degree
        numerator, denominator = (frozenset(i for i, c in enumerate(p.coeffs()) if c) for p in (a, d))
        low, high = a[0] * d[n], a[n] * d[0]
        dampers = 1 if real_product(a, d) else 0
        # With one damper, a network that is finite and non-zero at 0 or infinity is just that damper there.
        if low and high and abs(log(low / high)) > _ALIKE * target.tol:
            dampers = 2
        springs = _springs(a, d, n) if 0 < n <= catalogue.LARGEST else 0
        return cls(numerator, denominator, n, bool(low and high), dampers, springs, n - springs)

    def entries(self, size: int, series_parallel: bool) -> list[Entry]:
        """The catalogue's networks of `size` elements that fit the pattern."""
        if size < self.degree + self.dampers:
            return []
        return [
            entry
            for (numerator, denominator), group in catalogue.entries(size).items()
            if self._has_powers(numerator, denominator)
            for entry in group
            if entry.dampers >= self.dampers
            and entry.springs >= self.springs
            and entry.inerters >= self.inerters
            and (not series_parallel or entry.part.series_parallel)
        ]

    def _has_powers(self, numerator: frozenset[int], denominator: frozenset[int]) -> bool:
        if max(numerator | denominator) <= self.degree:
            return (numerator, denominator) == (self.numerator, self.denominator)
        # A factor must cancel: a*m = n*d, and with no negative terms the two have the same powers.
        return {i + j for i in self.numerator for j in denominator} == {
            i + j for i in numerator for j in self.denominator
        }


def _springs(a: Poly, d: Poly, n: int) -> int:
    """The least number of springs for a/d, of degree n. The other n less that many are inerters.

    The Bezoutian, the matrix of (a(z) d(w) - d(z) a(w)) / (z - w), is the network's stored energy: a sum of squares
    with + for each spring and - for each inerter. So its positive eigenvalues count the springs.
    """
    bezoutian = [
        [sum(a[i + j + 1 - k] * d[k] - d[i + j + 1 - k] * a[k] for k in range(min(i, j) + 1)) for j in range(n)]
        for i in range(n)
    ]
    signs = [c > 0 for c in fmpq_mat(bezoutian).charpoly().coeffs() if c]
    return int(np.count_nonzero(np.diff(signs)))  # Descartes' rule is exact when all roots are real
