"""The steps of the Foster preamble: removing poles on the imaginary axis, and the least real part.

Coefficients are rationals throughout. An irrational frequency enters as a rational of many digits,
after which a difference that all but cancels is taken as zero.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import zip_longest
from typing import NamedTuple

from flint import arb, ctx, fmpq, fmpq_poly

from netsynth.rational.function import RationalFunction, polynomials
from netsynth.rational.numbers import Exact, shorten
from netsynth.rational.polynomial import Poly, S, height, on_axis, positive_roots, real_product, routh_passes
from netsynth.topology.part import PARALLEL, SERIES, Part, join


class Pair(NamedTuple):
    """The function a/d."""

    a: Poly
    d: Poly

    @property
    def degree(self) -> int:
        return int(max(self.a.degree(), self.d.degree()))

    def flipped(self, flip: bool = True) -> Pair:
        return Pair(self.d, self.a) if flip else self


class Step(NamedTuple):
    """A part taken off a function, how it connects to the rest, and the rest's impedance (None if no rest)."""

    part: Part
    op: str
    rest: Pair | None


def element(power: int, coefficient: Exact, admittance: bool = False) -> Part:
    """The element whose impedance, or else admittance, is coefficient * s^power."""
    kind = ("spring", "damper", "inerter")[1 + (power if admittance else -power)]
    return Part(kind, value=coefficient if admittance else 1 / coefficient)


def resonator(residue: Exact, x: Exact, admittance: bool = False) -> Part:
    """The two elements whose impedance, or else admittance, is residue * s / (s^2 + x)."""
    pair = element(-1, x / residue, not admittance), element(1, 1 / residue, not admittance)
    return join(SERIES, *pair[::-1]) if admittance else join(PARALLEL, *pair)


@dataclass(frozen=True)
class Preamble:
    """The steps, at a working precision of `bits`. Differences below `snap` of their terms are zero."""

    bits: int
    snap: Exact

    @classmethod
    def exact_for(cls, z: RationalFunction) -> Preamble:
        """With digits enough that nothing in z is mistaken for round-off."""
        size = height(*polynomials(z))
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

    def end_pole(self, z: Pair, power: int, admittance: bool) -> Step | None:
        """Remove the pole at infinity (power 1) or at 0 (power -1) from the impedance or the admittance."""
        a, d = z.flipped(admittance)
        if power > 0 and a.degree() > d.degree():
            residue = a.leading_coefficient() / d.leading_coefficient()
            a = self.subtract(a, residue * S * d)
        elif power < 0 and not d[0]:
            residue = a[0] / d[1]
            a, d = self.subtract(a, residue * (d // S)) // S, d // S
        else:
            return None
        return _step(element(power, residue, admittance), Pair(a, d), admittance)

    def resonance(self, z: Pair, admittance: bool) -> Step | None:
        """Remove a pair of poles at +-jw from the impedance or the admittance, which has none at 0."""
        a, d = z.flipped(admittance)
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
        return _step(resonator(residue, roots[0], admittance), rest, admittance)

    def split_resonance(self, z: Pair, x: Exact) -> tuple[Exact, Pair]:
        """The K and the rest in z = K s / (s^2 + x) + rest."""
        d = self.deflate(z.d, x, 2)
        residue = shorten(real_product(z.a, S * d)(x) / real_product(S * d, S * d)(x), self.bits)
        return residue, Pair(self.deflate(self.subtract(z.a, residue * S * d), x, 2), d)

    def least_real_part(self, z: Pair) -> tuple[Exact, Exact | None]:
        """The least of Re z(jw), and its w^2, or None if it is at 0 or infinity. z has no axis poles."""
        top, bottom = real_product(z.a, z.d), real_product(z.d, z.d)
        at_ends = min(z.a[0] / z.d[0], z.a[z.d.degree()] / z.d.leading_coefficient())
        if all(c >= 0 for c in self.subtract(top, at_ends * bottom).coeffs()):
            return at_ends, None
        slope = self.subtract(top.derivative() * bottom, top * bottom.derivative())
        inner = [(top(x) / bottom(x), x) for x in positive_roots(slope, self.bits)]
        least, x = min(inner, default=(at_ends, None))
        return (shorten(least, self.bits), x) if self.less(least, at_ends) < 0 else (at_ends, None)

    def constant(self, z: Pair, value: Exact, admittance: bool) -> Step:
        """Remove a constant from the impedance or the admittance."""
        a, d = z.flipped(admittance)
        return _step(element(0, value, admittance), Pair(self.subtract(a, value * d), d), admittance)


def _step(part: Part, rest: Pair, admittance: bool) -> Step:
    return Step(part, PARALLEL if admittance else SERIES, rest.flipped(admittance) if rest.a else None)
