"""Whole decks, most of them other people's, against ngspice."""

import numpy as np
import pytest
from helpers import ROOT, ngspice

import netsynth
from netsynth import InputError

SAMPLES = ROOT.parent / "shared/samples"


@pytest.fixture
def load(file):
    return lambda text, **options: netsynth.load(file("deck.cir", text), **options)


def _against_ngspice(network, deck, folder):
    rows = ngspice(deck, folder)
    ours = netsynth.sweep(network, rows["frequency"].real)
    np.testing.assert_allclose(ours, rows[f"v({network.port[0].lower()})"], rtol=1e-8)


def test_a_tangled_deck_against_ngspice(simulators, load, tmp_path):
    deck = """transformer
.param ratio=3 lp=2m
.subckt xfmr p1 p2 s1 s2 n=1 k=0.9
Lp p1 p2 {lp}
Ls s1 s2 {lp*n*n}
Lt s2 t 1m
Rt t s2 40 m=2
K1 Lp Ls {k}
K2 Lt Ls 0.2
K3 Lt Lp -0.1
.ends
I1 0 in DC 0 AC 1
R1 in p 4.7
X1 p 0 out 0 xfmr n={ratio} k=0.85
C1 out 0 100nF m=2
R2 out 0 'ratio*1k'
.ac dec 5 10 1meg
.end
"""
    _against_ngspice(load(deck), deck, tmp_path)


@pytest.mark.skipif(not SAMPLES.is_dir(), reason="the public sample files are not part of the project")
@pytest.mark.parametrize(
    ("name", "port"),
    [
        ("battery_pack_utf16.cir", ("N001", "0")),
        ("ngspice_param_example.cir", ("input", "0")),
        ("ngspice_bridge_t.cir", ("1", "0")),
        ("ngspice_ac_resistance.cir", ("1", "0")),
        ("thermal_cauer.txt", ("1", "0")),
    ],
)
def test_public_samples_against_ngspice(name, port, simulators, tmp_path):
    lines = (SAMPLES / name).read_bytes().replace(b"\0", b"").decode().partition(".control")[0].splitlines()
    if name.endswith(".txt"):
        network, lines = netsynth.load(SAMPLES / name, port=port), [*lines, "X1 1 4 CAUER"]
    else:
        network = netsynth.load(SAMPLES / name)
    assert network.port == port
    dropped = ("v1 1", "vin", "v1 input", "i0", ".op", ".pz", ".print", ".backanno")
    kept = [line for line in lines if not line.lower().startswith(dropped) and line.lower().strip() != ".end"]
    deck = "\n".join([*kept, f"Itest 0 {port[0]} DC 0 AC 1", ".options noopac", ".ac dec 3 0.1 1meg", ".end", ""])
    _against_ngspice(network, deck, tmp_path)


@pytest.mark.skipif(not SAMPLES.is_dir(), reason="the public sample files are not part of the project")
def test_the_public_sample_with_a_negative_resistor():
    with pytest.raises(InputError, match="line 12: 'R10' has the negative value"):
        netsynth.load(SAMPLES / "ngspice_rkm_values.cir")
