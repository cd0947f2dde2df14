"""The 33 configurations of Theorems 2 and 3 (Figures 1 to 11)."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from functools import cache, partial
from typing import NamedTuple

from netsynth.errors import InputError, excerpt
from netsynth.network.network import Network
from netsynth.rational.numbers import Exact, Value, exact, fraction
from netsynth.synthesis.bicubic import bridges, series_parallel
from netsynth.synthesis.bicubic.notation import Bicubic, Branch
from netsynth.topology.maps import part_graph_dual, part_inverse
from netsynth.topology.part import PARALLEL, SERIES, Leaf, Part, assemble, bridge, join


class Family(NamedTuple):
    """A configuration a, the letters of its variants, and the lemma that covers them."""

    name: str
    variants: tuple[str, ...]
    part: Part
    number: int
    lemma: Callable[[Bicubic], Iterator[Branch]]

    def build(self, letter: str, values: Mapping[str, Exact]) -> Part:
        """Variant b (Dual), c (Inv) or d (GDu) of configuration a with these values."""
        part = self.part.map(lambda leaf: leaf._replace(value=values[leaf.name]))
        if letter in ("b", "d"):
            part = part_graph_dual(part, lambda value: 1 / value)
        return part_inverse(part) if letter in ("b", "c") else part


_s, _p = partial(join, SERIES), partial(join, PARALLEL)
c1, c2 = Leaf("damper", name="c1"), Leaf("damper", name="c2")
k1, k2 = Leaf("spring", name="k1"), Leaf("spring", name="k2")
b1, b2 = Leaf("inerter", name="b1"), Leaf("inerter", name="b2")
_TWO, _FOUR = ("a", "b"), ("a", "b", "c", "d")

FAMILIES = (
    Family("N1", _TWO, _p(c1, _s(c2, _p(k1, _s(k2, b1)))), 6, series_parallel.lemma_6),
    Family("N2", _FOUR, _p(c1, _s(b1, _p(k1, _s(c2, k2)))), 7, series_parallel.lemma_7),
    Family("N3", _FOUR, _p(c1, _s(k1, _p(b1, _s(c2, k2)))), 8, series_parallel.lemma_8),
    Family("N4", _FOUR, _p(c1, _s(k1, _p(c2, _s(k2, b1)))), 9, series_parallel.lemma_9),
    Family("N5", _FOUR, _p(_s(c1, k1), _s(c2, _p(k2, b1))), 10, series_parallel.lemma_10),
    Family("N6", _FOUR, _p(_s(c1, k1), _s(b1, _p(c2, k2))), 11, series_parallel.lemma_11),
    Family("N7", _FOUR, bridge(k1, c1, k2, b1, c2), 13, bridges.lemma_13),
    Family("N8", _TWO, bridge(c2, k1, k2, b1, c1), 14, bridges.lemma_14),
    Family("N9", _TWO, bridge(c1, k2, b1, k1, c2), 15, bridges.lemma_15),
    Family("N10", _TWO, bridge(k2, c1, c2, b1, k1), 16, bridges.lemma_16),
    Family("N11", ("",), bridge(k1, b2, c1, b1, k2), 17, bridges.lemma_17),
)


@cache
def shapes() -> dict[str, Part]:
    """Each configuration by name, with every value 1."""
    ones = {leaf.name: exact(1) for leaf in (c1, c2, k1, k2, b1, b2)}
    return {
        family.name + letter: family.build(letter, ones).map(lambda leaf: leaf._replace(value=fraction(leaf.value)))
        for family in FAMILIES
        for letter in family.variants
    }


CONFIGURATIONS = tuple(family.name + letter for family in FAMILIES for letter in family.variants)
"""The names of the paper's 33 configurations, "N1a" to "N11"."""


def configuration(name: str, values: Mapping[str, Value] | None = None) -> Network:
    """One of the paper's 33 five-element configurations.

    Parameters
    ----------
    name : str
        One of `CONFIGURATIONS`, "N1a" to "N11".
    values : mapping of str to number, optional
        By element name: dampers in N s/m, springs in N/m and inerters in kg. The others have the value 1.

    Returns
    -------
    Network
        The network, with its port on the nodes a and b.

    Raises
    ------
    InputError
        If there is no such configuration, or it has no such element.

    References
    ----------
    K. Wang and M. Z. Q. Chen, "Passive mechanical realizations of bicubic impedances with no more than five
    elements for inerter-based control design", J. Franklin Inst. 358(10), 2021, 5353-5385, Figures 1 to 11.

    Examples
    --------
    >>> import netsynth
    >>> print(netsynth.configuration("N11", {"c1": 0.5, "k1": 0.0625}).impedance())
    (16s^3 + 8s^2 + 13s + 2)/(8s^3 + 13s^2 + 2s + 1)
    """
    if name not in CONFIGURATIONS:
        raise InputError(f"{excerpt(name)} is not a configuration; they are {', '.join(CONFIGURATIONS)}")
    part, given = shapes()[name], values or {}
    if unknown := set(given) - {leaf.name for leaf in part.leaves()}:
        raise InputError(f"{name} is {part}, and has no element {excerpt(min(unknown))}")
    return assemble(part.map(lambda leaf: leaf._replace(value=given.get(leaf.name, leaf.value))), name=name)
