"""Putting poles that rounding has moved off the imaginary axis back on it."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from netsynth.numerics.arrays import Floats
from netsynth.numerics.least_squares import Linear, polish
from netsynth.rational.compare import coefficient_error
from netsynth.rational.function import RationalFunction, rescaled
from netsynth.rational.positive_real import positive_real
from netsynth.topology.scaling import Units

_RESIDUES = (1.0, 0.2, 0.03)  # to start from: for resonances that dominate the function, and for weak ones
_STEPS = 80  # close resonances make a long, narrow valley
_LEANS = (1e-3, 0.03, 0.3)  # how far from the axis, over its size, a pole may be and still belong on it


def restored(z: RationalFunction, tol: float) -> Iterator[RationalFunction]:
    """Positive-real functions with coefficients within tol of z's, whose poles or zeros near the axis are on it.

    Close resonances are very sensitive to the coefficients, so no small step from z's own repairs them.
    They are fitted afresh instead, as partial fractions with positive residues.
    """
    for function in (z, 1 / z):
        poles = function.poles()
        for near in dict.fromkeys(tuple(p for p in poles if p.imag and abs(p.real) < lean * abs(p)) for lean in _LEANS):
            fitted = _fitted(function, near, [p for p in poles if p not in near]) if near else None
            if fitted and coefficient_error(function, fitted) <= tol and positive_real(fitted):
                yield fitted if function is z else 1 / fitted


def _fitted(z: RationalFunction, near: tuple[complex, ...], others: list[complex]) -> RationalFunction | None:
    """z as a sum of K s / (s^2 + x), one for each pair of `near`, and r / q with the `others` as poles."""
    units = Units(z)
    rate, wanted = np.exp(units.rate), np.exp(units.logs)
    # Two poles that have met and left the axis, to either side, go back to either side of their frequency.
    x = np.array([(p.imag + p.real) ** 2 for p in near if p.imag > 0]) / rate**2
    q = abs(np.atleast_1d(np.poly(np.array(others) / rate)).real[::-1])
    # A power of s in q or r is ruled out if it would give z a term that z does not have.
    q[[not wanted[1, i : i + 2 * len(x) + 1 : 2].all() for i in range(len(q))]] = 0
    in_r = np.flatnonzero([wanted[0, i : i + 2 * len(x) + 1 : 2].all() for i in range(z.degree + 1 - 2 * len(x))])
    in_q, present = np.flatnonzero(q), wanted > 0
    if not len(in_q):
        return None

    def split(values: Floats) -> list[Floats]:
        """The residues K, the squares x, and the coefficients of r and of q."""
        return np.split(values, np.cumsum([len(x), len(x), len(in_r)]), axis=-1)

    def coefficients(values: Floats) -> Floats:
        residues, xs, rs, qs = split(values)
        a, d = np.zeros((2, *values.shape[:-1], z.degree + 1))
        a[..., in_r], d[..., in_q] = rs, qs
        for i in range(len(x)):
            a = xs[..., i, None] * a + _shifted(a, 2) + residues[..., i, None] * _shifted(d, 1)
            d = xs[..., i, None] * d + _shifted(d, 2)
        return np.stack([a, d], axis=-2)[..., present].clip(1e-300)

    def mismatch(logs: Floats) -> Linear:
        # The coefficients are of first degree in each value, so doubling one adds exactly the derivative.
        values = np.exp(logs)
        here, doubled = coefficients(values), coefficients(values[..., None, :] * (1 + np.eye(logs.shape[-1])))
        return Linear(np.log(here / wanted[present]), doubled / here[..., None, :] - 1)

    starts = [np.concatenate([np.full(len(x), residue), x, np.ones(len(in_r)), q[in_q]]) for residue in _RESIDUES]
    (points,), (costs,) = polish(mismatch, np.log(np.array([starts]).clip(1e-25, 1e25)), _STEPS)
    residues, xs, rs, qs = split(np.exp(points[costs.argmin()]))
    rest = RationalFunction(*(np.bincount(at, cs, 1)[::-1].tolist() for at, cs in ((in_r, rs), (in_q, qs))))
    total = sum((RationalFunction([k, 0], [1, 0, square]) for k, square in zip(residues, xs, strict=True)), rest)
    return rescaled(total, float(np.exp(units.level)), float(rate))


def _shifted(p: Floats, power: int) -> Floats:
    """p times s^power, in an array of the same length."""
    return np.concatenate([np.zeros((*p.shape[:-1], power)), p[..., :-power]], axis=-1)
