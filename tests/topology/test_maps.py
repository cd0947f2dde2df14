"""Duals, inverses and connections."""

from fractions import Fraction

import numpy as np
import pytest
from helpers import net, with_random_values

import netsynth
from netsynth import InputError
from netsynth.topology.catalogue import canonical, networks
from netsynth.topology.structure import decompose


def test_dual_inverse_and_graph_dual():
    rng, s = np.random.default_rng(4), Fraction(3, 7)
    shapes = [*networks(5)[::12], *networks(7)[-4000::97]]
    assert any(len(shape.links) == 7 for shape in shapes)
    for shape in shapes:
        mechanical = with_random_values(shape, rng, 1)
        assert canonical(decompose(mechanical)) == shape
        for network in (mechanical, netsynth.convert(mechanical)):
            z = network.impedance()
            assert netsynth.dual(network).impedance() == 1 / z
            assert netsynth.frequency_inverse(network).impedance()(s) == z(1 / s)
            assert netsynth.graph_dual(network).impedance()(s) == 1 / z(1 / s)


def test_a_graph_that_is_not_planar_has_no_dual():
    pairs = [(u, v) for u in "abxyz" for v in "abxyz" if u < v and (u, v) != ("a", "b")]
    with pytest.raises(InputError, match="not planar"):
        netsynth.dual(net(",".join(f"c{i} {u} {v} 1" for i, (u, v) in enumerate(pairs))))


def test_series_and_parallel():
    one, other = netsynth.configuration("N7a"), netsynth.configuration("N1b")
    assert netsynth.series(one, other).impedance() == one.impedance() + other.impedance()
    assert 1 / netsynth.parallel(one, other).impedance() == 1 / one.impedance() + 1 / other.impedance()
