"""Ports with nodes tied together."""

import pytest
from helpers import net

import netsynth
from netsynth import InputError

CHOKE = ".subckt choke 1 2 3 4 / L1 1 2 2 / L2 3 4 2 / K1 L1 L2 0.9 / .ends"
s = netsynth.RationalFunction([1, 0])


def test_the_two_modes_of_a_choke(file):
    path = file("choke.lib", CHOKE)
    assert netsynth.load(path, port=("1+3", "2+4")).impedance() == s * 19 / 10
    assert netsynth.load(path, port=("1+4", "2+3")).impedance() == s / 10


def test_ties_on_the_command_line(cli, file):
    status, out, _ = cli("impedance", file("choke.lib", CHOKE), "--port", "1+3", "2+4")
    assert (status, out.splitlines()[0]) == (0, f"Z(s) = {s * 19 / 10}")


@pytest.mark.parametrize(
    ("port", "ohms"),
    [(("a+b", "0"), 7), (("in+", "0"), 2), (("IN++out+", "gnd"), 1), (("b+a", "0"), 2), (("a", "b+0"), 3)],
)
def test_names_that_hold_a_plus(port, ohms, file):
    path = file("deck.cir", "t / R1 a+b 0 7 / R2 in+ 0 2 / R3 out+ 0 2 / R4 a 0 3 / R5 b 0 6")
    assert netsynth.load(path, port=port).impedance() == ohms


@pytest.mark.parametrize(
    ("port", "message"),
    [(("a+x", "0"), "'x' is a node"), (("a+b", "b+0"), "both its sides"), (("a+b+c", "0"), "could tie")],
)
def test_bad_ties(port, message, file):
    with pytest.raises(InputError, match=message):
        netsynth.load(file("deck.cir", "t / R1 a b 1 / R2 b c 1 / R3 c 0 1 / R4 b+c 0 1"), port=port)


def test_a_source_across_tied_nodes_is_the_drive(file):
    path = file("deck.cir", "t / V1 b 0 AC 1 / R1 a 0 3 / R2 b 0 6")
    assert netsynth.load(path, port=("a+b", "0")).impedance() == 2


def test_ties_in_our_own_format(file):
    path = file("net.netlist", netsynth.export(net("c1 a x 1, c2 x b 2, c3 a b 4"), "netlist").encode())
    assert netsynth.load(path, port=("a+x", "b")) == net("c1 a a 1, c2 a b 2, c3 a b 4")
