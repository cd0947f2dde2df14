"""`netsynth simulate DECK`, from the text to the numbers, against the ngspice program."""

import json

import numpy as np
import pytest
from helpers import ngspice

import netsynth


def simulated(cli, *words):
    status, out, err = cli("simulate", *words, "--json")
    assert status == 0, err
    return json.loads(out)


def random_deck(seed, analysis):
    """A resistor from each node to an earlier one, and other parts and sources anywhere; with what to measure."""
    rng = np.random.default_rng(seed)

    def value(low=0.3, high=3):
        return f"{rng.uniform(low, high):.3g}"

    def source():
        level, other, delay = value(-3, 3), value(-3, 3), value(0, 1)
        waves = [
            f"DC {level}",
            f"PULSE({level} {other} {delay} {value(0.1, 0.5)} {value(0.1, 0.5)} {value(0.2, 1)} {value(2, 3)})",
            f"DC 7 SIN({level} {other} {value(0.2, 1)} {delay} {value(0, 1)} {value(-180, 180)})",
            f"PWL({delay} {level} {value(1.1, 2)} {other} {value(2.1, 4)} {value(-3, 3)})",
            f"EXP({level} {other} {delay} {value()} {value(1.5, 3)} {value()})",
        ]
        return f"{rng.choice(waves)} AC {value()} {value(-180, 180)}"

    def pair():
        return " ".join(map(str, rng.choice(6, 2, replace=False)))

    lines = [f"R{i} {i} {rng.integers(i)} {value()}" for i in range(1, 6)]
    # Sources and inductors get a resistor in series, since a loop of them has no operating point.
    for name, rest in [
        ("V1", source()),
        ("V2", source()),
        ("Vm", "0"),
        *((f"L{i}", f"{value()} ic={value(-1, 1)}") for i in (1, 2)),
    ]:
        first, second = pair().split()
        lines += [f"{name} {first} x{name} {rest}", f"R{name} x{name} {second} {value()}"]
    lines += [f"C{i} {pair()} {value()}" + f" ic={value(-3, 3)}" * (i < 4) for i in range(1, 6)]
    lines += [f"I1 {pair()} {source()}", f"K1 L1 L2 {value(-0.9, 0.9)}"]
    lines += [f".ic v(2)={value(-3, 3)} v(5)={value(-3, 3)}"] * (seed % 3 > 0)
    lines += [".options reltol=1e-7 method=gear", analysis, ".end"]
    return "\n".join(["random", *lines, ""]), [*(f"v({i})" for i in range(1, 6)), "i(V1)", "i(Vm)", "i(L1)"]


@pytest.mark.filterwarnings("ignore::netsynth.NetsynthWarning")
@pytest.mark.parametrize("seed", range(12))
def test_random_transients(seed, cli, file, simulators, tmp_path):
    deck, measured = random_deck(seed, ".tran 0.0137 6 0 5e-4" + " uic" * (seed % 2))
    ours = simulated(cli, file("deck.cir", deck.encode()), "--measure", *measured)
    theirs = ngspice(deck, tmp_path)
    time = np.array(ours["time"])[seed % 2 :]  # under uic, ngspice has no point at 0
    for name, row in zip(measured, ours["outputs"].values(), strict=True):
        expected = np.interp(time, theirs["time"], theirs[name.lower()])
        np.testing.assert_allclose(
            row[seed % 2 :], expected, rtol=0, atol=1e-4 * max(abs(expected).max(), 1), err_msg=name
        )


@pytest.mark.filterwarnings("ignore::netsynth.NetsynthWarning")
@pytest.mark.parametrize(
    ("seed", "band"), list(enumerate(["dec 5 0.01 10", "dec 7 0.03 11", "oct 3 0.1 5", "lin 9 0 2"]))
)
def test_random_sweeps(seed, band, cli, file, simulators, tmp_path):
    deck, measured = random_deck(seed, f".ac {band}")
    ours = simulated(cli, file("deck.cir", deck.encode()), "--measure", *measured)
    theirs = ngspice(deck, tmp_path)
    np.testing.assert_allclose(ours["frequency"], theirs["frequency"].real, rtol=1e-12)
    for name, parts in zip(measured, ours["outputs"].values(), strict=True):
        found = np.array(parts["real"]) + 1j * np.array(parts["imag"])
        np.testing.assert_allclose(found, theirs[name.lower()], rtol=1e-9, atol=1e-12, err_msg=name)


RC = "V1 a 0 PULSE(0 5 0 1n 1n 1 2) / R1 a b 1k / C1 b 0 1u"
MARKED = "V1 a 0 AC 1 / R1 a 0 3"


@pytest.mark.parametrize(
    ("deck", "flags", "last"),
    [
        (RC, "--duration 1e-3 --measure v(b)", 3.1606),
        (RC + " / .tran 10u 1m", "", 3.1606),
        (RC + " / .tran 10u 5m 2m", "--duration 1e-3 --measure V(A,B)", 1.8394),
        (RC + " / .tran 10u 1m", "--measure i(r1)", 1.8394e-3),
        (RC + " / .tran 10u 1m", "--wave step", 0.63212),
        (RC + " / .tran 10u 1m", "--drive current a 0", 2000),
        (RC + " / .tran 10u 1m", "--initial v(b)=5", 5),
        (RC + " / .tran 10u 1m", "--add-drive current b 0 step", 635.28),
        ("C1 a 0 2 ic=5 / R1 a 0 3 / .tran 0.1 6 uic", "", 1.8394),
        ("C1 a 0 2 ic=5 / R1 a 0 3 / .tran 0.1 6", "--start rest", 1.8394),
        ("C1 a 0 2 ic=5 / R1 a 0 3 / .tran 0.1 6", "", 0),
        ("V1 a 0 6 / Vm a b 0 / R1 b 0 3", "--measure i(Vm)", 2),
        ("V1 a 0 6 / Vm a b 0 / R1 b 0 3", "", 2),
        ("V1 a 0 6 / R1 a b 1 / C1 b 0 1 / .tran 0.1 1", "--start rest", 3.7927),
        ("V1 a 0 6 / V2 c 0 2 / R1 a b 1 / R2 b c 1", "--measure v(b)", 4),
        ("V1 a 0 6 / V2 c 0 2 / R1 a b 1 / R2 b c 1", "--drive voltage c 0 --measure i(V2)", -0.5),
        (MARKED, "", 3),
        (MARKED + " / .tran 1 2", "--measure v(a)", 3),
        (MARKED + " / .ac dec 1 1 10 / .print ac i(V1)", "--duration 1", 3),
        (MARKED + " / .ac dec 1 1 10", "--duration 1 --measure i(V1)", 1),
        (MARKED + " / .ac dec 1 1 10", "--wave constant", 3),
    ],
)
def test_a_deck_and_the_flags_over_it(deck, flags, last, cli, file):
    outputs = simulated(cli, file("deck.cir", f"title / {deck} / .end"), *flags.split())["outputs"]
    assert list(outputs.values())[-1][-1] == pytest.approx(last, rel=2e-5)


def test_a_deck_with_both_analyses(cli, file):
    deck = file("deck.cir", "title / V1 a 0 SIN(0 1 1) AC 2 / R1 a b 1 / R2 b 0 3 / .ac dec 2 1 10 / .tran 0.25 1")
    assert simulated(cli, deck)["outputs"]["voltage(b)"] == pytest.approx([0, 0.75, 0, -0.75, 0])
    for flags, count in (("--ac", 3), ("--ac --points 5", 5), ("--sweep 1 1", 1)):
        assert simulated(cli, deck, *flags.split())["outputs"]["voltage(b)"]["real"] == pytest.approx([1.5] * count)


def test_a_mechanical_system_from_flags(cli, file):
    mass = file("mass.netlist", "netsynth 1 / mass m x 2 / spring k x 0 8")
    flags = ["--add-drive", "force", "x", "0", "constant value=-16", "--duration", np.pi / 2]
    assert simulated(cli, mass, *flags, "--start", "steady")["outputs"]["displacement(x)"] == pytest.approx([-2] * 1001)
    assert simulated(cli, mass, *flags, "--initial", "displacement(x)=1")["outputs"]["displacement(x)"][
        -1
    ] == pytest.approx(-5)
    assert cli("simulate", "--measure", "stroke(k)", "force(k)", mass, *flags)[0] == 0


@pytest.mark.parametrize("source", ["V1 a 0 AC 2", "I1 0 a DC 0 AC 2"])
@pytest.mark.parametrize("analysis", [".ac lin 1 1 1", ".ac lin 1 1 1 / .print ac i(V1)"])
def test_a_source_that_only_marks_the_port_gives_the_impedance(source, analysis, cli, file):
    deck = netsynth.load(file("deck.cir", f"t / {source} / R1 a b 1 / R2 b 0 3 / {analysis.replace('V1', source[:2])}"))
    assert netsynth.frequency_response(deck, [1]).tolist() == [[4]]
    assert netsynth.transfer_functions(deck) == [deck.impedance()]
    assert netsynth.state_space(deck)[3].tolist() == [[4]]
    assert cli("simulate", "deck.cir", "--transfer")[1].startswith("voltage(a)/current = 4\n")

    own = 1.5 if source[0] == "V" else 6
    assert netsynth.frequency_response(deck, [1], outputs=[netsynth.Output("voltage", "b")]).tolist() == [[own]]
    assert simulated(cli, "deck.cir", "--sweep", "1", "1", "--measure", "v(b)")["outputs"]["voltage(b)"]["real"] == [
        own
    ]


@pytest.mark.parametrize("flags", ["--measure v(a)", "--duration 1", "--start rest"])
def test_the_default_drive_is_told_whatever_the_flags(flags, cli, file):
    assert "a unit current" in cli("simulate", file("marked.cir", f"t / {MARKED}"), *flags.split())[2]
    assert "a unit" not in cli("simulate", "marked.cir", "--wave", "bump", *flags.split())[2]
    assert "a unit" not in cli("simulate", file("own.cir", f"t / {RC}"), *flags.split())[2]


def test_a_unit_step_never_stands_in_for_the_transient_of_an_exported_deck(cli, file):
    assert cli("convert", file("own.cir", f"t / {RC} / .tran 1m 2m"), "--electrical", "-o", "again.cir")[0] == 0
    status, out, err = cli("simulate", "again.cir")
    assert (status, out) == (2, "")
    assert "not read back" in err
    assert cli("simulate", "again.cir", "--wave", "step")[0] == cli("simulate", "again.cir", "--transfer")[0] == 0


@pytest.mark.parametrize("analysis", [".dc V1 0 5 1", ".control / ac dec 10 1 1k / .endc"])
def test_an_analysis_that_is_not_run_is_named(analysis, cli, file):
    assert "is passed over" in cli("simulate", file("deck.cir", f"t / {MARKED} / {analysis}"))[2]
