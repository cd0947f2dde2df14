"""Sweeps beside the ngspice program, exact impedance beside Lcapy, and our netlist beside SPICE text.

Both sides of a sweep read the same file. Lcapy is a yardstick, not the same job: it works with symbols throughout.
"""

import tempfile
from dataclasses import replace
from fractions import Fraction
from functools import partial
from pathlib import Path

import numpy as np
from measure import (
    NETSYNTH,
    comparison,
    comparison_heading,
    lcapy_seconds,
    peak_megabytes,
    process_times,
    spread,
    spread_heading,
    times,
)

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
    lines = [f"{kind}{i} {a} {b} {double(kind):.6g}" for i, (kind, a, b) in enumerate(parts)]
    lines += ["I1 0 n0 DC 0 AC 1", ".options noopac", ".save v(n0)", ".ac lin 100 100 10000", ".end"]
    path.write_text("\n".join(["benchmark", *lines, ""]))
    return path


def sweep(path):
    return netsynth.sweep(netsynth.load(path), HERTZ)


def beside_ngspice(label, path):
    raw = path.with_suffix(".raw")
    theirs = process_times("ngspice", "-b", "-r", raw, path, repeats=3)
    values = np.frombuffer(raw.read_bytes().partition(b"Binary:\n")[2], complex)[1::2]
    np.testing.assert_allclose(sweep(path), values, rtol=1e-5)
    comparison(f"{label}: `load` and `sweep`", times(lambda: sweep(path)), theirs)
    command = (NETSYNTH, "impedance", path, "--sweep", "100", "10000")
    comparison("the same as a whole command", process_times(*command, repeats=10), theirs)


def beside_spice_text(deck):
    """The two loads take turns, so that a busy machine slows both alike."""
    netlist = deck.with_suffix(".netlist")
    netsynth.save(netsynth.load(deck).without_drives(), netlist)
    np.testing.assert_allclose(sweep(netlist), sweep(deck), rtol=1e-12)
    pairs = [[times(partial(netsynth.load, path), 1)[0] for path in (netlist, deck)] for _ in range(20)]
    comparison("`load` a `.netlist` of 100,000; the same as SPICE", *zip(*pairs, strict=True))


def network_of(parts, value):
    kinds = {"R": "resistor", "L": "inductor", "C": "capacitor"}
    elements = [
        netsynth.Element(f"{kind}{i}", kinds[kind], (a, b), value(kind)) for i, (kind, a, b) in enumerate(parts)
    ]
    return netsynth.Network(elements, ("n0", "0"))


def double(kind):
    return TYPICAL[kind] * 10 ** rng.uniform(-0.5, 0.5)


def one_digit(kind):
    return int(rng.integers(1, 10))


def six_digits(kind):
    return Fraction(f"{double(kind):.6g}")


def beside_lcapy(label, parts):
    network = network_of(parts, lambda kind: Fraction(int(rng.integers(1, 100)), 10))
    comparison(label, times(lambda: replace(network).impedance()), [lcapy_seconds(network) for _ in range(3)])


def at_the_limit(label, shape, value):
    """Five networks of one size, since the work depends on their kinds and values."""
    refusals = []

    def attempt(network):
        try:
            network.impedance()
        except netsynth.InputError as error:
            refusals.append(error)

    taken = [times(partial(attempt, network_of(shape(), value)), 1)[0] for _ in range(5)]
    spread(label, taken, len(refusals))


def limits():
    spread_heading("exact impedance", "refused")
    at_the_limit("ladder of 1500, one digit", partial(ladder, 1500, "RL"), one_digit)
    at_the_limit("grid of 180, one digit", partial(grid, 10), one_digit)
    at_the_limit("ladder of 500, doubles", partial(ladder, 500, "RL"), double)
    at_the_limit("grid of 84, six digits", partial(grid, 7), six_digits)
    at_the_limit("grid of 60, doubles", partial(grid, 6), double)
    at_the_limit("ladder of 2000, doubles", partial(ladder, 2000, "RL"), double)
    at_the_limit("grid of 1984, six digits", partial(grid, 32), six_digits)


def main(folder):
    comparison_heading()
    beside_ngspice("grid of 10,224 elements", write(folder / "grid.cir", grid()))
    beside_ngspice("RLC ladder of 100,000", write(folder / "rlc.cir", ladder(100_000, "RL")))
    beside_ngspice("RC ladder of 100,000", write(folder / "rc.cir", ladder(100_000, "R")))
    beside_spice_text(folder / "rlc.cir")
    lcapy_seconds(netsynth.configuration("N7a"))  # to warm up
    beside_lcapy("exact impedance, mesh of 13; Lcapy", [*grid(3), ("R", "n0", "n4")])
    beside_lcapy("exact impedance, ladder of 40; Lcapy", ladder(40, "RL"))
    limits()
    spread_heading("RLC ladder: `load` and `sweep`", "peak memory")
    for elements in (50_000, 100_000, 200_000, 400_000):
        path = write(folder / "rlc.cir", ladder(elements, "RL"))
        memory = peak_megabytes(f"netsynth.sweep(netsynth.load({str(path)!r}), range(100, 10001, 100))")
        spread(f"{elements:,}", times(partial(sweep, path), 5), f"{memory:.0f} MB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
