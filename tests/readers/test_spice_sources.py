"""A deck's sources, initial values and analyses, as they are loaded. Their simulation is in the differential test."""

from dataclasses import replace
from fractions import Fraction as F

import pytest

import netsynth
from netsynth import Band, Constant, Exponential, Initial, InputError, Pulse, Samples, Sine

RC = "R1 a b 1k / C1 b 0 1u"


@pytest.fixture
def load(file):
    return lambda text, **options: netsynth.load(file("deck.cir", f"title / {text}"), **options)


@pytest.mark.parametrize(
    ("text", "wave"),
    [
        ("5V", Constant(5)),
        ("DC={2*x} AC 1", Constant(6)),
        ("dc 1 PULSE(0 5 0 1n 1n 1 2)", Pulse(0, 5, 0, F("1e-9"), F("1e-9"), 1, 2)),
        ("PULSE (0, x)", Pulse(0, 3)),
        ("pulse 0 1 0 0 0 1 2 3 / .tran 0.5 9", Pulse(0, 1, 0, F(1, 2), F(1, 2), 1, 2, 3)),
        ("SINE(1 2) / .tran 1m 4", Sine(2, F(1, 4), offset=1)),
        ("SIN(0 1 {x} -0.25 0 10)", Sine(1, 3, phase=280)),
        ("EXP(0 1) / .tran 2 9", Exponential(0, 1, 2, 2, 4, 2)),
        ("PWL(1 2 / + 3 4) td=1 r=1", Samples((2, 4), (2, 4), 2, 2)),
        ("PWL((0,0) (1,0) (1,5))", Samples((0, 1, 1 + F(1, 10**7)), (0, 0, 5))),
        ("PWL(0 7)", Constant(7)),
        ("{2*load+1} / .param load=4", Constant(9)),
    ],
)
def test_waves(text, wave, load):
    assert load(f".param x=3 / {RC} / V1 a 0 {text}").drive.waveform == wave


def test_current_leaves_the_first_node_and_is_multiplied(load):
    network = load(".subckt s p / I1 p 0 2A AC 1 90 / R1 p 0 3 / .ends / X1 a s m=3")
    assert network.sources == (netsynth.Drive("current", ("0", "a"), Constant(6), name="X1.I1", ac=3, phase=90),)


@pytest.mark.filterwarnings("error")
def test_a_setting_that_only_a_source_reads_is_not_called_ignored(load):
    network = load(".subckt s p / I1 0 p {size} / R1 p 0 3 / .ends / X1 a s size=4")
    assert network.sources[0].waveform == Constant(4)


def test_a_source_that_only_marks_the_port_is_no_drive(load):
    assert load(f"V1 a 0 AC 1 / {RC}") == load(RC, port=("a", "0"))
    assert load(f"V1 a 0 AC 1 / {RC} / .ac dec 5 1 1k").band == Band(1, 1000, 5)


def test_a_set_value_reaches_the_sources_and_the_run(load):
    network = load(f".param v=1 t=1 / V1 a 0 {{v}} / {RC} / .tran 1m {{t}} 2m", values={"v": 4, "T": "5m"})
    assert (network.drive.waveform, network.duration, network.first_time) == (Constant(4), F(1, 200), F(1, 500))


def test_a_deck_with_no_one_port_loads_and_has_no_impedance(load):
    network = load("V1 a 0 AC 1 / V2 b 0 AC 1 / R1 a b 1")
    with pytest.raises(InputError, match=r"--port: a 0 \(V1\), b 0 \(V2\)"):
        network.impedance()
    with pytest.raises(InputError, match="shorted"):
        load("I1 0 a AC 1 / Vb a 0 DC 5 / R1 a 0 5").impedance()


def test_initial_values(load):
    text = f"V1 a 0 1 / {RC} ic=2 / X1 b s / .ic V( B )=3 / .subckt s p / L1 p n 1 / R1 n 0 1 / .ic v(n)=4 / .ends"
    nodes = {Initial("voltage", "b", 3), Initial("voltage", "X1.n", 4)}
    network = load(f"{text} / .tran 1 2 UIC")
    assert (network.start, set(network.initial)) == ("rest", {Initial("drop", "C1", 2), *nodes})
    assert load(f"{text} / .tran 1 2") == replace(network, start="steady")


@pytest.mark.parametrize(
    ("lines", "outputs"),
    [
        (".print tran V(B) v(a, b) i(v1) v(gone) / .print ac v(a) / .save v(a)", "voltage(b) voltage(a,b) current(V1)"),
        (".save all v1#branch @r1[i]", "current(V1) current(R1)"),
    ],
)
def test_default_outputs(lines, outputs, load):
    assert " ".join(map(str, load(f"V1 a 0 1 / {RC} / .tran 1 2 / {lines}").outputs)) == outputs


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("V1 a 0 SFFM(0 1 1k 5 10)", "line 4: V1 has SFFM"),
        ("V1 a 0 PWL file=wave.txt", "line 4: V1 has FILE"),
        ("V1 a 0 PWL REPEAT FOREVER (0 0 1 1) ENDREPEAT", "line 4: V1 has REPEAT"),
        ("V1 a 0 SINE(0 1 1k 0 0 0 3)", "line 4: .*2 to 6 values"),
        ("V1 a 0 SIN(0 1)", "line 4: .*frequency to the .tran line"),
        ("V1 a 0 PWL(0 0 2 1 1 2)", "line 4: .*times must rise"),
        ("V1 a 0 PWL(0 0 +1m 1)", "line 4: .*counted from 0"),
        ("V1 a 0 PULSE(0 5 1Âµ)", "line 4: .*not a SPICE number"),
        ("V1 a 0 {level}", "line 4: .*--set level"),
        ("V1 a 0 1,5", "line 4: dc takes one value"),
        ("V1 a 0 AC {size}", "line 4: .*--set size"),
        ("V1 a 0 1 / V2 a 0 2", "line 5: .*one voltage twice"),
        ("V1 a 0 1 / .tran 0 1m 0 startup", "line 5: .*startup"),
        ("V1 a 0 1 / .ic i(L1)=1", "line 5: .*needs uic"),
        ("V1 a 0 1 / .ic v(a,b)=1", r"line 5: expected v\(NODE\)"),
    ],
)
def test_what_cannot_be_run_spoils_only_the_simulation(text, reason, load):
    network = load(f"{RC} / {text}")
    assert network.impedance() == load(RC, port=("a", "0")).impedance()
    with pytest.raises(InputError, match=f"deck.cir, {reason}"):
        netsynth.simulate(network)


def test_an_ac_resistance_is_swept_but_not_run_in_time(load):
    network = load("V1 a 0 5 AC 3 / R1 a b 1k ac=4k / R2 b 0 4k / .print ac v(b) / .ac lin 1 1 1")
    assert netsynth.frequency_response(network, [1]) == pytest.approx(1.5)
    with pytest.raises(InputError, match=r"line 3: .*ac= resistance"):
        netsynth.simulate(network)
