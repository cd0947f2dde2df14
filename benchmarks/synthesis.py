"""The speed of realize() beside Lcapy, and the size of its networks beside Lcapy's synthesis."""

import statistics
import sys
from fractions import Fraction
from pathlib import Path

import lcapy
import numpy as np
from measure import compare, heading, lcapy_seconds, peak_megabytes, process_seconds, row, seconds

import netsynth
from netsynth.topology.catalogue import networks
from netsynth.topology.part import assemble, numbered

N11 = "(16s^3+8s^2+13s+2)/(8s^3+13s^2+2s+1)"
PANTELL = "(559106s^3+8478000s^2+47960000s+446400000)/(2000s^3+18621s^2+282942s+1597190)"
FUNCTIONS = [
    "(s^2+1)(s^2+9)/(s(s^2+4))",
    "(s+1)(s+3)/((s+2)(s+5))",
    "(s^2+2s+1)/(s^2+s+1)",
    "(2s^2+2s+1)/(s^2+3s+1)",
    "(s^2+s+1)/(s^2+s+4)",
    "(3s^2+2s+3)/(s^2+s+2)",
    "(s^3+2s^2+3s+1)/(s^3+s^2+2s+1)",
    "(30s^3+34s^2+13s+4)/(30s^3+45s^2+14s+1)",
    N11,
]
rng = np.random.default_rng(0)


def draw(decades=1):
    return Fraction(f"{10 ** rng.uniform(-decades, decades):.3g}")


def configurations():
    """Each configuration but N11, with random values."""
    for name in netsynth.CONFIGURATIONS[:-1]:
        yield netsynth.configuration(name, {e.name: draw() for e in netsynth.configuration(name).elements})


def beside_lcapy(label, inputs, target):
    ours = [seconds(lambda z=z: netsynth.realize(*z), 3) for z in inputs]
    theirs = [lcapy_seconds(netsynth.realize(*z).network) for z in inputs]
    compare(label, statistics.median(ours), statistics.median(theirs), target)


def speed():
    heading("task", "netsynth", "yardstick", "ratio", "target")
    lcapy_seconds(netsynth.configuration("N7a"))  # to warm up
    functions = [network.impedance() for network in configurations()]
    beside_lcapy("`realize`, the N11 example; Lcapy on the result", [(N11,)], 50)
    beside_lcapy("`realize`, median over the other 32; Lcapy on the result", [(z,) for z in functions], 50)
    five_digits = [[[float(f"{float(c):.5g}") for c in p] for p in (z.numerator, z.denominator)] for z in functions]
    beside_lcapy("the same, rounded to five digits", five_digits, "")
    command = process_seconds(Path(sys.executable).with_name("netsynth"), "realize", N11)
    compare(
        "the `netsynth realize` process; `import lcapy`",
        command,
        process_seconds(sys.executable, "-c", "import lcapy"),
        1,
    )
    bridge = statistics.median(map(lcapy_seconds, list(configurations())[22:]))
    shapes = [shape for size in range(1, 6) for shape in networks(size)]
    small = [assemble(numbered(p.with_values([draw(2) for _ in range(p.size)]))).impedance() for p in shapes]
    median = statistics.median(seconds(lambda z=z: netsynth.realize(z)) for z in small)
    compare("`realize`, median over all 632 networks; Lcapy on a bridge", median, bridge, 10)
    assert netsynth.realize(PANTELL).method == "pantell"
    compare(
        "a bicubic that falls through to Pantell; ten of those calls",
        seconds(lambda: netsynth.realize(PANTELL), 3),
        10 * bridge,
        1,
    )
    heading("memory", "peak", "target")
    for label, options in (("that bicubic", ""), ("that bicubic, searching seven elements", ", max_elements=12")):
        row(label, f"{peak_megabytes(f'netsynth.realize({PANTELL!r}{options})'):.0f} MB", "500 MB")


def lcapy_count(z, form):
    try:
        function = lcapy.impedance(lcapy.expr(_horner(z.numerator) / _horner(z.denominator)))
        parts = list(_leaves(function.network(form)))
        numbers = [complex(part.args[0].sympy if hasattr(part.args[0], "sympy") else part.args[0]) for part in parts]
    except Exception:
        return "fails"
    return len(parts) if all(x.real > 0 and not x.imag for x in numbers) else "not passive"


def _horner(coefficients):
    import sympy

    return sympy.Poly([sympy.Rational(c) for c in coefficients], lcapy.s.sympy).as_expr()


def _leaves(network):
    if type(network).__name__ in ("Ser", "Par"):
        for inner in network.args:
            yield from _leaves(inner)
    else:
        yield network


def counts():
    forms = ("fosterI", "fosterII", "cauerI", "cauerII")
    heading("Z(s)", "netsynth", *(f"Lcapy {form}" for form in forms))
    for text in FUNCTIONS:
        result = netsynth.realize(text)
        row(f"`{text}`", len(result.network.elements), *(lcapy_count(result.target, form) for form in forms))


if __name__ == "__main__":
    speed()
    counts()
