"""Modelica text, in Rumoca, against closed forms."""

import os
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import rumoca
from helpers import net, random_graph

import netsynth
from netsynth import Coupling, Drive, Output, Pulse, Samples, Step

TIMES = np.linspace(0, 4, 17)
NO_LIBRARY = pytest.mark.skipif("MODELICAPATH" not in os.environ, reason="set MODELICAPATH to the Standard Library")
both_forms = pytest.mark.parametrize("form", ["modelica", pytest.param("modelica-msl", marks=NO_LIBRARY)])


def run(network, name, form="modelica", model="System"):
    """A variable at TIMES. Of the two values at an event, the later is taken."""
    session = rumoca.Session(roots=os.environ["MODELICAPATH"].split(os.pathsep) if form != "modelica" else [])
    config = rumoca.SimConfig(solver="rk-like", rtol=1e-9, atol=1e-11)
    compiled = session.loads(netsynth.export(network, form), model=f"network.{model}")
    result = compiled.simulate((0, TIMES[-1]), dt=TIMES[1], config=config)
    return np.array(result[name])[np.searchsorted(result.time, TIMES + 1e-12) - 1]


def driven(text, quantity, wave, output, **rest):
    return net(text, None, drive=Drive(quantity, ("a", "0"), wave), outputs=[Output(*output)], duration=4, **rest)


def decay(delay):
    return 0.25 * np.exp(-(TIMES - delay) / 4) * (delay <= TIMES)


@both_forms
@pytest.mark.parametrize("delay", [0, 1.1])
@pytest.mark.parametrize(
    ("text", "quantity", "output"),
    [
        ("C1 a b 1, C2 b 0 3, R1 b 0 1", "voltage", ("voltage", "b")),
        ("L1 a 0 1, L2 a b 3, R1 b 0 1", "current", ("current", "L2")),
        ("b1 a b 1, m2 b 3, c1 b 0 1", "velocity", ("velocity", "b")),
        ("k1 a 0 1, k2 a b 1/3, c1 b 0 1", "force", ("force", "k2")),
        ("c1 a b 1, c2 b 0 3, k1 b 0 1", "displacement", ("displacement", "b")),
    ],
)
def test_a_step_into_a_loop_or_a_cutset(text, quantity, output, delay, form):
    np.testing.assert_allclose(run(driven(text, quantity, Step(1, delay), output), "y1", form), decay(delay), atol=1e-6)


def test_a_kink_in_a_displacement_is_a_step_in_velocity():
    system = driven("b1 a b 1, m2 b 3, c1 b 0 1", "displacement", Samples((1.1, 5.1), (0, 4)), ("velocity", "b"))
    np.testing.assert_allclose(run(system, "y1"), decay(1.1), atol=1e-6)


def test_a_displacement_that_jumps_in_a_loop_of_inerters():
    system = driven("b1 a b 1, m2 b 3, c1 b 0 1", "displacement", Step(), ("displacement", "b"))
    np.testing.assert_allclose(run(system, "y1"), decay(0), atol=1e-6)
    with pytest.raises(netsynth.InputError, match="jumps at 1 s in a loop of inerters"):
        netsynth.export(replace(system, drive=replace(system.drive, waveform=Step(1, 1))), "modelica")


def test_a_repeating_drive_is_not_followed_past_its_end():
    system = driven("R1 a b 1, C1 b 0 1", "voltage", Pulse(width=0.25, period=0.5), ("voltage", "b"))
    with pytest.raises(rumoca.RumocaError, match="written out only this far"):
        run(replace(system, duration=1), "y1")


@both_forms
@pytest.mark.parametrize("k", [1, -1])
def test_perfect_coupling(k, form):
    """Z = 6s/(8s + 3), so a step of current gives 3/4 exp(-3t/8)."""
    windings = [Coupling("K1", ("L1", "L2"), k)]
    system = driven("R0 a 0 1, L1 a 0 2, L2 b 0 2, R1 b 0 3", "current", Step(), ("voltage", "b"), couplings=windings)
    np.testing.assert_allclose(run(system, "y1", form), k * 0.75 * np.exp(-3 * TIMES / 8), atol=1e-7)
    phasors = [(gain * 6j * n / (8j * n + 3), n) for gain, n in ((0.75, 1), (-0.25, 3))]
    steady = sum((z * np.exp(1j * n * TIMES)).imag for z, n in phasors)
    np.testing.assert_allclose(run(system, "v", form, "Bench"), steady - steady[0] * np.exp(-3 * TIMES / 8), atol=1e-7)


@pytest.mark.parametrize("factors", [(1, 1, 1), ("0.6", "0.8", 0), (1, 0.5, 0.5)])
def test_three_windings_with_a_singular_matrix(factors):
    pairs = (("L1", "L2"), ("L1", "L3"), ("L2", "L3"))
    windings = [Coupling(f"K{i}", pair, k) for i, (pair, k) in enumerate(zip(pairs, factors, strict=True))]
    text = "R0 a x 1, L1 x 0 2, L2 p q 3, C1 p q 1, L3 b 0 5, R1 b 0 3"
    system = driven(text, "voltage", Step(), ("voltage", "b"), couplings=windings)
    np.testing.assert_allclose(run(system, "y1"), netsynth.simulate(system, TIMES).y[0], atol=1e-7)


@pytest.mark.parametrize("seed", range(20))
def test_as_many_start_values_are_fixed_as_there_are_states(seed):
    """The number of states is the degree of the determinant of the modified nodal equations."""
    import sympy

    network = random_graph(np.random.default_rng(seed), 4, 7, 1, ("resistor", "inductor", "capacitor"))
    s, matrix = sympy.Symbol("s"), sympy.zeros(4)
    for value, e in enumerate(network.elements, 2):
        row = sympy.eye(4)[:, int(e.nodes[0])] - sympy.eye(4)[:, int(e.nodes[1])]
        matrix += row * row.T * value * s ** {"inductor": 0, "resistor": 1, "capacitor": 2}[e.kind]
    states = sympy.degree(matrix[1:, 1:].det(), s) - 3 + sum(e.kind == "inductor" for e in network.elements)
    assert netsynth.export(network, "modelica").count("fixed = true") == states


@pytest.mark.parametrize(
    ("stem", "name"),
    [("strut", "strut"), ("_x", "_x"), ("Spring", "Spring"), ("my-strut", "'my-strut'"), ("model", "'model'")],
)
def test_the_package_is_named_as_its_file(stem, name, file):
    netsynth.save(net("c1 a b 2, k1 a b 3"), f"{stem}.mo")
    text = Path(f"{stem}.mo").read_text()
    assert re.match(f"package {name} ", text)
    assert len(rumoca.Session().load(f"{stem}.mo", model=f"{name}.Bench").simulate((0, 1), dt=0.5).time) >= 3


@pytest.mark.parametrize(("name", "better"), [("my-strut", "my_strut.mo"), ("Stoßdämpfer", "Sto_dampfer.mo")])
def test_a_file_name_that_is_no_identifier_gets_advice(name, better):
    with pytest.warns(netsynth.NetsynthWarning, match=better):
        netsynth.export(net("c1 a b 2", name=name), "modelica")
