"""The subcircuits, parameters and models that a deck defines. Nothing is evaluated here."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from netsynth.errors import InputError, excerpt
from netsynth.readers.place import at
from netsynth.readers.spice.cards import Card

MAX_NESTING = 50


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

    def outward(self) -> Iterator[Subcircuit]:
        """This definition and those that it is nested in."""
        scope: Subcircuit | None = self
        while scope:
            yield scope
            scope = scope.parent

    def header(self) -> tuple[list[str], dict[str, str]]:
        """The pins, and the parameters' default expressions."""
        if self.card is None:
            return [], {}
        with at(self.card.place):
            if not self.closed:
                raise InputError(f"subcircuit {excerpt(self.name)} has no .ends")
            words, settings = split(self.card.tokens()[2:])
            if any(word.lower() in ("optional:", "text:") for word in words):
                raise InputError("PSpice's OPTIONAL: pins and TEXT: parameters are not supported")
        return node_names(words), settings

    def find(self, name: str) -> Subcircuit | None:
        """The subcircuit that this name means here."""
        for scope in self.outward():
            if found := scope.children.get(name.lower()):
                for other in found[1:]:
                    if other.card and found[0].card and other._texts() != found[0]._texts():
                        raise InputError(
                            f"subcircuit {excerpt(name)} is defined differently at {found[0].card.place} "
                            f"and at {other.card.place}"
                        )
                return found[0]
        return None

    def _texts(self) -> list[list[str]]:
        return [card.text.lower().split() for card in (self.card, *self.body) if card]


def structure(cards: list[Card]) -> Subcircuit:
    """The top level, with its definitions nested inside."""
    scope = top = Subcircuit(closed=True)
    for card in cards:
        keyword = card.keyword
        if keyword in (".subckt", ".macro"):
            with at(card.place):
                words = card.text.replace("(", " ").split()
                if len(words) < 2:
                    raise InputError(".subckt needs a name")
                if sum(1 for _ in scope.outward()) > MAX_NESTING:
                    raise InputError(f"definitions are nested deeper than the limit of {MAX_NESTING}")
            scope.children.setdefault(words[1].lower(), []).append(scope := Subcircuit(words[1], card, scope))
        elif keyword in (".ends", ".eom") or (scope.parent and re.fullmatch(r"\.ends\w+", keyword)):
            scope.closed = True
            scope = scope.parent or top
        elif keyword == ".model" and len(words := card.text.split()) > 2:
            scope.models[words[1].lower()] = card
        else:
            scope.body.append(card)
    return top


def node_names(words: list[str]) -> list[str]:
    """Nodes from words that may carry the commas and outer parentheses that SPICE allows around them."""
    text = " ".join(words).replace(",", " ")
    if re.fullmatch(r"\([^()]*\)[^()]*", text):
        text = text.replace("(", " ").replace(")", " ")
    return text.split()


def split(tokens: list[str]) -> tuple[list[str], dict[str, str]]:
    """The words before the first NAME=VALUE, and those settings. A value runs to the next setting."""
    tokens = [t for token in tokens if (t := re.sub(r"(?i)^params?:", "", token))]
    marks = [i for i, token in enumerate(tokens) if token == "=" and not _compares(tokens, i)]
    if marks and (marks[0] == 0 or any(b - a < 2 for a, b in pairwise(marks))):
        raise InputError("an = has no name before it")
    names = []
    for i in marks:  # in a=1,b=2 the comma ties the name to the value before it
        before, _, name = tokens[i - 1].rpartition(",")
        names.append(name.lower())
        tokens[i - 1] = before
    settings = {}
    for name, first, last in zip(names, marks, [*marks[1:], len(tokens)], strict=False):
        settings[name] = " ".join(tokens[first + 1 : last]).replace("= =", "==").replace(" =", "=").strip(", ")
        if not settings[name]:
            raise InputError(f"{excerpt(name)} has no value after its =")
    return [token for token in tokens[: marks[0] if marks else None] if token], settings


def _compares(tokens: list[str], i: int) -> bool:
    """Whether this = is part of ==, <=, >= or !=."""
    return tokens[i + 1 : i + 2] == ["="] or (i > 0 and tokens[i - 1][-1] in "=<>!")
