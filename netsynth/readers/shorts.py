"""Merging the nodes that wires, zeroed sources and zero values join."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from netsynth.network.element import GROUND
from netsynth.network.graph import components


def merged(shorts: Iterable[tuple[str, str]], preferred: Sequence[str] = ()) -> dict[str, str]:
    """The name that each shorted node goes by: 0 if it is tied to that, else a preferred one, else the first."""
    rank = {node: i for i, node in reversed(list(enumerate((GROUND, *preferred))))}
    names: dict[str, str] = {}
    for group in components(shorts):
        names |= dict.fromkeys(group, min(group, key=lambda node: rank.get(node, len(rank) + 1)))
    return names
