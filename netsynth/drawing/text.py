"""The room that words take on a drawing."""

from __future__ import annotations

import math
import warnings
from functools import lru_cache

from matplotlib.font_manager import FontProperties
from matplotlib.textpath import TextToPath

POINTS_PER_UNIT = 30
FONT = "DejaVu Sans"  # it comes with Matplotlib, so a layout is the same on every machine
FONT_SIZE = 9.5
LINE = 7 / 16  # the height of a line of text, in drawing units


@lru_cache(maxsize=4096)
def extent(text: str) -> tuple[float, float]:
    """The width and height of a label in drawing units, rounded up to sixteenths."""
    font, lines = FontProperties(family=FONT, size=FONT_SIZE), text.split("\n")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about glyphs that the font lacks
        width = max(TextToPath().get_text_width_height_descent(line, font, False)[0] for line in lines)
    return math.ceil(width / POINTS_PER_UNIT * 16) / 16, LINE * len(lines)
