"""Removing the elements that have run off to zero or infinity."""

from __future__ import annotations

from dataclasses import replace

from netsynth.design.tasks import Found, Search
from netsynth.network.network import Network
from netsynth.topology.part import MESH, PARALLEL, Part, assemble, join, numbered
from netsynth.topology.structure import decompose

NEGLIGIBLE = 2e-6  # an element stays only if the cost is worse than this, relatively, without it


def pruned(search: Search, found: Found, improve: bool) -> Found:
    """The network without any element that can be left open, or made rigid, at no cost.

    Without `improve` the cost must not fall either, so that the network stays in its class.
    """
    while found.part.size > 1:
        options = [_without(found.part, i, rigid) for i in range(found.part.size) for rigid in (False, True)]
        costs = [search.improve(part, ()) for part in options if part and search.limits.holds(part)]
        best = min(costs, key=lambda option: abs(option.cost - found.cost), default=None)
        if best and improve and best.cost < found.cost * 1.01:
            best = search.improve(best.part)
        change = best.cost / found.cost - 1 if best else 1
        if best is None or not (change if improve else abs(change)) <= NEGLIGIBLE:
            break
        found = best
    return found


def _without(part: Part, index: int, rigid: bool) -> Part | None:
    """The part with one element open or rigid, less whatever then carries no force. None if nothing is left."""
    import networkx as nx

    elements = list(assemble(numbered(part)).elements)
    stays, goes = sorted(elements.pop(index).ends)  # the terminals a and b sort before the inner nodes
    if rigid:
        if goes == "b":
            return None
        elements = [replace(e, nodes=tuple(stays if node == goes else node for node in e.nodes)) for e in elements]
    graph = nx.Graph([("a", "b"), *(e.ends for e in elements)])
    live = next(block for block in nx.biconnected_components(graph) if {"a", "b"} <= block)
    elements = [e for e in elements if len(set(e.nodes) & live) == 2]
    return _merged(decompose(Network(elements, ("a", "b")))) if elements else None


def _merged(part: Part) -> Part:
    """The part with like elements in series or in parallel made one."""
    if not part.parts:
        return part
    parts = [_merged(inner) for inner in part.parts]
    if part.op == MESH:
        return part._replace(parts=tuple(parts))
    power = 1 if part.op == PARALLEL else -1
    parts = list(join(part.op, *parts).parts)
    totals = {p.op: sum(q.value**power for q in parts if q.op == p.op) for p in parts if not p.parts}
    return join(
        part.op, *(Part(kind, value=total**power) for kind, total in totals.items()), *(p for p in parts if p.parts)
    )
