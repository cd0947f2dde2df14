"""draw(): a network's schematic, with no placement hints and no LaTeX."""

from __future__ import annotations

from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import Polygon

from netsynth.drawing import blocks, general, ladder
from netsynth.drawing.images import svg
from netsynth.drawing.sheet import ONE_ENDED, Label, Sheet, Symbol
from netsynth.drawing.symbols import HALF, STROKES, Stroke
from netsynth.drawing.text import FONT_SIZE, LINE, POINTS_PER_UNIT, extent, printable
from netsynth.errors import InputError
from netsynth.network.element import GROUND
from netsynth.network.network import Network
from netsynth.topology.structure import decompose

MAX_ELEMENTS = 300
_BORDER = 0.3


def draw(network: Network) -> Figure:
    """The schematic as a Matplotlib figure; `draw(network).savefig("x.svg")` writes it.

    Wires join only at a dot or a corner. Raises InputError past 300 elements.
    """
    sheet = lay_out(network)
    strokes = [[a, b] for a, b in sheet.wires] + [stroke for s in sheet.symbols for stroke in _strokes(s)]
    points = [point for stroke in strokes for point in stroke]
    points += [label.centre + side * complex(*extent(label.text)) / 2 for label in sheet.labels for side in (-1, 1)]
    left, right = min(p.real for p in points) - _BORDER, max(p.real for p in points) + _BORDER
    bottom, top = min(p.imag for p in points) - _BORDER, max(p.imag for p in points) + _BORDER
    for coupling in network.couplings[:40]:
        first, second = map(printable, coupling.inductors)
        text = f"{printable(coupling.name)} couples {first} and {second}: {float(coupling.value):.4g}"
        sheet.labels.append(Label(text, complex(left + _BORDER + extent(text)[0] / 2, bottom - LINE / 4)))
        right, bottom = max(right, left + 2 * _BORDER + extent(text)[0]), bottom - LINE
    figure = Figure(figsize=((right - left) * POINTS_PER_UNIT / 72, (top - bottom) * POINTS_PER_UNIT / 72))
    axes = figure.add_axes((0, 0, 1, 1), xlim=(left, right), ylim=(bottom, top))
    axes.set_axis_off()
    for symbol in sheet.symbols:
        if symbol.kind == "mass":
            axes.add_patch(Polygon(_pairs(_strokes(symbol)[1]), facecolor="0.85"))
    lines = LineCollection(
        list(map(_pairs, strokes)), colors="black", linewidths=1.1, capstyle="round", joinstyle="round"
    )
    axes.add_collection(lines, autolim=False)
    dots = sheet.junctions()
    axes.plot([p.real for p in dots], [p.imag for p in dots], "o", color="black", markersize=3.5)
    for text, centre in sheet.labels:
        axes.text(
            centre.real,
            centre.imag,
            text,
            ha="center",
            va="center",
            family="DejaVu Sans",
            size=FONT_SIZE,
            color="black",
            parse_math=False,
            usetex=False,
        )
    return figure


def notebook_svg(network: Network) -> str | None:
    """The schematic for Jupyter, or None if the network is too large to draw."""
    return svg(draw(network)) if len(network.elements) <= MAX_ELEMENTS else None


def lay_out(network: Network) -> Sheet:
    """The geometry: in journal style for a two-terminal network of series, parallel and bridge connections."""
    if len(network.elements) > MAX_ELEMENTS:
        raise InputError(f"drawings stop at {MAX_ELEMENTS} elements, and this network has {len(network.elements)}")
    port = network.port or ()
    grounded = any(e.kind == "mass" for e in network.elements) or (GROUND in network.nodes and GROUND not in port)
    try:
        part = None if grounded or network.drive or network.couplings else decompose(network)
    except InputError:
        part = None
    if part is None or not blocks.can_lay_out(part):
        return general.lay_out(network)
    if arms := ladder.arms(part):
        (sheet, end), far_side = ladder.lay_out(arms), -1
    else:
        sheet, far_side = Sheet(), 1
        end = sheet.place(blocks.block(part), 0)
    for node, point, side in ((port[0], 0j, -1), (port[1], end, far_side)):
        sheet.mark("terminal", node, point, side)
        sheet.labels.append(Label(printable(node), point + side * (0.35 + extent(printable(node))[0] / 2)))
    return sheet


def _strokes(symbol: Symbol) -> list[Stroke]:
    direction = (symbol.end - symbol.start) / abs(symbol.end - symbol.start)
    origin = symbol.start if symbol.kind in ONE_ENDED else (symbol.start + symbol.end) / 2
    body = [[origin + direction * point for point in stroke] for stroke in STROKES[symbol.kind]]
    if symbol.kind in ONE_ENDED:
        return body
    return [*body, [symbol.start, origin - direction * HALF], [origin + direction * HALF, symbol.end]]


def _pairs(stroke: Stroke) -> list[tuple[float, float]]:
    return [(point.real, point.imag) for point in stroke]
