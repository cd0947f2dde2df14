"""Polynomials as products of their factors, which keep their digits where sums of powers lose them all.

Near the imaginary axis, the powers of s in the polynomial of a lightly damped system cancel: a uniform chain of
twenty masses loses fourteen digits so. The product of the factors (s - root) loses none but those in each
subtraction, and to keep even those, every point is held as the sum of two doubles (T. J. Dekker, "A floating-point
technique for extending the available precision", Numer. Math. 18, 1971). A mode that a damper barely reaches moves
by far less than a double can show, yet the height of its peak depends on just that shift.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from flint import acb, ctx, fmpq_poly
from numpy.typing import NDArray

from netsynth.numerics.arrays import Complexes, Floats

# The damping ratio given to a root on the imaginary axis. It is too small to count, but an iteration that rounds
# to that root's frequency does not then meet a factor of exactly zero.
_UNDAMPED = 1e-200
_ROOT_BITS = 720  # resolves a little more than that
_CLUSTER = 1e-6  # roots further apart than this, relatively, keep ten digits of their distance in their heads


@dataclass(frozen=True, slots=True)
class Points:
    """An array of complex numbers head + tail, where each tail is below the last digit of its head."""

    head: Complexes
    tail: Complexes

    @classmethod
    def of(cls, values: Any) -> Points:
        """Plain numbers as points."""
        head = np.array(values, complex)
        return cls(head, np.zeros_like(head))

    def __getitem__(self, index: Any) -> Points:
        return Points(self.head[index], self.tail[index])

    def __setitem__(self, index: Any, points: Points) -> None:
        self.head[index], self.tail[index] = points.head, points.tail

    def moved(self, step: Any) -> Points:
        """The points plus a step. What rounding takes from the head goes to the tail."""
        tail = self.tail + step
        head = self.head + tail
        return Points(head, tail - (head - self.head))

    def mirrored(self) -> Points:
        """The reflections in the imaginary axis."""
        return Points(-self.head.conj(), -self.tail.conj())

    def on_axis(self) -> Points:
        """The nearest points of the imaginary axis."""
        return Points(self.head - self.head.real, self.tail - self.tail.real)

    def minus(self, other: Points) -> Complexes:
        """The differences, each good to a double's full precision however close the two points are."""
        difference = self.head - other.head
        difference += self.tail
        difference -= other.tail
        return difference


class RootProducts(NamedTuple):
    """Polynomials, each `leading` times the product of (s - root), with the roots as [root, polynomial].

    A polynomial with fewer roots than the others is padded with places that are not `present`.
    """

    leading: Floats
    roots: Points
    present: NDArray[np.bool_]

    @classmethod
    def of(cls, polynomials: Sequence[fmpq_poly]) -> RootProducts:
        """Exact polynomials in factors, with the distances between all their roots kept, however small.

        Each cluster of roots is moved as a whole, by less than rounding would move it, so that its first root is
        exactly a double. The tails of the others are then free to hold their distances from it.
        """
        degrees = [f.degree() for f in polynomials]
        present = np.arange(max(degrees))[:, None] < degrees
        roots = Points.of(np.zeros(present.shape))
        anchors: dict[complex, acb] = {}
        with ctx.workprec(_ROOT_BITS):
            for column, polynomial in enumerate(polynomials):
                for row, ball in enumerate(z for z, repeats in polynomial.complex_roots() for _ in range(repeats)):
                    real = -_UNDAMPED * abs(ball.imag.mid()) if ball.real.contains(0) else ball.real.mid()
                    root = acb(real, ball.imag.mid())
                    rounded = complex(root)
                    anchor = next((z for z in anchors if abs(z - rounded) <= _CLUSTER * abs(z)), rounded)
                    moved = root - anchors.setdefault(anchor, root) + anchor
                    roots.head[row, column] = complex(moved)
                    roots.tail[row, column] = complex(moved - complex(moved))
        return cls(np.array([float(f.leading_coefficient()) for f in polynomials]), roots, present)

    def only(self, columns: slice) -> RootProducts:
        """Some of the polynomials."""
        return RootProducts(self.leading[columns], self.roots[:, columns], self.present[:, columns])

    def at(self, s: Points, derivatives: int = 0) -> list[Complexes]:
        """The values as [polynomial, point], then up to two derivatives, each times shrink(s) for each place."""
        present = self.present[..., None]
        factors = np.where(present, s.minus(self.roots[..., None]), 1)
        values = [self.leading[:, None] * (factors * shrink(s)).prod(axis=0)]
        if derivatives:
            reciprocals = present / factors
            log_slope = reciprocals.sum(axis=0)
            values.append(values[0] * log_slope)
            if derivatives > 1:
                values.append(values[0] * (log_slope**2 - (reciprocals * reciprocals).sum(axis=0)))
        return values


def shrink(s: Points) -> Floats:
    """What each factor is multiplied by, so that a product does not overflow far out. It cancels in a ratio."""
    factor: Floats = 1 / np.maximum(1, abs(s.head))
    return factor
