"""A schematic as plain geometry: symbols, wires and labels."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple


class Symbol(NamedTuple):
    """A symbol midway between two points, with its leads. Points are complex numbers x + iy."""

    kind: str
    name: str
    start: complex
    end: complex


class Label(NamedTuple):
    """Text centred on a point. It stays upright when its sheet is turned."""

    text: str
    centre: complex


@dataclass
class Sheet:
    """A drawing, or a piece of one. As a piece it runs from 0 to `length`, and reaches `up` and `down`."""

    length: float = 0
    up: float = 0
    down: float = 0
    symbols: list[Symbol] = field(default_factory=list)
    wires: list[tuple[complex, complex]] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)

    def wire(self, *points: complex) -> None:
        """A wire through these points. Wires join only at such points, never where they merely cross."""
        self.wires += [(a, b) for a, b in pairwise(map(_snapped, points)) if a != b]

    def place(self, piece: Sheet, origin: complex, direction: complex = 1) -> complex:
        """Copy a piece in, running from `origin` along `direction`. Gives its far end."""
        move: Callable[[complex], complex] = lambda point: _snapped(origin + direction * point)  # noqa: E731
        self.symbols += [s._replace(start=move(s.start), end=move(s.end)) for s in piece.symbols]
        self.wires += [(move(a), move(b)) for a, b in piece.wires]
        self.labels += [label._replace(centre=move(label.centre)) for label in piece.labels]
        return move(piece.length)

    def mark(self, kind: str, name: str, point: complex, direction: complex = -1j) -> None:
        """A symbol with one connection, such as a terminal or ground, that points along `direction`."""
        self.symbols.append(Symbol(kind, name, _snapped(point), _snapped(point + direction)))

    def junctions(self) -> list[complex]:
        """The points where three or more wires and leads meet."""
        ends = [point for wire in self.wires for point in wire]
        ends += [point for s in self.symbols if s.kind not in ONE_ENDED for point in (s.start, s.end)]
        ends += [s.start for s in self.symbols if s.kind in ("ground", "frame", "mass")]
        return [point for point, count in Counter(ends).items() if count > 2]


ONE_ENDED = ("terminal", "ground", "frame", "mass")


def _snapped(point: complex) -> complex:
    """Lengths are whole numbers of 1/1024, so that points which should meet are equal."""
    return complex(round(point.real * 1024), round(point.imag * 1024)) / 1024
