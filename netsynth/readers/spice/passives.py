"""R, L and C lines: their values, multipliers and parasitics."""

from __future__ import annotations

import re
from fractions import Fraction
from typing import NamedTuple

from netsynth.errors import InputError, excerpt
from netsynth.rational.numbers import UNSIGNED, Value, reject_decimal_comma
from netsynth.readers.spice.models import Model, find_model
from netsynth.readers.spice.scope import Scope, Setting
from netsynth.readers.spice.temperature import THERMAL, Temperature, with_coefficients_apart
from netsynth.readers.spice.words import TwoTerminal, split

KINDS = {"r": "resistor", "l": "inductor", "c": "capacitor"}

_VALUE_NAMES = {"r": ("r", "resistance"), "l": ("l", "inductance"), "c": ("c", "cap", "capacitance")}
_PARASITICS = {"r": (), "l": ("rser", "rpar", "cpar"), "c": ("rser", "lser", "rpar", "cpar", "rlshunt")}
_RATINGS = ("tol", "pwr", "v", "irms", "ipk", "mfg", "pn", "type", "bv_max", "dev", "lot")
_NOISE = ("noisy", "noise", "kf", "af", "ef")
_LEAVE_THE_VALUE = frozenset((*_RATINGS, *_NOISE, *THERMAL))
_BENDING = ("vc1", "vc2", "il1", "il2")  # PSpice's coefficients of voltage and current
_FORMULAS = {"q": "charge", "flux": "flux"}


class Branch(NamedTuple):
    """One element of what a line stands for. Nodes 0 and 1 are the line's own; the others are inner."""

    suffix: str
    letter: str
    nodes: tuple[int, int]
    value: Value


class Passive(NamedTuple):
    """What an R, L or C line says."""

    branches: list[Branch]  # the part itself, and then its parasitics
    copies: Setting | None  # m=, the number in parallel
    initial: Setting | None  # ic=
    states_rser: bool
    differs_in_time: bool  # whether the value is a resistor's ac=, and not the one that a transient uses


def read_passive(line: TwoTerminal, place: str, scope: Scope, temperature: Temperature) -> Passive:
    """Read what follows the nodes. Raises InputError for anything that is not linear, passive and understood."""
    name, letter = line.name, line.name[0].lower()
    words, texts = split(line.rest)
    for key in texts.keys() & _FORMULAS:
        raise InputError(f"{excerpt(name)} gives its {_FORMULAS[key]} as a formula, so it may not be linear")
    settings = with_coefficients_apart({key: Setting(text, scope, place) for key, text in texts.items()})
    stated = [settings.pop(key).text for key in _VALUE_NAMES[letter] if key in settings]
    model = None
    for word in words:
        # ngspice takes a lone word for a parameter before it takes it for a model.
        if not (len(words) == 1 and not stated and word.lower() in scope) and (
            found := find_model(word, letter, scope)
        ):
            model, settings = found, found.settings | settings
        elif word.lower() != "noiseless":
            stated.append(word)
    value = in_time = _value(name, stated, model, scope)
    if letter == "r" and "ac" in settings:
        scope.notes.add(f"{name} takes its ac= resistance, which ngspice uses for impedance but not in time")
        value = settings.pop("ac").value()
    differs_in_time = value != in_time
    if settings:
        value *= temperature.factor(settings) * (settings.pop("scale").value() if "scale" in settings else 1)
    extra = {key: settings.pop(key).value() for key in _PARASITICS[letter] if key in settings}
    copies, initial = settings.pop("m", None), settings.pop("ic", None)
    for key in settings:
        if key not in _LEAVE_THE_VALUE and (key not in _BENDING or settings[key].value()):
            raise InputError(f"{excerpt(name)} has the attribute {excerpt(key)}, which is not modelled")
    for what, number in {"value": value, **extra}.items():
        if number < 0:
            raise InputError(f"{excerpt(name)} has the negative {what} {float(number):g}, so it is not passive")
    branches = _with_parasitics(letter, value, {key: x for key, x in extra.items() if x})
    return Passive(branches, copies, None if letter == "r" else initial, "rser" in extra, differs_in_time)


def _value(name: str, stated: list[str], model: Model | None, scope: Scope) -> Value:
    """The one value on the line, or else its model's."""
    if not stated and model and model.value:
        return model.value.value()
    if len(stated) != 1:
        found = f"but has {', '.join(map(excerpt, stated))}" if stated else "but has none"
        raise InputError(f"{excerpt(name)} needs two nodes and one value, {found}")
    # Read as a formula, the 1k-0603 or 10u/16V of a parts list would give a wrong number.
    if re.match(r"[+-]?[0-9.]", text := stated[0]) and not re.fullmatch(rf"[+-]?{UNSIGNED}\w*(?<![0-9.]A)", text):
        reject_decimal_comma(text)
        cure = "remove any rating, or put braces round a formula" if text.isascii() else "was its encoding changed?"
        raise InputError(f"the value {excerpt(text)} is no number; {cure}")
    factor = model.value.value() if model and model.multiplies and model.value else Fraction(1)
    if factor != 1:
        scope.notes.add("a model's multiplier is applied, as in PSpice; ngspice ignores it")
    return scope.evaluate(text) * factor


def _with_parasitics(letter: str, value: Value, extra: dict[str, Value]) -> list[Branch]:
    """LTspice's equivalent circuits: Rser and Lser in series, RLshunt across Lser, Rpar and Cpar across all."""
    chain = {"": value} | {f".{key}": extra[key] for key in ("rser", "lser") if key in extra}
    stops = [0, *range(2, len(chain) + 1), 1]
    found = [
        Branch(suffix, suffix[1:2] or letter, (stops[i], stops[i + 1]), x)
        for i, (suffix, x) in enumerate(chain.items())
    ]
    spans = {"cpar": (0, 1), "rpar": (0, 1)} | ({"rlshunt": found[-1].nodes} if "lser" in extra else {})
    return found + [Branch(f".{key}", key[0], nodes, extra[key]) for key, nodes in spans.items() if key in extra]
