"""X lines: which subcircuit each one calls, and how large the whole would grow."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from contextlib import suppress
from typing import NamedTuple

from netsynth.errors import InputError, excerpt
from netsynth.readers.place import at
from netsynth.readers.spice.cards import Card
from netsynth.readers.spice.deck import INCLUDES
from netsynth.readers.spice.library import MAX_NESTING, Assignment, Subcircuit, assignments
from netsynth.readers.spice.words import node_names, split_named

MAX_ELEMENTS = 1_000_000


class Call(NamedTuple):
    """What an X line says."""

    name: str
    nodes: list[str]
    called: Subcircuit
    settings: dict[str, Assignment]

    @classmethod
    def of(cls, card: Card, caller: Subcircuit) -> Call:
        """Read the line. Raises InputError if its subcircuit is not defined."""
        (name, *words), settings = split_named(card.text)
        *nodes, wanted = node_names(words) or [""]
        called = caller.find(wanted)
        if called is None:
            missing = [c.text for d in caller.outward() for c in d.commands if c.keyword in INCLUDES]
            hint = f", and the file of {excerpt(missing[0])} was not found" if missing else ""
            raise InputError(f"subcircuit {excerpt(wanted)} is not defined{hint}")
        return cls(name, nodes, called, assignments(settings, card))


def definitions_used(chosen: Subcircuit) -> list[Subcircuit]:
    """A definition and all that it calls.

    Raises InputError if they call themselves or would expand past the limit, which is found without expanding them.
    """
    sizes: dict[Subcircuit, int] = {}

    def size(definition: Subcircuit, callers: tuple[Subcircuit, ...]) -> int:
        if definition in sizes:
            return sizes[definition]
        total = 0
        for card in definition.body:
            total += card.text.count("\n") if card.run else 1
            if card.letter == "x":
                with at(card.place):
                    called = Call.of(card, definition).called
                    if called is definition or called in callers:
                        raise InputError(f"subcircuit {excerpt(called.name)} calls itself")
                    if len(callers) >= MAX_NESTING:
                        raise InputError(f"subcircuits are nested deeper than the limit of {MAX_NESTING}")
                    total += size(called, (*callers, definition))
            if total > MAX_ELEMENTS:
                with at(card.place):
                    raise InputError(f"the circuit would expand to more than the limit of {MAX_ELEMENTS} elements")
        sizes[definition] = total
        return total

    size(chosen, ())
    return list(sizes)


def definitions_kept(top: Subcircuit, chosen: Subcircuit) -> list[Subcircuit]:
    """What ngspice keeps of a file, in its order: each outermost definition that a kept line names, and all within.

    That is more than is used, because an X line counts here even in a nested definition that nothing calls.
    """
    kept = {top, chosen}
    waiting = list(chosen.inward()) if chosen.card else [top]
    while waiting:
        kept.add(definition := waiting.pop())
        for card in definition.body:
            if card.letter == "x":
                with suppress(InputError):  # the line may be in a definition that is never expanded
                    found = top.children.get(Call.of(card, definition).called.name.lower(), [top])[0]
                    waiting += [] if found in kept else found.inward()
                    kept.add(found)
    return [definition for definition in top.inward() if definition in kept]


def check_namesakes(kept: Sequence[Subcircuit], used: Collection[Subcircuit]) -> None:
    """Raise InputError where ngspice would hand a subcircuit's values out by the list of another of its name."""
    firsts: dict[str, Subcircuit] = {}
    for definition in kept:
        first = firsts.setdefault(definition.name.lower(), definition)
        if first.card and definition.card and first is not definition and definition in used:
            theirs, own = (sorted(d.parameters, key=d.depth_of) for d in (first, definition))
            if len(theirs) == len(own) and theirs != own:  # with lists of two lengths, ngspice stops
                with at(definition.card.place):
                    raise InputError(
                        f"ngspice mixes up the parameters of {excerpt(definition.name)} with those of its "
                        f"namesake at {first.card.place}; rename one"
                    )
