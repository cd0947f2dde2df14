"""The paper's examples, and references that share no code with netsynth."""

import re
import subprocess
from fractions import Fraction
from pathlib import Path

import mpmath
import numpy as np
from flint import arb, fmpq, fmpq_poly

import netsynth
from netsynth.topology.part import assemble, numbered

ROOT = Path(__file__).parent.parent
N11 = "(16s^3+8s^2+13s+2)/(8s^3+13s^2+2s+1)"
CASE_A_1 = ([5.994e-4, 0.07188, 1.529, 14.818], [1, 5.005e-8, 2.55e3, 1.031e-5])
CASE_A_2 = ([279.553, 4.239e3, 2.398e4, 2.232e5], [1, 9.3105, 141.471, 798.595])
CASE_B_1 = ([1, 226.559, 1.34e4], [5.083e3, 7.6e4, 1.684e7])
CASE_B_2 = ([1, 11.057, 109.731], [2.942e3, 1.798e4, 1.496e4])

_KINDS = dict(c="damper", k="spring", b="inerter", m="mass", R="resistor", L="inductor", C="capacitor")  # noqa: C408


def net(text, port=("a", "b"), **rest):
    """A network from 'c1 a x 2, k1 x b 1/16', where a name's first letter gives its kind."""
    rows = [row.split() for row in text.split(",")]
    return netsynth.Network(
        [netsynth.Element(r[0], _KINDS[r[0][0]], tuple(r[1:-1]), r[-1]) for r in rows], port, **rest
    )


def values(network):
    return {e.name: e.value for e in network.elements}


def random_configuration(name, rng, decades):
    """One of the 33 with rational random values. N11 gets the one damper that makes it a bicubic."""

    def draw(spread=decades):
        return Fraction(f"{10 ** rng.uniform(-spread, spread):.6g}")

    chosen = {e.name: draw() for e in netsynth.configuration(name).elements}
    while name == "N11":
        sigma, k1, b1, b2 = draw(decades / 2), draw(), draw(), draw()
        k2 = sigma**4 * b1 * b2 / k1
        c1 = 1 / (sigma / (k1 + sigma**2 * b1) + sigma / (k2 + sigma**2 * b2))
        chosen = {"c1": c1, "k1": k1, "k2": k2, "b1": b1, "b2": b2}
        if all(10**-decades <= value <= 10**decades for value in chosen.values()):
            break
    return netsynth.configuration(name, chosen)


def with_random_values(shape, rng, decades):
    return assemble(numbered(shape.with_values((10 ** rng.uniform(-decades, decades, shape.size)).tolist())))


def random_graph(rng, nodes, elements, decades, kinds=("damper", "spring", "inerter")):
    """A connected network on the nodes 0, 1 ..., with its port between the last and node 0."""
    ends = [(i, int(rng.integers(i))) for i in range(1, nodes)]
    ends += [tuple(rng.choice(nodes, 2, replace=False).tolist()) for _ in range(elements - len(ends))]
    made = [
        netsynth.Element(f"e{i}", str(rng.choice(kinds)), pair, float(10 ** rng.uniform(-decades, decades)))
        for i, pair in enumerate(ends)
    ]
    return netsynth.Network(made, (nodes - 1, 0))


def rounded(z, digits):
    return [[float(f"{float(c):.{digits}g}") for c in p] for p in (z.numerator, z.denominator)]


def nodal_impedance(network, s):
    """Z(s) by plain nodal analysis at 100 digits."""
    plus, minus = network.port
    index = {node: i for i, node in enumerate(n for n in network.nodes if n != minus)}
    with mpmath.workdps(100):
        s = mpmath.mpmathify(s)
        matrix = mpmath.zeros(len(index))
        for e in network.elements:
            x = mpmath.mpmathify(Fraction(e.value))
            y = {"damper": x, "spring": x / s, "resistor": 1 / x, "inductor": 1 / (x * s)}.get(e.kind, x * s)
            for u, sign_u in zip(e.ends, (1, -1), strict=True):
                for v, sign_v in zip(e.ends, (1, -1), strict=True):
                    if minus not in (u, v):
                        matrix[index[u], index[v]] += sign_u * sign_v * y
        return complex(mpmath.lu_solve(matrix, mpmath.unitvector(len(index), index[plus] + 1))[index[plus]])


def assert_realizes(network, z, within=1e-9):
    assert all(e.value > 0 for e in network.elements)
    for s in (0.02 + 0.01j, 0.4 + 1.3j, 30 + 70j):
        assert abs(nodal_impedance(network, s) / z(s) - 1) < within


def ngspice(deck, folder):
    """The rows of a deck's analysis by name, from the ngspice program and its binary raw file."""
    (folder / "run.cir").write_text(deck)
    done = subprocess.run(
        ["ngspice", "-b", "-r", "run.raw", "run.cir"], cwd=folder, capture_output=True, text=True, timeout=120
    )
    assert not re.search("error|singular", done.stdout + done.stderr, re.I), done.stdout + done.stderr
    head, _, body = (folder / "run.raw").read_bytes().partition(b"Binary:\n")
    names = re.findall(r"^\t\d+\t(\S+)", head.decode(), re.M)
    table = np.frombuffer(body, complex if b"Flags: complex" in head else float).reshape(-1, len(names))
    return dict(zip(names, table.T, strict=True))


def dense_gap(target, own, clearance=0.0):
    """The largest |own/target - 1| on a dense sweep in exact arithmetic, and denser at every resonance.

    Frequencies within `clearance` of an undamped resonance, relatively, are left out.
    """
    a, d, n, m = (
        fmpq_poly([fmpq(*c.as_integer_ratio()) for c in p[::-1]])
        for z in (target, own)
        for p in (z.numerator, z.denominator)
    )
    roots = [complex(root) for p in (a, d, n, m) for root, _ in p.complex_roots() if root != 0]
    sizes = np.abs(roots or [1])
    offsets = np.concatenate([np.linspace(0.02, 3, 30), np.geomspace(3, 1e8, 40)])
    omegas = [np.geomspace(sizes.min() / 1e5, sizes.max() * 1e5, 400)]
    omegas += [r.imag + sign * offsets * max(-r.real, 1e-14 * r.imag) for r in roots if r.imag > 0 for sign in (1, -1)]
    omegas = np.concatenate(omegas)
    for root in roots:
        if abs(root.real) < 1e-12 * root.imag:
            omegas = omegas[abs(omegas / root.imag - 1) > clearance]
    # |p(jw)|^2 is p(s) p(-s), a polynomial in s^2 = -w^2.
    top, bottom = (fmpq_poly((p * p(fmpq_poly([0, -1]))).coeffs()[::2]) for p in (n * d - a * m, a * m))
    squares = (-(fmpq(*omega.as_integer_ratio()) ** 2) for omega in omegas[omegas > 0].tolist())
    return max(float(arb(top(x)) / arb(bottom(x))) for x in squares) ** 0.5
