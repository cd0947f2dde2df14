"""Version 2 of the netlist and of JSON, and that version 1 is still written wherever it is enough."""

from dataclasses import replace
from fractions import Fraction

import pytest
from helpers import ROOT, net

import netsynth
from netsynth import Band, Constant, Drive, Exponential, Initial, InputError, Output, Pulse, Samples, Sine

FROZEN = ROOT / "tests/frozen"
EVERYTHING = net(
    "R1 b c 3, C1 c d 2, L1 c 0 5",
    ("a", "0"),
    drive=Drive("voltage", ("a", "0"), Pulse(1, 5, -1, 2, 3, 4, 20, 2), name="V1", ac=2, phase=30, dc=7),
    sources=[
        Drive("voltage", ("a", "b"), Constant(0), name="V m"),
        Drive("voltage", ("d", "0"), Sine(1, 2, 3, 4, 5, 6), name="V2"),
        Drive("current", ("b", "0"), Samples((1, 2, 3), (4, 5, 6), before=4, repeat=2)),
        Drive("current", ("c", "0"), Exponential(1, 2, 3, 4, 5, 6), name="I1", ac=0),
        Drive("current", ("d", "0"), Samples((0, 1), (0, 1))),
    ],
    outputs=[Output("current", "V m")],
    initial=[Initial("drop", "C1", 5), Initial("current", "L1", Fraction(-1, 3)), Initial("voltage", "b", 0.1)],
    start="steady",
    duration=10,
    time_step="0.5",
    first_time=2,
    band=Band(1, 100, 5, "octave"),
    unread="old.cir, line 7: SFFM is not supported",
)
PLAIN = net("R1 a 0 1, C1 a 0 1", ("a", "0"), duration=3)


@pytest.mark.parametrize("ending", ["netlist", "json"])
def test_frozen_version_2_opens_whole(ending):
    assert netsynth.load(FROZEN / f"version2.{ending}") == EVERYTHING


@pytest.mark.parametrize("ending", ["netlist", "json"])
@pytest.mark.parametrize(
    ("changes", "version"),
    [
        ({}, 1),
        ({"drive": Drive("current", ("a", "0"), Sine(0, 2))}, 1),
        ({"drive": Drive("current", ("a", "0"), Samples((0, 1), (0, 1)))}, 1),
        ({"drive": Drive("current", ("a", "0"), Sine(phase=1))}, 2),
        ({"drive": Drive("current", ("a", "0"), Samples((0, 1), (0, 1), 1))}, 2),
        ({"drive": Drive("current", ("a", "0"), Constant())}, 2),
        ({"drive": Drive("current", ("a", "0"), name="as")}, 2),
        ({"drive": Drive("current", ("a", "0"), dc=0)}, 2),
        ({"sources": [Drive("current", ("a", "0"))]}, 2),
        ({"initial": [Initial("voltage", "a", 0)]}, 2),
        ({"start": "steady"}, 2),
        ({"time_step": 0.1}, 2),
        ({"first_time": 1}, 2),
        ({"band": Band(0, 1, 2, "linear")}, 2),
    ],
)
def test_the_oldest_version_that_holds_it_is_written(changes, version, ending, file):
    network = replace(PLAIN, **changes)
    text = netsynth.export(network, ending)
    assert text.startswith((f"netsynth {version}\n", f'{{\n  "netsynth": {version},'))
    assert netsynth.load(file(f"x.{ending}", text.encode())) == network


@pytest.mark.parametrize("ending", [".netlist", ".json"])
def test_a_scaled_mechanical_twin_comes_back(ending, file):
    twin = netsynth.convert(EVERYTHING, impedance_scale=7, frequency_scale=3)
    netsynth.save(twin, "x" + ending)
    assert netsynth.convert(netsynth.load("x" + ending)) == EVERYTHING


def test_further_drive_lines_are_sources(file):
    text = "netsynth 2 / mass m x 1 / drive force x 0 step / DRIVE force x 0 sine AC = 2 as wind"
    assert netsynth.load(file("x.netlist", text)).sources == (Drive("force", ("x", "0"), Sine(), name="wind", ac=2),)
    with pytest.raises(InputError, match=r"line 4: .*begin the file with 'netsynth 2'"):
        netsynth.load(file("x.netlist", text.replace("netsynth 2", "netsynth 1")))
    with pytest.warns(netsynth.NetsynthWarning, match="line 5: nothing else touches the node 'y'"):
        netsynth.load(file("x.netlist", text + " / source velocity y 0 step"))


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ("initial force m 1", "line 3: the mass 'm' stores no force"),
        ("initial velocity y 1", "line 3: .*names the node 'y'"),
        ("initial velocity x 1,5", "line 3: .*decimal comma"),
        ("start uic", "line 3: a run starts from rest or steady"),
        ("start rest / start rest", "line 4: there is already a start line"),
        ("band 1 10", "line 3: expected 'band LOW HIGH POINTS"),
        ("band 1 10 1e9", "line 3: a band has at most"),
        ("duration 1 / first_time 2", "line 4: the first time needs a duration"),
        ("source force x 0 step as m", "line 3: the name 'm' is already used on line 2"),
        ("source force x 0 pulse count=2", "line 3: the pulse's count needs a period"),
        ("source force x 0 samples repeat=5 / sample 0 0 / sample 1 1", "line 3: samples repeat from one of"),
        ("drive force x 0 step as f / output force f / output force g", "line 5: there is no element 'g'"),
    ],
)
def test_faults_name_their_line(lines, message, file):
    with pytest.raises(InputError, match=message):
        netsynth.load(file("x.netlist", f"netsynth 2 / mass m x 1 / {lines}"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('"netsynth": "1"', "is the text '1'; write the version as a number"),
        ('"netsynth": 3, "levers": []', "format version '3'"),
        ('"initial": [{"quantity": "velocity", "of": "x"}]', "'value' is missing"),
        ('"band": {"low": 1, "high": 2, "points": true}', "'points' cannot be true or false"),
        ('"sources": [3]', "expected an object"),
    ],
)
def test_json_faults(text, message, file):
    with pytest.raises(InputError, match=message):
        netsynth.load(
            file("x.json", f'{{{text}, "elements": [{{"name": "m", "kind": "mass", "nodes": ["x"], "value": 1}}]}}')
        )


def test_a_long_netlist_is_read_like_a_short_one(file):
    values = ["1/3", "2.5e-3", "1.0000000000000001e-01", "+4", "7.", "1e100", "2.5/3 # a remark"]
    lines = [f"mass m{i} n{i} {values[i % 7]}\nSpring k{i} n{i} n{i + 1} {values[i % 5]}" for i in range(1500)]
    long, short = (netsynth.load(file("x.netlist", "\n".join(["netsynth 1", *lines[:n]]))) for n in (1500, 35))
    assert long.elements[:70] == short.elements
    assert long.elements.floats[:70] == pytest.approx([float(e.value) for e in short.elements], rel=1e-15)
    with pytest.raises(InputError, match=r"line 3002: .*must be positive"):
        netsynth.load(file("x.netlist", "\n".join(["netsynth 1", *lines, "damper c n0 0 0.0"])))
