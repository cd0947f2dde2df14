"""The steps of the Foster preamble: removing poles on the imaginary axis, and the least real part.

Each leaves a function that is still positive-real (E. A. Guillemin, Synthesis of Passive Networks, Wiley, 1957).
A function is a/d, and x stands for w^2 at a frequency w.

Coefficients are rationals throughout. An irrational frequency enters as a rational of many digits,
after which a difference that all but cancels is taken as zero.
"""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum
from itertools import zip_longest
from typing import NamedTuple

from flint import arb, ctx, fmpq, fmpq_poly

from netsynth.rational.function import RationalFunction, polynomials
from netsynth.rational.numbers import Exact, shorten
from netsynth.rational.polynomial import Poly, S, height, on_axis, positive_roots, real_product, routh_passes
from netsynth.topology.part import PARALLEL, SERIES, Leaf, Part, join


class Pair(NamedTuple):
    """The function a/d."""

    a: Poly
    d: Poly

    @property
    def degree(self) -> int:
        return int(max(self.a.degree(), self.d.degree()))

    def flipped(self) -> Pair:
        return Pair(self.d, self.a)


class View(Enum):
    """Whether a step works on the impedance or on the admittance. Its value is how the step's elements connect."""

    IMPEDANCE = SERIES
    ADMITTANCE = PARALLEL

    def of(self, z: Pair) -> Pair:
        """An impedance in this view; or a function in this view as an impedance."""
        return z if self is IMPEDANCE else z.flipped()

    @property
    def other(self) -> View:
        return ADMITTANCE if self is IMPEDANCE else IMPEDANCE


IMPEDANCE, ADMITTANCE = View.IMPEDANCE, View.ADMITTANCE


class Removal(NamedTuple):
    """A part taken off a function, how it connects to the rest, and the rest's impedance (None if no rest)."""

    part: Part
    op: str
    rest: Pair | None


class Minimum(NamedTuple):
    """The least real part on the axis, and its w^2: None if it is at 0 or infinity."""

    value: Exact
    x: Exact | None


def element(power: int, coefficient: Exact, view: View = IMPEDANCE) -> Leaf:
    """The element that is coefficient * s^power in that view."""
    if view is IMPEDANCE:
        power, coefficient = -power, 1 / coefficient
    return Leaf({-1: "spring", 0: "damper", 1: "inerter"}[power], value=coefficient)


def resonator(residue: Exact, x: Exact, view: View = IMPEDANCE) -> Part:
    """The two elements that are residue * s / (s^2 + x) in that view."""
    pair = element(-1, x / residue, view.other), element(1, 1 / residue, view.other)
    return join(PARALLEL, *pair) if view is IMPEDANCE else join(SERIES, *pair[::-1])


@dataclass(frozen=True)
class Preamble:
    """The steps, at a working precision of `bits`. Differences below `snap` of their terms are zero."""

    bits: int
    snap: Exact

    @classmethod
    def exact_for(cls, z: RationalFunction) -> Preamble:
        """With digits enough that nothing in z is mistaken for round-off."""
        size = height(*polynomials(z))
        # Each step can lose about as many bits as a coefficient has; past 8000, the steps would take minutes.
        bits = max(min(400 + 40 * z.degree + (z.degree + 4) * size, 8000), 3 * size)
        return cls(bits, fmpq(1, 2) ** (bits // 2))

    def less(self, x: Exact, y: Exact) -> Exact:
        """x - y."""
        difference = x - y
        return fmpq(0) if abs(difference) <= self.snap * abs(x) else shorten(difference, self.bits)

    def subtract(self, p: Poly, q: Poly) -> Poly:
        """p - q."""
        return fmpq_poly([self.less(x, y) for x, y in zip_longest(p.coeffs(), q.coeffs(), fillvalue=fmpq(0))])

    def deflate(self, p: Poly, constant: Exact, power: int) -> Poly:
        """p / (s^power + constant), which is known to leave no remainder."""
        quotient = p.coeffs()[power:]
        for i in reversed(range(len(quotient) - power)):
            quotient[i] = self.less(quotient[i], constant * quotient[i + power])
        return fmpq_poly(quotient)

    def end_pole(self, z: Pair, power: int, view: View) -> Removal | None:
        """Remove the pole at infinity (power 1) or at 0 (power -1) from the impedance or the admittance."""
        a, d = view.of(z)
        if power > 0 and a.degree() > d.degree():
            residue = a.leading_coefficient() / d.leading_coefficient()
            a = self.subtract(a, residue * S * d)
        elif power < 0 and not d[0]:
            residue = a[0] / d[1]
            a, d = self.subtract(a, residue * (d // S)) // S, d // S
        else:
            return None
        return _removal(element(power, residue, view), Pair(a, d), view)

    def resonance(self, z: Pair, view: View) -> Removal | None:
        """Remove a pair of poles at +-jw from the impedance or the admittance, which has none at 0."""
        a, d = view.of(z)
        with ctx.workprec(400):  # a quick proof that there are none, which is the usual case
            if routh_passes([arb(c) * arb(1, 4 * self.snap) for c in d.coeffs()]):
                return None
        # Euclid's algorithm on the even and odd parts leaves the factor whose roots are on the axis.
        p, q = on_axis(d)
        while q:
            while p.degree() >= q.degree():
                shift = S ** (p.degree() - q.degree()) * (p.leading_coefficient() / q.leading_coefficient())
                p = self.subtract(p, shift * q)
            p, q = q, p
        if not (roots := positive_roots(p, self.bits)):
            return None
        residue, rest = self.split_resonance(Pair(a, d), roots[0])
        return _removal(resonator(residue, roots[0], view), rest, view)

    def split_resonance(self, z: Pair, x: Exact) -> tuple[Exact, Pair]:
        """The K and the rest in z = K s / (s^2 + x) + rest."""
        d = self.deflate(z.d, x, 2)
        residue = shorten(real_product(z.a, S * d)(x) / real_product(S * d, S * d)(x), self.bits)
        return residue, Pair(self.deflate(self.subtract(z.a, residue * S * d), x, 2), d)

    def least_real_part(self, z: Pair) -> Minimum:
        """The least of Re z(jw), where z has no poles on the axis."""
        top, bottom = real_product(z.a, z.d), real_product(z.d, z.d)
        at_ends = min(z.a[0] / z.d[0], z.a[z.d.degree()] / z.d.leading_coefficient())
        # Re z = top(x) / bottom(x). With no negative coefficient above its value at the ends, it has no dip between.
        if all(c >= 0 for c in self.subtract(top, at_ends * bottom).coeffs()):
            return Minimum(at_ends, None)
        slope = self.subtract(top.derivative() * bottom, top * bottom.derivative())
        inner = [(top(x) / bottom(x), x) for x in positive_roots(slope, self.bits)]
        least, x = min(inner, default=(at_ends, None))
        return Minimum(shorten(least, self.bits), x) if self.less(least, at_ends) < 0 else Minimum(at_ends, None)

    def constant(self, z: Pair, value: Exact, view: View) -> Removal:
        """Remove a constant from the impedance or the admittance."""
        a, d = view.of(z)
        return _removal(element(0, value, view), Pair(self.subtract(a, value * d), d), view)


def _removal(part: Part, rest: Pair, view: View) -> Removal:
    return Removal(part, view.value, view.of(rest) if rest.a else None)
