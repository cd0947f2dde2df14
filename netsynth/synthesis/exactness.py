"""Between exact values and doubles."""

from __future__ import annotations

from fractions import Fraction

from flint import fmpq_poly

from netsynth.rational.function import RationalFunction, polynomials
from netsynth.rational.numbers import Exact, exact, fraction, shorten, to_float
from netsynth.topology.expansion import expand
from netsynth.topology.part import Part

_SHORT = 32  # bits: a value this short is no rounded irrational
_LONG = 160  # bits: enough to place a resonance that is 1e30 times narrower than its frequency


def settled(part: Part, target: RationalFunction, bits: int) -> Part:
    """A part whose values are FLINT rationals: with Fractions if they give the target exactly, and else with floats.

    A value longer than `bits` stands for an irrational one. Short values stay exact among floats.
    """
    values = [leaf.value for leaf in part.leaves()]
    longest = max(map(_height, values))
    if longest <= _SHORT or (longest <= bits and is_exact(part, values, target)):
        return part.with_values([fraction(v) for v in values])
    return part.with_values([fraction(v) if _height(v) <= _SHORT else to_float(v) for v in values])


def lengthy(part: Part) -> Part:
    """The same with long Fractions, for a resonance so sharp that doubles cannot place it."""
    return part.with_values([fraction(shorten(leaf.value, _LONG)) for leaf in part.leaves()])


def _height(value: Exact) -> int:
    return int(value.height_bits())


def is_exact(part: Part, values: list[Exact], target: RationalFunction) -> bool:
    """Whether the part, with these values, has exactly the target's impedance."""
    (a, d), (n, m) = polynomials(target), expand(part, values, fmpq_poly([0, 1]))
    return bool(a * m == n * d)


def is_rational(part: Part) -> bool:
    """Whether no value is a float."""
    return all(isinstance(leaf.value, Fraction) for leaf in part.leaves())


def values_of(part: Part) -> list[Exact]:
    """The part's values, left to right, as FLINT rationals."""
    return [exact(leaf.value) for leaf in part.leaves()]
