"""Recovering exact rational values from a floating-point solution.

A fit gives 0.33333333333333337 where the user's exact function calls for 1/3. Newton's method in many digits makes the
values as precise as is needed, the convergents of their continued fractions propose short rationals, and exact
arithmetic then says whether those give the function. Nothing is taken on trust, so an irrational value stays a float.
"""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Any

import numpy as np
from flint import arb, arb_poly, ctx

from netsynth.numerics.arrays import Floats
from netsynth.rational.function import RationalFunction, polynomials
from netsynth.rational.numbers import Exact, exact, fraction, midpoint
from netsynth.rational.polynomial import height
from netsynth.synthesis.exactness import is_exact, values_of
from netsynth.topology.expansion import expand
from netsynth.topology.part import Part

_MOST_BITS = 900  # residuals must stay within the range of a float


def with_rational_values(part: Part, target: RationalFunction) -> Part | None:
    """The part with rational values that give the target exactly, if there are such near its own.

    Newton's method adds digits, and continued fractions then propose the rationals. Where the
    solution is not unique, the free values are first fixed at short decimals.
    """
    values = values_of(part)
    bits = min(_MOST_BITS, 120 + 4 * height(*polynomials(target)))
    # Short values show in the double as it is; only longer ones need Newton's method.
    for digits in (36, bits):
        if digits == bits:
            with ctx.workprec(bits + 100):
                values = _sharpen(part, values, target, bits)
        guess = [_simplest(fraction(v), digits - 8) for v in values]
        if all(guess) and is_exact(part, [exact(v) for v in guess], target):
            return part.with_values(guess)
    return None


def _simplest(value: Fraction, bits: int) -> Fraction:
    """The nearest fraction whose numerator and denominator have `bits` bits between them."""
    size = value.numerator.bit_length() - value.denominator.bit_length()
    return value.limit_denominator(1 << max(0, (bits - size) // 2, -size))


def _sharpen(part: Part, start: list[Exact], target: RationalFunction, bits: int) -> list[Exact]:
    """The values to `bits` binary digits. The residuals have that many; doubles do for the Jacobian."""
    a, d = (arb_poly(p) for p in polynomials(target))
    s = arb_poly([0, 1])

    def mismatch(values: list[arb]) -> arb_poly:
        n, m = expand(part, values, s)
        return n * d - a * m

    values = [arb(v) for v in start]
    scale = a * expand(part, values, s)[1]
    powers = [i for i, c in enumerate(scale.coeffs()) if not c.is_zero()]

    def relative(p: arb_poly) -> Floats:
        return np.array([float(p[i] / scale[i]) for i in powers])

    def jacobian() -> Floats:
        # The mismatch is of first degree in each value, so doubling one gives the derivative exactly.
        here = mismatch(values)
        doubled = ([2 * v if i == j else v for j, v in enumerate(values)] for i in range(len(values)))
        return np.array([relative(mismatch(v) - here) for v in doubled]).T

    free = list(range(len(values)))
    slopes = jacobian()
    # While some direction leaves the impedance as it is, the value that moves most along it is fixed.
    while len(free) > 1:
        _, sigma, vt = np.linalg.svd(slopes[:, free] / np.linalg.norm(slopes[:, free], axis=0).clip(1e-300))
        if len(sigma) == len(free) and sigma[-1] > 1e-13:
            break
        fixed = free.pop(int(np.argmax(abs(vt[-1]))))
        values[fixed] = arb(exact(Fraction(f"{float(values[fixed]):.2g}")))
    inverse: Any = None
    last = math.inf
    for step in range(150):
        residual = relative(mismatch(values))
        size = abs(residual).max()
        if size < 2.0 ** -(bits + 50) or (step > 10 and not size < last):
            break
        if step < 2 or size > 1e-20:
            inverse = np.linalg.pinv(jacobian()[:, free], rcond=1e-17)
        last = size
        for i, change in zip(free, np.clip(inverse @ residual, -0.5, 0.5), strict=True):
            values[i] = (values[i] * (1 - arb(float(change)))).mid()
    return [midpoint(v) for v in values]
