"""What a network holds beyond its elements: drives, initial values and the run."""

from dataclasses import replace
from fractions import Fraction

import pytest

import netsynth
from netsynth import Band, Constant, Drive, Element, Exponential, Initial, Network, Output, Pulse, Samples, Sine

DECK = Network(
    [
        Element("R1", "resistor", ("b", "c"), 3),
        Element("C1", "capacitor", ("c", "d"), 2),
        Element("L1", "inductor", ("c", "0"), 5),
    ],
    ("a", "0"),
    drive=Drive("voltage", ("a", "0"), Pulse(1, 5, 1, 2, 3, 4, 20, 2), name="V1", ac=2, phase=30, dc=7),
    sources=(
        Drive("voltage", ("a", "b"), Constant(0), name="Vm"),
        Drive("voltage", ("d", "0"), Sine(1, 2, 3, 4, 5, 6), name="V2"),
        Drive("current", ("c", "0"), Exponential(1, 2, 3, 4, 5, 6), name="I1"),
        Drive("current", ("b", "0"), Samples((1, 2, 3), (4, 5, 6), before=4, repeat=2)),
    ),
    outputs=(Output("current", "Vm"),),
    initial=(Initial("drop", "C1", 5), Initial("current", "L1", 2), Initial("voltage", "b", 1)),
    start="steady",
    duration=10,
    time_step=1,
    first_time=2,
    band=Band(1, 100, 5),
)


def test_the_impedance_drops_the_drive_and_zeroes_the_sources():
    assert str(DECK.impedance()) == "(30s^2 + 5s + 3)/(10s^2 + 1)"
    assert netsynth.sweep(DECK, [1.0]) == pytest.approx(DECK.impedance()(6.283185307179586j))
    assert DECK.without_drives().nodes == ("a", "c", "0")
    with pytest.raises(netsynth.InputError, match="shorted by a source"):
        replace(DECK, port=("d", "0")).impedance()


def test_the_twin_keeps_everything():
    twin = netsynth.convert(DECK, impedance_scale=10, frequency_scale=4)
    assert twin.sources[1].waveform == Sine(1, 8, "3/4", 4, 20, 6)
    assert twin.sources[2].waveform == Exponential("0.1", "0.2", "3/4", 1, "5/4", "3/2")
    assert twin.initial[:2] == (Initial("rate", "C1", 5), Initial("force", "L1", Fraction(1, 5)))
    assert (twin.band, twin.time_step) == (Band(4, 400, 5), Fraction(1, 4))
    assert netsynth.convert(twin) == DECK


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"initial": [Initial("drop", "R1", 1)]}, "stores no drop"),
        ({"initial": [Initial("voltage", "z", 1)]}, "names the node 'z'"),
        ({"initial": [Initial("voltage", "0", 1)]}, "node 0 is fixed"),
        ({"initial": [Initial("current", "L1", 1), Initial("linkage", "L1", 1)]}, "given twice"),
        ({"drive": Drive("voltage", ("a", "0"), name="R1")}, "used twice"),
        ({"drive": DECK.sources}, "one Drive"),
        ({"start": "uic"}, "rest or steady"),
        ({"first_time": 10}, "ends after it"),
    ],
)
def test_bad_systems_are_refused(changes, message):
    with pytest.raises(netsynth.InputError, match=message):
        replace(DECK, **changes)
