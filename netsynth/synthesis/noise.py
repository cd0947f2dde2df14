"""Round-off where a coefficient should be zero, as conversions between state space, roots and coefficients leave."""

from __future__ import annotations

from flint import fmpq_poly

from netsynth.rational.compare import corner_frequencies
from netsynth.rational.function import RationalFunction, has_negative_term, polynomials, ratio
from netsynth.rational.numbers import exact
from netsynth.rational.polynomial import Poly

_NOISE = 10**12  # a term this many times smaller than the largest may be round-off
_UNSEEN = 10**9  # and is, if it stays this much smaller at every corner frequency that the function really has
_FAR = 1e11  # a corner this far beyond all the others is made by round-off


def without_noise(z: RationalFunction) -> RationalFunction:
    """z without its terms of round-off; z itself if it has none."""
    corners = corner_frequencies(z)
    kept = [_without_terms_below(p, corners[len(corners) // 2], _NOISE) for p in polynomials(z)]
    cleaned = ratio(*kept)
    # A function that spans many decades has real terms that are tiny in the middle, and show towards its ends.
    # A negative term is never real, and several terms of round-off together can make corners that are not so far.
    real = corner_frequencies(cleaned)
    if not has_negative_term(z):
        real += [omega for omega in corners if real[0] / _FAR < omega < real[-1] * _FAR]
    for omega in real:
        for p, q in zip(polynomials(z), kept, strict=True):
            if any(seen and not q[i] for i, seen in enumerate(_without_terms_below(p, omega, _UNSEEN).coeffs())):
                return z
    return cleaned


def _without_terms_below(p: Poly, omega: float, times: int) -> Poly:
    sizes = [abs(c) * exact(omega) ** i for i, c in enumerate(p.coeffs())]
    return fmpq_poly([c * int(size > max(sizes) / times) for c, size in zip(p.coeffs(), sizes, strict=True)])
