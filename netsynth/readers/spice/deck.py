"""A file with all that it includes, as one list of cards: the title, .include, .lib sections and .end."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from netsynth.errors import InputError, excerpt
from netsynth.files import MAX_FILE_BYTES, read_text
from netsynth.readers.place import at
from netsynth.readers.spice.cards import Card, cards_of
from netsynth.readers.spice.notes import Notes

MAX_INCLUDE_DEPTH = 50
MAX_INCLUDES = 2000
INCLUDES = (".lib", ".inc", ".include")

_ELEMENT = re.compile(r"[RLCK]\S*\s+\S+\s+\S+\s+[0-9.{']|[XVI][0-9_]\S*\s+\S+\s+\S", re.I)
_LTSPICE_MARK = re.compile(r"\A\* .*\.asc\s*$|^\.backanno", re.I | re.M)  # on the first line, or near the last


class Included(NamedTuple):
    """A whole file, or one section of a library."""

    path: Path
    section: str | None = None


class Deck:
    """The cards of a file and of all that it includes. An include that cannot be found stays as a card.

    `texts` has each file that was read, the first without its title, and `included` what each line brought in.
    `script` has the commands for ngspice's interpreter, which are never obeyed.
    """

    def __init__(self, text: str, path: Path, notes: Notes) -> None:
        self.path = path
        self.texts: dict[Path, str] = {}
        self.included: dict[Card, Included] = {}
        self.script: list[Card] = []
        self.from_ltspice = bool(_LTSPICE_MARK.search(text[:400] + text[-400:]))
        self._notes = notes
        self._open: list[Included] = []
        self._includes = self._characters = 0
        self.cards = list(self._file(self._untitled(text), Included(path)))

    def _untitled(self, text: str) -> str:
        """The first line is a title, unless it starts with a dot, as that of a library does."""
        first, _, rest = text.partition("\n")
        first, place = first.strip(), f"{self.path}, line 1"
        if _ELEMENT.match(first):
            self._notes.add(f"{excerpt(first)} is the title, as in any SPICE, and not an element", place)
        elif re.match(r"(?i)\.(temp|opt|global|ic\b)", first):
            self._notes.add(f"{excerpt(first)} is read as a command; ngspice takes a first line for the title", place)
        return text if first.startswith(".") else "\n" + rest

    def _file(self, text: str, wanted: Included) -> Iterator[Card]:
        path = wanted.path
        self.texts.setdefault(path, text)
        self._open.append(wanted._replace(path=path.resolve()))
        cards = list(cards_of(text, path))
        has_sections = any(card.keyword == ".endl" for card in cards if card.letter == ".")
        section: str | None = None
        found = wanted.section is None
        for index, card in enumerate(cards):
            keyword = card.keyword
            words = _file_words(card) if keyword in INCLUDES else []
            if keyword == ".lib" and len(words) == 1 and has_sections and not _find(path.parent, words[0]):
                section = words[0].lower()
                found |= section == wanted.section
            elif keyword == ".endl":
                section = None
            elif section != wanted.section:
                continue
            elif keyword in INCLUDES:
                yield from self._include(card, words)
            elif keyword == "*#":
                self.script.append(card)
            elif keyword != ".end":
                yield card
            elif len(self._open) == 1:
                self._note_leftovers(cards[index:])
                break
        if not found:
            raise InputError(f"{path} has no section {excerpt(wanted.section)}")
        self._open.pop()

    def _note_leftovers(self, cards: list[Card]) -> None:
        self.script += [card for card in cards if card.keyword == "*#"]
        if left := next((card for card in cards if card.keyword not in (".end", "*#")), None):
            self._notes.add("what follows .end is not read, as in LTspice and PSpice; ngspice reads on", left.place)

    def _include(self, card: Card, words: list[str]) -> Iterator[Card]:
        with at(card.place):
            if not words:
                raise InputError(f"{card.keyword} needs a file name")
            section = words[1].lower() if card.keyword == ".lib" and len(words) == 2 else None
            path = _find(card.file.parent, words[0] if section else " ".join(words))
            if path is None:
                yield card
                return
            if Included(path.resolve(), section) in self._open:
                self._notes.add(f"{path.name} includes itself; it is read once", card.place)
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
            self.included[card] = Included(path, section)
            yield from self._file(text, self.included[card])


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
