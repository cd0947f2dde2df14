"""SPICE text, in the simulators themselves."""

import re
from dataclasses import replace

import numpy as np
import pytest
from helpers import ROOT, net, ngspice

import netsynth
from netsynth import Band, Constant, Drive, Initial, Output, Pulse, Sine
from netsynth.checks import gnucap, spice_check, subject
from netsynth.checks import ngspice as library

pytestmark = pytest.mark.usefixtures("simulators")


def test_the_subcircuit_is_plain():
    text = netsynth.export(net("c1 a x 3, k1 x 0 4, b1 a 0 3.3e6", ("a", "0"), name="strut"), "spice")
    assert [line for line in text.splitlines() if line[0] != "*"] == [
        ".options Thev_Induc=1",
        ".subckt strut a ref",
        "Rc1 a x 3.3333333333333331e-01",
        "Lk1 x ref 2.5e-01",
        "Cb1 a ref 3.3e+06",
        ".ends strut",
    ]


@pytest.mark.parametrize("text", ["c1 a x 3, k1 x b 4, b1 a b 2", "c1 a x 3, k1 x b 4, m1 x 2, k2 b 0 1, c2 y z 1"])
def test_the_sweep_deck_runs_as_it_stands(text, tmp_path):
    rows = ngspice(netsynth.export(net(text), "spice", deck=True), tmp_path)
    np.testing.assert_allclose(
        rows["v(z_2)" if "y z" in text else "v(z)"], netsynth.sweep(net(text), rows["frequency"].real), rtol=1e-9
    )


def test_a_lightly_damped_system_gets_a_finer_step():
    system = net("k a 0 1e4, m a 1, c a 0 0.1", None, drive=Drive("force", ("a", "0")), duration=2)
    assert [c.status for c in netsynth.check(system, tools=["ngspice"])] == ["passed", "passed"]
    with pytest.warns(netsynth.NetsynthWarning, match="less exact"):
        netsynth.export(replace(system, duration=60), "spice")


def as_in_ltspice(text):
    """LTspice's default: 1 mohm in each inductor that has no Rser, unless the option Thev_Induc is set."""
    if re.search(r"(?im)^\.options .*\bThev_Induc=1", text):
        return text
    return re.sub(r"(?m)^(L\w*) (\S+) (\S+) (.*)", r"\1 \2 rser_\1 \4\nRser_\1 rser_\1 \3 1m", text)


def without_the_option(text):
    return text.replace(".options Thev_Induc=1\n", "")


def test_the_quarter_car_under_ltspices_default(tmp_path):
    deck = netsynth.export(netsynth.load(ROOT / "examples/quarter_car.netlist"), "spice")
    peaks = [ngspice(as_in_ltspice(text), tmp_path)["v(out1)"].max() for text in (deck, without_the_option(deck))]
    assert peaks == pytest.approx([0.0407, 0.0094], abs=5e-5)


@pytest.mark.parametrize("deck", [False, True])
def test_a_stiff_spring_under_ltspices_default(deck, tmp_path):
    strut = net("k1 a x 25e3, c1 x b 1668, b1 a b 15", name="strut")
    text = netsynth.export(strut, "spice", deck=deck)
    text += "X1 z 0 strut\nI1 0 z AC 1\n.ac dec 3 0.1 100\n.end\n" * (not deck)

    def gap(text):
        rows = ngspice(as_in_ltspice(text), tmp_path)
        return abs(rows["v(z)"] / netsynth.sweep(strut, rows["frequency"].real) - 1).max()

    assert gap(text) < 1e-9 and gap(without_the_option(text)) > 0.5


@pytest.mark.parametrize("word", ["null", "NULL", "temper", "value", "ac", "pwl", "vccap", "vcg", "vcr"])
def test_a_node_named_as_a_simulators_keyword(word):
    network = net(f"R1 {word} x 1, L1 x b 2, C1 {word} b 1", (word, "b"))
    for tool in (library, gnucap):
        assert spice_check.sweep("", tool.run, subject.Subject(network)).status == "passed"
        frequencies, (z,) = tool.run(netsynth.export(network, "spice", deck=True))
        np.testing.assert_allclose(z, netsynth.sweep(network, frequencies), rtol=1e-9)


@pytest.mark.parametrize("word", ["e", "options", "print", "temper"])
def test_a_subcircuit_named_as_a_simulators_keyword(word):
    text = netsynth.export(net("R1 a b 7", name=word), "spice")
    text += f"X1 z 0 {re.search('.subckt (.*?) ', text)[1]}\nI1 0 z DC 0 AC 1\n"
    text += ".print ac vr(z) vi(z)\n.ac dec 1 1 10\n.end\n"
    assert [tool.run(text)[1][0, 0] for tool in (library, gnucap)] == pytest.approx([7, 7])


def test_a_deck_states_its_sources_and_its_run_as_they_were_given(tmp_path):
    drive = Drive("voltage", ("a", "0"), Pulse(0, 5, 0, "1e-9", "1e-9", 1, 2), name="V1", dc=3, ac=2)
    run = {"duration": "0.002", "time_step": "1e-5", "first_time": "0.0005", "band": Band(10, 1000, 4, "octave")}
    system = net("R1 a b 1000, C1 b 0 1e-6", None, drive=drive, start="steady", **run)
    deck = netsynth.export(system, "spice")
    assert {"V1 a 0 DC 3 PULSE(0 5 0 1e-09 1e-09 1 2) AC 2", ".ac oct 4 10 1000"} <= set(deck.splitlines())
    assert re.search(r"(?m)^\.tran 1e-05 0.002 0.0005 \S+$", deck)
    rows = ngspice(re.sub(r"(?m)^\.(print )?ac.*\n", "", deck), tmp_path)
    assert np.interp(1e-3, rows["time"], rows["v(out1)"]) == pytest.approx(3.1606, abs=1e-4)


def test_a_discharge_with_no_source(tmp_path):
    deck = netsynth.export(net("C1 a 0 2, R1 a 0 3", None, initial=[Initial("voltage", "a", 5)], duration=6), "spice")
    assert "C1 a 0 2e+00 ic=5" in deck
    assert ngspice(deck, tmp_path)["v(out1)"][-1] == pytest.approx(1.8394, abs=1e-4)


@pytest.mark.parametrize("quantity", ["velocity", "displacement", "force"])
def test_ac_sources_with_phases(quantity):
    sources = [
        Drive(quantity, ("a", "0"), Constant(0), ac=2, phase=30),
        Drive("force", ("y", "x"), Constant(1), ac=1, phase=-100, name="shaker"),
    ]
    outputs = [Output("displacement", "x"), Output("acceleration", "y"), Output("force", "shaker")]
    text = "k1 a x 3, m1 x 1, c1 x y 2, k2 y 0 5"
    system = net(text, None, sources=sources, outputs=outputs, band=Band(0.1, 2, 5))
    for tool in (library, gnucap):
        assert spice_check.response("", tool.run, subject.Subject(system)).status == "passed"
    assert ".tran" not in netsynth.export(system, "spice")


def test_a_subcircuit_keeps_its_dc_sources_and_initial_values(tmp_path):
    emf = Drive("voltage", ("x", "y"), Constant("3.7"), name="emf")
    cell = net("R1 a x 2, C1 y b 1", sources=[emf], initial=[Initial("drop", "C1", 1)], name="cell")
    text = netsynth.export(cell, "spice") + "X1 p 0 cell\nR1 p 0 2\n.tran 1m 4 0 1m uic\n.end\n"
    assert ngspice(text, tmp_path)["v(p)"][-1] == pytest.approx(4.7 / 2 / np.e, rel=1e-4)


def test_a_deck_reads_back_with_the_same_impedance(file):
    sources = [Drive("voltage", ("x", "y"), Sine(phase=20), name="V2"), Drive("current", ("x", "0"))]
    outputs = [Output("current", "V2"), Output("current", "R1")]
    text = "R1 a x 2, L1 y 0 3, C1 x 0 5"
    system = net(text, ("a", "0"), drive=Drive("voltage", ("a", "0")), sources=sources, outputs=outputs, duration=1)
    netsynth.save(system, "system.cir")
    assert netsynth.load("system.cir").impedance() == system.impedance()


@pytest.mark.parametrize("format", ["spice", "modelica", "lcapy"])
def test_sources_that_were_not_read_are_never_written(format):
    system = net("R1 a b 2", drive=Drive("voltage", ("a", "b"), Constant(0)), unread="x.cir, line 2: SFFM")
    with pytest.warns(netsynth.NetsynthWarning, match="without its sources: x.cir, line 2"):
        assert netsynth.export(system, format) == netsynth.export(net("R1 a b 2"), format)
    with pytest.raises(netsynth.InputError, match="line 2"):
        netsynth.export(replace(system, port=None), format)
