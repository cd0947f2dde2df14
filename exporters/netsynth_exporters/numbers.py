"""Numbers for simulators."""

from __future__ import annotations

from fractions import Fraction


def exponent_form(value: Fraction | float) -> str:
    """An element's value: a short decimal as it is, and anything else as the 17 digits that name the nearest double.

    netsynth reads the first back as a Fraction and the second as a float.
    """
    if isinstance(value, Fraction):
        mantissa, exponent = f"{float(value):.14e}".split("e")
        if Fraction(mantissa) * Fraction(10) ** int(exponent) == value:
            return f"{mantissa.rstrip('0').rstrip('.')}e{exponent}"
    return f"{float(value):.16e}"


def shortest(value: Fraction | float) -> str:
    """Any other number: the fewest digits that name the nearest double."""
    return repr(float(value) + 0.0).removesuffix(".0")
