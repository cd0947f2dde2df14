import math

import numpy as np
import pytest
from helpers import CASE_A_1, CASE_B_1, CASE_B_2, random_graph

import netsynth


def lemma_1(a, d):
    """Wang and Chen's Lemma 1, with its square roots squared away so that integers decide it."""
    (a3, a2, a1, a0), (d3, d2, d1, d0) = a, d
    f0, f1, f2, f3 = a0 * d0, a1 * d1 - a0 * d2 - a2 * d0, a2 * d2 - a1 * d3 - a3 * d1, a3 * d3
    if (a1 + d1) * (a2 + d2) < (a0 + d0) * (a3 + d3):
        return False
    if f3 == 0:
        return f2 >= 0 and (f1 >= 0 or f1**2 <= 4 * f0 * f2)
    spread, cubic = f2**2 - 3 * f1 * f3, 2 * f2**3 - 9 * f1 * f2 * f3 + 27 * f0 * f3**2
    return (f1 >= 0 and (f2 >= 0 or spread <= 0)) or (spread > 0 and cubic >= 0 and cubic**2 >= 4 * spread**3)


def test_agrees_with_lemma_1():
    rng, outcomes = np.random.default_rng(1), []
    for a, d in rng.integers(0, 7, (4000, 2, 4)).tolist():
        if any(a) and any(d) and netsynth.RationalFunction(a, d).degree == 3:
            outcomes.append(netsynth.positive_real(a, d).passed)
            assert outcomes[-1] == lemma_1(a, d), (a, d)
    assert 200 < sum(outcomes) < len(outcomes) - 200


def test_networks_of_high_degree_pass():
    rng = np.random.default_rng(2)
    for _ in range(10):
        z = random_graph(rng, 12, 24, 2).impedance()
        assert z.degree > 6
        assert netsynth.positive_real(z)


def test_the_band_is_the_evidence():
    verdict = netsynth.positive_real("(s^2+s+1)/(s^2+s+9)")
    # Re Z has the sign of w^4 - 9 w^2 + 9.
    expected = [math.sqrt((9 + sign * math.sqrt(45)) / 2) / math.tau for sign in (-1, 1)]
    assert not verdict
    assert verdict.bands[0] == pytest.approx(expected)
    with pytest.raises(netsynth.NotPositiveRealError, match=r"Re Z < 0 from 1\.07047 to 2\.80252") as caught:
        netsynth.realize("(s^2+s+1.0)/(s^2+s+9)")
    assert caught.value.verdict == verdict


@pytest.mark.parametrize(
    ("z", "pole", "residue", "words"),
    [
        ("s/(s-1)", 1, None, "right half-plane"),
        ("1 - s/(s^2+4)", 2j, -0.5, "residue"),
        ("1/s^3", 0, None, "repeated"),
        ("1 - s", math.inf, -1, "negative residue"),
        ("s^3", math.inf, None, "repeated"),
    ],
)
def test_the_pole_is_the_evidence(z, pole, residue, words):
    verdict = netsynth.positive_real(z)
    assert (verdict.passed, verdict.pole, verdict.residue) == (False, pole, residue)
    assert words in verdict.reason


def test_exact_at_the_boundary():
    assert netsynth.positive_real("(s^2+s+1)/(s^2+s+4)")
    assert not netsynth.positive_real("(s^2+s+1)/(s^2+s+4+1/10^60)")


def test_the_papers_examples():
    assert netsynth.positive_real(*CASE_B_1)
    assert netsynth.positive_real(*CASE_B_2)
    (band,) = netsynth.positive_real(*CASE_A_1).bands
    assert [(math.tau * f) ** 2 for f in band] == pytest.approx([2550.01, 2550.87], abs=0.01)
