import numpy as np
import pytest
from flint import fmpq, fmpq_poly

from netsynth.numerics import norms
from netsynth.numerics.feedback import OpenLoop
from netsynth.numerics.root_products import Points

S = fmpq_poly([0, 1])
NORMS = {"h2": lambda *loop: norms.h2(*loop, 9), "hinf": lambda *loop: norms.h_infinity(*loop, 1e9)}


def evaluate(norm, open_loop, path):
    span = open_loop.denominator.span([range(path.shape[1])] * 2)
    with np.errstate(all="ignore"):
        return NORMS[norm](open_loop, span, path, Points.of(np.full((span.degree, path.shape[2]), np.nan)))


def resonators(count, gap):
    """The feedback acts on the sum of s/(s^2 + 1 + k gap), which is also the output."""
    top, bottom = 0 * S, S**0
    for k in range(count):
        mode = S**2 + 1 + k * gap
        top, bottom = top * mode + S * bottom, bottom * mode
    return OpenLoop.of([top, 0 * S], [bottom, top])


@pytest.mark.parametrize("norm", NORMS)
@pytest.mark.parametrize(("count", "gap"), [(2, fmpq(1)), (6, fmpq(1, 1000)), (14, fmpq(1, 3))])
def test_gradients_by_every_route(norm, count, gap):
    open_loop, path = resonators(count, gap), np.array([[3.0, 2, 1], [1, 2, 1.5]])[..., None]
    steps = 1e-5 * np.eye(6).reshape(2, 3, 6)
    above, below = (evaluate(norm, open_loop, path + sign * steps).values for sign in (1, -1))
    np.testing.assert_allclose(evaluate(norm, open_loop, path).gradients.ravel(), (above - below) / 2e-5, atol=1e-5)


@pytest.mark.parametrize(("count", "gap"), [(1, fmpq(1)), (8, fmpq(1, 10**8)), (50, fmpq(1, 10))])
def test_a_damper_on_lossless_resonators(count, gap):
    # All the power that white noise puts in, count/2, leaves through the damper; at a resonance the gain is 1/c.
    open_loop, c = resonators(count, gap), np.array([1e-6, 0.01, 1, 100])
    path = np.array([[np.ones(4)], [c]])
    np.testing.assert_allclose(evaluate("h2", open_loop, path).values, np.sqrt(count / 2 / c), rtol=1e-9)
    np.testing.assert_allclose(evaluate("hinf", open_loop, path).values, 1 / c, rtol=1e-8)


def test_a_broad_peak_between_distant_real_poles():
    band_pass = OpenLoop.of([S, 0 * S], [S**2 + 1, S])
    assert evaluate("hinf", band_pass, np.array([[[1.0]], [[300]]])).values == pytest.approx(1 / 300, rel=1e-8)
