"""SPICE numbers."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from fractions import Fraction

from netsynth.errors import InputError, excerpt
from netsynth.rational.numbers import UNSIGNED, Value, read_decimal, read_literal

_EXPONENTS = {"t": 12, "g": 9, "meg": 6, "k": 3, "m": -3, "u": -6, "µ": -6, "μ": -6, "n": -9, "p": -12, "f": -15}
_FACTORS = {suffix: Fraction(10) ** n for suffix, n in _EXPONENTS.items()} | {"mil": Fraction(254, 10**7)}
_NUMBER = re.compile(rf"({UNSIGNED})(meg|mil|[tgkmuµμnpf]|r(?=[0-9]))?([0-9]*)([^\W\d]*)")
_AS_EXPONENT = {suffix: f"e{n}" for suffix, n in _EXPONENTS.items()}

# A number that needs no note, and that quick_floats reads.
PLAIN = r"[0-9]++\.?+[0-9]*+(?:[eE][+-]?[0-9]{1,2}+|[kKmuUnNpP])?+"


def number(token: str, note: Callable[[str], None]) -> Value:
    """A number with its suffix. Letters after the suffix are ignored, so 1F is 1e-15 and 1MHz is 1e-3."""
    match = _NUMBER.fullmatch(token.lower())
    if not match or (match[3] and not match[1].isdigit()):
        raise InputError(f"{excerpt(token)} is not a SPICE number")
    digits, suffix, decimals, letters = match.groups()
    if not suffix:
        if letters.startswith("a"):
            raise InputError(f"{excerpt(token)} is atto to some simulators and a unit to others; write an exponent")
        return read_literal(digits)
    factor = _FACTORS.get(suffix, Fraction(1))
    if decimals:
        value = read_decimal(f"{digits}.{decimals}") * factor
        note(f"{token} is read as {float(value):g}, as in LTspice; ngspice drops the digits after the letter")
        return value
    if token[len(digits) :] == "F" or (suffix == "m" and token[len(digits)] == "M"):
        note(f"{token} is read as {float(read_decimal(digits) * factor):g}: in SPICE, M is milli and F is femto")
    return read_decimal(digits) * factor


def quick_floats(tokens: Sequence[str]) -> list[float]:
    """The floats of numbers that match PLAIN."""
    text = " ".join(tokens).lower()
    for suffix in "kmunp":
        text = text.replace(suffix, _AS_EXPONENT[suffix])
    return list(map(float, text.split()))
