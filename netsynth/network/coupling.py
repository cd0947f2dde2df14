"""The inductance matrices of coupled inductors.

Entry (i, j) is k[i][j] * sqrt(L[i] * L[j]), where k holds the coupling factors and has ones on its diagonal. The
inductors are passive if and only if k is positive semidefinite.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from flint import fmpq_mat

from netsynth.errors import InputError, excerpt
from netsynth.network.element import Element
from netsynth.network.graph import components
from netsynth.rational.numbers import Exact, exact, shorten, square_root

if TYPE_CHECKING:
    from netsynth.network.network import Network

MAX_COUPLED = 100  # the exact test of passivity takes seconds at this size
_TURNS_BITS = 80  # of an irrational turns ratio: far finer than a double, yet short enough for exact work


class Block(NamedTuple):
    """Inductors that are coupled to one another, and their inductance matrix."""

    inductors: list[Element]
    matrix: list[list[Exact]]


def inductance_blocks(network: Network) -> list[Block]:
    """One Block for each group of coupled inductors. Raises InputError for couplings that are not passive.

    It is the turns ratios that are rounded, not the entries, so that a perfect coupling stays perfect.
    """
    factors: dict[frozenset[str], Exact] = {}
    for coupling in network.couplings:
        for name in coupling.inductors:
            if network.element(name).kind != "inductor":
                raise InputError(f"coupling {excerpt(coupling.name)} names {excerpt(name)}, not an inductor")
        if frozenset(coupling.inductors) in factors:
            raise InputError(f"coupling {excerpt(coupling.name)} couples two inductors a second time")
        factors[frozenset(coupling.inductors)] = exact(coupling.value)
    blocks = []
    for names in components((k.inductors[0], k.inductors[1]) for k in network.couplings):
        if len(names) > MAX_COUPLED:
            raise InputError(f"more than {MAX_COUPLED} inductors are coupled in one group")
        k = [[1 if p == q else factors.get(frozenset((p, q)), 0) for q in names] for p in names]
        # A symmetric matrix has no negative eigenvalue just when det(x + k) has no negative coefficient.
        if any(c < 0 for c in (-fmpq_mat(k)).charpoly().coeffs()):
            raise InputError(f"the couplings of {', '.join(names)} are not passive: they could give out energy")
        inductors = [network.element(name) for name in names]
        first = exact(inductors[0].value)
        turns = [shorten(square_root(exact(e.value) / first, _TURNS_BITS + 20), _TURNS_BITS) for e in inductors]
        size = range(len(names))
        blocks.append(Block(inductors, [[first * turns[i] * turns[j] * k[i][j] for j in size] for i in size]))
    return blocks
