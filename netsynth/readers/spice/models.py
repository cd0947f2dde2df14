""".model lines of resistors, inductors and capacitors."""

from __future__ import annotations

import re
from typing import NamedTuple

from netsynth.errors import InputError, excerpt
from netsynth.readers.place import at
from netsynth.readers.spice.scope import Scope, Setting
from netsynth.readers.spice.temperature import with_coefficients_apart
from netsynth.readers.spice.words import ENCLOSED, split

_PSPICE_TYPES = {"r": "res", "l": "ind", "c": "cap"}
_MODEL = re.compile(r"\S+\s+\S+\s+([^\s(]*)\s*(?:\((.*?)\)?|(.*))")
# PSpice's spread for Monte Carlo runs, such as DEV/GAUSS 5%, follows the value that it belongs to.
_TOLERANCE = re.compile(rf"(?i)(?<!\S)(?:dev|lot)(?:/[\w/]+)?[\s=]+(?:{ENCLOSED}|[^\s=]+)")


class Model(NamedTuple):
    """What a model gives its parts."""

    value: Setting | None  # for a part that has none of its own
    multiplies: bool  # whether, as in PSpice, that value multiplies a part's own
    settings: dict[str, Setting]


def find_model(name: str, letter: str, scope: Scope) -> Model | None:
    """The model that a name means on a line of this letter. Raises InputError if it is of another type.

    Its formulas are read in the instance that defines it, not in the one that uses it.
    """
    owner = next((d for d in scope.definition.outward() if name.lower() in d.models), None)
    if owner is None:
        return None
    card = owner.models[name.lower()]
    home = next((s for s in scope.outward() if s.definition is owner), scope)
    with at(card.place):
        match = _MODEL.fullmatch(card.text)
        assert match  # the library keeps only lines of three words or more
        kind = match[1].lower()
        if kind not in (letter, _PSPICE_TYPES[letter]):
            raise InputError(f"a model of type {excerpt(kind)} does not fit a part whose name starts with {letter}")
        words, texts = split(_TOLERANCE.sub("", match[2] or match[3] or ""))
        if words or "m" in texts:
            raise InputError(f"the model has {excerpt(words[0] if words else 'm=')}, which is not modelled")
    settings = with_coefficients_apart({key: Setting(text, home, card.place) for key, text in texts.items()})
    values = [settings.pop(key) for key in (letter, _PSPICE_TYPES[letter]) if key in settings]
    return Model(values[0] if values else None, kind != letter, settings)
