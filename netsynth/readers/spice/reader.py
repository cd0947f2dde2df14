"""A SPICE file as a Network: choosing the subcircuit and the port, and setting the sources aside."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import combinations
from pathlib import Path

from netsynth.errors import InputError, excerpt, warn
from netsynth.network.element import GROUND, Element, as_value
from netsynth.network.network import Network
from netsynth.network.table import Table
from netsynth.rational.numbers import Value
from netsynth.readers.place import at
from netsynth.readers.ports import Port, choose_port
from netsynth.readers.shorts import merged
from netsynth.readers.spice.cards import Deck
from netsynth.readers.spice.commands import changes_all, check_command, sets_temperature
from netsynth.readers.spice.flatten import Flat, count_elements, define_all
from netsynth.readers.spice.library import Subcircuit, node_names, structure
from netsynth.readers.spice.own_files import stated
from netsynth.readers.spice.scope import Record, Scope
from netsynth.readers.spice.values import Literal

_LAZY_FROM = 2000  # elements, from which their objects are built only on demand


def read(text: str, path: Path, subckt: str | None, port: Port, values: Mapping[str, Value | str]) -> Network:
    """The network in a SPICE deck or library. `values` overrides or supplies parameters."""
    text, stated_port, scale = stated(text, path)
    port = port or (None if subckt else stated_port)
    deck = Deck(text, path)
    top = structure(deck.cards)
    chosen = _choose(top, subckt)
    commands = [card for card in top.body if card.text[0] == "."]
    for card in filter(changes_all, commands):
        with at(card.place):
            check_command(card)
    record = Record(warm=any(map(sets_temperature, commands)))
    flat = Flat(top)
    try:
        count_elements(chosen, {})
        scope = _scope(top, chosen, values, record)
        flat.expand(chosen, scope)
    except RecursionError:
        raise InputError("parameters or functions refer to one another too deeply, or without end") from None
    for name in values:
        if name.lower() not in scope.read | (scope.parent or scope).read:
            where = "chosen subcircuit" if chosen.card else "top level"
            raise InputError(f"nothing reads a parameter {excerpt(name)} of the {where}, so setting it changes nothing")
    notes = deck.notes + [f"{place or path}: {note}" for note, place in record.notes.items()]
    if deck.ltspice and flat.inductors_without_rser:
        notes.append(f"{path}: inductors with no Rser are read as ideal; LTspice gives them 1 milliohm")
    port = _port(flat, chosen, port)
    across = [source for source in flat.sources if set(source.nodes) == set(port or ())]
    drives = [source for source in across if source.signal] or across
    if inner := [source.name for source in drives if chosen.card or not source.top]:
        notes.append(f"{path}: {inner[0]}, inside a subcircuit but across the port, is taken as the drive and removed")
    zeroed = [source for source in flat.sources if source not in drives]
    if zeroed:
        names = ", ".join(source.name for source in zeroed[:12]) + ", ..." * (len(zeroed) > 12)
        notes.append(f"{path}: sources are set to zero, voltages as shorts and currents as open: {names}")
    same = merged(flat.shorts + [s.nodes for s in zeroed if s.voltage], port or ())
    if port and same.get(port[0], port[0]) == same.get(port[1], port[1]) and port[0] != port[1]:
        raise InputError(f"the port {port[0]} {port[1]} is shorted by a source or a zero value")
    ends = [same.get(node, node) for node in flat.ends] if same else flat.ends

    def make() -> tuple[Element, ...]:
        exact = (Literal.of(v, record.note).value if isinstance(v, str) else v for v in flat.values)
        return tuple(map(Element, flat.names, flat.kinds, zip(ends[::2], ends[1::2], strict=True), exact))

    network = Network(
        Table(flat.names, flat.kinds, ends, flat.floats, make) if len(flat.names) >= _LAZY_FROM else make(),
        port and tuple(same.get(node, node) for node in port),
        path.stem,
        couplings=tuple(flat.couplings),
        scale=scale,
    )
    for note in notes[:20] + [f"{path}: and {len(notes) - 20} more notes"] * (len(notes) > 20):
        warn(note)
    return network


def _choose(top: Subcircuit, name: str | None) -> Subcircuit:
    """The subcircuit asked for; else the top level if it has elements; else the one that no other calls."""
    defined = [versions[0] for versions in top.children.values()]
    if name is None:
        if any(card.text[0] != "." for card in top.body):
            return top
        for card in top.body:
            if card.keyword in (".inc", ".include", ".lib") and not defined:
                raise InputError(f"line {card.line}: the file of {excerpt(card.text)} was not found")
        if not defined:
            raise InputError("there are no elements; in SPICE the first line is a title")
        calls = [card.text.lower() for d in defined for card in d.body if card.text[0] in "xX"]
        called = {word for text in calls for word in node_names(text.split()[1:])}
        defined = [d for d in defined if d.name.lower() not in called] or defined
        name = defined[0].name if len(defined) == 1 else None
    found = top.find(name) if name is not None else None
    if found is None:
        problem = "there are several subcircuits" if name is None else f"there is no subcircuit {excerpt(name)}"
        listed = ", ".join(d.name for d in defined[:40]) + ", ..." * (len(defined) > 40)
        raise InputError(f"{problem}; choose one with --subckt: {listed}" if defined else problem)
    return found


def _scope(top: Subcircuit, chosen: Subcircuit, values: Mapping[str, Value | str], record: Record) -> Scope:
    scope = outer = Scope(record)
    define_all(outer, top)
    if chosen.card:
        scope = Scope(record, outer)
        scope.define(chosen.header()[1], chosen.card.place)
        define_all(scope, chosen)
    for name, value in values.items():
        given = outer.evaluate(value) if isinstance(value, str) else as_value(value, f"the value of {name}")
        scope.values[name.lower()] = outer.values[name.lower()] = given
    return scope


def _port(flat: Flat, chosen: Subcircuit, wanted: Port) -> Port:
    """The port asked for, else a subcircuit's terminals, else where the deck's driving source sits.

    That is a source with an AC value or a waveform; failing that, one that is not zero, and to ground.
    """
    if wanted:
        return tuple(flat.spelling.get(node.lower(), node) for node in wanted)
    if chosen.card:
        pins = list(dict.fromkeys(flat.spelling[pin.lower()] for pin in chosen.header()[0]))
        grounded = GROUND in flat.ends and GROUND not in pins
        pairs = combinations((pins + [GROUND] * grounded)[:8], 2)
        return choose_port(None, {f"{chosen.name} terminals {i + 1}": pair for i, pair in enumerate(pairs)})
    sources = [s for s in flat.sources if s.top]
    sources = [s for s in sources if s.signal] or [s for s in sources if not s.zero] or sources
    sources = [s for s in sources if s.signal or GROUND in s.nodes] or sources
    return choose_port(None, {s.name: s.nodes[::-1] if s.nodes[0] == GROUND else s.nodes for s in sources})
