"""The reader against the ngspice program: chosen decks with their values, and then generated ones."""

import math
import re

import numpy as np
import pytest
from helpers import ngspice
from spice_decks import Decks

import netsynth
from netsynth import InputError

ONE_RADIAN = 1 / math.tau
LEG = ".subckt s p q {} / R1 p q {{w}} / .ends"


def _impedance_in_ngspice(lines, folder):
    bench = ["Itest 0 a DC 0 AC 1", ".options noopac", f".ac lin 1 {ONE_RADIAN!r} {ONE_RADIAN!r}", ".end", ""]
    return ngspice("\n".join(["title", *lines, *bench]), folder)["v(a)"][0]


def _load(lines, folder, **options):
    (folder / "deck.cir").write_text("\n".join(["title", *lines, ".end", ""]))
    return netsynth.load(folder / "deck.cir", **options)


@pytest.mark.parametrize(
    ("text", "z"),
    [
        (f".param r=5 / {LEG.format('r=1 w=1')} / X1 a 0 s w={{r*2}}", 2),
        (f".param r=5 / {LEG.format('r=1 w=1')} / X1 a 0 s w={{r*2}} r={{r+1}}", 12),
        (f".param r=5 / {LEG.format('w=1 r=1')} / X1 a 0 s w={{r*2}} r={{r+1}}", 10),
        (f"{LEG.format('w=1 u=1 n=1')} / X1 a 0 s u=6 n=2 w={{u/n}}", 3),
        (f".param w=2 / {LEG.format('k=1')} / X1 a 0 s w=7 unused=1", 2),
        (".param m=5 / .subckt s p q / R1 p q {12*m} / .ends / X1 a 0 s m=3", 12),
        (".params x=2 / R1 a 0 {x}", 2),
        ("R1 a 0 {100+2*-3**2}", 118),
        ("R1 a 0 {100+(-3)**3}", 127),
        (".param x=3 / R1 a 0 {100+2*-x*3}", 82),
        (".param u=0.1 / R1 a 0 {floor(0.3/u)+(u+0.2==0.3)}", 2),
        ("R1 a 0 \\\\ / 4 //note", 4),
        ("V1 b 0 dc 0 ac 0 portnum 1 z0 50 / R1 a b 1", 51),
        (".subckt s p / .global g / R1 p g 1 / .ends / X1 a s / R2 g 0 2 / R3 a 0 6", 2),
        (".subckt s p / .global g / .ends / .subckt t p / R1 p g 1 / .ends / X1 a t / R2 g 0 2 / R3 a 0 6", 6),
        (".subckt s p q / .temp 77 / R1 p q 1 / .ends / X1 a b s / R2 b 0 2 tc1=0.01", 4),
        (".subckt s p q / .temp 77 / R1 p q 1 / .ends / R2 a 0 2 tc1=0.01", 2),
        (".temp=77 / R1 a 0 {3+temper} tc1=0.01 tc2=0.001", 320),
        (".option temp=77 temp=127 / R1 a 0 5 tce=0.02", 5.05),
        (".param x=2 / .model rm r r={x} / .subckt s p q x=5 / R1 p q rm / .ends / X1 a 0 s", 2),
        (".model rm r r=2 / .model rm r r=3 / R1 a 0 rm", 2),
        (".model rm r r={2*(1+2)} / R1 a 0 rm", 6),
        (".param rm=2 / .model rm r r=5 / R1 a 0 rm", 2),
        (".model quiet r T_ABS=-273.15 / R1 a 0 quiet 4.7k", 4700),
        (
            ".func f(x) {x*2} / .subckt i p / R1 p 0 {f(1)} / .ends / "
            ".subckt s p / .func f(x) {3} / X1 p i / .ends / X1 a s",
            2,
        ),
        ("L1 a 0 2 / L2 b 0 0 / R1 b 0 1 / K1 L1 L2 0.5", 2j),
    ],
)
def test_chosen_decks(text, z, simulators, tmp_path):
    lines = text.split(" / ")
    assert netsynth.sweep(_load(lines, tmp_path, port=("a", "0")), ONE_RADIAN) == pytest.approx(z)
    assert _impedance_in_ngspice(lines, tmp_path) == pytest.approx(z)


def _readable(make, seeds, folder, **options):
    """Each deck that netsynth reads, with its network. It must refuse the others by line, and they must be few."""
    refused = 0
    for seed in seeds:
        lines = make(Decks(seed))
        try:
            yield seed, lines, _load(lines, folder, **options)
        except InputError as error:
            assert re.search(r"deck\.cir, line \d+: ", str(error)), seed
            refused += 1
    assert refused <= len(seeds) / 5


def test_generated_circuits(simulators, tmp_path):
    for seed, lines, network in _readable(Decks.circuit, range(80), tmp_path, port=("a", "0")):
        ours = netsynth.sweep(network, ONE_RADIAN)
        assert ours == pytest.approx(_impedance_in_ngspice(lines, tmp_path), rel=1e-9), seed


def _outputs(network):
    """Every node's voltage and every voltage source's current, by ngspice's names."""
    found = {f"v({node.lower()})": netsynth.Output("voltage", node) for node in network.nodes if node != "0"}
    for name in (drive.name for drive in network.drives if not drive.through):
        found[f"i({name.lower()})"] = netsynth.Output("current", name)
    return found


def _run_only(analysis, lines, folder):
    """ngspice's rows, less those of inductors, and without the letters that it puts into the names of inner parts."""
    others = {".ac", ".tran"} - {analysis}
    rows = ngspice("\n".join(["title", *(line for line in lines if line.split()[0] not in others), ".end", ""]), folder)
    return {re.sub(r"\bv\.", "", name): row for name, row in rows.items() if not name.startswith("i(l")}


def test_generated_sweeps(simulators, tmp_path):
    for seed, lines, network in _readable(Decks.system, range(12), tmp_path):
        rows, outputs = _run_only(".ac", [*lines, ".options noopac"], tmp_path), _outputs(network)
        assert network.band.frequencies == pytest.approx(rows.pop("frequency").real), seed
        assert rows.keys() == outputs.keys(), seed
        ours = netsynth.frequency_response(network, network.band.frequencies, outputs=list(outputs.values()))
        assert ours == pytest.approx(np.array([rows[name] for name in outputs]), rel=1e-8, abs=1e-11), seed


def test_generated_transients(simulators, tmp_path):
    for seed, lines, network in _readable(Decks.system, range(100, 115), tmp_path):
        rows, outputs = (
            _run_only(".tran", [*lines, ".options reltol=1e-6 method=gear"], tmp_path),
            _outputs(network),
        )
        assert rows["time"][[0, -1]] == pytest.approx([network.first_time, network.duration], abs=1e-3), seed
        # The waves have their corners at multiples of 10 ms, where a current may jump; these times lie between.
        times = np.arange(network.first_time + 0.015, network.duration, 0.03, dtype=float)
        ours = netsynth.simulate(network, times, outputs=list(outputs.values())).y
        theirs = np.array([np.interp(times, rows["time"], rows[name]) for name in outputs])
        assert abs(ours - theirs).max() < 1e-3 * abs(theirs).max(), seed


@pytest.mark.parametrize(
    ("text", "output", "time", "value"),
    [
        ("V1 a 0 PULSE(0 5 0 1n 1n 1 2) / R1 a b 1k / C1 b 0 1u", "voltage(b)", 1e-3, 3.1606),
        ("C1 a 0 2 ic=5 / R1 a 0 3 / .tran 10m 6 uic", "voltage(a)", 6, 1.8394),
        ("V1 a 0 6 / Vm a b 0 / R1 b 0 3", "current(Vm)", 1, 2),
    ],
)
def test_known_transients(text, output, time, value, tmp_path):
    assert netsynth.simulate(_load(text.split(" / "), tmp_path), [time])[output] == pytest.approx([value], abs=1e-4)
