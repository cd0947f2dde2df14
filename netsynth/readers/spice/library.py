"""The subcircuits, parameters, functions and models that a deck defines. Nothing is evaluated here.

A definition is taken apart only when it is used, so a library may hold much that netsynth cannot read.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from netsynth.errors import InputError, excerpt
from netsynth.readers.formula import words_of
from netsynth.readers.place import at
from netsynth.readers.spice.cards import Card
from netsynth.readers.spice.words import has_bare_blank, node_names, split_named

MAX_NESTING = 50

_FUNCTION = re.compile(r"\.(?:func|para\w*)\s+(\w+)\s*\(([\w\s,]*)\)\s*=?(.+)", re.I)


class Assignment(NamedTuple):
    """The formula that a line gives a parameter."""

    text: str
    card: Card
    cut_short: bool = False  # by ngspice, which ends it at its first blank if more could follow on the line


class Function(NamedTuple):
    """A .func line, and the definition that holds it."""

    arguments: list[str]
    body: str
    home: Subcircuit


def assignments(settings: Mapping[str, str], card: Card) -> dict[str, Assignment]:
    """The parameters that the settings of a .param, .subckt or X line give."""
    alone = len(settings) == 1 and card.keyword.startswith(".para")
    return {name: Assignment(text, card, not alone and has_bare_blank(text)) for name, text in settings.items()}


@dataclass(eq=False)
class Subcircuit:
    """A definition, or with no `card` the deck's top level. Keys are in lower case."""

    name: str = ""
    card: Card | None = None
    parent: Subcircuit | None = None
    body: list[Card] = field(default_factory=list)
    children: dict[str, list[Subcircuit]] = field(default_factory=dict)
    models: dict[str, Card] = field(default_factory=dict)
    closed: bool = False
    _depths: dict[str, int] = field(default_factory=dict)

    def outward(self) -> Iterator[Subcircuit]:
        """This definition and those that it is nested in."""
        definition: Subcircuit | None = self
        while definition:
            yield definition
            definition = definition.parent

    def inward(self) -> Iterator[Subcircuit]:
        """This definition and all that are nested in it."""
        yield self
        for versions in self.children.values():
            yield from versions[0].inward()

    @cached_property
    def commands(self) -> list[Card]:
        """The lines of its body that start with a dot."""
        return [card for card in self.body if card.text[0] == "."]

    @cached_property
    def pins(self) -> list[str]:
        """Its terminals. Raises InputError for a definition that cannot be used."""
        if self.card is None:
            return []
        with at(self.card.place):
            if not self.closed:
                raise InputError(f"subcircuit {excerpt(self.name)} has no .ends")
            words = split_named(self.card.text).words[2:]
            if any(word.lower() in ("optional:", "text:") for word in words):
                raise InputError("PSpice's OPTIONAL: pins and TEXT: parameters are not supported")
        return node_names(words)

    @cached_property
    def parameters(self) -> dict[str, Assignment]:
        """Those of its first line and of its .param lines, in order. A later one replaces an earlier one."""
        found: dict[str, Assignment] = {}
        lines = [c for c in self.commands if c.keyword.startswith(".para") and not _FUNCTION.fullmatch(c.text)]
        for card in [self.card, *lines] if self.card else lines:
            with at(card.place):
                (_, *words), settings = split_named(card.text)
                if card is not self.card and len(words) == 2 and not settings:  # LTspice allows .param NAME VALUE
                    settings = {words[0].lower(): words[1]}
                elif card is not self.card and words:
                    raise InputError(f"expected NAME=VALUE, found {excerpt(words[0])}")
            for name, assignment in assignments(settings, card).items():
                found.pop(name, None)
                found[name] = assignment
        return found

    @cached_property
    def _functions(self) -> dict[str, Function]:
        matches = filter(None, (_FUNCTION.fullmatch(card.text) for card in self.commands))
        return {m[1].lower(): Function(m[2].lower().replace(",", " ").split(), m[3], self) for m in matches}

    def function(self, name: str) -> Function | None:
        """The function that this name means in the text of this definition."""
        return next(filter(None, (definition._functions.get(name.lower()) for definition in self.outward())), None)

    def depth_of(self, parameter: str) -> int:
        """The length of the longest chain of its other parameters that one of its parameters is made from."""
        if parameter not in self._depths:
            self._depths[parameter] = 0  # ends a circle, which is refused if it is ever worked out
            names = self._mentioned(self.parameters[parameter].text) & self.parameters.keys() - {parameter}
            self._depths[parameter] = max((1 + self.depth_of(name) for name in names), default=0)
        return self._depths[parameter]

    def _mentioned(self, text: str) -> set[str]:
        """The words of a formula, with those that the functions in it bring along."""
        words = list(words_of(text.lower()))
        for word in words:
            if function := self.function(word):
                words += set(words_of(function.body.lower())) - {*function.arguments, *words}
        return set(words)

    def find(self, name: str) -> Subcircuit | None:
        """The subcircuit that this name means here."""
        for definition in self.outward():
            if found := definition.children.get(name.lower()):
                for other in found[1:]:
                    if other.card and found[0].card and other._texts() != found[0]._texts():
                        raise InputError(
                            f"subcircuit {excerpt(name)} is defined differently at {found[0].card.place} "
                            f"and at {other.card.place}"
                        )
                return found[0]
        return None

    def _texts(self) -> list[list[str]]:
        return [card.text.lower().split() for card in (self.card, *self.body, *self.models.values()) if card]


def structure(cards: list[Card]) -> Subcircuit:
    """The top level, with its definitions nested inside."""
    inside = top = Subcircuit(closed=True)
    for card in cards:
        keyword = card.keyword
        if keyword in (".subckt", ".macro"):
            with at(card.place):
                words = card.text.replace("(", " ").split()
                if len(words) < 2:
                    raise InputError(".subckt needs a name")
                if sum(1 for _ in inside.outward()) > MAX_NESTING:
                    raise InputError(f"definitions are nested deeper than the limit of {MAX_NESTING}")
            inside.children.setdefault(words[1].lower(), []).append(inside := Subcircuit(words[1], card, inside))
        elif keyword in (".ends", ".eom") or (inside.parent and re.fullmatch(r"\.ends\w+", keyword)):
            inside.closed = True
            inside = inside.parent or top
        elif keyword == ".model" and len(words := card.text.split()) > 2:
            inside.models.setdefault(words[1].lower(), card)  # of two with one name, ngspice keeps the first
        else:
            inside.body.append(card)
    return top
