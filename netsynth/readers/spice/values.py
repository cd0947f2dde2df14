"""SPICE numbers: digits, a suffix that scales them, and then letters that are ignored."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

from netsynth.errors import InputError, excerpt
from netsynth.rational.numbers import UNSIGNED, Value, read_decimal, read_literal

_MICRO, _MU, _OMEGA, _OHM = "\u00b5", "\u03bc", "\u03a9", "\u2126"
_EXPONENTS = {"t": 12, "g": 9, "meg": 6, "k": 3, "m": -3, "u": -6, _MICRO: -6, _MU: -6, "n": -9, "p": -12, "f": -15}
_FACTORS = {suffix: Fraction(10) ** n for suffix, n in _EXPONENTS.items()} | {"mil": Fraction(254, 10**7)}
# Any other letter outside ASCII is most likely a micro sign that went through the wrong encoding.
_NUMBER = re.compile(
    rf"({UNSIGNED})(meg|mil|[tgkmunpf{_MICRO}{_MU}]|r(?=[0-9]))?([0-9]*)([a-z]*|[{_OMEGA}{_OHM}])", re.I | re.A
)
_UNIT = re.compile(rf"|ohms?|[r{_OMEGA}{_OHM}]|f(d|arads?)?|h(z|enrys?|enries)?|s(ec)?|deg|(v|volts?|a|amps?)([ad]c)?")
_AMPERES = re.compile(r"A|(?i:amps?|a[ad]c)")

# A number that needs no note, and that quick_floats reads.
PLAIN = r"[0-9]++\.?+[0-9]*+(?:[eE][+-]?[0-9]{1,2}+|[kKmuUnNpP])?+"


class Literal(NamedTuple):
    """A number as it is written: the digits, and the suffix in lower case."""

    digits: str
    suffix: str

    @classmethod
    def of(cls, word: str, note: Callable[[str], None]) -> Literal:
        """Read a word, so that 1F is 1e-15 and 1MHz is 1e-3. Raises InputError if it is no number."""
        match = _NUMBER.fullmatch(word)
        if not match or (match[3] and not match[1].isdigit()):
            garbled = "; a character in it may have been garbled by a wrong encoding, so write micro as u"
            raise InputError(f"{excerpt(word)} is not a SPICE number{'' if word.isascii() else garbled}")
        digits, suffix, decimals, letters = match.groups("")
        if not suffix and letters.startswith(("a", "A")) and not _AMPERES.fullmatch(letters):
            raise InputError(f"{excerpt(word)} is atto to some simulators and a unit to others; write an exponent")
        if not suffix and re.match(r"(?i)e|d[tgkmunpf]", letters):  # ngspice takes d, like e, for an exponent's mark
            raise InputError(f"{excerpt(word)} is not a SPICE number: its exponent has no digits")
        found = cls(f"{digits}.{decimals}" if decimals else digits, suffix.lower())
        if reason := _surprise(suffix, decimals, letters):
            note(f"{word} is read as {found.double:g}{reason}")
        return found

    @property
    def value(self) -> Value:
        """Its exact value."""
        return read_decimal(self.digits) * _FACTORS.get(self.suffix, 1) if self.suffix else read_literal(self.digits)

    @property
    def double(self) -> float:
        """Its value in a simulator, which rounds the digits and the suffix each on its own."""
        return float(self.digits) * float(_FACTORS.get(self.suffix, 1))


def _surprise(suffix: str, decimals: str, letters: str) -> str:
    """Why a number may not be what its writer meant, or what another simulator reads; else nothing."""
    if decimals:
        return ", as in LTspice; ngspice drops the digits after the letter"
    if suffix == _MU:
        return f"; ngspice knows u and the micro sign, but ignores the Greek letter {_MU}"
    if suffix == "M" or suffix + letters == "F":
        return ": in SPICE, M is milli and F is femto"
    if not _UNIT.fullmatch(letters.lower() if letters.isascii() else letters):
        return f": {letters!r} is no unit, and SPICE ignores it"
    return ""


def quick_floats(words: Sequence[str]) -> list[float]:
    """The floats of numbers that match PLAIN."""
    text = " ".join(words).lower()
    for suffix in "kmunp":
        text = text.replace(suffix, f"e{_EXPONENTS[suffix]}")
    return list(map(float, text.split()))
