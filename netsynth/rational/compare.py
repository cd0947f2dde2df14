"""Tolerances, and how far one function's coefficients are from another's."""

from __future__ import annotations

from netsynth.errors import InputError
from netsynth.rational.function import RationalFunction, polynomials
from netsynth.rational.numbers import to_float

ROUND_OFF = 1e-12  # what arithmetic in doubles leaves of an exact number, with room for a few thousand operations
ROUNDED = 1e-3  # decimals are taken to have four good digits, as the paper's examples do


def tolerance(tol: float | None, rounded: bool) -> float:
    """The tolerance in force: the one given, or the default for rounded or for exact input."""
    if tol is None:
        return ROUNDED if rounded else ROUND_OFF
    if not isinstance(tol, int | float) or not 0 <= tol < 1:
        raise InputError(f"tol must be a number from 0 to below 1, not {tol!r}")
    return float(tol)


def coefficient_error(target: RationalFunction, own: RationalFunction) -> float:
    """The largest relative gap between like coefficients of the target a/d and of n/m.

    Where the degrees agree, the gap is taken after the best common scaling of n and m. Where they
    differ, a*m is compared with n*d, unscaled. A zero against a non-zero coefficient counts as 1.
    """
    if own == target:
        return 0.0
    (a, d), (n, m) = polynomials(target), polynomials(own)
    same = target.degree == own.degree
    pairs = [(a, n), (d, m)] if same else [(a * m, n * d)]
    ratios = []
    for p, q in pairs:
        for i in range(max(len(p), len(q))):
            if p[i] * q[i] > 0:
                ratios.append(q[i] / p[i])
            elif p[i] or q[i]:
                return 1.0
    low, high = min(ratios), max(ratios)
    return min(1.0, to_float((high - low) / (high + low) if same else max(high - 1, 1 - low)))


def corner_frequencies(z: RationalFunction) -> list[float]:
    """The magnitudes of the non-zero poles and zeros in rad/s, rising; [1] if there are none."""
    return sorted({abs(root) for root in z.poles() + z.zeros() if root}) or [1.0]
