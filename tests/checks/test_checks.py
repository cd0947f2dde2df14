"""The outside tools, for real."""

import os
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from helpers import CASE_A_1, CASE_A_2, CASE_B_1, CASE_B_2, N11, ROOT, net, random_configuration, random_graph

import netsynth
from netsynth import Coupling
from netsynth.checks import gnucap, ngspice, spice_check
from netsynth.checks.subject import Subject

pytestmark = pytest.mark.usefixtures("simulators")

LIMITS = {"impedance": 0, "sweep": 1e-8, "transient": 1e-4, "bench": 1e-5, "target": 1e-12}


def statuses(checks):
    return {f"{c.tool} {c.test}": c.status for c in checks}


@pytest.mark.parametrize("name", netsynth.CONFIGURATIONS)
def test_all_33_agree_with_ngspice_and_one_of_each_family_with_every_tool(name):
    network = random_configuration(name, np.random.default_rng(list(name.encode())), 1)
    every_tool = name[-1] not in "bcd"
    checks = netsynth.check(network, tools=None if every_tool else ["ngspice"])
    assert len(checks) == (6 if every_tool else 2)
    for c in checks:
        assert (c.status, c.figure <= LIMITS[c.test], "left out" in c.detail) == ("passed", True, False), c


@pytest.mark.parametrize("index", [0, 2])  # a spring, and the damper
def test_one_value_off_by_one_percent_fails_every_check(index):
    network = netsynth.realize(N11).network
    elements = [replace(e, value=e.value * 1.01) if i == index else e for i, e in enumerate(network.elements)]
    checks = netsynth.check(replace(network, elements=elements), N11)
    assert [c.status for c in checks] == ["failed"] * 7


def test_an_approximation_is_held_against_its_own_impedance():
    result = netsynth.realize(*CASE_A_2)
    target, *others = netsynth.check(result.network, CASE_A_2, tools=["lcapy", "ngspice"])
    assert (target.status, target.figure) == ("passed", pytest.approx(result.response_error, rel=1e-2))
    assert {c.status for c in others} == {"passed"}


@pytest.mark.parametrize("z", [CASE_A_1, CASE_A_2, CASE_B_1, CASE_B_2])
@pytest.mark.parametrize("method", ["bott-duffin", "pantell"])
def test_the_papers_bott_duffin_networks_run_in_ngspice(z, method):
    checks = netsynth.check(netsynth.realize(*z, method=method).network, z, tools=["lcapy", "ngspice"])
    assert {c.status for c in checks} == {"passed"}, checks


def test_round_off_is_not_taken_for_a_wrong_network():
    network = net("R1 a x 1, R2 x y 1.8e-12, L1 y b 1, R3 y b 3")
    sweeps = [spice_check.sweep("tool", tool.run, Subject(network)) for tool in (ngspice, gnucap)]
    assert [(c.status, c.figure > 1e-8) for c in sweeps] == [("inconclusive", True)] * 2
    wrong = netsynth.check(network, network.impedance() * 2, tools=["ngspice"])
    assert statuses(wrong)["ngspice sweep"] == "failed"


@pytest.mark.parametrize("seed", range(8))
def test_right_networks_never_fail_however_wide_their_values(seed):
    network = random_graph(np.random.default_rng(seed), 5, 8, 6)
    checks = netsynth.check(network, tools=["lcapy", "ngspice"])
    assert "failed" not in statuses(checks).values(), checks


@pytest.mark.parametrize("name", ["quarter_car.netlist", "building.netlist", "loudspeaker.cir"])
def test_the_examples(name):
    checks = netsynth.check(netsynth.load(ROOT / "examples" / name))
    assert {c.status for c in checks} == {"passed"}, checks


@pytest.mark.parametrize("k", [0.8, 1])
def test_coupled_inductors(k):
    network = net("R1 a x 1, L1 x b 1, L2 y z 2, R2 y z 3, C1 y z 0.2", couplings=[Coupling("K1", ("L1", "L2"), k)])
    found = statuses(netsynth.check(network))
    assert set(found.values()) == {"passed"}, found
    wrong = netsynth.check(network, network.impedance() * 1.01, tools=["ngspice"])
    assert statuses(wrong)["ngspice sweep"] == "failed"


def test_a_network_too_large_for_some_tools():
    found = statuses(netsynth.check(random_graph(np.random.default_rng(0), 40, 90, 0.5), tools=["lcapy", "ngspice"]))
    assert found == {"lcapy impedance": "not run", "ngspice sweep": "passed", "ngspice transient": "passed"}


def test_an_absent_tool_is_not_run(tmp_path):
    (tmp_path / "x.netlist").write_text("netsynth 1\nport a b\ndamper c a b 1\n")
    (tmp_path / "rumoca.py").write_text("raise ImportError")
    environment = os.environ | {"PATH": "", "NGSPICE_LIBRARY_PATH": "nowhere.so", "PYTHONPATH": str(tmp_path)}

    def run(*flags):
        command = [sys.executable, "-m", "netsynth", "check", "x.netlist", *flags]
        return subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)

    done = run()
    assert (done.returncode, done.stdout.count("passed"), done.stdout.count("not run")) == (0, 1, 5)
    for advice in ("apt install libngspice0", "apt install gnucap", "pip install rumoca"):
        assert advice in done.stdout
    assert run("--tool", "gnucap").returncode == 2


def test_a_sharp_resonance_far_above_the_other_corners_is_confirmed():
    choke = net("L1 a x 1e-3, R1 x b 0.1, C1 a b 5e-12")
    (row,) = (row for row in netsynth.check(choke, tools=["ngspice"]) if row.test == "transient")
    assert row.status == "passed"
    assert float(row.detail.split()[-2]) < 1e-5  # s: twenty periods of the resonance, not thousands
