"""What the comments say in a SPICE file that netsynth wrote.

Its heading names the port and the scale. In a deck, all that drives and measures the network follows a line
`* bench:`, and the heading has a line `* tie A B` for each voltage source there that an impedance takes as a short.
"""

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
    had_bench: bool = False


def stated(text: str, path: Path) -> Stated:
    """Read the heading. It counts only while the file is still just the subcircuit or the deck that was written."""
    heading = re.match(r"\* .*, written by netsynth\n(?:\*.*\n)*", text)
    if not heading:
        return Stated(text)

    def pairs(word: str) -> list[tuple[str, str]]:
        return re.findall(rf"(?m)^\* {word} (\S+) (\S+)$", heading[0])

    port = next(iter(pairs("port")), None)
    text, bench, _ = text.partition("\n* bench:")
    if bench:
        warn(f"{path}: the deck's drive and meters, after its '* bench:' line, are not read")
        text += "".join(f"\nVtie.{i} {first} {second} 0" for i, (first, second) in enumerate(pairs("tie")))
    elif not re.search(r"(?m)^\.ends.*\s*\Z", text):
        return Stated(text)
    elif port and not re.match(rf"(\.options .*\n)?\.subckt \S+ {re.escape(' '.join(port))}\n", text[heading.end() :]):
        port = None
    return Stated(text, port, Scale(**settings(next(iter(pairs("scale")), ()), Scale._fields)), bool(bench))
