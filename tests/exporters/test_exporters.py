import os
import re
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import rumoca
from helpers import ROOT, net, ngspice

import netsynth
from netsynth import Bump, Drive, Element, Network, Output, Samples, Sine, Step

HOSTILE_NODES = ["in", "a+", "a-", "7", "07", "a", "A", "gnd", "time", "é\n.end", 'x";end', "0.0", "table", "z"]
HOSTILE_NAMES = ["end", "Network", "flange_a", "R", "r", "V1", "CPE1", "1", "k\n.control", "*", "p", "sin", "$x$"]


def hostile():
    elements = [
        Element(name, ("damper", "spring", "inerter")[i % 3], (HOSTILE_NODES[i], HOSTILE_NODES[i + 1]), 1 + i / 4)
        for i, name in enumerate(HOSTILE_NAMES)
    ]
    elements += [Element(f"é{i}", "damper", (HOSTILE_NODES[i], "z"), 0.5) for i in (0, 3, 6)]
    return Network(elements, ("in", "z"), "9 end\n.x")


def test_the_formats():
    assert set(netsynth.formats()) >= {"netlist", "spice", "lcapy", "modelica", "modelica-msl", "json"}
    with pytest.raises(netsynth.InputError, match="the formats are"):
        netsynth.export(hostile(), "vhdl")


@pytest.mark.parametrize("electrical", [False, True])
def test_any_name_comes_out_legal_and_distinct(electrical, simulators):
    network = netsynth.convert(hostile()) if electrical else hostile()
    assert {c.status for c in netsynth.check(network) if c.test != "transient"} == {"passed"}
    for format in ("spice", "modelica", "modelica-msl", "lcapy"):
        assert netsynth.export(network, format).isascii()


def test_the_subcircuit_is_plain():
    text = netsynth.export(net("c1 a x 3, k1 x 0 4, b1 a 0 3.3e6", ("a", "0"), name="strut"), "spice")
    assert [line for line in text.splitlines() if line[0] != "*"] == [
        ".subckt strut a ref",
        "Rc1 a x 3.3333333333333331e-01",
        "Lk1 x ref 2.5e-01",
        "Cb1 a ref 3.3e+06",
        ".ends strut",
    ]


@pytest.mark.parametrize("text", ["c1 a x 3, k1 x b 4, b1 a b 2", "c1 a x 3, k1 x b 4, m1 x 2, k2 b 0 1, c2 y z 1"])
def test_the_sweep_deck_runs_as_it_stands(text, simulators, tmp_path):
    rows = ngspice(netsynth.export(net(text), "spice", deck=True), tmp_path)
    np.testing.assert_allclose(
        rows["v(z_2)" if "y z" in text else "v(z)"], netsynth.sweep(net(text), rows["frequency"].real), rtol=1e-9
    )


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


def test_a_lightly_damped_system_gets_a_finer_step(simulators):
    system = net("k a 0 1e4, m a 1, c a 0 0.1", None, drive=Drive("force", ("a", "0")), duration=2)
    assert [c.status for c in netsynth.check(system, tools=["ngspice"])] == ["passed", "passed"]
    with pytest.warns(netsynth.NetsynthWarning, match="less exact"):
        netsynth.export(replace(system, duration=60), "spice")


def test_an_element_named_as_a_node():
    assert netsynth.check(net("m1 m1 1, k1 m1 0 1", ("m1", "0")), tools=["lcapy"])[0].status == "passed"


def test_a_modelica_package_is_named_after_its_file(file):
    netsynth.save(replace(hostile(), name="other"), "strut.mo")
    assert re.match("package strut ", Path("strut.mo").read_text())


def test_a_failed_export_leaves_the_file_as_it_was(file):
    path = file("keep.cir", "precious")
    with pytest.raises(netsynth.InputError, match="--port"):
        netsynth.save(net("c a b 1", None), path)
    assert [(p.name, p.read_text()) for p in Path().iterdir()] == [("keep.cir", "precious\n")]


def test_a_third_party_plug_in(tmp_path):
    import shutil

    site = tmp_path / "site"
    source = shutil.copytree(ROOT / "examples/plugin", tmp_path / "plugin")
    subprocess.run([sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--target", site, source], check=True)
    broken = site / "broken-1.dist-info"
    broken.mkdir()
    (broken / "METADATA").write_text("Metadata-Version: 2.1\nName: broken\nVersion: 1\n")
    (broken / "entry_points.txt").write_text("[netsynth.exporters]\nbroken = no_such_module:exporter\n")
    done = subprocess.run(
        [sys.executable, "-m", "netsynth", "realize", "2+s", "-o", "out.parts", "-o", "out.cir"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(site)},
        capture_output=True,
        text=True,
        check=True,
    )
    assert sorted((tmp_path / "out.parts").read_text().splitlines()) == [
        "c1: damper of 0.5 N s/m",
        "k1: spring of 1 N/m",
    ]
    assert "the exporter 'broken' was not loaded" in done.stderr
