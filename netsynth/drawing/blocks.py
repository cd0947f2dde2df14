"""Laying out series, parallel and bridge connections, as journals draw them."""

from __future__ import annotations

from itertools import pairwise

from netsynth.drawing.sheet import Label, Sheet, Symbol
from netsynth.drawing.symbols import HALF, HEIGHT
from netsynth.drawing.text import extent, printable, quantity
from netsynth.topology.part import BRIDGE, MESH, PARALLEL, SERIES, Part

LEAD = 0.5
SPACE = 0.25


def can_lay_out(part: Part) -> bool:
    """Whether its only meshes are bridges."""
    return (part.op != MESH or part.links == BRIDGE) and all(map(can_lay_out, part.parts))


def block(part: Part, turned: bool = False) -> Sheet:
    """A part running left to right. With `turned`, its labels get the room that they need once it runs down."""
    if part.op == SERIES:
        return _series([block(p, turned) for p in part.parts])
    if part.op == PARALLEL:
        return _parallel([block(p, turned) for p in part.parts])
    if part.op == MESH:
        return _bridge(*(block(p, turned != (i == 2)) for i, p in enumerate(part.parts)))
    return labelled(part.op, part.name, caption(part), turned)


def caption(leaf: Part) -> str:
    """An element's name over its value."""
    return f"{printable(leaf.name)}\n{quantity(leaf.value, leaf.op)}"


def labelled(kind: str, name: str, text: str, turned: bool, backward: bool = False) -> Sheet:
    """One symbol with its label above it, or to its right once it is turned."""
    along, across = extent(text)[:: -1 if turned else 1]
    length = max(2 * HALF + 2 * SPACE, along) + 2 * SPACE
    gap = HEIGHT + (0.1875 if turned else 0.0625)
    symbol = Symbol(kind, name, *((length, 0) if backward else (0, length)))
    return Sheet(length, gap + across, HEIGHT, [symbol], [], [Label(text, complex(length / 2, gap + across / 2))])


def _series(pieces: list[Sheet]) -> Sheet:
    sheet = Sheet(sum(p.length for p in pieces), max(p.up for p in pieces), max(p.down for p in pieces))
    point = 0j
    for piece in pieces:
        point = sheet.place(piece, point)
    return sheet


def _between(sheet: Sheet, piece: Sheet, start: complex, end: complex) -> None:
    """The piece midway between two points, wired to both."""
    direction = (end - start) / abs(end - start)
    origin = (start + end - piece.length * direction) / 2
    sheet.wire(start, origin)
    sheet.wire(sheet.place(piece, origin, direction), end)


def _rails(sheet: Sheet, heights: list[float]) -> None:
    """The two upright wires that join rows at these heights, and the leads to them."""
    for outer, inner in ((0, LEAD), (sheet.length, sheet.length - LEAD)):
        sheet.wire(outer, inner)
        sheet.wire(*(complex(inner, y) for y in sorted({0, *heights})))


def _parallel(pieces: list[Sheet]) -> Sheet:
    heights = [0.0]
    for above, below in pairwise(pieces):
        heights.append(heights[-1] - above.down - 1.5 * SPACE - below.up)
    # With an odd number of rows the leads meet the middle one, so that no junction sits just beside another.
    middle = heights[len(pieces) // 2] if len(pieces) % 2 else heights[-1] / 2
    middle = next((y for y in heights if abs(y - middle) < LEAD), middle)
    heights = [y - middle for y in heights]
    sheet = Sheet(max(p.length for p in pieces) + 2 * LEAD, heights[0] + pieces[0].up, pieces[-1].down - heights[-1])
    for piece, y in zip(pieces, heights, strict=True):
        _between(sheet, piece, complex(LEAD, y), complex(sheet.length - LEAD, y))
    _rails(sheet, heights)
    return sheet


def _bridge(px: Sheet, py: Sheet, xy: Sheet, xq: Sheet, yq: Sheet) -> Sheet:
    """Two rows, with the middle arm running down between them."""
    below_top, above_bottom = max(px.down, xq.down), max(py.up, yq.up)
    half = (below_top + xy.length + above_bottom) / 2
    middle = LEAD + max(px.length, py.length, xy.down + SPACE)
    length = middle + max(xq.length, yq.length, xy.up + SPACE) + LEAD
    sheet = Sheet(length, half + max(px.up, xq.up), half + max(py.down, yq.down))
    for left, right, y in ((px, xq, half), (py, yq, -half)):
        _between(sheet, left, complex(LEAD, y), complex(middle, y))
        _between(sheet, right, complex(middle, y), complex(length - LEAD, y))
    top = complex(middle, half - below_top)
    sheet.wire(complex(middle, half), top)
    sheet.wire(sheet.place(xy, top, -1j), complex(middle, -half))
    _rails(sheet, [half, -half])
    return sheet
