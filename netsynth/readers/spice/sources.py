"""V and I lines, taken apart. Their values are worked out later, in waves.py, where a fault harms no impedance."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import NamedTuple

from netsynth.errors import InputError, excerpt
from netsynth.rational.numbers import Value
from netsynth.readers.spice.cards import Card
from netsynth.readers.spice.scope import Scope
from netsynth.readers.spice.words import ENCLOSED, TwoTerminal

Fields = Mapping[str, list[str]]  # the words after each keyword; those before any keyword are the DC value

WAVES = ("pulse", "sin", "sine", "exp", "pwl")
# Sources with these are still independent and ideal, so the impedance stands; but they cannot be run.
NOT_RUN = (
    *("sffm", "am", "trnoise", "trrandom", "external", "pwr", "freq", "phase"),  # ngspice
    *("file", "wavefile", "chan", "repeat", "trigger", "time_scale_factor", "value_scale_factor"),  # LTspice, PSpice
)
_OTHER_KEYWORDS = (
    "dc",
    "ac",
    "acmag",
    "acphase",
    "r",
    "td",
    "m",
    "rser",
    "cpar",
    "portnum",
    "z0",
    "distof1",
    "distof2",
)
_KEYWORDS = frozenset((*WAVES, *NOT_RUN, *_OTHER_KEYWORDS))
_DEPENDENT = ("load", "tbl", "table", "poly")  # words that make a source follow its own voltage, or another
_READS_THE_CIRCUIT = re.compile(r"(?i)\b[vi]\s*\(")

_TOKEN = re.compile(rf"""{ENCLOSED}|[()=]|[^\s,()={{'"]+|[^\s,]""")
_ZERO = re.compile(r"(?i)[+-]?(0+\.?0*|\.0+)(e[+-]?[0-9]+)?[a-z]*")
_PORT_OHMS = "50"  # ngspice's z0 for a port that states none


class Source(NamedTuple):
    """An independent source, with its nodes in the order of its line."""

    name: str
    nodes: tuple[str, str]
    card: Card
    fields: Fields
    scope: Scope
    copies: Value | None

    @property
    def voltage(self) -> bool:
        return self.card.letter == "v"

    @property
    def has_signal(self) -> bool:
        """Whether it has a wave or an AC value, and so is likely to be what drives the circuit."""
        size = self.fields.get("acmag", self.fields.get("ac"))
        alternates = size is not None and not (size and _ZERO.fullmatch(size[0]))
        return alternates or not self.fields.keys().isdisjoint((*WAVES, *NOT_RUN))

    @property
    def is_zero(self) -> bool:
        """Whether its line gives it no value but 0, as that of an ammeter does."""
        return not self.has_signal and all(map(_ZERO.fullmatch, self.fields["dc"]))


def fields_of(line: TwoTerminal, scope: Scope) -> Fields:
    """Sort what follows the nodes by keyword. Raises InputError if the source is not independent and linear."""
    tokens = _TOKEN.findall(line.rest)
    odd = [token for token in tokens if token.lower() in _DEPENDENT and token.lower() not in scope]
    if odd := odd or _READS_THE_CIRCUIT.findall(line.rest):
        raise InputError(f"{excerpt(line.name)} has {excerpt(odd[0])}, so it is not an independent source")
    fields: dict[str, list[str]] = {"dc": []}
    words, depth = fields["dc"], 0
    for token, following in zip(tokens, [*tokens[1:], ""], strict=False):
        depth += (token == "(") - (token == ")")
        key = token.lower()
        # Within a wave's parentheses, td or freq is the name of a parameter.
        if key in _KEYWORDS and (depth <= 0 or following == "="):
            words = fields[key] = []
        elif following == "=":
            raise InputError(f"{excerpt(line.name)} has the attribute {excerpt(key)}, which is not modelled")
        elif token not in ("(", ")", "="):
            words.append(token)
    return fields


def single(fields: Fields, key: str) -> str:
    """The one word after a keyword."""
    if len(fields[key]) != 1:
        raise InputError(f"{key} takes one value, not {excerpt(' '.join(fields[key]))}")
    return fields[key][0]


def resistance_instead(line: TwoTerminal, fields: Fields) -> str | None:
    """The value of LTspice's `I1 a b R=10`, which is a resistor. Beside PWL, r= is the time to repeat from."""
    if "r" not in fields or "pwl" in fields:
        return None
    if line.name[0] in "vV" or fields["dc"] or fields.keys() != {"dc", "r"}:
        raise InputError(f"{excerpt(line.name)} has r=, which belongs to PWL, or stands alone on a current source")
    return single(fields, "r")


def series_resistance(line: TwoTerminal, fields: Fields, scope: Scope) -> Value | None:
    """LTspice's Rser, or the z0 of an ngspice port. It stays when the source is removed or zeroed."""
    if "cpar" in fields and scope.evaluate(single(fields, "cpar")):
        raise InputError(f"{excerpt(line.name)} has the attribute 'cpar', which is not modelled")
    stated = [single(fields, "rser")] if "rser" in fields else []
    if "portnum" in fields:
        stated.append(single(fields, "z0") if "z0" in fields else _PORT_OHMS)
    return sum(map(scope.evaluate, stated[1:]), scope.evaluate(stated[0])) if stated else None
