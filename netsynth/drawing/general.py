"""Laying out any graph. Nodes stand in a row as upright wires, with the branches between them in
tiers, and whatever goes to node 0 hangs below."""

from __future__ import annotations

from collections import defaultdict
from itertools import accumulate, combinations
from typing import NamedTuple

import networkx as nx

from netsynth.drawing.blocks import LEAD, SPACE, block, caption, labelled
from netsynth.drawing.sheet import Label, Sheet
from netsynth.drawing.text import LINE, extent, printable
from netsynth.network.drive import QUANTITIES
from netsynth.network.element import GROUND
from netsynth.network.network import Network
from netsynth.topology.part import PARALLEL, SERIES, Part, join

_HEADROOM = 1.125  # above a node's top end, for its name and terminal
_SEARCHED_NODES = 14


class _Branch(NamedTuple):
    """A subnetwork from `start` to `end`. A `symbol` is drawn in place of the part, and shows its direction."""

    start: str
    end: str
    part: Part
    symbol: tuple[str, str] | None = None  # its kind and label

    def sheet(self, start: str, turned: bool) -> Sheet:
        if self.symbol:
            return labelled(self.symbol[0], self.part.name, self.symbol[1], turned, backward=start != self.start)
        return block(self.part if start == self.start else self.part.reversed(), turned)


def lay_out(network: Network) -> Sheet:
    """The drawing of any network, with its drive."""
    branches = _branches(network)
    spanning = [b for b in branches if GROUND not in b[:2] and b.start != b.end]
    nodes = _order(network, branches, spanning)
    feet = [
        _foot(node, [b for b in branches if node in b[:2] and b not in spanning], network.mechanical) for node in nodes
    ]
    place = {node: i for i, node in enumerate(nodes)}
    spans = [(min(place[b.start], place[b.end]), max(place[b.start], place[b.end]), b) for b in spanning]
    pieces = sorted(((i, j, b.sheet(nodes[i], False)) for i, j, b in spans), key=lambda p: (p[1] - p[0], p[0]))
    margins = [max(SPACE, extent(printable(node))[0] / 2) for node in nodes]
    widths = [max(foot.length + 1, margins[i] + margins[i + 1] + LEAD) for i, foot in enumerate(feet[:-1])]
    for i, _, piece in pieces:
        widths[i] = max(widths[i], margins[i] + piece.length + margins[i + 1])
    xs = list(accumulate(widths, initial=0.0))
    sheet = Sheet()
    levels: list[set[float]] = [{0.0} for _ in nodes]
    floor = -LEAD
    for (i, j, piece), y in zip(pieces, _tiers(pieces, [bool(foot.symbols) for foot in feet]), strict=True):
        origin = complex(xs[i] + margins[i] + (widths[i] - margins[i] - margins[i + 1] - piece.length) / 2, y)
        sheet.wire(complex(xs[i], y), origin)
        sheet.wire(sheet.place(piece, origin), complex(xs[j], y))
        levels[i].add(y)
        levels[j].add(y)
        floor = min(floor, y - piece.down - SPACE)
    for node, x, foot, heights in zip(nodes, xs, feet, levels, strict=False):
        if not any(point == x for wire in sheet.wires for point in wire) and len(heights) > 1:
            heights.remove(0.0)
        top = max(heights) + 0.375 * (node in (network.port or ()))
        sheet.wire(*(complex(x, y) for y in sorted({top, *heights, *([floor] if foot.symbols else [])})))
        sheet.place(foot, complex(x, floor))
        _name(sheet, node, complex(x, top), node in (network.port or ()))
    point = complex(xs[-1] + (feet[-1].length + margins[-1] if nodes else 0) + 1, 0)
    idle = [b for b in branches if b.start == b.end == GROUND]
    if idle or GROUND in (network.port or ()):
        sheet.mark("frame" if network.mechanical else "ground", GROUND, point)
    if idle:
        sheet.wire(point, point + 1.25)
        sheet.place(_foot(GROUND, idle, network.mechanical), point + 1.25)
    if GROUND in (network.port or ()):
        sheet.wire(point, point + 0.375j)
        _name(sheet, GROUND, point + 0.375j, True)
    return sheet


def _name(sheet: Sheet, node: str, point: complex, terminal: bool) -> None:
    if terminal:
        sheet.mark("terminal", node, point, 1j)
    sheet.labels.append(Label(printable(node), point + 1j * (LINE / 2 + 0.0625 + 0.1875 * terminal)))


def _branches(network: Network) -> list[_Branch]:
    """The elements and the drive, with those in series or in parallel merged."""
    coupled = {name for coupling in network.couplings for name in coupling.inductors}
    apart, plain = [], []
    for e in network.elements:
        leaf = Part(e.kind, value=e.value, name=e.name)
        if e.name in coupled or e.kind == "mass" or e.ends[0] == e.ends[1]:
            apart.append(_Branch(*e.ends, leaf, ("winding" if e.name in coupled else e.kind, caption(leaf))))
        else:
            plain.append(_Branch(*e.ends, leaf))
    if drive := network.drive:
        kind = "through" if QUANTITIES[drive.quantity].through or network.mechanical else "across"
        apart.insert(0, _Branch(drive.nodes[0], drive.nodes[1], Part(kind), (kind, f"{drive.quantity}\ndrive")))
    fixed = {GROUND, *(network.port or ()), *(node for b in apart for node in b[:2])}
    fixed |= {node for output in network.outputs for node in (output.of, output.reference or GROUND)}
    while merger := _next_merger(plain, fixed):
        plain = [merger[2] if b is merger[0] else b for b in plain if b is not merger[1]]
    return apart + plain


def _next_merger(branches: list[_Branch], fixed: set[str]) -> tuple[_Branch, _Branch, _Branch] | None:
    def leaving(branch: _Branch, node: str) -> tuple[Part, str]:
        return (branch.part, branch.end) if branch.start == node else (branch.part.reversed(), branch.start)

    seen: dict[frozenset[str], _Branch] = {}
    at: dict[str, list[_Branch]] = defaultdict(list)
    for branch in branches:
        first = seen.setdefault(frozenset(branch[:2]), branch)
        if first is not branch:
            return (first, branch, first._replace(part=join(PARALLEL, first.part, leaving(branch, first.start)[0])))
        at[branch.start].append(branch)
        at[branch.end].append(branch)
    for node, pair in at.items():
        if len(pair) == 2 and node not in fixed:
            (one, start), (other, end) = (leaving(branch, node) for branch in pair)
            return pair[0], pair[1], _Branch(start, end, join(SERIES, one.reversed(), other))
    return None


def _order(network: Network, branches: list[_Branch], spanning: list[_Branch]) -> list[str]:
    """The nodes left to right, with few branches that cross and short ones, and the driven end first."""
    graph = nx.Graph()
    graph.add_nodes_from(node for b in branches for node in b[:2] if node != GROUND)
    graph.add_edges_from(b[:2] for b in spanning)
    names = list(graph)  # numbers order the same way in every run, which sets of names do not
    order = [names[i] for i in nx.utils.cuthill_mckee_ordering(nx.convert_node_labels_to_integers(graph))]

    def cost(nodes: list[str]) -> int:
        spans = [sorted((nodes.index(u), nodes.index(v))) for u, v in graph.edges]
        crossings = sum(a < c < b < d or c < a < d < b for (a, b), (c, d) in combinations(spans, 2))
        return 4 * crossings + sum(b - a for a, b in spans)

    while 2 < len(order) <= _SEARCHED_NODES:
        rests = [(node, [other for other in order if other != node]) for node in order]
        best = min(([*rest[:i], node, *rest[i:]] for node, rest in rests for i in range(len(order))), key=cost)
        if cost(best) >= cost(order):
            break
        order = best
    first = next(
        (node for node in (network.drive.nodes if network.drive else network.port or ()) if node in order), None
    )
    return order[::-1] if first and 2 * order.index(first) >= len(order) else order


def _tiers(pieces: list[tuple[int, int, Sheet]], has_foot: list[bool]) -> list[float]:
    """The height of each branch, shortest first: above all that it spans, or below if that avoids a crossing."""
    tops, bottoms = [0.0] * len(has_foot), [0.0] * len(has_foot)
    placed: dict[bool, list[tuple[int, int]]] = {True: [], False: []}
    heights = []
    for i, j, piece in pieces:
        crossings = {side: sum(a < i < b < j or i < a < j < b for a, b in placed[side]) for side in placed}
        above = crossings[True] <= crossings[False] + sum(has_foot[i + 1 : j])
        if j == i + 1 and not tops[i]:
            y = 0.0
        elif above:
            y = max(_HEADROOM, *tops[i:j]) + SPACE + piece.down
        else:
            y = min(-LEAD, *bottoms[i:j]) - SPACE - piece.up
        for gap in range(i, j):
            tops[gap], bottoms[gap] = (max(tops[gap], y + max(piece.up, _HEADROOM)), min(bottoms[gap], y - piece.down))
        placed[above].append((i, j))
        heights.append(y)
    return heights


def _foot(node: str, branches: list[_Branch], mechanical: bool) -> Sheet:
    """A node's masses, loops and branches to node 0, side by side below the origin and to its right."""
    sheet = Sheet()
    stops: list[float] = []
    for branch in branches:
        if branch.part.op == "mass":
            x = sheet.length + 0.5 * bool(stops)
            width = extent(text := caption(branch.part))[0]
            sheet.wire(x, x - 0.25j)
            sheet.mark("mass", branch.part.name, x - 0.25j)
            sheet.labels.append(Label(text, complex(x + 0.6875 + width / 2, -0.875)))
            sheet.length = x + 0.6875 + width + SPACE
        else:
            piece = branch.sheet(node, turned=True)
            x = sheet.length + piece.down * (bool(stops) or piece.down > LEAD)
            end = sheet.place(piece, x, -1j)
            sheet.length = x + piece.up + SPACE
            if branch.start == branch.end:
                sheet.wire(end, complex(sheet.length, end.imag), sheet.length)
                stops.append(sheet.length)
                sheet.length += SPACE
            else:
                sheet.mark("frame" if mechanical else "ground", GROUND, end)
        stops.append(x)
    sheet.wire(*sorted({0, *stops}))
    return sheet
