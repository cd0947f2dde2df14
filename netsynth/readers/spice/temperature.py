"""The circuit's temperature, and what it does to the value of a part.

With d the part's temperature less the nominal one, ngspice multiplies its value by 1 + tc1 d + tc2 d^2, or by
1.01^(tce d) if tce is given. Temperatures are in degrees Celsius.
"""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cached_property

from netsynth.errors import InputError, excerpt
from netsynth.rational.numbers import UNSIGNED, Value
from netsynth.readers.place import at
from netsynth.readers.spice.cards import Card
from netsynth.readers.spice.library import Subcircuit
from netsynth.readers.spice.scope import NOMINAL_CELSIUS, Scope, Setting
from netsynth.readers.spice.words import ENCLOSED

_COEFFICIENTS = ("tc1", "tc2", "tce")
_PSPICE_ONLY = ("t_abs", "t_measured", "t_rel_global", "t_rel_local")
THERMAL = (*_COEFFICIENTS, *_PSPICE_ONLY, "temp", "dtemp", "tnom")
_HIGHEST_EXPONENT = 70_000  # of 1.01 that a float holds; the value is then refused as too large


class Temperature:
    """What .temp and .options say. They are read only when a part depends on them, and can fail only then."""

    def __init__(self, top: Scope, used: Sequence[Subcircuit]) -> None:
        self._top = top
        self._inner = [card for definition in used if definition.card for card in definition.commands]

    @cached_property
    def circuit(self) -> Value:
        """The temperature of every part that states none. A .temp line outranks an option."""
        found = self._stated(r"^\.temp[\s=]+(.+)")
        return self._option("temp") if found is None else found

    @cached_property
    def nominal(self) -> Value:
        """The temperature at which parts have their stated values."""
        return self._option("tnom")

    def _option(self, name: str) -> Value:
        found = self._stated(rf"^\.opt.*?\s{name}[\s=]+({ENCLOSED}|\S+)")
        return NOMINAL_CELSIUS if found is None else found

    def _stated(self, pattern: str) -> Value | None:
        """The value on the last line of a kind. One in a subcircuit holds for the whole circuit too."""

        def lines(cards: list[Card]) -> list[Setting]:
            matches = [(re.search(pattern, card.text, re.I), card) for card in cards]
            return [Setting(match[1], self._top, card.place) for match, card in matches if match]

        outer, inner = lines(self._top.definition.commands), lines(self._inner)
        stated = inner + outer[-1:]
        for setting in stated:
            with at(setting.place):
                plain = re.fullmatch(rf"[+-]?{UNSIGNED}", setting.text)
                if not (plain or (setting not in inner and re.fullmatch(ENCLOSED + r"|[^\W\d]\w*", setting.text))):
                    raise InputError(
                        f"a part depends on the temperature, but {excerpt(setting.text)} is not one number"
                    )
                if setting.value() != stated[0].value():
                    raise InputError(f"this temperature is not the one that a subcircuit sets at {stated[0].place}")
        return stated[0].value() if stated else None

    def factor(self, settings: Mapping[str, Setting]) -> Value:
        """What a part's value is multiplied by, given its own settings and its model's."""
        if settings.keys().isdisjoint(_COEFFICIENTS):
            return Fraction(1)

        def number(key: str) -> Value:
            return settings[key].value() if key in settings else Fraction(0)

        heat = number("temp") if "temp" in settings else self.circuit + number("dtemp")
        rise = heat - (number("tnom") if "tnom" in settings else self.nominal)
        unheeded = [key for key in _PSPICE_ONLY if key in settings]
        if not (rise or unheeded):
            return Fraction(1)
        linear, quadratic, exponential = map(number, _COEFFICIENTS)
        if unheeded and (linear or quadratic or exponential):
            raise InputError(f"PSpice applies {unheeded[0].upper()} to this part's temperature, and ngspice does not")
        if "tce" not in settings:
            return 1 + linear * rise + quadratic * rise * rise
        return math.pow(1.01, min(exponential * rise, _HIGHEST_EXPONENT))


def with_coefficients_apart(settings: Mapping[str, Setting]) -> dict[str, Setting]:
    """The settings, with tc=A,B as tc1=A tc2=B."""
    found = dict(settings)
    if listed := found.pop("tc", None):
        first, *rest = re.findall(rf"{ENCLOSED}|[^\s,]+", listed.text)
        found["tc1"] = listed._replace(text=first)
        if rest:  # a third coefficient stays in this text, and is refused if it ever counts
            found["tc2"] = listed._replace(text=" ".join(rest))
    return found
