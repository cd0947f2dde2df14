"""What the comments say in a SPICE file that netsynth wrote."""

from __future__ import annotations

import re
from pathlib import Path
from typing import NamedTuple

from netsynth.errors import warn
from netsynth.network.network import Scale
from netsynth.readers.ports import Port
from netsynth.readers.waveform import settings


class Stated(NamedTuple):
    """The text without any test bench, and the port and scale of its heading."""

    text: str
    port: Port = None
    scale: Scale = Scale()


def stated(text: str, path: Path) -> Stated:
    """Read the heading. It counts only while the file is still just the subcircuit or the deck that was written."""
    heading = re.match(r"\* .*, written by netsynth\n(?:\*.*\n)*", text)
    if not heading:
        return Stated(text)
    port, scale = (re.search(rf"(?m)^\* {word} (\S+) (\S+)$", heading[0]) for word in ("port", "scale"))
    text, bench, _ = text.partition("\n* bench:")
    if bench:
        warn(f"{path}: the deck's drive and meters, after its '* bench:' line, are not read")
    elif not re.search(r"(?m)^\.ends.*\s*\Z", text):
        return Stated(text)
    elif port and not re.match(rf"\.subckt \S+ {re.escape(port[1])} {re.escape(port[2])}\n", text[heading.end() :]):
        port = None
    return Stated(
        text, port.groups() if port else None, Scale(**settings(scale.groups(), Scale._fields)) if scale else Scale()
    )
