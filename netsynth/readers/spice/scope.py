"""Parameters and functions, as one instance of a subcircuit sees them."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction

from netsynth.errors import InputError, excerpt
from netsynth.rational.numbers import Value, reject_decimal_comma
from netsynth.readers.formula import Context
from netsynth.readers.place import at
from netsynth.readers.spice.arithmetic import SpiceFormula, literal
from netsynth.readers.spice.cards import Card
from netsynth.readers.spice.library import split

MAX_CALLS = 200_000

_FUNCTION = re.compile(r"\.(?:func|param)\s+(\w+)\s*\(([\w\s,]*)\)\s*=?(.+)", re.I)
_CONSTANTS: dict[str, Value] = {"pi": math.pi}
_NOMINAL = dict.fromkeys(("temp", "temper"), Fraction(27))


@dataclass
class Record:
    """What every scope of one reading shares."""

    notes: dict[str, str] = field(default_factory=dict)  # each note, and where it first arose
    place: str = ""
    calls: int = 0
    warm: bool = False  # whether the deck sets a temperature other than the nominal one

    def note(self, message: str) -> None:
        self.notes.setdefault(message, self.place)


class Scope:
    """Names are worked out when first used, so their order is free and unused ones cannot fail."""

    def __init__(self, record: Record, parent: Scope | None = None) -> None:
        self.record, self.parent = record, parent
        self.values: dict[str, Value] = {}
        self.read: set[str] = set()  # which of `values` have been asked for
        self._formulas: dict[str, tuple[str, Scope, str]] = {}
        self._functions: dict[str, tuple[list[str], str]] = {}
        self._pending: set[str] = set()
        self._context = Context(lambda word: literal(word, record.note), self._parameter, record.note, self._function)

    def __contains__(self, name: str) -> bool:
        return name in self._formulas or name in self.values or (self.parent is not None and name in self.parent)

    def define(self, settings: dict[str, str], place: str, reader: Scope | None = None) -> None:
        """Add parameters whose expressions are read in `reader`: for those of an X line, the caller."""
        self._formulas |= {name: (text, reader or self, place) for name, text in settings.items()}

    def define_card(self, card: Card) -> None:
        """Add what a .param or .func line defines."""
        if match := _FUNCTION.fullmatch(card.text):
            self._functions[match[1].lower()] = (match[2].lower().replace(",", " ").split(), match[3])
            return
        words, settings = split(card.tokens()[1:])
        if len(words) == 2 and not settings:  # LTspice allows .param NAME VALUE
            words, settings = [], {words[0].lower(): words[1]}
        if words:
            raise InputError(f"expected NAME=VALUE, found {excerpt(words[0])}")
        self.define(settings, card.place)

    def evaluate(self, text: str) -> Value:
        """The value of a number, a name or an expression."""
        if "(" not in text:
            reject_decimal_comma(text)
        return SpiceFormula(text, self._context).value()

    def _parameter(self, name: str) -> Value:
        key = name.lower()
        if key in self.values:
            self.read.add(key)
            return self.values[key]
        if key in self._formulas and key not in self._pending:
            text, reader, place = self._formulas[key]
            self._pending.add(key)
            with at(place):
                self.values[key] = reader.evaluate(text)
            return self.values[key]
        if self.parent is not None and key in self.parent:
            return self.parent._parameter(name)
        if key in self._pending:
            raise InputError(f"the parameter {excerpt(name)} depends on itself")
        if key in _NOMINAL and not self.record.warm:
            return _NOMINAL[key]
        if key in _CONSTANTS:
            return _CONSTANTS[key]
        raise InputError(f"the parameter {excerpt(name)} has no value; give one with --set {name}=VALUE")

    def _function(self, name: str) -> Callable[..., Value] | None:
        """A function's body is read where it is called, as the simulators' macros are."""
        owner: Scope | None = self
        while owner and name.lower() not in owner._functions:
            owner = owner.parent
        if owner is None:
            return None
        names, body = owner._functions[name.lower()]

        def call(*arguments: Value) -> Value:
            self.record.calls += 1
            if self.record.calls > MAX_CALLS:
                raise InputError(f"functions are called more than the limit of {MAX_CALLS} times")
            if len(arguments) != len(names):
                raise TypeError
            inner = Scope(self.record, self)
            inner.values = dict(zip(names, arguments, strict=True))
            return inner.evaluate(body)

        return call
