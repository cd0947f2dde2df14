import math
from dataclasses import replace

import numpy as np
import pytest
from helpers import ROOT, net, nodal_impedance, random_graph
from scipy import signal

import netsynth
from netsynth import Bump, Coupling, Drive, Element, InputError, Network, Output, Samples, Sine, Step
from netsynth.simulation import frequency, solver

RLC = ("resistor", "inductor", "capacitor")


def every_output(network):
    nodes = [Output(q, n) for n in network.nodes if n != "0" for q in ("displacement", "velocity", "acceleration")]
    return nodes + [Output(q, e.name) for e in network.elements for q in ("force", "stroke")]


def assert_close_to_peak(found, expected, within):
    peaks = abs(expected).max(axis=-1, keepdims=True)
    assert (abs(found - expected) <= within * np.maximum(peaks, 1e-5 * peaks.max())).all()


def test_sweeps_keep_their_digits_over_eighteen_decades():
    rng, hertz = np.random.default_rng(0), np.geomspace(1e-9, 1e9, 7)
    for nodes in [2, 3, 4, 5, 6, 8] * 5:
        network = random_graph(rng, nodes, 2 * nodes, 9)
        expected = [nodal_impedance(network, 1j * math.tau * f) for f in hertz]
        np.testing.assert_allclose(netsynth.sweep(network, hertz), expected, rtol=1e-12)


def test_sweep_shapes_and_special_frequencies():
    network = net("c1 a x 2, b1 x b 1")
    assert netsynth.sweep(network, [[1, 2]]).shape == (1, 2)
    assert netsynth.sweep(network, []).shape == (0,)
    assert netsynth.sweep(network, 0) == np.inf
    assert netsynth.sweep(net("c1 a b 2"), [0, -1]).tolist() == [0.5, 0.5]
    for bad in ([1j], ["x"], [np.nan]):
        with pytest.raises(InputError):
            netsynth.sweep(network, bad)


@pytest.mark.parametrize("seed", range(12))
def test_the_sparse_sweep_is_the_exact_one(seed, monkeypatch):
    rng = np.random.default_rng(seed)
    network = random_graph(rng, 14, 26, 1, RLC)
    coils = [e.name for e in network.elements if e.kind == "inductor"]
    network = replace(network, couplings=[Coupling("K", coils[:2], 0.7)] * (seed % 2))
    drive = Drive(("current", "voltage", "flux")[seed % 3], ("3", "9"))
    options = {"drive": drive, "outputs": every_output(network)[seed :: 7 if seed % 4 else 1]}
    exact = netsynth.frequency_response(network, [0.01, 0.3, 7], **options)
    monkeypatch.setattr(frequency, "EXACT_ELEMENTS", 0)
    assert_close_to_peak(netsynth.frequency_response(network, [0.01, 0.3, 7], **options), exact, 1e-9)


def test_a_long_ladder_has_its_characteristic_impedance():
    rungs = [
        (Element(f"R{i}", "resistor", (i + 1, i + 2), 1), Element(f"C{i}", "capacitor", (i + 2, 0), 1))
        for i in range(3000)
    ]
    hertz = np.array([0.001, 1, 100])
    expected = 0.5 + np.sqrt(0.25 + 1 / (1j * math.tau * hertz))
    np.testing.assert_allclose(netsynth.sweep(Network(sum(rungs, ()), (1, 0)), hertz), expected, rtol=1e-11)


def test_a_large_grid_against_dense_nodal_analysis():
    rng, side = np.random.default_rng(1), 30
    pairs = [(i, j) for i in range(side**2) for j in (i + 1, i + side) if j < side**2 and (j - i > 1 or j % side)]
    kinds, sizes = rng.integers(3, size=len(pairs)), 10 ** rng.uniform(-1, 1, len(pairs))
    elements = [
        Element(f"e{n}", ("spring", "damper", "inerter")[kinds[n]], pair, sizes[n]) for n, pair in enumerate(pairs)
    ]
    matrix = np.zeros((side**2, side**2), complex)
    for (i, j), y in zip(pairs, sizes * (1j * math.tau * 0.2) ** (kinds - 1), strict=True):
        matrix[[i, j, i, j], [i, j, j, i]] += [y, y, -y, -y]
    expected = np.linalg.inv(matrix[1:, 1:])[-1, -1]
    assert netsynth.sweep(Network(elements, (side**2 - 1, 0)), 0.2) == pytest.approx(expected, rel=1e-9)


def test_an_inner_resonance_does_not_spoil_a_large_sweep():
    # At 1 rad/s the node between each spring and inerter has no admittance at all.
    text = ", ".join(f"k{i} n{i} x{i} 1, b{i} x{i} n{i + 1} 1, c{i} n{i} 0 1" for i in range(30))
    assert netsynth.sweep(net(text, ("n0", "0")), 1 / math.tau) == pytest.approx(1 / 30)


T = np.linspace(0, 12, 241)


@pytest.mark.parametrize(
    ("text", "drive", "output", "expected"),
    [
        (
            "m x 1, c x 0 1, k x 0 4.25",
            Drive("force", ("x", "0"), Step(4.25)),
            Output("displacement", "x"),
            1 - np.exp(-T / 2) * (np.cos(2 * T) + np.sin(2 * T) / 4),
        ),
        (  # resonance
            "m x 1, k x r 1",
            Drive("displacement", ("r", "0"), Sine(2, 1 / math.tau)),
            Output("displacement", "x"),
            np.sin(T) - T * np.cos(T),
        ),
        (  # a massless node
            "k a x 2, c x 0 4",
            Drive("displacement", ("a", "0"), Step(3, 1.025)),
            Output("force", "c"),
            6 * np.exp(-(T - 1.025) / 2) * (T > 1.025),
        ),
        (  # a floating loop of inerters
            "b1 a b 1, b2 a x 2, b3 x b 2",
            Drive("force", ("a", "b"), Samples((0, 100), (0, 100))),
            Output("displacement", "x"),
            T**3 / 24,
        ),
        (  # the output follows the drive's second derivative
            "b1 a 0 3",
            Drive("displacement", ("a", "0"), Bump(2, math.tau)),
            Output("force", "b1"),
            3 * np.cos(T) * (math.tau > T),
        ),
        ("k a 0 2", Drive("velocity", ("a", "0"), Step(3)), Output("force", "k"), 6 * T),
        (  # stiff, over nine decades
            "R1 a x 1e-9, C1 x 0 1, R2 x 0 2",
            Drive("current", ("a", "0"), Step()),
            Output("voltage", "x"),
            2 * (1 - np.exp(-T / 2)),
        ),
    ],
)
def test_closed_form_responses(text, drive, output, expected):
    result = netsynth.simulate(net(text, None), T, drive=drive, outputs=[output])
    assert result.exact
    assert_close_to_peak(result[output], expected, 1e-11)


@pytest.mark.parametrize("seed", range(40))
def test_state_equations_give_the_exact_transfer_functions(seed):
    from netsynth.network.laws import Input
    from netsynth.simulation.model import Mechanics
    from netsynth.simulation.nodal import Arrays

    rng = np.random.default_rng(seed)
    network = random_graph(rng, 6, int(rng.integers(5, 11)), 2, RLC)
    coils = [e.name for e in network.elements if e.kind == "inductor"]
    couplings = [Coupling("K", coils[:2], (0.6, 1)[seed % 4 // 2])] if seed % 2 and len(coils) > 1 else []
    drive = Drive(("current", "voltage", "flux")[seed % 3], ("2", "5"))
    system = replace(network, couplings=couplings, drive=drive, outputs=every_output(network))
    found, s = Mechanics(Arrays.of(system, drive)).model(Input.of([drive]), system.outputs), 0.2 + 1.1j
    response = found.c @ np.linalg.solve(s * np.eye(len(found.a)) - found.a, found.b) + s ** np.arange(3) @ found.d
    assert_close_to_peak(response, np.array([h(s) for h in netsynth.transfer_functions(system)]), 1e-7)


def test_scipy_and_python_control_take_the_model():
    import control

    problem = netsynth.quarter_car()
    system = problem.install(net("c1 a x 1200, b1 x b 270"))
    m = netsynth.state_space(system)
    assert np.linalg.eigvals(m.A).real.max() < -0.1
    assert problem.weights[0] * control.norm(control.ss(*m), 2) == pytest.approx(1.0817, abs=1e-3)
    theirs = signal.step(signal.StateSpace(*m), T=T)[1]
    assert_close_to_peak(netsynth.simulate(system, T, drive=Drive("velocity", ("road", "0"))).y[0], theirs, 1e-9)


def test_an_improper_output_has_no_state_space_model():
    with pytest.raises(InputError, match="derivative of the drive"):
        netsynth.state_space(net("k a b 1"))
    with pytest.warns(netsynth.NetsynthWarning, match="impulse"):
        netsynth.simulate(net("k a b 1"))


@pytest.mark.parametrize("wave", [None, Sine(0.01, 2), Samples((0, 0.31, 0.5), (0, 0.02, 0))])
def test_stepping_agrees_with_exact_discretization(wave, monkeypatch):
    car = netsynth.load(ROOT / "examples/quarter_car.netlist")
    car = replace(car, outputs=[*car.outputs, Output("force", "c1"), Output("force", "b1"), Output("velocity", "y")])
    for quantity in ("displacement", "force"):
        system = replace(
            car, drive=Drive(quantity, ("wheel" if quantity == "force" else "road", "0"), wave or car.drive.waveform)
        )
        times = np.linspace(0, 1, 201)
        exact = netsynth.simulate(system, times)
        with monkeypatch.context() as patch:
            patch.setattr(solver, "MAX_NODES", 0)
            stepped = netsynth.simulate(system, times)
        assert (exact.exact, stepped.exact) == (True, False)
        assert_close_to_peak(stepped.y, exact.y, 1e-5)


def test_a_large_transient():
    text = ", ".join(f"R{i} n{i} n{i + 1} 1, C{i} n{i} 0 1" for i in range(2000))
    long, short = (netsynth.simulate(net(",".join(text.split(",")[:n]), ("n0", "0")), T) for n in (4000, 200))
    assert (long.exact, short.exact) == (False, True)
    assert_close_to_peak(long.y, short.y, 1e-6)


def test_defaults():
    result = netsynth.simulate(net("c a b 2, b a b 3"))
    assert list(result) == ["velocity(a,b)"]
    assert result.y[0, -1] == pytest.approx(0.5, rel=1e-2)
    with pytest.raises(InputError, match="neither a drive nor a port"):
        netsynth.simulate(net("c a b 2", None))
    with pytest.raises(InputError, match="rising"):
        netsynth.simulate(net("c a b 2"), [1, 0])


@pytest.mark.parametrize(("r1", "r2", "c2"), [(1e3, 0.01, 1e-6), (1e5, 0.01, 1e-4), (1e6, 1e-3, 1e-3)])
@pytest.mark.parametrize("points", [3, 500])
def test_time_scales_up_to_eighteen_decades_apart(r1, r2, c2, points):
    network = net(f"R1 in a {r1}, C1 a 0 1e-12, R2 a b {r2}, C2 b 0 {c2}", None)
    p, q = r1 * 1e-12 + (r1 + r2) * c2, r1 * 1e-12 * r2 * c2  # the denominator is 1 + p s + q s^2
    slow = (p + math.sqrt(p * p - 4 * q)) / 2
    times = np.linspace(slow / 10, 5 * slow, points)
    found = netsynth.simulate(network, times, drive=Drive("voltage", ("in", "0")), outputs=[Output("voltage", "b")])
    assert_close_to_peak(found.y[0], 1 - np.exp(-times / slow) / (1 - q / slow**2), 1e-12)


@pytest.mark.parametrize("wave", [Step(2, 0.3), Sine(0.01, 2), Bump(1, 0.3), Samples((0, 0.31, 0.5), (1, 2, 0))])
def test_many_digits_agree_with_doubles(wave, monkeypatch):
    car = netsynth.load(ROOT / "examples/quarter_car.netlist")
    system = replace(car, drive=Drive("displacement", ("road", "0"), wave), outputs=every_output(car))
    doubles = netsynth.simulate(system, T / 10)
    monkeypatch.setattr(solver, "_TRUSTED", 0)
    assert_close_to_peak(netsynth.simulate(system, T / 10).y, doubles.y, 1e-8)


def test_the_default_times_follow_the_drive_and_the_slowest_mode():
    slow = net("m a 100, c a 0 1", None, drive=Drive("force", ("a", "0"), Bump(1, 0.1)))
    assert netsynth.simulate(slow, outputs=[Output("acceleration", "a")]).y.max() == pytest.approx(0.01, rel=0.01)
    supercapacitor = net("C1 a x 100, L1 x y 1e-8, R1 y 0 0.01, R2 a x 1e5, C2 a 0 1e-12", ("a", "0"))
    assert netsynth.simulate(supercapacitor).y[0, -1] == pytest.approx(1e5, rel=0.01)
    with pytest.warns(netsynth.NetsynthWarning, match="cannot follow"):
        netsynth.simulate(replace(slow, drive=Drive("force", ("a", "0"), Sine(1, 1000))))


def test_a_large_network_warns_of_an_impulse():
    springs = net(", ".join(f"k{i} n{i} n{i + 1} 1" for i in range(700)), ("n0", "n700"))
    with pytest.warns(netsynth.NetsynthWarning, match="impulse"):
        netsynth.simulate(springs, [0, 1])
