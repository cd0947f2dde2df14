"""Dot commands and scripts: which of them leave the circuit as it is."""

from __future__ import annotations

import re
from collections.abc import Iterable

from netsynth.errors import InputError, excerpt
from netsynth.readers.spice.cards import Card
from netsynth.readers.spice.library import Subcircuit
from netsynth.readers.spice.notes import Notes

# Commands that another module reads, or that only ask for analyses and output.
_KNOWN = re.compile(
    r"\.(title|op|ac|dc|tran|pz|tf|noise|disto|sens|four|fft|sp|net|print|plot|probe\S*|save|meas\w*|width|opt\w*"
    r"|ic|nodeset|backanno|temp(=.*)?|global|para\w*|func|model|csparam|wave|watch|endaliases|(un)?prot\w*)"
)
_PASSED_OVER = {".lib": "its file was not found", ".step": "no value is stepped", ".dc": "no source is swept"}
_ADDED_PARTS = r"\b([rcg]shunt|rseries)\b"  # options that put an element at every node or inductor
_CHANGES_ALL = re.compile(rf"(?i)\.if\b|\.opt.*{_ADDED_PARTS}")
_SCRIPT_CHANGES = re.compile(
    rf"(?i)(pre_)?(alter|source\b|circbyline|(opt|set)\w*\s.*({_ADDED_PARTS}|\b(temp|tnom|ngbehavior)\b))"
)


def check_command(card: Card, notes: Notes) -> None:
    """Raise InputError for a command that may change the circuit."""
    if card.keyword in _PASSED_OVER:
        notes.add(f"{excerpt(card.text)} is passed over: {_PASSED_OVER[card.keyword]}", card.place)
    elif card.keyword in (".inc", ".include"):
        raise InputError(f"the file of {excerpt(card.text)} was not found")
    elif not _KNOWN.fullmatch(card.keyword) or changes_all(card):
        raise InputError(f"the command {excerpt(card.text)} is not supported, and may change the circuit")


def changes_all(card: Card) -> bool:
    """Whether a top-level command may change even a subcircuit that is read on its own."""
    return bool(_CHANGES_ALL.match(card.text))


def note_script(script: Iterable[Card], top: Subcircuit, notes: Notes) -> None:
    """Remark on each command for ngspice's interpreter that would change the circuit, or state an analysis."""
    stated = {card.keyword for card in top.commands}
    missing = {"tran"} if ".ac" in stated else {"tran", "ac"}
    for card in script:
        command = card.text.removeprefix("*#").strip()
        if _SCRIPT_CHANGES.match(command) or (
            ".tran" not in stated and missing.intersection(command.lower().split()[:1])
        ):
            notes.add(f"{excerpt(command)} is passed over, as every .control block and *# line is", card.place)


def global_nodes(definitions: Iterable[Subcircuit]) -> set[str]:
    """The nodes that are the same everywhere. A .global line inside a subcircuit counts for all."""
    lines = [card.text for definition in definitions for card in definition.commands if card.keyword == ".global"]
    return {"0", "gnd", *(node for line in lines for node in line.lower().replace(",", " ").split()[1:])}
