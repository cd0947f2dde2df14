"""What must hold of every answer, on close and sharp resonances, wide values and rounded coefficients."""

from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest
from helpers import dense_gap, random_graph, rounded, with_random_values

import netsynth
from netsynth.rational.function import rescaled
from netsynth.synthesis import Target, judge
from netsynth.synthesis.proofs.counts import Prover
from netsynth.topology.catalogue import networks
from netsynth.topology.part import PARALLEL, SERIES, Leaf, assemble, join, numbered
from netsynth.topology.structure import decompose


def seeds(count):
    return pytest.mark.parametrize("seed", range(count))


def element(kind, value):
    return Leaf(kind, Fraction(f"{value:.4g}"))


def resonators(rng, count):
    """Resonators in series, from 0.01% to three decades apart, with Q up to 1e7 or no loss at all."""
    omegas = 10 ** rng.uniform(-3, 3) * np.cumprod(1 + 10 ** rng.uniform(-3, 3, count))
    cells = []
    for omega in omegas:
        b = 10 ** rng.uniform(-2, 2) / omega
        loss = [element("damper", b * omega * 10 ** rng.uniform(-7, 0))] * int(rng.random() < 0.8)
        cells.append(join(PARALLEL, element("inerter", b), element("spring", b * omega**2), *loss))
    return assemble(numbered(join(SERIES, *cells)))


def wide(rng, elements):
    """A random series-parallel network with values over twelve decades."""
    parts = [
        element(str(rng.choice(["damper", "spring", "inerter"])), 10 ** rng.uniform(-6, 6)) for _ in range(elements)
    ]
    while len(parts) > 1:
        rng.shuffle(order := np.arange(len(parts)))
        first, second, *rest = (parts[i] for i in order)
        parts = [join(str(rng.choice([SERIES, PARALLEL])), first, second), *rest]
    return assemble(numbered(parts[0]))


def hard_network(seed, resonances=(2, 7), elements=(7, 13)):
    rng = np.random.default_rng(seed)
    return resonators(rng, rng.integers(*resonances)) if seed % 2 else wide(rng, rng.integers(*elements))


def hard_function(seed, **sizes):
    """Coefficients rounded to 3 to 6 digits, and the tolerance that says so."""
    digits = 3 + seed // 2 % 4
    return rounded(hard_network(seed, **sizes).impedance(), digits), 10.0 ** (1 - digits)


def small_function(seed):
    return hard_function(seed, resonances=(2, 3), elements=(5, 8))


def spelled(part):
    """The expression that an engineer would type for a series-parallel part."""
    if isinstance(part, Leaf):
        return {"damper": "1/{}", "spring": "s/{}", "inerter": "1/({}s)"}[part.kind].format(f"{float(part.value):.6e}")
    terms = [spelled(inner) for inner in part.parts]
    return " + ".join(terms) if part.op == SERIES else "1/(" + " + ".join(f"1/({term})" for term in terms) + ")"


def size(z, **options):
    """The number of elements in the answer; infinite if there is none."""
    try:
        return len(netsynth.realize(z, **options).network.elements)
    except (netsynth.NotFoundError, netsynth.ImpossibleError, netsynth.NotPositiveRealError):
        return np.inf


def assert_honest(result):
    """No sweep finds more than the stated gap, and a gap past the rule's is warned of."""
    swept = dense_gap(result.target, result.network.impedance(), clearance=max(result.tol, 1e-3))
    assert swept <= result.response_error * (1 + 1e-6) + 1e-12
    assert result.response_error <= 10 * result.tol or any("strays" in warning for warning in result.warnings)
    if result.network.impedance().degree < result.target.degree:
        assert result.response_error <= 10 * result.tol


@seeds(6)
def test_a_netlist_never_grows(seed):
    network = hard_network(seed)
    result = netsynth.realize(network, tol=(None, 1e-4, 1e-2)[seed % 3])
    assert len(result.network.elements) <= len(network.elements)
    assert len(result.network.elements) < len(network.elements) or result.network == network
    assert result.response_error <= result.tol
    assert_honest(result)


@seeds(1)
def test_a_tangled_netlist_never_grows(seed):
    network = random_graph(np.random.default_rng(seed), 7, 14, 1)
    assert size(network) <= 14


@seeds(6)
def test_an_expression_never_grows(seed):
    network = hard_network(100 + seed)
    result = netsynth.realize(spelled(decompose(network)))
    assert len(result.network.elements) <= len(network.elements)
    assert_honest(result)


@pytest.mark.parametrize("seed", [0, 1, 2, 3, 4, 5, 7, 9])
def test_the_stated_gap_is_the_largest(seed):
    z, tol = hard_function(200 + seed)
    result = netsynth.realize(z, tol=tol)
    assert_honest(result)
    if seed % 2:
        assert len(result.network.elements) <= len(hard_network(200 + seed).elements)


@seeds(4)
def test_a_looser_tolerance_never_gives_more(seed):
    z = hard_network(300 + seed, (2, 4), (6, 10)) if seed < 2 else small_function(300 + seed)[0]
    sizes = [size(z, tol=tol) for tol in (1e-4, 1e-3, 3e-3, 3e-2)]
    assert all(tight >= loose for tight, loose in pairwise(sizes)), sizes


@seeds(2)
def test_limits_methods_and_proofs_agree(seed):
    z, tol = small_function(400 + seed)
    default = netsynth.realize(z, tol=tol)
    fewest = len(default.network.elements)
    assert default.minimal == (default.lower_bound == fewest)
    for limit in range(1, 7):
        assert size(z, tol=tol, max_elements=limit) == (fewest if fewest <= limit else np.inf)
    for method in ("search", "preamble", "foster1", "cauer2", "bott-duffin", "pantell"):
        assert size(z, tol=tol, method=method) >= fewest >= default.lower_bound


@seeds(4)
def test_scale_and_duality_change_no_size(seed):
    (a, d), tol = small_function(500 + seed)
    z = netsynth.RationalFunction(a, d)
    images = (z, rescaled(z, Fraction(7, 10**9), 1), rescaled(z, 1, Fraction(3 * 10**7)), 1 / z)
    results = [netsynth.realize(image, tol=tol) for image in images]
    assert len({(len(r.network.elements), r.lower_bound) for r in results}) == 1


@seeds(4)
def test_the_order_of_a_netlist_changes_no_size(seed):
    network = hard_network(600 + seed, (2, 4), (6, 10))
    order = np.random.default_rng(seed).permutation(len(network.elements))
    shuffled = replace(network, elements=[network.elements[i] for i in order], port=network.port[::-1])
    assert size(network, tol=1e-3) == size(shuffled, tol=1e-3)


@pytest.mark.parametrize("tol", [1e-12, 1e-5, 1e-3, 2e-2])
def test_no_proof_rules_out_a_network_that_the_gate_accepts(tol):
    """Each target is made from a small network: disturbed up to the gate's edge, and given a higher degree."""
    rng, accepted = np.random.default_rng(int(-np.log(tol))), 0
    s = netsynth.RationalFunction([1, 0])
    for shape in [p for n in range(1, 6) for p in networks(n)][rng.integers(7) :: 7]:
        own = with_random_values(shape, rng, rng.choice([0.5, 2, 6])).impedance()
        nudged = ([float(c) * (1 + tol * rng.uniform(-1, 1)) for c in p] for p in (own.numerator, own.denominator))
        omega, damping = 10 ** rng.uniform(-2, 2), 10 ** rng.uniform(-5, 0.5)
        ripple = 1 + 9 * tol * rng.uniform(-1, 1) * damping * omega * s / (s * s + damping * omega * s + omega**2)
        for z in (netsynth.RationalFunction(*nudged), own * ripple, own * (s + omega) / (s + omega * (1 + 9 * tol))):
            target = Target.of(z, tol=tol)
            if judge(target, own).accepted:
                accepted += 1
                assert Prover(target).lower_bound(7).size <= shape.size, (shape, z)
    assert accepted > 200
