"""Putting poles that rounding has moved off the imaginary axis back on it."""

from __future__ import annotations

from typing import Any

import numpy as np

from netsynth.numerics.arrays import Floats
from netsynth.rational.compare import coefficient_error
from netsynth.rational.function import RationalFunction, rescaled
from netsynth.rational.positive_real import positive_real
from netsynth.topology.scaling import Units

_LEANS = (1e-3, 0.03, 0.3)  # how far from the axis, over its size, a pole may be and still belong on it


def restored(z: RationalFunction, tol: float) -> RationalFunction | None:
    """A positive-real function within tol of z, whose poles or zeros near the axis are on it; None if none is found.

    Close resonances are very sensitive to the coefficients, so no small step from z's own repairs them.
    They are fitted afresh instead, as partial fractions with positive residues.
    """
    for flip in (False, True):
        function = 1 / z if flip else z
        poles = function.poles()
        for near in dict.fromkeys(tuple(p for p in poles if p.imag and abs(p.real) < lean * abs(p)) for lean in _LEANS):
            fitted = _fitted(function, near, [p for p in poles if p not in near]) if near else None
            if fitted and coefficient_error(function, fitted) <= tol and positive_real(fitted):
                return 1 / fitted if flip else fitted
    return None


def _fitted(z: RationalFunction, near: tuple[complex, ...], others: list[complex]) -> RationalFunction | None:
    """z as a sum of K s / (s^2 + x), one for each pair of `near`, and r / q with the `others` as poles."""
    from scipy.optimize import least_squares

    target = Units(z)
    rate, wanted = np.exp(target.rate), np.exp(target.logs)
    # Two poles that have met and left the axis, to either side, go back to either side of their frequency.
    x = np.array([(p.imag + p.real) ** 2 for p in near if p.imag > 0]) / rate**2
    q = abs(np.atleast_1d(np.poly(np.array(others) / rate)).real[::-1])
    q[[not wanted[1, i : i + 2 * len(x) + 1 : 2].all() for i in range(len(q))]] = 0
    in_r = np.flatnonzero([wanted[0, i : i + 2 * len(x) + 1 : 2].all() for i in range(z.degree + 1 - 2 * len(x))])
    in_q, present = np.flatnonzero(q), wanted > 0
    if not len(in_q):
        return None

    def polynomials(values: Floats) -> Floats:
        residues, xs, rs, qs = np.split(values, np.cumsum([len(x), len(x), len(in_r)]))
        a, d = np.zeros((2, z.degree + 1))
        a[in_r], d[in_q] = rs, qs
        for residue, square in zip(residues, xs, strict=True):
            a = square * a + _shifted(a, 2) + residue * _shifted(d, 1)
            d = square * d + _shifted(d, 2)
        return np.array([a, d])

    def mismatch(logs: Floats) -> Any:
        return np.log(polynomials(np.exp(logs))[present] / wanted[present] + 1e-300)

    def fit(residue: float) -> Any:
        start = np.log(np.concatenate([np.full(len(x), residue), x, np.ones(len(in_r)), q[in_q]]))
        return least_squares(mismatch, start.clip(-59, 59), bounds=(-60, 60), xtol=1e-14, ftol=1e-10, gtol=1e-14)

    best = min(map(fit, (1.0, 0.03)), key=lambda result: result.cost)
    residues, xs, rs, qs = np.split(np.exp(best.x), np.cumsum([len(x), len(x), len(in_r)]))
    rest = RationalFunction(*(np.bincount(at, cs, 1)[::-1].tolist() for at, cs in ((in_r, rs), (in_q, qs))))
    total = sum((RationalFunction([k, 0], [1, 0, square]) for k, square in zip(residues, xs, strict=True)), rest)
    return rescaled(total, float(np.exp(target.level)), float(rate))


def _shifted(p: Floats, power: int) -> Floats:
    """p times s^power, in an array of the same length."""
    return np.concatenate([np.zeros(power), p[:-power]])
