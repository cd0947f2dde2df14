"""Dot commands: which leave the circuit as it is."""

from __future__ import annotations

import re
from itertools import pairwise

from netsynth.errors import InputError, excerpt
from netsynth.readers.spice.cards import Card

# Commands that ask for analyses or output, and leave the circuit as it is.
_PASSED_OVER = re.compile(
    r"\.(title|op|ac|dc|tran|pz|tf|noise|disto|sens|four|fft|sp|net|print|plot|probe\w*|save|meas\w*|width|opt\w*"
    r"|nodeset|backanno|temp|global|param|func|model|csparam|wave|watch|aliases|endaliases|(un)?prot\w*)$"
)


def check_command(card: Card) -> None:
    """Raise InputError for a command that may change the circuit."""
    if not _PASSED_OVER.match(card.keyword) or changes_all(card):
        raise InputError(f"the command {excerpt(card.text)} is not supported, and may change the circuit")


def changes_all(card: Card) -> bool:
    """Whether a top-level command may change even a subcircuit that is read on its own."""
    return bool(re.match(r"(?i)\.if\b|\.opt.*\b([rcg]shunt|rseries)\b", card.text))


def sets_temperature(card: Card) -> bool:
    """Whether a command sets a temperature other than the nominal 27 C."""
    words = card.text.lower().replace("=", " ").split() if card.keyword.startswith((".temp", ".opt")) else []
    return any(key.lstrip(".") in ("temp", "tnom") and value not in ("27", "27.0") for key, value in pairwise(words))
