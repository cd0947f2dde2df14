"""Laying out a long ladder as series arms with shunts to a return rail."""

from __future__ import annotations

from netsynth.drawing.blocks import LEAD, SPACE, block
from netsynth.drawing.sheet import Sheet
from netsynth.topology.part import PARALLEL, SERIES, Part, join

_FEWEST_ARMS = 6  # shorter ones, the paper's among them, read better nested


def arms(part: Part) -> list[tuple[str, Part]] | None:
    """The series and shunt arms from the port inward, or None if the part is no long ladder."""
    found: list[tuple[str, Part]] = []
    while part.op in (SERIES, PARALLEL):
        rest = part.parts[-1] if part.op == SERIES else max(reversed(part.parts), key=lambda p: p.size)
        others = list(part.parts)
        others.pop(max(i for i, p in enumerate(others) if p is rest))
        found += [(SERIES, join(SERIES, *others))] if part.op == SERIES else [(PARALLEL, p) for p in others]
        part = rest
    found.append((PARALLEL, part))
    small = all(arm.size <= 3 for _, arm in found)
    return found if small and len(found) >= _FEWEST_ARMS and sum(op == SERIES for op, _ in found) > 1 else None


def lay_out(ladder: list[tuple[str, Part]]) -> tuple[Sheet, complex]:
    """The drawing, with the first terminal at 0, and the second terminal's place below it."""
    pieces = [(op, block(arm, turned=op == PARALLEL)) for op, arm in ladder]
    clear = max(piece.down for op, piece in pieces if op == SERIES)
    rail = -1j * (clear + max(piece.length for op, piece in pieces if op == PARALLEL) + SPACE)
    sheet = Sheet()
    point, taken, feet = 0j, 0.0, [rail]
    for op, piece in pieces:
        if op == SERIES:
            point = sheet.place(piece, point)
            continue
        top = complex(max(point.real + SPACE, taken + piece.down + LEAD))
        sheet.wire(point, top, top - 1j * clear)
        sheet.wire(sheet.place(piece, top - 1j * clear, -1j), top + rail)
        point, taken = top, top.real + piece.up
        feet.append(top + rail)
    sheet.wire(*feet)
    return sheet, rail
