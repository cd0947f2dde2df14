"""Functions near a rounded one: with a factor cancelled that all but cancels, or made positive-real."""

from __future__ import annotations

import numpy as np
from flint import acb_poly, ctx, fmpq_poly

from netsynth.numerics.arrays import Floats
from netsynth.rational.compare import ROUND_OFF, corner_frequencies
from netsynth.rational.function import RationalFunction, polynomials, ratio
from netsynth.rational.numbers import Exact, exact, to_float
from netsynth.rational.polynomial import Poly, height, positive_roots, real_product
from netsynth.rational.positive_real import positive_real

_SHORT = 32  # bits: exact coefficients this short were not rounded from any that had a common factor


def is_long(z: RationalFunction) -> bool:
    """Whether an exact function's coefficients are long enough to have come from rounded values."""
    return height(*polynomials(z)) > _SHORT


def without_noise(z: RationalFunction) -> RationalFunction:
    """z without the terms that are round-off beside the others, at its middle corner frequency.

    Converting between state space, roots and coefficients leaves such terms where a zero should be.
    """
    corners = corner_frequencies(z)
    omega = exact(corners[len(corners) // 2])
    cleaned = []
    for p in polynomials(z):
        sizes = [abs(c) * omega**i for i, c in enumerate(p.coeffs())]
        cleaned.append(
            fmpq_poly([c * int(size > max(sizes) / 10**12) for c, size in zip(p.coeffs(), sizes, strict=True)])
        )
    return ratio(*cleaned)


def may_cancel(z: RationalFunction, tol: float) -> bool:
    """Whether a pole and a zero are near enough that a function of lower degree may be within tol."""
    poles = z.poles()
    return any(abs(zero - pole) <= 10 * tol * abs(pole) for zero in z.zeros() for pole in poles)


def cancellations(z: RationalFunction, tol: float) -> list[RationalFunction]:
    """z with poles and zeros that all but coincide taken out, lowest degree first.

    A pair counts as near by its distance over its distance from the imaginary axis, since that is
    what it changes the response by: a sharp notch is never cancelled away.
    """
    a, d = polynomials(z)
    if tol <= ROUND_OFF and not is_long(z):
        return []
    reach = max(4 * tol, 1e-7)  # a double root splits by the square root of the round-off
    if min(a.degree(), d.degree()) < 1 or not _has_close_roots(a, d, max(reach, 1e-4)):
        return []
    with ctx.workprec(200):
        zeros, poles = ([root for root, count in p.complex_roots() for _ in range(count)] for p in (a, d))

        def gap(pair: tuple[int, int]) -> float:
            zero, pole = zeros[pair[0]], poles[pair[1]]
            distance, size = float(abs(zero - pole)), float(abs(pole))
            return 0 if distance < 1e-13 * size else distance / max(abs(float(pole.real)), 1e-300)

        found = []
        left = [set(range(len(zeros))), set(range(len(poles)))]
        for pair in sorted(((i, j) for i in left[0] for j in left[1]), key=gap):
            if gap(pair) <= reach and pair[0] in left[0] and pair[1] in left[1]:
                left[0].remove(pair[0])
                left[1].remove(pair[1])
                kept = [acb_poly.from_roots([r[i] for i in keep]) for r, keep in zip((zeros, poles), left, strict=True)]
                if all(abs(float(c.imag)) <= reach * abs(float(c.real)) + 1e-40 for p in kept for c in p.coeffs()):
                    top, bottom = (
                        fmpq_poly([0 if c.real.contains(0) else exact(float(c.real)) for c in p.coeffs()]) for p in kept
                    )
                    found.append(ratio(top * a.leading_coefficient(), bottom))
    return found[::-1][:3]


def _has_close_roots(a: Poly, d: Poly, reach: float) -> bool:
    """A quick screen in floating point. It says yes where floats cannot tell."""
    floats = [[to_float(c) for c in reversed((p / p.leading_coefficient()).coeffs())] for p in (a, d)]
    if a.degree() > 8 or not np.isfinite(floats[0] + floats[1]).all():
        return True
    zeros, poles = (np.roots(c) for c in floats)
    return bool((abs(zeros[:, None] - poles) <= reach * abs(poles)).any())


def may_be_passive(z: RationalFunction, tol: float) -> bool:
    """False if it is certain that no change of z's coefficients within tol makes Re Z >= 0."""
    a, d = polynomials(z)
    sizes = fmpq_poly([abs(c) for c in a.coeffs()]) * fmpq_poly([abs(c) for c in d.coeffs()])
    best = real_product(a, d) + exact(2 * tol + tol**2) * fmpq_poly(sizes.coeffs()[::2])
    return not best or (best.leading_coefficient() > 0 and not positive_roots(best, 64))


def nearest_passive(z: RationalFunction, tol: float) -> RationalFunction | None:
    """The positive-real function whose largest relative change of a coefficient is least, if within tol.

    It is found by cutting planes: each round asks a linear program for Re Z >= 0 at the frequencies
    where earlier rounds dipped below it. The result is then tested exactly.
    """
    from scipy.optimize import linprog

    a, d = (p.coeffs() for p in polynomials(z))
    count = len(a) + len(d)
    change = np.zeros(count)  # relative, in units of tol
    frequencies: list[Exact] = []
    for attempt in range(60):
        moved = [c * (1 + exact(float(x * tol))) for c, x in zip(a + d, change, strict=True)]
        top, bottom = fmpq_poly(moved[: len(a)]), fmpq_poly(moved[len(a) :])
        if positive_real(ratio(top, bottom)):
            return ratio(top, bottom)
        real = real_product(top, bottom)
        dips = [x for x in positive_roots(real.derivative(), 100) if real(x) < 0]
        if not dips and attempt > 1:
            return None
        frequencies += dips
        rows = np.array([_slopes(moved, len(a), x) for x in frequencies or [exact(1)]])
        # Each term holds one coefficient of a, so a's slopes sum to the value itself.
        slack = rows[:, : len(a)].sum(axis=1) / tol - rows @ change - 1e-7 * 1.5**attempt
        bound = np.hstack([np.vstack([np.eye(count), -np.eye(count)]), -np.ones((2 * count, 1))])
        result = linprog(
            np.eye(count + 1)[-1],
            A_ub=np.vstack([np.hstack([-rows, np.zeros((len(rows), 1))]), bound]),
            b_ub=np.concatenate([slack, np.zeros(2 * count)]),
            bounds=(-1, 1),
        )
        if not result.success:
            return None
        change = result.x[:-1]
    return None


def _slopes(coefficients: list[Exact], split: int, x: Exact) -> Floats:
    """The derivatives of Re a(jw) d(-jw) at w^2 = x by each log coefficient, scaled to a unit sum of sizes."""
    slopes = [exact(0)] * len(coefficients)
    for i, a in enumerate(coefficients[:split]):
        for j, d in enumerate(coefficients[split:]):
            if (i + j) % 2 == 0:
                term = a * d * (-x) ** ((i + j) // 2) * (-1) ** j
                slopes[i] += term
                slopes[split + j] += term
    total = sum(map(abs, slopes)) or 1
    return np.array([to_float(slope / total) for slope in slopes])
