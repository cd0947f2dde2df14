"""Every drive, wave and start, through each format into a real simulator."""

import os
from dataclasses import replace

import lcapy
import numpy as np
import pytest
import rumoca
from helpers import net, ngspice, random_graph

import netsynth
from netsynth import Bump, Constant, Coupling, Drive, Exponential, Initial, Output, Pulse, Samples, Sine, Step
from netsynth.checks import plan
from netsynth.checks.subject import Subject

WAVES = [Step(2, 0.5), Sine(2, 0.4, 0.3), Bump(2, 1.5, 0.2), Samples((0.1, 1, 1.7, 3), (0, 2, -1, 0.5))]


def driven(quantity, wave):
    outputs = [
        Output(q, of)
        for q, of in (
            ("displacement", "x"),
            ("velocity", "x"),
            ("acceleration", "y"),
            ("force", "k2"),
            ("stroke", "c1"),
        )
    ]
    text = "k1 a x 3, m1 x 1, c1 x y 2, k2 x y 5, b1 x w 1, c2 w y 1, m2 y 2, k3 y 0 4" + ", m3 a 1" * (
        quantity == "force"
    )
    return net(text, None, name="system", drive=Drive(quantity, ("a", "0"), wave), outputs=outputs, duration=6)


@pytest.mark.parametrize("wave", WAVES)
@pytest.mark.parametrize("quantity", ["force", "velocity", "displacement"])
def test_the_transient_deck_runs_as_it_stands(quantity, wave, simulators, tmp_path):
    system = driven(quantity, wave)
    rows = ngspice(netsynth.export(system, "spice"), tmp_path)
    times = np.linspace(0.013, 6, 150)
    for i, expected in enumerate(netsynth.simulate(system, times).y, 1):
        assert abs(np.interp(times, rows["time"], rows[f"v(out{i})"]) - expected).max() < 1e-4 * abs(expected).max()


@pytest.mark.parametrize("wave", WAVES)
@pytest.mark.parametrize("quantity", ["force", "velocity", "displacement"])
@pytest.mark.parametrize("electrical", [False, True])
def test_the_modelica_system_runs_as_it_stands(electrical, quantity, wave):
    system = netsynth.convert(driven(quantity, wave)) if electrical else driven(quantity, wave)
    if electrical and quantity == "displacement" and isinstance(wave, Step):
        with pytest.raises(netsynth.InputError, match="impulse"):
            netsynth.export(system, "modelica")
    else:
        assert [c.status for c in netsynth.check(system, tools=["rumoca"]) if c.test == "transient"] == ["passed"]


@pytest.mark.skipif("MODELICAPATH" not in os.environ, reason="set MODELICAPATH to a folder with the Standard Library")
@pytest.mark.parametrize("electrical", [False, True])
def test_modelica_on_the_standard_library(electrical):
    session = rumoca.Session(roots=os.environ["MODELICAPATH"].split(os.pathsep))
    config = rumoca.SimConfig(solver="rk-like", rtol=1e-9, atol=1e-11)
    strut, car = netsynth.configuration("N11", {"k1": 0.3, "b2": 2}), driven("displacement", WAVES[2])
    if electrical:
        strut, car = netsynth.convert(strut), netsynth.convert(car)
    bench = session.loads(netsynth.export(strut, "modelica-msl"), model="N11.Bench").simulate(
        (0, 10), dt=0.05, config=config
    )
    sines = (Drive("force", strut.port, Sine(gain, n / (2 * np.pi))) for gain, n in ((0.75, 1), (-0.25, 3)))
    np.testing.assert_allclose(
        bench["v"], sum(netsynth.simulate(strut, bench.time, drive=d).y[0] for d in sines), atol=1e-6
    )
    run = session.loads(netsynth.export(car, "modelica-msl"), model="system.System").simulate(
        (0, 6), dt=0.05, config=config
    )
    times, first = np.unique(run.time, return_index=True)
    for i, expected in enumerate(netsynth.simulate(car, times).y, 1):
        np.testing.assert_allclose(np.array(run[f"y{i}"])[first], expected, atol=1e-5)


SPICE_WAVES = {
    "sine": Sine(1, 0.7, 0.2, offset=0.5, damping=0.3),
    "phase": Sine(1, 0.7, 0.2, offset=0.5, damping=0.3, phase=40),
    "pulses": Pulse(1, 3, 0.2, 0.1, 0.2, 0.5, 1.5),
    "square": Pulse(-1, 1, width=0.5, period=1.25),
    "cut and counted": Pulse(0, 2, -0.3, 0.5, 0.5, 0.6, 1.25, count=2),
    "exponential": Exponential(1, 3, 0, 0.3, 2, 0.5),
    "sawtooth": Samples((0, 0.5, 1.2), (1, 2, 0), before=1, repeat=0.5),
}


def several(wave, quantity="voltage", **rest):
    """The wave in a loop of capacitors, with a DC source and an ammeter."""
    sources = [Drive("current", ("y", "0"), Constant(0.5)), Drive("voltage", ("x", "w"), Constant(0), name="Vm")]
    outputs = [Output("voltage", "x"), Output("voltage", "y"), Output("current", "Vm"), Output("current", "L1")]
    text = "C1 a x 1, C2 x 0 3, R1 w 0 2, L1 x y 0.5, R2 y 0 1"
    drive = Drive(quantity, ("a", "0"), wave)
    return net(text, None, drive=drive, sources=sources, outputs=outputs, duration=3, **rest)


STARTS = {
    "ic": several(Step(), initial=[Initial("voltage", "x", 2), Initial("current", "L1", -1)]),
    "operating point": several(Step(2), start="steady"),
    "held node": several(SPICE_WAVES["pulses"], start="steady", initial=[Initial("voltage", "x", 2)]),
    "flux": several(Exponential(1, 3, 0.5, 0.3), "flux"),
    "weight": replace(
        driven("displacement", WAVES[2]), sources=[Drive("force", ("y", "0"), Constant(-9.81))], start="steady"
    ),
    "preload": replace(
        driven("velocity", Sine()),
        initial=[Initial("force", "k2", 3), Initial("displacement", "x", 1), Initial("rate", "b1", 2)],
    ),
}
SYSTEMS = {name: several(wave) for name, wave in SPICE_WAVES.items()} | STARTS


def transient(system, tool):
    """The tool's transient, without the tests of the port."""
    held = Subject(system)
    return next(test for test in plan.tests_for(held) if test[:2] == (tool, "transient")).run(held)


@pytest.mark.parametrize("name", SYSTEMS)
@pytest.mark.parametrize("tool", ["ngspice", "rumoca"])
def test_waves_and_starts(name, tool, simulators):
    assert transient(SYSTEMS[name], tool).status == "passed"


@pytest.mark.parametrize("name", ["phase", "square", "operating point"])
def test_gnucap_reads_them_alike(name, simulators):
    assert transient(SYSTEMS[name], "gnucap").status == "passed"


@pytest.mark.parametrize("seed", range(8))
def test_random_systems_in_rumoca(seed):
    rng = np.random.default_rng(seed)
    graph = random_graph(rng, 4, 7, 0.5)
    waves = [*WAVES, *SPICE_WAVES.values()]
    places = (("velocity", ("1", "0")), ("force", ("2", "3")))
    sources = [Drive(quantity, nodes, waves[rng.integers(len(waves))]) for quantity, nodes in places]
    initial = [Initial("velocity", "2", 1), Initial("displacement", "3", -1)][: seed % 3]
    outputs = [Output("velocity", "2"), Output("displacement", "3")]
    system = replace(graph, port=None, sources=sources, initial=initial, outputs=outputs, duration=3)
    assert transient(netsynth.convert(system) if seed % 2 else system, "rumoca").status == "passed"


def test_a_system_with_no_port_is_checked(simulators):
    windings = [Coupling("K1", ("L1", "L2"), 1)]
    system = net("L1 a 0 2, L2 b 0 8, R1 b 0 3, C1 a 0 1", None, couplings=windings, initial=[Initial("drop", "C1", 5)])
    found = [(c.tool, c.test, c.status) for c in netsynth.check(system, tools=["ngspice", "rumoca", "lcapy"])]
    assert found == [("ngspice", "transient", "passed"), ("rumoca", "transient", "passed")]


def in_lcapy(system):
    return lcapy.Circuit(netsynth.export(system, "lcapy"))


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("quantity", "wave"),
    [("voltage", SPICE_WAVES["phase"]), ("voltage", SPICE_WAVES["square"]), ("flux", Samples((0.5, 2), (0, 3)))],
)
def test_lcapy_reads_the_waves(quantity, wave):
    drive = Drive(quantity, ("a", "0"), wave, name="V1")
    system = net("R1 a 0 2", None, drive=drive, outputs=[Output("voltage", "a")], duration=2)
    source, times = lcapy.expr(in_lcapy(system)["V1"].args[0]), np.array([0.1, 0.6, 1.1, 1.9])
    np.testing.assert_allclose(source.evaluate(times), netsynth.simulate(system, times).y[0], atol=1e-12)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("changes", "first"), [({}, 0), ({"start": "steady"}, 3), ({"initial": [Initial("voltage", "x", 5)]}, 5)]
)
def test_lcapy_starts_alike(changes, first):
    system = net("R1 a x 2, C1 x 0 1/2", None, drive=Drive("voltage", ("a", "0"), Constant(3)), **changes)
    assert float(in_lcapy(system)["x"].V(lcapy.t).sympy.subs(lcapy.t.sympy, 1)) == pytest.approx(3 + (first - 3) / np.e)


@pytest.mark.filterwarnings("ignore:.*:DeprecationWarning")
def test_a_source_at_the_port_does_not_short_lcapys_impedance():
    system = net("R1 a b 7", drive=Drive("voltage", ("a", "b"), name="V1"))
    with pytest.warns(netsynth.NetsynthWarning, match="V1 is written as a comment"):
        text = netsynth.export(system, "lcapy")
    assert lcapy.Circuit(text).impedance("a", "b").sympy == 7
