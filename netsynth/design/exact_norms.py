"""The norms of one exact transfer function h = a/d, each found by one route and confirmed by another.

Neither route rounds without a bound, and both start from the whole system's own equations, not from the search's.

H2 comes from the Lyapunov equation, solved in rational numbers, and is confirmed by Routh's table in ball arithmetic.

For H-infinity, write |h(jw)|^2 = A(x)/D(x) with x = w^2. The norm is the greatest value at the two ends and at the
roots of A'D - AD', which FLINT isolates with proof. It is confirmed by a level test: |h| stays below a level g exactly
if g^2 D - A has no root x >= 0. That polynomial is the characteristic polynomial of the Hamiltonian matrix in
S. Boyd, V. Balakrishnan and P. Kabamba, "A bisection method for computing the H-infinity norm of a transfer matrix
and related problems", Math. Control Signals Systems 2, 1989.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from flint import arb, arb_poly, ctx, fmpq, fmpq_mat

from netsynth.errors import InputError
from netsynth.numerics import routh
from netsynth.rational.function import RationalFunction, polynomials
from netsynth.rational.numbers import Exact, log, midpoint, shorten
from netsynth.rational.polynomial import Poly, is_hurwitz, real_product, routh_passes

_AGREE = fmpq(1, 10**10)  # two routes confirm each other if their squared norms are this close
_WANTED_BITS = 56  # a double's, and a few to spare
_WORKING_BITS = (256, 1024, 4096, 16384)  # tried in turn, until the balls are narrow enough


def h2(h: RationalFunction) -> float:
    """The H2 norm; infinite unless h settles and falls off. Raises InputError if it cannot be confirmed."""
    a, d = polynomials(h)
    if not h:
        return 0.0
    if a.degree() >= d.degree() or not _settles(d):
        return math.inf
    squared = _lyapunov(a, d)
    for bits in _WORKING_BITS:
        with ctx.workprec(bits):
            top, bottom = (np.array([arb(p[i]) for i in range(d.degree(), -1, -1)]) for p in (a, d))
            if abs(routh.Table.of(bottom, top).squared_norm() / squared - 1) < _AGREE:
                return math.exp(log(squared) / 2)
    raise unconfirmed("Routh's table does not bear out the H2 norm from the Lyapunov equation")


def h_infinity(h: RationalFunction) -> float:
    """The H-infinity norm; infinite unless h settles and is bounded. Raises InputError if it cannot be confirmed."""
    a, d = polynomials(h)
    if not h:
        return 0.0
    if a.degree() > d.degree() or not _settles(d):
        return math.inf
    top, bottom = real_product(a, a), real_product(d, d)
    squared = _greatest(top, bottom)
    # The greatest value is one that h takes, so the norm is no less. The level test shows that it is no more.
    gap = shorten(squared * (1 + _AGREE), _WANTED_BITS) * bottom - top
    if gap[0] <= 0 or _positive_roots(gap):
        raise unconfirmed("the response rises above the highest peak that was found")
    return math.exp(log(squared) / 2)


def unconfirmed(cause: str) -> InputError:
    """The refusal of a cost that two routes do not agree on."""
    return InputError(
        f"the cost cannot be confirmed, so none is given: {cause}. The system is past the precision of design; "
        "add the host's own damping, bound the network's values, or use a reduced model"
    )


def _settles(d: Poly) -> bool:
    """Whether d is a Hurwitz polynomial. Balls say yes quickly, where exact numbers grow long; only those say no."""
    with ctx.workprec(_WORKING_BITS[1]):
        return routh_passes([arb(c) for c in d.coeffs()]) or is_hurwitz(d)


def _lyapunov(a: Poly, d: Poly) -> Exact:
    """The squared H2 norm, from the Lyapunov equation of the companion form (Wang and Chen 2021, Lemma 18).

    The states are the derivatives of one signal u, with d(s) u the white noise. The mean product of derivatives i
    and j is zero if i + j is odd, and else plus or minus the variance of derivative (i + j)/2: only n unknowns.
    """
    n = d.degree()
    products = [(i, j, (-1) ** (abs(i - j) // 2)) for j in range(n) for i in range(j % 2, n + 1, 2)]
    # Equation j is the mean of derivative j times the noise: 1/2 for the last state, and 0 for the others.
    equations = fmpq_mat(n, n)
    for i, j, sign in products:
        equations[j, (i + j) // 2] = sign * d[i]
    variances = equations.solve(fmpq_mat(n, 1, [0] * (n - 1) + [fmpq(1, 2)]))
    return sum(sign * a[i] * a[j] * variances[(i + j) // 2, 0] for i, j, sign in products)


def _greatest(top: Poly, bottom: Poly) -> Exact:
    """The least upper bound of top/bottom over x >= 0, to _WANTED_BITS."""
    ends = [top[0] / bottom[0], top[bottom.degree()] / bottom.leading_coefficient()]
    slope = top.derivative() * bottom - top * bottom.derivative()
    for bits in _WORKING_BITS:
        with ctx.workprec(bits):
            values = [arb_poly(top)(x) / arb_poly(bottom)(x) for x in _positive_roots(slope)]
            if all(value.is_finite() for value in values):
                greatest = max(ends + [midpoint(value) for value in values])
                if all(value.rad() * 2**_WANTED_BITS < greatest for value in values):
                    return greatest
    raise unconfirmed("a resonance is too sharp for its height to be found")


def _positive_roots(p: Poly) -> list[Any]:
    """Balls round the positive roots, at the working precision. FLINT marks the real ones with certainty."""
    return [root.real for root, _ in p.complex_roots() if root.imag.is_zero() and root.real > 0]
