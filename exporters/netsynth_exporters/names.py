"""Users' names, made legal and distinct in another language."""

from __future__ import annotations

import json
import re
import unicodedata
from collections.abc import Callable, Iterable

_WORDS = {"+": "_plus", "-": "_minus"}


def plain(name: str) -> str:
    """The name in ASCII letters, digits and underscores."""
    if re.fullmatch(r"[A-Za-z0-9]\w{0,59}", name, re.A):
        return name
    letters = "".join(_WORDS.get(c, c) for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    return re.sub(r"\W", "_", letters, flags=re.A).strip("_")[:60] or "x"


def quoted(name: str) -> str:
    """The name on one line of ASCII, for a comment."""
    return json.dumps(name[:200])


class Namespace:
    """Hands out names that differ from one another and from the reserved ones."""

    def __init__(self, reserved: Iterable[str] = (), ignore_case: bool = False) -> None:
        self._fold: Callable[[str], str] = str.lower if ignore_case else str
        self._taken = dict.fromkeys(map(self._fold, reserved), 1)

    def claim(self, wanted: str) -> str:
        """`wanted` if it is free, and otherwise that with a number."""
        name, key = wanted, self._fold(wanted)
        while self._fold(name) in self._taken:
            self._taken[key] += 1
            name = f"{wanted}_{self._taken[key]}"
        self._taken[self._fold(name)] = 1
        return name

    def claim_all(self, wanted: dict[str, str]) -> dict[str, str]:
        """A name for each key. Keys that are their own wanted name go first, so that legal names are kept."""
        claimed = {key: self.claim(wanted[key]) for key in sorted(wanted, key=lambda key: key != wanted[key])}
        return {key: claimed[key] for key in wanted}
