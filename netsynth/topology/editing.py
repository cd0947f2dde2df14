"""Making a mechanical network smaller: merging like elements, and leaving one out."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from netsynth.network.element import Element
from netsynth.network.network import Network
from netsynth.rational.numbers import Value
from netsynth.topology.part import MESH, PARALLEL, Leaf, Part, assemble, join, numbered
from netsynth.topology.structure import decompose


def merged(part: Part) -> Part:
    """The part with like elements in series or in parallel made one."""
    if isinstance(part, Leaf):
        return part
    parts = [merged(inner) for inner in part.parts]
    if part.op == MESH:
        return part._replace(parts=tuple(parts))
    # A mechanical value is an admittance: values add in parallel, and their reciprocals in series.
    power = 1 if part.op == PARALLEL else -1
    parts = list(join(part.op, *parts).parts)
    alike: dict[str, list[Value]] = {}
    for leaf in parts:
        if isinstance(leaf, Leaf):
            alike.setdefault(leaf.kind, []).append(leaf.value)
    elements = (Leaf(kind, sum(value**power for value in values) ** power) for kind, values in alike.items())
    return join(part.op, *elements, *(p for p in parts if p.parts))


def carrying(elements: Sequence[Element], port: Sequence[str]) -> list[Element]:
    """The elements that lie on a path between the port's nodes. The others carry no force."""
    import networkx as nx

    # They are those that share a loop with the port itself.
    graph = nx.Graph([tuple(port), *(e.ends for e in elements)])
    live = next(block for block in nx.biconnected_components(graph) if set(port) <= block)
    return [e for e in elements if len(set(e.ends) & live) == 2]


def one_fewer(part: Part) -> Iterator[Part]:
    """The part with each element in turn left open, and made rigid, less whatever then carries no force."""
    network = assemble(numbered(part))
    port = network.port or ()
    for element in network.elements:
        opened = [e for e in network.elements if e is not element]
        options = [opened]
        # A terminal keeps its name when another node is tied to it.
        stays, goes = sorted(element.ends, key=lambda node: node not in port)
        if goes not in port:
            options.append([replace(e, nodes=tuple(stays if n == goes else n for n in e.nodes)) for e in opened])
        for elements in options:
            if live := carrying(elements, port):
                yield merged(decompose(Network(live, port)))
