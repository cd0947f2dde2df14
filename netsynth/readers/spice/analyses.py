"""What a deck asks to have run and shown: .tran, .ac, and .print, .plot and .save."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from netsynth.errors import InputError, excerpt
from netsynth.network.conditions import Band
from netsynth.network.drive import Output
from netsynth.network.element import GROUND, as_positive
from netsynth.rational.numbers import Value
from netsynth.readers.spice.cards import Card
from netsynth.readers.spice.circuit import Names
from netsynth.readers.spice.notes import Notes
from netsynth.readers.spice.scope import Scope
from netsynth.readers.spice.words import ENCLOSED

_SPACINGS = {"dec": "decade", "oct": "octave", "lin": "linear"}
# A voltage or a current, whole or as its magnitude, phase, real or imaginary part; or ngspice's names for currents.
_PRINTED = re.compile(
    r"(?i)(?<![\w@])(?:([vi])(?:m|p|r|i|db)?\(\s*([^\s,()]+)\s*(?:,\s*([^\s,()]+)\s*)?\)|([^\s(]+)#branch)|@(\S+)\[i\]"
)


class Tran(NamedTuple):
    """A .tran line, in seconds. All is None if there is none."""

    step: Value | None = None
    end: Value | None = None
    first: Value = Fraction(0)  # time to show
    uic: bool | None = None


def _first(keyword: str, commands: Sequence[Card], notes: Notes) -> tuple[str, list[str]] | None:
    """The place and the words of the first such command."""
    cards = [card for card in commands if card.keyword == keyword]
    for card in cards[1:]:
        notes.add(f"only the first {keyword} line is read", card.place)
    return (cards[0].place, re.findall(rf"{ENCLOSED}|[^\s,]+", cards[0].text)[1:]) if cards else None


def read_tran(commands: Sequence[Card], scope: Scope) -> Tran:
    """The deck's transient: STEP END [FIRST [LONGEST]] [uic], or as in LTspice END alone, or a STEP of 0."""
    if found := _first(".tran", commands, scope.notes):
        place, words = found
        with scope.notes.or_unread(place):
            if odd := {"startup", "steady", "nodiscard", "step"}.intersection(map(str.lower, words)):
                raise InputError(f"LTspice's {min(odd)!r} is not supported")
            texts = [word for word in words if word.lower() not in ("uic", "skipbp")]  # PSpice has both names
            if not 1 <= len(texts) <= 4:
                raise InputError(".tran takes a step, an end, and perhaps a first time, a longest step and uic")
            step, end, first, *_ = map(scope.evaluate, [*["0"] * (len(texts) == 1), *texts, "0"])
            if not 0 <= first < as_positive(end, "the end of .tran"):
                raise InputError("the first time of .tran must lie between 0 and its end")
            return Tran(as_positive(step, "the step of .tran") if step else None, end, first, len(texts) < len(words))
    return Tran()


def read_band(commands: Sequence[Card], scope: Scope) -> Band | None:
    """The frequencies of the deck's sweep. A line that cannot be read is passed over, with a note."""
    if found := _first(".ac", commands, scope.notes):
        place, words = found
        try:
            if len(words) != 4 or words[0].lower() not in _SPACINGS:
                raise InputError(f"expected dec, oct or lin and three numbers, found {excerpt(' '.join(words))}")
            points, low, high = map(scope.evaluate, words[1:])
            return Band(low, high, math.floor(points + Fraction(1, 2)), _SPACINGS[words[0].lower()])
        except InputError as error:
            scope.notes.add(f"the .ac line is passed over: {error}", place)
    return None


def read_outputs(commands: Sequence[Card], analysis: str, names: Names) -> tuple[Output, ...]:
    """The voltages and currents that the deck shows for an analysis, else those that it saves. All else is left out."""
    shown = [c for c in commands if re.match(rf"(?i)\.(print|plot)\s+({analysis}\b|\w+\()", c.text)]
    outputs = []
    for card in shown or [c for c in commands if c.keyword in (".save", ".probe")]:
        for letter, first, second, branch, part in _PRINTED.findall(card.text):
            if letter.lower() == "v":
                node, reference = names.node(first), names.node(second or GROUND)
                if node and reference and node != reference:
                    outputs.append(Output("voltage", node, None if reference == GROUND else reference))
            elif name := names.part(first or branch or part):
                outputs.append(Output("current", name))
    return tuple(dict.fromkeys(outputs))
