"""The solvers know no kinds: a part that only states its branch works in all of them."""

import numpy as np
import pytest
from helpers import net

import netsynth
from netsynth import Constant, Drive, Output
from netsynth.network import equations, laws
from netsynth.simulation import frequency, nodal, solver

TIMES = np.linspace(0, 5, 51)


@pytest.fixture
def levered(monkeypatch):
    """A spring at a, and a mass at b, which a lever moves three times as far: the mass weighs 9 at a."""

    def branches(network, drives=()):
        return {"lever": laws.Branch((laws.Tap(("b", "0")), laws.Tap(("a", "0"), -3)), {})} | laws.branches(
            network, drives
        )

    monkeypatch.setattr(equations, "branches", branches)
    monkeypatch.setattr(nodal, "branches", branches)
    return lambda **more: net("k a 0 9, m b 1", ("a", "0"), outputs=[Output("displacement", "b")], **more)


def test_exact_and_sparse(levered, monkeypatch):
    assert str(levered().impedance()) == "s/(9s^2 + 9)"
    monkeypatch.setattr(frequency, "EXACT_ELEMENTS", 0)
    assert netsynth.sweep(levered(), 2 / (2 * np.pi)) == pytest.approx(-2j / 27)


@pytest.mark.parametrize("nodes", [600, 0])
def test_transient_and_steady(levered, nodes, monkeypatch):
    monkeypatch.setattr(solver, "MAX_NODES", nodes)
    np.testing.assert_allclose(netsynth.simulate(levered(), TIMES).y[0], (1 - np.cos(TIMES)) / 3, atol=1e-6)
    loaded = levered(drive=Drive("force", ("b", "0"), Constant(1)), start="steady")
    np.testing.assert_allclose(netsynth.simulate(loaded, TIMES).y[0], 1)
