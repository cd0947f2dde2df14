"""The impedance in terms of the element names.

By Kirchhoff's matrix-tree theorem Z is a ratio of two sums over spanning trees, of the products of their
admittances: above, the trees with the port's nodes as one, and below, those of the network itself. Each sum is a
determinant, taken here with one variable y for each admittance.
"""

from __future__ import annotations

import re
from typing import Any

from flint import fmpz_mpoly_ctx

from netsynth.errors import InputError
from netsynth.network.element import KINDS
from netsynth.network.equations import at_port
from netsynth.network.laws import branches, references
from netsynth.network.network import Network

MAX_ELEMENTS = 16


def symbolic_impedance(network: Network) -> Any:
    """The impedance in `s` and one symbol for each element, named as it is.

    Parameters
    ----------
    network : Network
        With a port. Its values play no part.

    Returns
    -------
    sympy.Expr
        In lowest terms, collected in powers of `s`.

    Raises
    ------
    InputError
        Past 16 elements, where the terms run into thousands, and for coupled inductors.

    Examples
    --------
    >>> import netsynth
    >>> parts = [netsynth.Element("c", "damper", ("a", "b"), 1), netsynth.Element("k", "spring", ("a", "b"), 1)]
    >>> netsynth.symbolic_impedance(netsynth.Network(parts, ("a", "b")))
    s/(c*s + k)
    """
    import sympy

    network, drive, _ = at_port(network)
    elements = network.elements
    if len(elements) > MAX_ELEMENTS or branches(network):
        raise InputError(f"a symbolic impedance takes at most {MAX_ELEMENTS} elements, and no coupled inductors")
    home = references(network, [drive], {})
    ring = fmpz_mpoly_ctx.get(("y", len(elements)))

    def trees(*grounded: str) -> Any:
        """Kirchhoff's sum over the spanning trees of the port's component, with these nodes as one."""
        nodes = [n for n in home if home[n] == home[drive.nodes[0]] and n not in grounded]
        signs = [[(n == e.ends[0]) - (n == e.ends[1]) for e in elements] for n in nodes]
        rows = [[sum(p * q * y for p, q, y in zip(u, v, ring.gens(), strict=True)) for v in signs] for u in signs]
        last = ring.constant(1)
        while rows:  # Bareiss's elimination, in which every division is exact
            (pivot, *top), *others = rows
            rows = [[(pivot * x - row[0] * t) / last for x, t in zip(row[1:], top, strict=True)] for row in others]
            last = pivot
        return last

    numerator, denominator = trees(*drive.nodes), trees(drive.nodes[1])
    common = numerator.gcd(denominator)
    kinds = [KINDS[e.kind] for e in elements]
    # Each term as the powers of s and of the values. The least of each is divided out, to clear the negative ones.
    sides = [
        [
            [sum(int(n) * k.power for n, k in zip(used, kinds, strict=True))]
            + [-int(n) if k.inverse else int(n) for n, k in zip(used, kinds, strict=True)]
            for used in (p / common).monoms()
        ]
        for p in (numerator, denominator)
    ]
    least = [min(column) for column in zip(*sides[0], *sides[1], strict=True)]
    s = sympy.Symbol("s")
    taken = {e.name for e in elements}
    # An element named s must not be taken for the frequency.
    renamed = next("s" + "_" * n for n in range(1, len(taken) + 2) if "s" + "_" * n not in taken)
    symbols = [s, *(sympy.Symbol(renamed if e.name == "s" else e.name) for e in elements)]
    top, bottom = (
        sympy.collect(
            sympy.Add(
                *(sympy.Mul(*(x ** (n - m) for x, n, m in zip(symbols, term, least, strict=True))) for term in side)
            ),
            s,
        )
        for side in sides
    )
    return top / bottom


def symbolic_latex(expression: Any) -> str:
    """LaTeX for such an expression. A name that is not plain is set as text, with its marks escaped."""
    import sympy

    def as_text(name: str) -> str:
        return r"\text{" + re.sub(r"[^A-Za-z0-9.+\-]", lambda mark: rf"\char{ord(mark[0])}{{}}", name) + "}"

    names = {x: as_text(x.name) for x in expression.free_symbols if not re.fullmatch(r"[A-Za-z]+_?[0-9]*", x.name)}
    return str(sympy.latex(expression, symbol_names=names))
