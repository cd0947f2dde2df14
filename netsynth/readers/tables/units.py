"""The units in a table's headings, and their sizes in SI units."""

from __future__ import annotations

import re
from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

_PREFIXES = {"": 0, "k": 3, "c": -2, "m": -3, "u": -6, "µ": -6, "μ": -6, "n": -9, "p": -12}
_PREFIX_WORDS = {"": 0, "kilo": 3, "centi": -2, "milli": -3, "micro": -6, "mikro": -6, "nano": -9, "pico": -12}
_INCH = Fraction("0.0254")
_POUND_FORCE = Fraction("4.4482216152605")


def prefixed(symbols: str, words: str = "") -> dict[str, Fraction]:
    """The sizes of SI units with each prefix, from their symbols and their names, both parted by blanks."""
    plurals = [word + ending for word in words.split() for ending in ("", "s")]
    return {
        prefix + unit: Fraction(10) ** power
        for prefixes, units in ((_PREFIXES, symbols.split()), (_PREFIX_WORDS, plurals))
        for prefix, power in prefixes.items()
        for unit in units
    }


def _sized(size: Fraction | int, units: str) -> dict[str, Fraction]:
    return dict.fromkeys(units.split(), Fraction(size))


TIMES = (
    prefixed("s sec sec. secs sek sek.", "second seconde sekunde sekunden")
    | {"millis": Fraction(1, 10**3), "micros": Fraction(1, 10**6)}
    | _sized(60, "min mins minute minutes minuten")
    | _sized(3600, "h hr hrs hour hours stunden")
    | _sized(86400, "day days")
)
_LENGTHS = prefixed("m", "meter metre") | _sized(_INCH, "in inch inches") | _sized(12 * _INCH, "ft feet")
_RATES = {"": 1, "/min": 60, "/h": 3600} | dict.fromkeys(("/s", "/sec", "/s2", "/s^2", "/s²"), 1)
SIGNALS = (
    {length + rate: size / seconds for length, size in _LENGTHS.items() for rate, seconds in _RATES.items()}
    | prefixed("N V A Wb", "newton volt amp ampere")
    | _sized(Fraction("0.44704"), "mph")
    | _sized(Fraction(1000, 3600), "kph kmh")
    | _sized(_POUND_FORCE, "lbf")
    | _sized(1000 * _POUND_FORCE, "kip kips")
    | _sized(Fraction("9.80665"), "kgf")
    | _sized(10, "daN")
    | _sized(10**6, "MN")
)
"""The units of what may drive a system."""

_KNOWN = {unit.lower() for unit in (*TIMES, *SIGNALS)}
_LOOK_ALIKES = ("Pa", "PA", "Nm", "NM", "Nm/s")  # pascals and newton metres, not pA and nm

_BRACKETED = re.compile(r"(.*?)\s*[(\[]\s*(?:in\s+)?([^()\[\]]*?)\s*[)\]]")
_BEFORE_UNIT = re.compile(r"(?:^|\s+)in\s+|\s*[/_,]\s*|\s+|^|(?<=[a-z])(?=M[sm]$)")
_PROBE = re.compile(r"[vi]\((?![mµμunk]?[VA]\))[^()]*\)", re.I)  # SPICE's v(in) is a node, not inches


class Heading(NamedTuple):
    """A column's heading taken apart. `unit` is empty if it gives none."""

    name: str
    unit: str = ""


def is_unit(text: str) -> bool:
    """Whether the text is a unit that is known here, in any case."""
    return text.lower() in _KNOWN and text not in _LOOK_ALIKES


def parse_heading(text: str) -> Heading:
    """The name and the unit in a heading such as `z [mm]`, `Time (ms)`, `t/ms`, `z_mm`, `timeMs` or `C1 in V`.

    Whatever stands in brackets at the end is taken for a unit. Without brackets, only a known unit is.
    """
    if _PROBE.fullmatch(text):
        return Heading(text)
    if match := _BRACKETED.fullmatch(text):
        return Heading(match[1], match[2])
    # A unit in the middle, as in `z [mm] left`.
    if units := [unit for unit in re.findall(r"[(\[]([^()\[\]]+)[)\]]", text) if is_unit(unit) and unit != "in"]:
        return Heading(text, units[-1])
    for gap in _BEFORE_UNIT.finditer(text):
        name, unit = text[: gap.start()], text[gap.end() :]
        # A lone letter is as likely part of the name, as in `Channel A` or `z_s`. Only the hour would scale anything.
        is_plain = len(unit) > 1 or unit == "h" or gap[0].strip() in ("/", "in") or name.lower() in ("t", "time")
        if is_unit(unit) and unit.lower() != "in" and is_plain:
            return Heading(name, unit)
    # A unit in the middle, as in `z_mm_left`. Short words, such as `in` and `min`, more often mean something else.
    units = [word for word in re.split(r"[\s_]", text)[1:] if word in ("ms", "us", "ns", "mm", "cm", "kN", "mV", "mA")]
    return Heading(text, units[-1] if units else "")


def size_of(unit: str, known: Mapping[str, Fraction]) -> Fraction | None:
    """The size of a unit; None if it is not known. Case is overlooked, unless a capital M may be milli or mega."""
    if unit in known:
        return known[unit]
    if not is_unit(unit) or re.fullmatch(r"M(?:[VvAa]|[Ww][Bb])|Mn|mn", unit):
        return None
    return next((size for name, size in known.items() if name.lower() == unit.lower()), None)
