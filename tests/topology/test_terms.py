"""A part's monomials and its smaller neighbours, against the nodal equations."""

from fractions import Fraction

import numpy as np
import pytest
from helpers import nodal_impedance

from netsynth.topology.catalogue import bare, networks
from netsynth.topology.editing import merged, one_fewer
from netsynth.topology.monomials import DENOMINATOR, NUMERATOR, terms
from netsynth.topology.part import PARALLEL, SERIES, Leaf, assemble, bridge, join, numbered


@pytest.mark.parametrize("shape", [*networks(5)[::100], join(SERIES, networks(5)[-1], networks(4)[-1])], ids=str)
def test_the_monomials_sum_to_the_impedance(shape):
    values, s = np.random.default_rng(0).uniform(0.5, 2, shape.size), 0.3 + 0.7j
    table = terms(bare(shape))
    each = (values**table.members).prod(axis=1) * s**table.powers
    z = each[table.sides == NUMERATOR].sum() / each[table.sides == DENOMINATOR].sum()
    assert z == pytest.approx(nodal_impedance(assemble(numbered(shape.with_values(values.tolist()))), s))


def test_like_elements_merge():
    two, six = Leaf("spring", Fraction(2)), Leaf("spring", Fraction(6))
    assert merged(join(PARALLEL, join(SERIES, two, six), two)) == Leaf("spring", Fraction(7, 2))


def test_a_bridge_less_one_element_is_series_parallel():
    arms = (Leaf(kind) for kind in ("spring", "damper", "inerter", "damper", "spring"))
    smaller = list(one_fewer(bridge(*arms)))
    assert len(smaller) == 10
    assert all(part.series_parallel and part.size <= 4 for part in smaller)
