"""Connectivity, light enough for the paths that cannot afford to import NetworkX."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from typing import TypeVar

from netsynth.network.element import GROUND

Node = TypeVar("Node", bound=Hashable)


def components(edges: Iterable[tuple[Node, Node]]) -> list[list[Node]]:
    """The connected groups of nodes, each led by the node that the edges name first."""
    neighbours = defaultdict(list)
    for u, v in edges:
        neighbours[u].append(v)
        neighbours[v].append(u)
    seen: set[Node] = set()
    groups = []
    for start in neighbours:
        if start not in seen:
            seen.add(start)
            group = [start]
            for node in group:
                for other in neighbours[node]:
                    if other not in seen:
                        seen.add(other)
                        group.append(other)
            groups.append(group)
    return groups


def merged(shorts: Iterable[tuple[str, str]], preferred: Sequence[str] = ()) -> dict[str, str]:
    """The name that each shorted node goes by: 0 if it is tied to that, else a preferred one, else the first."""
    rank = {node: i for i, node in reversed(list(enumerate((GROUND, *preferred))))}
    names: dict[str, str] = {}
    for group in components(shorts):
        names |= dict.fromkeys(group, min(group, key=lambda node: rank.get(node, len(rank) + 1)))
    return names
