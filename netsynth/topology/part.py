"""Two-terminal networks as trees of series, parallel and mesh connections."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import count, pairwise
from typing import NamedTuple, TypeAlias

from netsynth.network.element import KINDS, Element
from netsynth.network.network import Network
from netsynth.rational.numbers import Value

Links: TypeAlias = tuple[tuple[int, int], ...]

SERIES, PARALLEL, MESH = "+", "|", "mesh"
BRIDGE: Links = ((0, 2), (0, 3), (2, 3), (2, 1), (3, 1))  # p-x, p-y, x-y, x-q, y-q


class Part(NamedTuple):
    """An element, if `op` is a kind, or a connection of smaller parts.

    A mesh is any connection that is neither series nor parallel: `links` gives each part's two
    nodes, where 0 and 1 are the terminals.
    """

    op: str
    parts: tuple[Part, ...] = ()
    links: Links = ()
    value: Value = 1
    name: str = ""

    def leaves(self) -> list[Part]:
        """The elements, left to right."""
        return [leaf for part in self.parts for leaf in part.leaves()] if self.parts else [self]

    @property
    def size(self) -> int:
        """The number of elements."""
        return sum(part.size for part in self.parts) or 1

    @property
    def series_parallel(self) -> bool:
        """Whether it holds no mesh."""
        return self.op != MESH and all(part.series_parallel for part in self.parts)

    def map(self, change: Callable[[Part], Part]) -> Part:
        """The same connections, with each element changed."""
        return self._replace(parts=tuple(p.map(change) for p in self.parts)) if self.parts else change(self)

    def with_values(self, values: Sequence[Value]) -> Part:
        """The same part, with these values from left to right."""
        supply = iter(values)
        return self.map(lambda leaf: leaf._replace(value=next(supply)))

    def reversed(self) -> Part:
        """The same part, seen from its other terminal."""
        if self.op == MESH:
            swap = {0: 1, 1: 0}
            return self._replace(links=tuple((swap.get(u, u), swap.get(v, v)) for u, v in self.links))
        parts = tuple(part.reversed() for part in self.parts)
        return self._replace(parts=parts[::-1] if self.op == SERIES else parts)

    def __str__(self) -> str:
        if not self.parts:
            return self.name or KINDS[self.op].letter
        if self.op == MESH:
            return f"{'bridge' if self.links == BRIDGE else MESH}({', '.join(map(str, self.parts))})"
        return f" {self.op} ".join(f"({p})" if p.op in (SERIES, PARALLEL) else str(p) for p in self.parts)


def leaf(kind: str, value: Value = 1, name: str = "") -> Part:
    """One element."""
    return Part(kind, value=value, name=name)


def join(op: str, *parts: Part) -> Part:
    """The parts in series or in parallel, with nested connections of the same sort flattened."""
    flat = tuple(inner for part in parts for inner in (part.parts if part.op == op else (part,)))
    return Part(op, flat) if len(flat) > 1 else flat[0]


def bridge(*arms: Part) -> Part:
    """The bridge with terminals p, q and inner nodes x, y, from its arms p-x, p-y, x-y, x-q and y-q."""
    return Part(MESH, arms, BRIDGE)


def numbered(part: Part) -> Part:
    """The part with its elements named c1, c2, k1 ... from left to right."""
    counts: Counter[str] = Counter()

    def name(leaf: Part) -> Part:
        counts[leaf.op] += 1
        return leaf._replace(name=f"{KINDS[leaf.op].letter}{counts[leaf.op]}")

    return part.map(name)


def placed(part: Part) -> list[tuple[Part, int, int]]:
    """Each element with its two nodes, left to right. The terminals are 0 and 1."""
    fresh = count(2)

    def place(part: Part, start: int, end: int) -> Iterator[tuple[Part, int, int]]:
        if not part.parts:
            yield part, start, end
            return
        if part.op == SERIES:
            spans = list(pairwise([start, *(next(fresh) for _ in part.parts[1:]), end]))
        elif part.op == PARALLEL:
            spans = [(start, end)] * len(part.parts)
        else:
            nodes = [start, end, *(next(fresh) for _ in range(max(map(max, part.links)) - 1))]
            spans = [(nodes[u], nodes[v]) for u, v in part.links]
        for inner, span in zip(part.parts, spans, strict=True):
            yield from place(inner, *span)

    return list(place(part, 0, 1))


def assemble(part: Part, port: Sequence[str] = ("a", "b"), name: str = "network") -> Network:
    """The Network of a part whose elements have names. Inner nodes are x1, x2 ..."""
    prefix = "x"
    while any(node.startswith(prefix) and node[len(prefix) :].isdigit() for node in port):
        prefix += "x"

    def label(node: int) -> str:
        return port[node] if node < 2 else f"{prefix}{node - 1}"

    elements = (Element(leaf.name, leaf.op, (label(u), label(v)), leaf.value) for leaf, u, v in placed(part))
    return Network(tuple(elements), tuple(port), name)
