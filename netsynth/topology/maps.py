"""Dual, Inv and GDu (Wang and Chen 2021, Section 3), and series and parallel connection."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace
from functools import cache

from netsynth.errors import InputError
from netsynth.network.analogy import twin
from netsynth.network.element import GROUND, KINDS, Element
from netsynth.network.network import Network
from netsynth.rational.numbers import Value, reciprocal
from netsynth.topology.part import BRIDGE, MESH, PARALLEL, SERIES, Links, Part, assemble, bridge, join, numbered
from netsynth.topology.structure import decompose

_INVERTED = {"spring": "inerter", "inerter": "spring", "inductor": "capacitor", "capacitor": "inductor"}


def frequency_inverse(network: Network) -> Network:
    """Inv: the network with impedance Z(1/s). The graph stays; springs and inerters change places."""
    _require_two_terminal(network)
    elements = []
    for e in network.elements:
        kind, value, name = _inverted(e.kind, e.value, e.name)
        elements.append(Element(name, kind, e.nodes, value))
    if len({e.name for e in elements}) < len(elements):
        elements = [replace(new, name=old.name) for new, old in zip(elements, network.elements, strict=True)]
    return Network(tuple(elements), network.port, network.name)


def graph_dual(network: Network) -> Network:
    """GDu: the network with impedance 1/Z(1/s), on the dual graph. Raises InputError if it is not planar."""
    _require_two_terminal(network)
    return assemble(part_graph_dual(decompose(network)), network.port or (), network.name)


def dual(network: Network) -> Network:
    """Dual: the network with impedance 1/Z(s). Raises InputError if it is not planar."""
    return frequency_inverse(graph_dual(network))


def series(*networks: Network) -> Network:
    """The networks in series between a and b. Their elements are numbered afresh."""
    return _connect(SERIES, networks)


def parallel(*networks: Network) -> Network:
    """The networks in parallel between a and b. Their elements are numbered afresh."""
    return _connect(PARALLEL, networks)


def _connect(op: str, networks: tuple[Network, ...]) -> Network:
    if not networks:
        raise InputError("give at least one network to connect")
    for network in networks:
        _require_two_terminal(network)
    return assemble(numbered(join(op, *map(decompose, networks))))


def _require_two_terminal(network: Network) -> None:
    grounded = GROUND in network.nodes and GROUND not in (network.port or ())
    if network.couplings or grounded or any(e.kind == "mass" for e in network.elements):
        raise InputError("this needs a two-terminal network, with no masses, couplings or inner ties to node 0")


def _inverted(kind: str, value: Value, name: str) -> tuple[str, Value, str]:
    other = _INVERTED.get(kind, kind)
    if re.fullmatch(KINDS[kind].letter + "[0-9]+", name):
        name = KINDS[other].letter + name[1:]
    return other, reciprocal(value) if KINDS[kind].inverse != KINDS[other].inverse else value, name


def part_twin(part: Part) -> Part:
    """A Part's twin, with its elements numbered afresh as R1, L1, C1 or c1, k1, b1."""
    twins = (twin(e) for e in assemble(numbered(part)).elements)
    return numbered(part.map(lambda _: Part((e := next(twins)).kind, value=e.value)))


def part_inverse(part: Part) -> Part:
    """Inv of a Part."""

    def invert(leaf: Part) -> Part:
        kind, value, name = _inverted(leaf.op, leaf.value, leaf.name)
        return Part(kind, value=value, name=name)

    return part.map(invert)


def part_graph_dual(part: Part, flip: Callable[[Value], Value] = reciprocal) -> Part:
    """GDu of a Part. `flip` takes each value to its reciprocal."""
    if not part.parts:
        return part._replace(value=flip(part.value))
    parts = tuple(part_graph_dual(inner, flip) for inner in part.parts)
    if part.links == BRIDGE:
        px, py, xy, xq, yq = parts
        return bridge(px, xq, xy, py, yq)
    if part.op == MESH:
        return Part(MESH, parts, _dual_links(part.links))
    return Part(PARALLEL if part.op == SERIES else SERIES, parts)


@cache
def _dual_links(links: Links) -> Links:
    """Each link joins the two faces that its original parts; the faces beside the port are the terminals."""
    import networkx as nx

    planar, embedding = nx.check_planarity(nx.Graph([(0, 1), *links]))
    if not planar:
        raise InputError("the network has no dual: together with its port, its graph is not planar")
    face: dict[tuple[int, int], int] = {}
    for side in [(0, 1), (1, 0), *embedding.edges]:
        if side not in face:
            border: set[tuple[int, int]] = set()
            embedding.traverse_face(*side, mark_half_edges=border)
            face |= dict.fromkeys(border, len(set(face.values())))
    return tuple((face[u, v], face[v, u]) for u, v in links)
