"""Figures as SVG or PNG."""

from __future__ import annotations

import io
import warnings

import matplotlib
from matplotlib.figure import Figure

from netsynth.errors import warn

_MOST_PIXELS = 12_000  # along either side


def svg(figure: Figure, salt: str = "netsynth") -> str:
    """The <svg> element, with its words as text. The same figure always gives the same bytes."""
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": salt}):
        text = _saved(figure, "svg", 72, dict.fromkeys(("Creator", "Date", "Format", "Type"))).decode()
    return text[text.index("<svg") :].replace("'DejaVu Sans'", "'DejaVu Sans', Verdana, sans-serif")


def png(figure: Figure) -> bytes:
    """The PNG file's bytes."""
    return _saved(figure, "png", min(160, _MOST_PIXELS / max(figure.get_size_inches())), {"Software": None})


def _saved(figure: Figure, format: str, dpi: float, metadata: dict[str, None]) -> bytes:
    buffer = io.BytesIO()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        figure.savefig(buffer, format=format, dpi=dpi, metadata=metadata, facecolor="white")
    if format == "png" and any("Glyph" in str(warning.message) for warning in caught):
        warn("the font lacks some characters of the names, which show as boxes; an SVG file keeps them")
    return buffer.getvalue()
