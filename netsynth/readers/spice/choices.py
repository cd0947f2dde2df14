"""What a file means when its user names no subcircuit or no port."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations

from netsynth.errors import InputError, excerpt
from netsynth.network.element import GROUND
from netsynth.readers.ports import Port, choose_port
from netsynth.readers.spice.circuit import Circuit
from netsynth.readers.spice.deck import INCLUDES
from netsynth.readers.spice.library import Subcircuit
from netsynth.readers.spice.sources import Source
from netsynth.readers.spice.words import node_names

# An error lists this many choices at most, to stay readable.
_MOST_SUBCIRCUITS = 40
_MOST_PINS = 8


def choose_subcircuit(top: Subcircuit, name: str | None) -> Subcircuit:
    """The subcircuit asked for; else the top level if it has elements; else the one that no other calls."""
    defined = [versions[0] for versions in top.children.values()]
    if name is None:
        if len(top.commands) < len(top.body):
            return top
        for card in top.commands:
            if card.keyword in INCLUDES and not defined:
                raise InputError(f"line {card.line}: the file of {excerpt(card.text)} was not found")
        if not defined:
            raise InputError("there are no elements; in SPICE the first line is a title")
        calls = [card.text.lower() for d in defined for card in d.body if card.letter == "x"]
        called = {word for text in calls for word in node_names(text.split()[1:])}
        defined = [d for d in defined if d.name.lower() not in called] or defined
        name = defined[0].name if len(defined) == 1 else None
    found = top.find(name) if name is not None else None
    if found is None:
        problem = "there are several subcircuits" if name is None else f"there is no subcircuit {excerpt(name)}"
        listed = ", ".join(d.name for d in defined[:_MOST_SUBCIRCUITS]) + ", ..." * (len(defined) > _MOST_SUBCIRCUITS)
        raise InputError(f"{problem}; choose one with --subckt: {listed}" if defined else problem)
    return found


def port_of_subcircuit(chosen: Subcircuit, circuit: Circuit) -> Port:
    """Its two terminals, of which node 0 may be one. Raises InputError if it has more."""
    pins = list(dict.fromkeys(circuit.nodes(chosen.pins)))
    grounded = GROUND in circuit.ends and GROUND not in pins
    pairs = combinations((pins + [GROUND] * grounded)[:_MOST_PINS], 2)
    try:
        return choose_port(None, {f"{chosen.name} terminals {i + 1}": pair for i, pair in enumerate(pairs)})
    except InputError as error:
        raise InputError(f"{error}; a plus ties pins together, as in --port {pins[0]}+{pins[1]} ...") from None


def port_of_deck(sources: Sequence[Source]) -> Port:
    """Where the deck's driving source sits, if there is just one such place.

    That is a source with an AC value or a wave; failing that, one that is not zero, and to ground.
    """
    found = [s for s in sources if s.scope.caller is None]
    found = [s for s in found if s.has_signal] or [s for s in found if not s.is_zero] or found
    found = [s for s in found if s.has_signal or GROUND in s.nodes] or found
    if len({frozenset(s.nodes) for s in found}) != 1:
        return None
    first, second = found[0].nodes
    return None if first == second else (second, first) if first == GROUND else (first, second)
