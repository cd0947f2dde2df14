"""What any network with a given impedance must have: the counts behind `minimal` and the search's filter."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from flint import fmpq_mat

from netsynth.rational.compare import ROUND_OFF
from netsynth.rational.function import RationalFunction, polynomials
from netsynth.rational.numbers import Exact, fraction, log
from netsynth.rational.polynomial import Poly, real_product
from netsynth.topology import catalogue
from netsynth.topology.catalogue import Entry


@dataclass(frozen=True)
class Needs:
    """Conditions that every network with this impedance meets."""

    numerator: frozenset[int]
    denominator: frozenset[int]
    degree: int
    dampers: int
    springs: int
    inerters: int

    def candidates(self, size: int, series_parallel: bool = False) -> list[Entry]:
        """The networks of `size` elements that no count or pattern of coefficients rules out."""
        if size < self.degree + self.dampers:
            return []
        return [
            entry
            for (numerator, denominator), group in catalogue.entries(size).items()
            if self._allows(numerator, denominator)
            for entry in group
            if entry.dampers >= self.dampers
            and entry.springs >= self.springs
            and entry.inerters >= self.inerters
            and (not series_parallel or entry.part.series_parallel)
        ]

    def _allows(self, numerator: frozenset[int], denominator: frozenset[int]) -> bool:
        if max(numerator | denominator) <= self.degree:
            return (numerator, denominator) == (self.numerator, self.denominator)
        # A factor must cancel: a*m = n*d, and with no negative terms the two have the same powers.
        return {i + j for i in self.numerator for j in denominator} == {
            i + j for i in numerator for j in self.denominator
        }

    def fewest(self, below: int, series_parallel: bool = False) -> tuple[int, str]:
        """A proved least number of elements, and the proof in words. It looks no further than `below`."""
        count = self.degree + self.dampers
        why = f"degree {self.degree} needs {self.degree} that store{'s' * (self.degree == 1)} energy"
        if not self.degree:
            why = "a network has at least one element"
        elif self.dampers == 1:
            why += ", and loss needs one that dissipates"
        elif self.dampers == 2:
            why += ", and Z(0) differs from Z(infinity), which needs two that dissipate"
        while count < min(below, catalogue.MAX_SIZE + 1) and not self.candidates(count, series_parallel):
            count += 1
            why = (
                f"no {'series-parallel ' * series_parallel}network of fewer than {count} elements has both "
                "these powers of s and enough elements of each kind"
            )
        return count, why


def needs(z: RationalFunction, tol: float) -> Needs:
    """The conditions that hold for z, and for every function of its degree within `tol` of it."""
    a, d = polynomials(z)
    n = z.degree
    numerator, denominator = (frozenset(i for i, c in enumerate(p.coeffs()) if c) for p in (a, d))
    lossless = not real_product(a, d)
    dampers = 0 if lossless else 1
    # With one damper, a network that is finite and non-zero at 0 or infinity is just that damper there.
    low, high = a[0] * d[n], a[n] * d[0]
    if low and high and abs(log(low / high)) > (5 * tol if tol > ROUND_OFF else 0):
        dampers = 2
    return Needs(numerator, denominator, n, dampers, *_inertia(a, d, n, tol))


def bezoutian(a: Poly, d: Poly, n: int, sign: int = -1) -> list[list[Exact]]:
    """The matrix of (a(z) d(w) - d(z) a(w)) / (z - w). With sign=1, the sums of its terms' sizes."""
    a, d = ([p[i] for i in range(2 * n)] for p in (a, d))
    return [
        [sum(a[i + j + 1 - k] * d[k] + sign * d[i + j + 1 - k] * a[k] for k in range(min(i, j) + 1)) for j in range(n)]
        for i in range(n)
    ]


def _inertia(a: Poly, d: Poly, n: int, tol: float) -> tuple[int, int]:
    """The Bezoutian's positive and negative eigenvalues: the least numbers of springs and of inerters.

    The Bezoutian is the network's stored energy, a sum of squares with + for each spring and - for
    each inerter. Eigenvalues that a change within `tol` could flip are not counted.
    """
    if not 0 < n <= catalogue.MAX_SIZE:
        return 0, 0
    matrix = bezoutian(a, d, n)
    if tol <= ROUND_OFF:
        signs = [c > 0 for c in fmpq_mat(matrix).charpoly().coeffs() if c]
        positive = int(np.count_nonzero(np.diff(signs)))  # Descartes' rule is exact when all roots are real
        return positive, n - positive
    sizes = bezoutian(a, d, n, 1)
    scales = [Fraction(2) ** -round(log(sizes[i][i]) / np.log(4)) if sizes[i][i] else 1 for i in range(n)]
    value, size = (
        np.array(
            [
                [float(fraction(x) * p * q) for x, q in zip(row, scales, strict=True)]
                for row, p in zip(m, scales, strict=True)
            ]
        )
        for m in (matrix, sizes)
    )
    eigenvalues, margin = np.linalg.eigvalsh(value), (2 * tol + tol**2) * np.linalg.norm(size, 2)
    return int((eigenvalues > margin).sum()), int((eigenvalues < -margin).sum())
