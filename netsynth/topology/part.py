"""Two-terminal networks as trees of series, parallel and mesh connections.

A Part is a Leaf, which is one element, or a Connection of smaller parts. Both are immutable, and both have the
methods below, so most code need not ask which it has.
"""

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


class Leaf(NamedTuple):
    """One element. A shape, which is a network without values, leaves `value` and `name` as they are."""

    kind: str
    value: Value = 1
    name: str = ""

    @property
    def op(self) -> None:
        """How its parts connect: it has none."""
        return None

    @property
    def parts(self) -> tuple[Part, ...]:
        return ()

    @property
    def size(self) -> int:
        return 1

    @property
    def series_parallel(self) -> bool:
        return True

    def leaves(self) -> list[Leaf]:
        return [self]

    def map(self, change: Callable[[Leaf], Part]) -> Part:
        return change(self)

    def with_values(self, values: Sequence[Value]) -> Part:
        return self._replace(value=values[0])

    def reversed(self) -> Part:
        return self

    def __str__(self) -> str:
        return self.name or KINDS[self.kind].letter


class Connection(NamedTuple):
    """Parts in series, in parallel, or on the arms of a mesh, which is any connection that is neither."""

    op: str  # SERIES, PARALLEL or MESH
    parts: tuple[Part, ...]
    links: Links = ()  # for a mesh, each part's two nodes; 0 and 1 are the terminals

    @property
    def size(self) -> int:
        """The number of elements."""
        return sum(part.size for part in self.parts)

    @property
    def series_parallel(self) -> bool:
        """Whether it holds no mesh."""
        return self.op != MESH and all(part.series_parallel for part in self.parts)

    def leaves(self) -> list[Leaf]:
        """The elements, left to right."""
        return [leaf for part in self.parts for leaf in part.leaves()]

    def map(self, change: Callable[[Leaf], Part]) -> Part:
        """The same connections, with each element changed."""
        return Connection(self.op, tuple(part.map(change) for part in self.parts), self.links)

    def with_values(self, values: Sequence[Value]) -> Part:
        """The same part, with these values from left to right."""
        supply = iter(values)
        return self.map(lambda leaf: Leaf(leaf.kind, next(supply), leaf.name))

    def reversed(self) -> Part:
        """The same part, seen from its other terminal."""
        if self.op == MESH:
            swap = {0: 1, 1: 0}
            return self._replace(links=tuple((swap.get(u, u), swap.get(v, v)) for u, v in self.links))
        parts = tuple(part.reversed() for part in self.parts)
        return self._replace(parts=parts[::-1] if self.op == SERIES else parts)

    def __str__(self) -> str:
        if self.op == MESH:
            return f"{'bridge' if self.links == BRIDGE else MESH}({', '.join(map(str, self.parts))})"
        return f" {self.op} ".join(f"({p})" if p.op in (SERIES, PARALLEL) else str(p) for p in self.parts)


Part: TypeAlias = Leaf | Connection


def join(op: str, *parts: Part) -> Part:
    """The parts in series or in parallel, with nested connections of the same sort flattened."""
    flat = tuple(inner for part in parts for inner in (part.parts if part.op == op else (part,)))
    return Connection(op, flat) if len(flat) > 1 else flat[0]


def bridge(*arms: Part) -> Part:
    """The bridge with terminals p, q and inner nodes x, y, from its arms p-x, p-y, x-y, x-q and y-q."""
    return Connection(MESH, arms, BRIDGE)


def numbered(part: Part) -> Part:
    """The part with its elements named c1, c2, k1 ... from left to right."""
    counts: Counter[str] = Counter()

    def name(leaf: Leaf) -> Part:
        counts[leaf.kind] += 1
        return leaf._replace(name=f"{KINDS[leaf.kind].letter}{counts[leaf.kind]}")

    return part.map(name)


def placed(part: Part) -> list[tuple[Leaf, int, int]]:
    """Each element with its two nodes, left to right. The terminals are 0 and 1."""
    fresh = count(2)

    def place(part: Part, start: int, end: int) -> Iterator[tuple[Leaf, int, int]]:
        if isinstance(part, Leaf):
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

    elements = (Element(leaf.name, leaf.kind, (label(u), label(v)), leaf.value) for leaf, u, v in placed(part))
    return Network(tuple(elements), tuple(port), name)
