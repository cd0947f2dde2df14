"""R, L and C lines: their values, multipliers and parasitics."""

from __future__ import annotations

import re
from fractions import Fraction
from typing import NamedTuple

from netsynth.errors import InputError, excerpt
from netsynth.rational.numbers import UNSIGNED, Value, reject_decimal_comma
from netsynth.readers.place import at
from netsynth.readers.spice.cards import tokenize
from netsynth.readers.spice.library import Subcircuit, split
from netsynth.readers.spice.scope import Scope

KINDS = {"r": "resistor", "l": "inductor", "c": "capacitor"}

_LONE = rf"[+-]?{UNSIGNED}\w*"
_VALUE_NAMES = {"r": ("r", "resistance"), "l": ("l", "inductance"), "c": ("c", "cap", "capacitance")}
_PARASITICS = {"r": (), "l": ("rser", "rpar", "cpar"), "c": ("rser", "lser", "rpar", "cpar", "rlshunt")}
_THERMAL = ("tc", "tc1", "tc2", "tce")
# Ratings and catalogue data, which leave the value as it is.
_HARMLESS = ("noisy", "noise", "tol", "pwr", "v", "irms", "ipk", "mfg", "pn", "type", "bv_max", "dev", "lot")


class Branch(NamedTuple):
    """One element of what a line stands for. Nodes 0 and 1 are the line's own; the others are inner."""

    suffix: str
    letter: str
    nodes: tuple[int, int]
    value: Value


def branches(
    name: str, words: list[str], settings: dict[str, str], scope: Scope, definition: Subcircuit
) -> tuple[list[Branch], Value]:
    """The elements of one line, from what follows its nodes, and how many of them are in parallel."""
    letter = name[0].lower()
    settings = dict(settings)
    stated = [settings.pop(key) for key in _VALUE_NAMES[letter] if key in settings]
    factor: Value = Fraction(1)
    for word in words:
        model = next((s.models[word.lower()] for s in definition.outward() if word.lower() in s.models), None)
        if model:
            with at(model.place):
                own, defaults, thermal = _model(letter, model.text, scope)
            factor, settings = factor * own, thermal | settings
            stated += defaults if len(words) == 1 and not stated else []
        elif word.lower() != "noiseless":
            stated.append(word)
    if len(stated) != 1:
        found = f"but has {', '.join(map(excerpt, stated))}" if stated else "but has none"
        raise InputError(f"{excerpt(name)} needs two nodes and one value, {found}")
    if re.match(r"[+-]?[0-9.]", stated[0]) and not re.fullmatch(_LONE, stated[0]):
        reject_decimal_comma(stated[0])
        raise InputError(
            f"the value {excerpt(stated[0])} is no number; remove any rating, or put braces round a formula"
        )
    if letter == "r" and "ac" in settings:
        scope.record.note(f"{name} takes its ac= resistance, which ngspice uses for impedance but not in time")
        stated = [settings.pop("ac")]
    value = scope.evaluate(stated[0]) * factor * scope.evaluate(settings.pop("scale", "1"))
    count = scope.evaluate(settings.pop("m", "1"))
    if count <= 0:
        raise InputError(f"{excerpt(name)} has m={float(count):g}, but the number in parallel must be positive")
    extra = {key: scope.evaluate(settings.pop(key)) for key in _PARASITICS[letter] if key in settings}
    _check_rest(name, settings, scope)
    for what, number in {"value": value, **extra}.items():
        if number < 0:
            raise InputError(f"{excerpt(name)} has the negative {what} {float(number):g}, so it is not passive")
    return _with_parasitics(letter, value, {key: x for key, x in extra.items() if x}), count


def _model(letter: str, text: str, scope: Scope) -> tuple[Value, list[str], dict[str, str]]:
    """A .model's multiplier (PSpice), its default value (ngspice), and its other settings."""
    words, settings = split(tokenize(text.replace("(", " ", 1).rstrip().removesuffix(")")))
    kind = words[2].lower() if len(words) > 2 else ""
    multiplies = kind == {"r": "res", "l": "ind", "c": "cap"}[letter]
    if not multiplies and kind != letter:
        raise InputError(f"a model of type {excerpt(kind)} does not fit a {KINDS[letter]}")
    given = [settings.pop(key) for key in (letter, "res", "ind", "cap") if key in settings]
    factor = scope.evaluate(given[0].split(" dev")[0]) if multiplies and given else Fraction(1)
    if factor != 1:
        scope.record.note("a model's multiplier is applied, as in PSpice; ngspice ignores it")
    return factor, [] if multiplies else given, settings


def _check_rest(name: str, settings: dict[str, str], scope: Scope) -> None:
    """Refuse whatever is left that could change the value."""
    warm = scope.record.warm or any(
        key in settings and scope.evaluate(settings[key]) != nominal
        for key, nominal in (("temp", 27), ("tnom", 27), ("dtemp", 0))
    )
    for key, text in settings.items():
        if key == "ic":
            scope.record.note("initial conditions are ignored: networks start from rest")
        elif key in _THERMAL:
            if warm and any(scope.evaluate(part) for part in text.replace(",", " ").split()):
                raise InputError(f"{excerpt(name)} has {key}= and a temperature other than 27 C, which is not modelled")
        elif key not in (*_HARMLESS, "temp", "tnom", "dtemp"):
            raise InputError(f"{excerpt(name)} has the attribute {excerpt(key)}, which is not modelled")


def _with_parasitics(letter: str, value: Value, extra: dict[str, Value]) -> list[Branch]:
    """LTspice's equivalent circuits: Rser and Lser in series, RLshunt across Lser, Rpar and Cpar across all."""
    chain = [("", letter, value)] + [(f".{key}", key[0], extra[key]) for key in ("rser", "lser") if key in extra]
    stops = [0, *range(2, len(chain) + 1), 1]
    found = [Branch(suffix, kind, (stops[i], stops[i + 1]), x) for i, (suffix, kind, x) in enumerate(chain)]
    spans = {"cpar": (0, 1), "rpar": (0, 1)} | ({"rlshunt": found[-1].nodes} if "lser" in extra else {})
    return found + [Branch(f".{key}", key[0], nodes, extra[key]) for key, nodes in spans.items() if key in extra]
