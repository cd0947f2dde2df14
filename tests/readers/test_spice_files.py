"""SPICE text as files: encodings, includes, sizes, and those that netsynth wrote."""

from dataclasses import replace
from fractions import Fraction

import pytest
from helpers import ROOT, values

import netsynth
from netsynth import InputError


@pytest.fixture
def load(file):
    return lambda text, **options: netsynth.load(file("deck.cir", text), **options)


@pytest.mark.parametrize("encoding", ["latin-1", "utf-8", "utf-8-sig", "utf-16-le", "utf-16"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_encodings(encoding, line_end, load):
    network = load(line_end.join(["title", "C1 a 0 22µ", ""]).encode(encoding))
    assert values(network) == {"C1": Fraction(22, 10**6)}


@pytest.mark.parametrize("deck", [False, True])
def test_our_own_files_read_back_with_their_port_and_scale(deck, load):
    car = netsynth.load(ROOT / "examples/quarter_car.netlist", port=("body", "wheel"))
    for system in (car, replace(car, drive=None)):
        twin = netsynth.convert(system, impedance_scale=1000)
        back = load(netsynth.export(twin, "spice", deck=deck).encode())
        assert (back.port, back.scale) == (twin.port, twin.scale)
        assert netsynth.sweep(back, 3) == pytest.approx(netsynth.sweep(twin, 3), rel=1e-14)


def test_the_heading_of_a_file_that_was_extended_is_not_trusted(load):
    text = netsynth.export(load("t / R1 a x 1 / R2 x b 2", port=("a", "b")), "spice")
    assert load(text.replace(".subckt deck a b", ".subckt deck a x").encode()).impedance() == 1
    assert load(f"{text}X1 p b deck\nR3 b a 4\nI1 p a AC 1\n".encode()).impedance() == 7


def test_includes_and_library_sections(file, load):
    file(
        "parts/Corners.lib",
        ".lib slow / .param r=7 / .include 'more parts.inc' / .endl / .lib fast / .param r=1 / .endl",
    )
    file("parts/more parts.inc", 'R2 a b {r} / .inc "more parts.inc" / .include ../deck.cir / .end')
    assert load("t / .lib parts\\corners.lib slow / R1 b 0 1", port=("a", "0")).impedance() == 8
    file("parts/bad.inc", "* fine / Q1 a b c npn")
    with pytest.raises(InputError, match=r"bad\.inc, line 2"):
        load("t / .include parts/bad.inc")


def test_runaway_expansion_is_refused_first(file, load):
    levels = [
        f".subckt s{i} a b / " + " / ".join(f"X{j} a b s{i + 1}" for j in range(10)) + " / .ends" for i in range(12)
    ]
    with pytest.raises(InputError, match="limit of 1000000 elements"):
        load(" / ".join([*levels, ".subckt s12 a b / R1 a b 1 / .ends"]))
    for i in range(30):
        file(f"f{i}.inc", f".include f{i + 1}.inc / .include f{i + 1}.inc")
    with pytest.raises(InputError, match="includes pass the limit"):
        load("t / .include f0.inc")


def test_long_plain_netlists_read_as_short_ones_do(load):
    lines = [f"{'RLC'[i % 3]}{i} N{i // 2} n{i // 2 + 1} {i + 1}.5{['k', 'u', 'e-3', ''][i % 4]}" for i in range(2400)]
    fast = load(" / ".join(["t", *lines]), port=("n0", "n1200"))
    slow = load(" / ".join(["t", *(line + " ; note" for line in lines)]), port=("n0", "n1200"))
    assert fast == slow
    assert netsynth.sweep(fast, 50) == netsynth.sweep(slow, 50)
    lines[1000] = "r999 a b 1"
    with pytest.raises(InputError, match=r"line 1002: .*used twice"):
        load(" / ".join(["t", *lines]))


def test_our_own_deck_with_several_sources_reads_back_as_its_bare_network(load):
    text = "t / V1 a 0 SIN(0 1 5) / R1 a b 2 / V2 b c 3 / L1 c d 4 ic=1 / Vm d 0 0 / I1 0 b 1 / .tran 1m 1 uic"
    system = load(text + " / .print tran i(L1) v(b)")
    back = load(netsynth.export(system, "spice").encode())
    assert (back.drives, back.initial) == ((), ())
    assert back.impedance() == system.impedance() == netsynth.RationalFunction([4, 2])
