"""From files to logical lines: titles, comments, continuations, .control blocks, .include and .lib."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from netsynth.errors import InputError, excerpt
from netsynth.files import MAX_FILE_BYTES, read_text
from netsynth.readers.place import at
from netsynth.readers.spice.values import PLAIN

MAX_INCLUDE_DEPTH = 50
MAX_INCLUDES = 2000

_WORD = r"[\w./+\-#\[\]<>:]++"
# Many plain "R1 a b 4.7k" lines in a row are taken in one piece, and never looked at one by one.
_RUN = re.compile(rf"(?:[RLCrlc][\w.]*+[ \t]++{_WORD}[ \t]++{_WORD}[ \t]++{PLAIN}[ \t]*+\n(?=[RLCrlc])){{20,}}+", re.A)
_COMMENT = re.compile(r";.*|(?:^|\s)(?:\$|//)(?:\s.*|$)")
_TOKEN = re.compile(r"""\{[^{}]*+(?:\{[^{}]*+\}[^{}]*+)*+\}|'[^']*'|"[^"]*"|=|[^\s={'"]+|\S""")
_ELEMENT = re.compile(r"[RLCK]\S*\s+\S+\s+\S+\s+[0-9.{']|[XVI][0-9_]\S*\s+\S+\s+\S", re.I)


def tokenize(text: str) -> list[str]:
    """The words, with each expression in braces or quotes, and each =, as one."""
    return _TOKEN.findall(text)


class Card(NamedTuple):
    """One logical line, or with `run` a block of plain R, L and C lines."""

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

    def tokens(self) -> list[str]:
        return tokenize(self.text)

    def lines(self) -> Iterator[Card]:
        """The lines of a run."""
        return (Card(text, self.file, self.line + i) for i, text in enumerate(self.text.splitlines()))


class Deck:
    """The cards of a file and of all that it includes. Includes that cannot be found stay as cards."""

    def __init__(self, text: str, path: Path) -> None:
        self.notes: list[str] = []
        self._open: list[tuple[Path, str | None]] = []
        self._includes = self._characters = 0
        self.ltspice = bool(re.search(r"\A\* .*\.asc\s*$|^\.backanno", text[:400] + text[-400:], re.I | re.M))
        first = text.partition("\n")[0].strip()
        titled = not first.startswith((".", "*"))
        if titled and _ELEMENT.match(first):
            self.notes.append(f"{path}, line 1: {excerpt(first)} is the title, as in any SPICE, and not an element")
        self.cards = list(self._file("\n" + text.partition("\n")[2] if titled else text, path, None))

    def _file(self, text: str, path: Path, section: str | None) -> Iterator[Card]:
        self._open.append((path.resolve(), section))
        inside: str | None = None
        found = section is None
        cards = list(_logical_lines(text, path, self.notes))
        sectioned = any(card.keyword == ".endl" for card in cards)
        for card in cards:
            keyword = card.keyword
            words = _file_words(card) if keyword in (".lib", ".inc", ".include") else []
            if keyword == ".lib" and len(words) == 1 and sectioned and not _find(path.parent, words[0]):
                inside = words[0].lower()
                found |= inside == section
            elif keyword == ".endl":
                inside = None
            elif inside != section:
                continue
            elif keyword in (".lib", ".inc", ".include"):
                yield from self._include(card, words)
            elif keyword == ".end" and len(self._open) == 1:
                break
            elif keyword != ".end":
                yield card
        if not found:
            raise InputError(f"{path} has no section {excerpt(section)}")
        self._open.pop()

    def _include(self, card: Card, words: list[str]) -> Iterator[Card]:
        with at(card.place):
            if not words:
                raise InputError(f"{card.keyword} needs a file name")
            section = words[1].lower() if card.keyword == ".lib" and len(words) == 2 else None
            path = _find(card.file.parent, words[0] if section else " ".join(words))
            if path is None:
                yield card
                return
            if (path.resolve(), section) in self._open:
                self.notes.append(f"{card.place}: {path.name} includes itself; it is read once")
                return
            text = read_text(path)
            self._includes += 1
            self._characters += len(text)
            if (
                len(self._open) > MAX_INCLUDE_DEPTH
                or self._includes > MAX_INCLUDES
                or self._characters > MAX_FILE_BYTES
            ):
                raise InputError(
                    f"includes pass the limit of {MAX_INCLUDE_DEPTH} levels, {MAX_INCLUDES} files "
                    f"or {MAX_FILE_BYTES // 2**20} MiB"
                )
            yield from self._file(text, path, section)


def _file_words(card: Card) -> list[str]:
    return [word.strip("\"'") for word in re.findall(r""""[^"]*"|'[^']*'|\S+""", card.text)[1:]]


def _find(folder: Path, name: str) -> Path | None:
    """The file, also where a Windows tool wrote its name with backslashes or in another case."""
    try:
        path = folder / Path(name.replace("\\", "/")).expanduser()
        if path.is_file():
            return path
        return next(
            (p for p in sorted(path.parent.iterdir()) if p.name.lower() == path.name.lower() and p.is_file()), None
        )
    except (OSError, ValueError, RuntimeError):
        return None


def _logical_lines(text: str, path: Path, notes: list[str]) -> Iterator[Card]:
    pending: list[str] = []
    position, number, start, control = 0, 1, 0, 0
    while position < len(text):
        run = None if control else _RUN.match(text, position)
        end = run.end() if run else text.find("\n", position) + 1 or len(text)
        line = text[position:end] if run else _COMMENT.sub("", text[position:end].strip()).strip()
        keyword = line[:9].lower().split(None, 1)[0] if line else "*"
        if control or keyword == ".control":
            if re.match(r"(?i)alter|(option|set)\b.*\btemp\b", line):
                notes.append(f"{path}, line {number}: {excerpt(line)} is passed over, as all of a .control block is")
            control = 0 if keyword == ".endc" else control or number
        elif keyword[0] == "+":
            if pending:
                pending.append(line[1:])
        elif keyword[0] != "*":
            if pending:
                yield Card(" ".join(pending), path, start)
            pending, start = [] if run else [line], number
            if run:
                yield Card(line, path, number, run=True)
        position, number = end, number + (line.count("\n") if run else 1)
    if control:
        with at(f"{path}, line {control}"):
            raise InputError("this .control block has no .endc")
    if pending:
        yield Card(" ".join(pending), path, start)
