"""The words on a drawing, and the room that they take."""

from __future__ import annotations

import math
import warnings
from fractions import Fraction
from functools import lru_cache

from matplotlib.font_manager import FontProperties
from matplotlib.textpath import TextToPath

from netsynth.network.element import KINDS
from netsynth.rational.numbers import Value, show

POINTS_PER_UNIT = 30
FONT_SIZE = 9.5
LINE = 7 / 16  # the height of a line of text, in drawing units

_UNITS = {"N s/m": "N·s/m", "ohm": "Ω"}
_PREFIXES = dict(zip(range(-5, 5), ("f", "p", "n", "µ", "m", "", "k", "M", "G", "T"), strict=True))


def printable(name: str, limit: int = 32) -> str:
    """A name on one line, with its middle cut out if it is very long."""
    name = "".join(c if c.isprintable() else "?" for c in name)
    return name if len(name) <= limit else f"{name[: limit // 2 - 1]}…{name[-limit // 2 :]}"


def quantity(value: Value, kind: str) -> str:
    """A value with its unit, to four digits, with an SI prefix where engineers would use one."""
    unit = _UNITS.get(KINDS[kind].unit, KINDS[kind].unit)
    if isinstance(value, Fraction) and "/" in (text := show(value)) and len(text) <= 6:
        return f"{text} {unit}"
    rounded = float(f"{float(value):.4g}")
    power = math.floor(math.log10(rounded) / 3)
    if unit == "kg" or power not in _PREFIXES or 0.1 <= rounded < 1:
        return f"{rounded:.7g} {unit}"
    return f"{rounded / 1000.0**power:.4g} {_PREFIXES[power]}{unit}"


@lru_cache(maxsize=4096)
def extent(text: str) -> tuple[float, float]:
    """The width and height of a label in drawing units, rounded up to sixteenths."""
    font, lines = FontProperties(family="DejaVu Sans", size=FONT_SIZE), text.split("\n")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about glyphs that the font lacks
        width = max(TextToPath().get_text_width_height_descent(line, font, False)[0] for line in lines)
    return math.ceil(width / POINTS_PER_UNIT * 16) / 16, LINE * len(lines)
