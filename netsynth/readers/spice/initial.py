"""Initial values: ic= on inductors and capacitors, and .ic and .nodeset lines.

With uic, ngspice starts from all of these, and from zero elsewhere. Without it, it starts from the operating point,
which it finds with the nodes of .ic held at their values; ic= and .nodeset then change nothing.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from netsynth.errors import InputError, excerpt
from netsynth.network.conditions import Initial
from netsynth.network.element import GROUND
from netsynth.readers.spice.cards import Card
from netsynth.readers.spice.circuit import Names
from netsynth.readers.spice.instance import Instance
from netsynth.readers.spice.notes import Notes
from netsynth.readers.spice.scope import Setting
from netsynth.readers.spice.words import split

_TARGET = re.compile(r"v\(([^,]+)\)|i\((l[^,.]*)\)")


class Stated(NamedTuple):
    """An initial value that has not been worked out yet. `of` is a full name."""

    quantity: str
    of: str
    setting: Setting


class Starts:
    """The initial values that a circuit's lines give."""

    def __init__(self) -> None:
        self.of_elements: list[Stated] = []
        self._lines: list[tuple[Card, Instance]] = []

    def add_element(self, quantity: str, name: str, setting: Setting) -> None:
        """Keep an element's ic=."""
        self.of_elements.append(Stated(quantity, name, setting))

    def add_line(self, card: Card, instance: Instance) -> None:
        """Keep a .ic or .nodeset line. It is read last, so that it settles the spelling of no node."""
        self._lines.append((card, instance))

    def values(self, start: str, names: Names, notes: Notes) -> tuple[Initial, ...]:
        """The values for a run that starts from "rest" or from "steady"."""
        # ic= is kept for a steady start too, which ignores it, so that a flag can choose the other start.
        guesses = self._on_lines(".nodeset", notes) if start == "rest" else ()
        found: dict[tuple[str, str], Initial] = {}  # a later value replaces an earlier one
        held = list(self._on_lines(".ic", notes))
        for quantity, _, setting in held:
            if quantity == "current" and start != "rest":
                notes.leave_unread(f"{setting.place}: an inductor's initial current needs uic on the .tran line")
        for quantity, of, setting in [*guesses, *self.of_elements, *held]:
            with notes.or_unread(setting.place):
                name = names.node(of) if quantity == "voltage" else names.part(of)
                if name is None:
                    notes.add(f"there is no {of}, so its initial value is ignored")
                elif name != GROUND:
                    found[quantity, name] = Initial(quantity, name, setting.value())
        return tuple(found.values())

    def _on_lines(self, keyword: str, notes: Notes) -> Iterator[Stated]:
        for card, instance in self._lines:
            if card.keyword != keyword:
                continue
            with notes.or_unread(card.place):
                words, settings = split(re.sub(r"(?i)\b([vi])\s*\(\s*(\S+?)\s*\)", r"\1(\2)", card.text))
                for target, text in [*((word, "") for word in words[1:]), *settings.items()]:
                    if not (text and (match := _TARGET.fullmatch(target))):
                        raise InputError(f"expected v(NODE)=VALUE, found {excerpt(target)}")
                    setting = Setting(text, instance.scope, card.place)
                    if match[1]:
                        yield Stated("voltage", instance.nodes([match[1]])[0], setting)
                    else:  # LTspice's i(L1)=
                        yield Stated("current", instance.prefix + match[2], setting)
