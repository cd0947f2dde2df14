"""The norms of one exact function."""

import math
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from flint import arb_poly, ctx, fmpq_poly
from scipy.optimize import minimize_scalar

import netsynth
from netsynth.design import exact_norms
from netsynth.rational.function import ratio
from netsynth.rational.numbers import exact


@pytest.mark.parametrize("damping", ["1e-3", "1e-12", "1e-40"])
def test_the_exact_norms_of_two_close_and_sharp_resonances(damping):
    with mpmath.workdps(120):
        c = mpmath.mpf(damping)

        def h(s):
            return 1 / (s**2 + c * s + 1) + 2 / (s**2 + c * s + 1 + 3 * c)

        poles = [root for k in (1, 1 + 3 * c) for root in mpmath.polyroots([1, c, k], extraprec=400)]
        h2 = mpmath.sqrt(sum(w / (2 * p + c) * h(-p) for w, p in zip((1, 1, 2, 2), poles, strict=True)).real)
        dip = minimize_scalar(lambda x: -float(c * abs(h(1j * (1 + c * x)))), bounds=(1, 2), options={"xatol": 1e-8})
    c = Fraction(damping)
    function = netsynth.RationalFunction([1], [1, c, 1]) + netsynth.RationalFunction([2], [1, c, 1 + 3 * c])
    assert exact_norms.h2(function) == pytest.approx(float(h2), rel=1e-12)
    assert exact_norms.h_infinity(function) == pytest.approx(-dip.fun / float(damping), rel=1e-12)


@pytest.mark.parametrize(
    ("top", "bottom", "norm"),
    [([1], [1, 2, 2, 1], 1), ([1, -1], [1, 1], 1), ([3], [1], 3), ([2, 1], [1, 1], 2), ([1, 0], [1, 10**9, 1], 1e-9)],
    ids=["Butterworth", "all-pass", "constant", "highest at infinity", "plateau"],
)
def test_h_infinity_with_no_distinct_peak(top, bottom, norm):
    assert exact_norms.h_infinity(netsynth.RationalFunction(top, bottom)) == pytest.approx(norm, rel=1e-10)


@pytest.mark.parametrize("seed", range(20))
def test_h_infinity_is_the_greatest_gain_at_a_stationary_point(seed):
    rng, s = np.random.default_rng(seed), fmpq_poly([0, 1])
    spread = 10.0 ** rng.integers(-6, 2)

    def modes(count):
        pairs = zip(np.exp(spread * rng.normal(size=count)), 10 ** rng.uniform(-7, 0.5, count), strict=True)
        return math.prod(s**2 + exact(2 * zeta * omega) * s + exact(omega**2) for omega, zeta in pairs)

    a, d = modes(int(rng.integers(1, 5))), modes(4)
    top, bottom = (fmpq_poly((p * p(-s)).coeffs()[::2])(-s) for p in (a, d))
    with ctx.workprec(500):
        roots = (top.derivative() * bottom - top * bottom.derivative()).complex_roots()
        points = [0, 10**30, *(x.real for x, _ in roots if x.imag.is_zero() and x.real > 0)]
        expected = math.sqrt(max(float(arb_poly(top)(x) / arb_poly(bottom)(x)) for x in points))
    assert exact_norms.h_infinity(ratio(a, d)) == pytest.approx(expected, rel=1e-10)
