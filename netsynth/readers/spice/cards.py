"""From the text of one file to its logical lines, which SPICE calls cards."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from netsynth.errors import InputError
from netsynth.readers.place import at
from netsynth.readers.spice.values import PLAIN

_NODE = r"[\w./+\-#\[\]<>:]++"
# Many plain "R1 a b 4.7k" lines in a row are taken in one piece, and never looked at one by one.
_RUN = re.compile(rf"(?:[RLCrlc][\w.]*+[ \t]++{_NODE}[ \t]++{_NODE}[ \t]++{PLAIN}[ \t]*+\n(?=[RLCrlc])){{20,}}+", re.A)
_COMMENT = re.compile(r";.*|(?:^|\s)(?:\$(?:\s.*|$)|//.*)")
# Where no node can stand, $ starts a comment even with no blank after it.
_WITHOUT_NODES = re.compile(r"(?i)^(\.(?:para|func|model|temp|opt|tran|ac\b).*?)\s\$.*")
_BLOCKS = {".control": ".endc", ".aliases": ".endaliases"}  # whose lines look like elements, but are none


class Card(NamedTuple):
    """One logical line, or with `run` a block of plain R, L and C lines.

    A command for ngspice's interpreter, from a .control block or a *# line, has the keyword *#.
    """

    text: str
    file: Path
    line: int
    run: bool = False

    @property
    def place(self) -> str:
        return f"{self.file}, line {self.line}"

    @property
    def keyword(self) -> str:
        return self.text[:80].split(None, 1)[0].lower()

    @property
    def letter(self) -> str:
        """The kind of element, in lower case; a dot for a command."""
        return self.text[0].lower()

    def lines(self) -> Iterator[Card]:
        """The lines of a run."""
        return (Card(text, self.file, self.line + i) for i, text in enumerate(self.text.splitlines()))


def cards_of(text: str, path: Path) -> Iterator[Card]:
    """The cards of a file, without comments, and with continued lines joined."""
    pieces: list[str] = []  # of the card that began on line `first`
    first = 0
    for card in _lines(text, path):
        if card.letter == "*":
            yield card
        elif pieces and pieces[-1].endswith("\\\\"):
            pieces[-1:] = [pieces[-1][:-2], card.text.removeprefix("+")]
        elif card.letter == "+":
            pieces += [card.text[1:]] * bool(pieces)
        else:
            if pieces:
                yield Card(" ".join(pieces), path, first)
            pieces, first = [] if card.run else [card.text], card.line
            if card.run:
                yield card
    if pieces:
        yield Card(" ".join(pieces), path, first)


def _lines(text: str, path: Path) -> Iterator[Card]:
    """The runs, and the other lines that hold more than a comment."""
    position, number = 0, 1
    block: Card | None = None
    while position < len(text):
        if not block and (run := _RUN.match(text, position)):
            yield Card(run[0], path, number, run=True)
            position, number = run.end(), number + run[0].count("\n")
            continue
        end = text.find("\n", position) + 1 or len(text)
        line = _COMMENT.sub("", text[position:end].strip()).strip()
        card = Card((_WITHOUT_NODES.sub(r"\1", line) if "$" in line else line) or "*", path, number)
        position, number = end, number + 1
        if line.startswith("*#"):
            yield card._replace(text=f"*# {line[2:]}")
        elif block and card.keyword == _BLOCKS[block.keyword]:
            block = None
        elif block and block.keyword == ".control":
            yield card._replace(text=f"*# {line}")
        elif card.letter == "." and card.keyword in _BLOCKS:
            block = card
        elif not block and card.letter != "*":
            yield card
    if block:
        with at(block.place):
            raise InputError(f"this {block.keyword} block has no {_BLOCKS[block.keyword]}")
