"""Waveforms from words such as `bump amplitude=0.05 duration=0.2`."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import fields
from typing import Any

from netsynth.errors import InputError, excerpt
from netsynth.network.waveforms import SHAPES, Samples, Waveform
from netsynth.rational.numbers import Value, read_value

WAVEFORMS = {name: shape for name, shape in SHAPES.items() if shape is not Samples}  # those that words can state


def settings(words: Sequence[str], known: Sequence[str]) -> dict[str, Value]:
    """The values of words of the form NAME=VALUE."""
    found: dict[str, Value] = {}
    for word in re.sub(r"\s*=\s*", "=", " ".join(" ".join(words).split())).split():
        name, equals, value = word.partition("=")
        if not equals or name.lower() not in known or name.lower() in found:
            raise InputError(f"unexpected {excerpt(word)}; give each of {', '.join(known)} at most once, as NAME=VALUE")
        found[name.lower()] = read_value(value)
    return found


def read_waveform(words: Sequence[str]) -> Waveform:
    """A waveform from the name of its shape, and its fields as NAME=VALUE."""
    shape = WAVEFORMS.get(words[0].lower()) if words else None
    if shape is None:
        raise InputError(f"{excerpt(' '.join(words))} is not a waveform; they are {', '.join(WAVEFORMS)}")
    given: dict[str, Any] = settings(words[1:], [field.name for field in fields(shape)])
    return shape(**given)
