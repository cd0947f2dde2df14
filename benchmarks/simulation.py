"""Sweeps beside the ngspice program, and exact impedance beside Lcapy. Both sides read the same file."""

import sys
import tempfile
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import numpy as np
from measure import compare, heading, lcapy_seconds, peak_megabytes, process_seconds, row, seconds

import netsynth

HERTZ = np.linspace(100, 10_000, 100)
TYPICAL = {"R": 10, "L": 1e-3, "C": 1e-6}
rng = np.random.default_rng(0)


def grid(side=72):
    """A square of random R, L and C, from one corner to the other."""
    last = side**2 - 1
    pairs = [(i, j) for i in range(last) for j in (i + 1, i + side) if j <= last and (j - i > 1 or j % side)]
    return [("RLC"[rng.integers(3)], f"n{i}", f"n{j}" if j < last else "0") for i, j in pairs]


def ladder(elements, series):
    """Capacitors to ground, between series elements whose kinds take turns."""
    rungs = (((series[i % len(series)], f"n{i}", f"n{i + 1}"), ("C", f"n{i + 1}", "0")) for i in range(elements // 2))
    return [part for rung in rungs for part in rung]


def write(path, parts):
    lines = [
        f"{kind}{i} {a} {b} {TYPICAL[kind] * 10 ** rng.uniform(-0.5, 0.5):.6g}" for i, (kind, a, b) in enumerate(parts)
    ]
    lines += ["I1 0 n0 DC 0 AC 1", ".options noopac", ".save v(n0)", ".ac lin 100 100 10000", ".end"]
    path.write_text("\n".join(["benchmark", *lines, ""]))
    return path


def sweep(path):
    return netsynth.sweep(netsynth.load(path), HERTZ)


def beside_ngspice(label, path, target):
    raw = path.with_suffix(".raw")
    theirs = process_seconds("ngspice", "-b", "-r", raw, path, repeats=3)
    values = np.frombuffer(raw.read_bytes().partition(b"Binary:\n")[2], complex)[1::2]
    np.testing.assert_allclose(sweep(path), values, rtol=1e-5)
    compare(f"{label}: `load` and `sweep`", seconds(lambda: sweep(path), 5), theirs, target)
    command = (sys.executable, "-m", "netsynth", "impedance", path, "--sweep", "100", "10000")
    compare("the same as a command, with Python's start-up", process_seconds(*command, repeats=3), theirs, "")


def exact(label, parts):
    kinds = {"R": "resistor", "L": "inductor", "C": "capacitor"}
    elements = [
        netsynth.Element(f"{kind}{i}", kinds[kind], (a, b), Fraction(int(rng.integers(1, 100)), 10))
        for i, (kind, a, b) in enumerate(parts)
    ]
    network = netsynth.Network(elements, ("n0", "0"))
    compare(label, seconds(lambda: replace(network).impedance(), 9), lcapy_seconds(network), 100)


def main(folder):
    heading("task", "netsynth", "yardstick", "ratio", "target")
    beside_ngspice("grid of 10,224 elements", write(folder / "grid.cir", grid()), 5)
    beside_ngspice("RLC ladder of 100,000", write(folder / "rlc.cir", ladder(100_000, "RL")), 2)
    beside_ngspice("RC ladder of 100,000", write(folder / "rc.cir", ladder(100_000, "R")), 2)
    lcapy_seconds(netsynth.configuration("N7a"))  # to warm up
    exact("exact impedance, mesh of 13; Lcapy", [*grid(3), ("R", "n0", "n4")])
    exact("exact impedance, ladder of 40; Lcapy", ladder(40, "RL"))
    heading("RLC ladder", "`load` and `sweep`", "peak memory")
    for elements in (50_000, 100_000, 200_000, 400_000):
        path = write(folder / "rlc.cir", ladder(elements, "RL"))
        memory = peak_megabytes(f"netsynth.sweep(netsynth.load({str(path)!r}), range(100, 10001, 100))")
        row(f"{elements:,}", f"{seconds(lambda path=path: sweep(path), 3):.2f} s", f"{memory:.0f} MB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
