"""Running a deck in Gnucap."""

from __future__ import annotations

import re
import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np

from netsynth.checks.result import GaveUp, TooLarge
from netsynth.errors import ToolMissingError
from netsynth.numerics.arrays import Complexes, Floats

_TIMEOUT = 30
_MAX_LINES = 20_000
_EXPONENTS = {"f": -15, "p": -12, "n": -9, "u": -6, "m": -3, "K": 3, "Meg": 6, "G": 9, "T": 12}
_NUMBER = re.compile(r"(-?[0-9]*\.[0-9]*(?:E[+-]?[0-9]+)?)(Meg|[fpnumKGT])?")
# Left at their defaults, these round small results to zero and put a leak across every element.
_OPTIONS = ".options numdgt=17 floor=1e-300 vfloor=1e-300 roundofftol=1e-17 gmin=1e-100 pivtol=1e-300"


def run(deck: str) -> tuple[Floats, Complexes]:
    """The frequencies or times of the deck's analysis, and a row for each node on its .print line."""
    program = shutil.which("gnucap")
    if program is None:
        raise ToolMissingError("install it with: sudo apt install gnucap gnucap-default-plugins0")
    if deck.count("\n") > _MAX_LINES:
        raise TooLarge(f"Gnucap would take minutes on more than {_MAX_LINES} lines")
    title, _, body = deck.partition("\n")
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "deck.cir").write_text(f"{title}\n{_OPTIONS}\n{body}")
        try:
            output = subprocess.run(
                [program, "-b", "deck.cir"],
                cwd=folder,
                stdin=subprocess.DEVNULL,
                capture_output=True,
                text=True,
                errors="replace",
                timeout=_TIMEOUT,
            ).stdout
        except subprocess.TimeoutExpired:
            raise GaveUp(f"no result in {_TIMEOUT} s") from None
    rows = []
    for line in output.splitlines():
        matches = [_NUMBER.fullmatch(word) for word in line.split()]
        if len(matches) > 1 and all(matches):
            rows.append([float(m[1] + (f"e{_EXPONENTS[m[2]]}" if m[2] else "")) for m in matches if m])
    if len({len(row) for row in rows}) != 1:
        raise GaveUp(" ".join(output.split())[-200:])
    table = np.array(rows).T
    return table[0], table[1::2] + 1j * table[2::2] if ".print ac" in deck else table[1:].astype(complex)
