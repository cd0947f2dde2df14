"""Round-off where a coefficient should be zero, as conversions between state space, roots and coefficients leave."""

from __future__ import annotations

from flint import fmpq_poly

from netsynth.rational.compare import corner_frequencies
from netsynth.rational.function import RationalFunction, polynomials, ratio
from netsynth.rational.numbers import exact
from netsynth.rational.polynomial import Poly, positive_roots, real_product

_NOISE = 10**12  # a term this many times smaller than the largest may be round-off
_UNSEEN = 10**9  # and is, if it stays this much smaller at every corner frequency that is left without it


def without_noise(z: RationalFunction, tol: float) -> RationalFunction:
    """z without its terms of round-off, if they alone make it active. Otherwise z itself."""
    if _may_be_passive(z, tol):
        return z
    corners = corner_frequencies(z)
    kept = [_without_terms_below(p, corners[len(corners) // 2], _NOISE) for p in polynomials(z)]
    cleaned = ratio(*kept)
    # A function that spans many decades has real terms that are tiny in the middle, and show towards its ends.
    for omega in corner_frequencies(cleaned):
        for p, q in zip(polynomials(z), kept, strict=True):
            if any(seen and not q[i] for i, seen in enumerate(_without_terms_below(p, omega, _UNSEEN).coeffs())):
                return z
    return cleaned if _may_be_passive(cleaned, tol) else z


def _without_terms_below(p: Poly, omega: float, times: int) -> Poly:
    sizes = [abs(c) * exact(omega) ** i for i, c in enumerate(p.coeffs())]
    return fmpq_poly([c * int(size > max(sizes) / times) for c, size in zip(p.coeffs(), sizes, strict=True)])


def _may_be_passive(z: RationalFunction, tol: float) -> bool:
    """False if it is certain that no change of z's coefficients within tol makes Re Z >= 0."""
    a, d = polynomials(z)
    sizes = fmpq_poly([abs(c) for c in a.coeffs()]) * fmpq_poly([abs(c) for c in d.coeffs()])
    best = real_product(a, d) + exact(2 * tol + tol**2) * fmpq_poly(sizes.coeffs()[::2])
    return not best or (best.leading_coefficient() > 0 and not positive_roots(best, 64))
