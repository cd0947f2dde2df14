"""The exact positive-real test, with the evidence for a no."""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

from flint import fmpq

from netsynth.rational.coerce import as_impedance
from netsynth.rational.function import RationalFunction, polynomials, ratio
from netsynth.rational.numbers import to_float
from netsynth.rational.polynomial import Poly, count_positive_roots, height, is_hurwitz, positive_roots, real_product

_STURM_DEGREE = 6


@dataclass(frozen=True)
class Verdict:
    """The outcome of the positive-real test. It is true if the function passes.

    Parameters
    ----------
    passed : bool
        Whether the function is positive-real.
    reason : str
        Why, in words.
    bands : tuple of (float, float)
        The ranges in Hz where Re Z < 0.
    pole : complex or None
        An offending pole in rad/s, if there is one.
    residue : complex or None
        Its residue, if that is what offends.

    Examples
    --------
    >>> import netsynth
    >>> verdict = netsynth.positive_real("1/(s-1)")
    >>> bool(verdict), verdict.pole
    (False, (1+0j))
    """

    passed: bool
    reason: str
    bands: tuple[tuple[float, float], ...] = ()
    pole: complex | None = None
    residue: complex | None = None

    def __bool__(self) -> bool:
        return self.passed


def positive_real(z: Any, denominator: Any = None) -> Verdict:
    """Test, exactly and at any degree, whether Re Z(s) >= 0 wherever Re s > 0.

    Parameters
    ----------
    z : str, sequence or a function of s
        The function, in any form that `realize` takes but a `Network`.
    denominator : str or sequence, optional
        The denominator, if `z` is the numerator. Coefficients go highest power first.

    Returns
    -------
    Verdict
        True if the function passes; otherwise it holds the evidence.

    Raises
    ------
    InputError
        If the arguments describe no rational function.

    Notes
    -----
    For coprime a and d, a/d is positive-real if and only if a + d is a Hurwitz polynomial and
    Re a(jw) d(-jw) >= 0 for all w.

    References
    ----------
    M. Z. Q. Chen and M. C. Smith, "A note on tests for positive-real functions", IEEE Trans. Automat. Control
    54(2), 2009, 390-393.

    Examples
    --------
    >>> import netsynth
    >>> netsynth.positive_real("(s^2+s+1)/(s^2+s+4)").passed, netsynth.positive_real("(s^2+s+1)/(s^2+s+9)").passed
    (True, False)
    """
    function = (
        z if isinstance(z, RationalFunction) and z and denominator is None else as_impedance(z, denominator).function
    )
    a, d = polynomials(function)
    bands = negative_bands(real_product(a, d))
    if not bands and is_hurwitz(a + d):
        return Verdict(True, "Re Z >= 0 throughout the right half-plane")
    omegas = [(math.sqrt(low), math.sqrt(high)) for low, high in bands]
    hertz = tuple((low / math.tau, high / math.tau) for low, high in omegas)
    reasons = [
        f"Re Z < 0 from {_span(*band)} rad/s ({_span(*in_hertz)} Hz)"
        for band, in_hertz in zip(omegas, hertz, strict=True)
    ]
    cause, pole, residue = _offending_pole(function)
    reason = "; ".join(reasons + ([cause] if cause else [])) or "Z = -1 somewhere in the right half-plane"
    return Verdict(False, reason, hertz, pole, residue)


def negative_bands(p: Poly) -> list[tuple[float, float]]:
    """The intervals of x > 0 where p(x) < 0."""
    if all(c >= 0 for c in p.coeffs()):
        return []
    # Sturm's sequence is far quicker than finding the roots, until its numbers grow with the degree.
    if p.degree() <= _STURM_DEGREE and p[0] > 0 and count_positive_roots(p) == 0:
        return []
    edges = [fmpq(0), *positive_roots(p, 128 + 2 * height(p))]
    bands = [(to_float(low), to_float(high)) for low, high in pairwise(edges) if p((low + high) / 2) < 0]
    if p.leading_coefficient() < 0:
        bands.append((to_float(edges[-1]), math.inf))
    return bands


def _span(low: float, high: float) -> str:
    digits = next((n for n in range(6, 17) if f"{low:.{n - 1}g}" != f"{high:.{n - 1}g}"), 17)
    return f"{low:.{digits}g} to {'infinity' if math.isinf(high) else format(high, f'.{digits}g')}"


class _Offence(NamedTuple):
    cause: str
    pole: complex | None = None
    residue: complex | None = None


def _offending_pole(z: RationalFunction) -> _Offence:
    """A pole that no positive-real function has: off to the right, or on the axis and repeated or of the wrong sign."""
    a, d = polynomials(z)
    poles = z.poles()[::-1]
    for pole in poles:
        if pole.real > 0:
            return _Offence(f"the pole at s = {format_complex(pole)} lies in the right half-plane", pole)
    for pole in poles:
        if pole.real == 0:
            place = f"the pole at s = {format_complex(pole)} on the imaginary axis"
            if poles.count(pole) > 1:
                return _Offence(f"{place} is repeated", pole)
            residue = complex(ratio(a, d.derivative())(pole))
            if residue.real <= 0 or abs(residue.imag) > 1e-12 * abs(residue):
                return _Offence(
                    f"{place} has the residue {format_complex(residue)}, which is not positive", pole, residue
                )
    infinity = complex(math.inf)
    if a.degree() > d.degree() + 1:
        return _Offence("the pole at infinity is repeated", infinity)
    if a.degree() > d.degree() and (slope := to_float(a.leading_coefficient())) < 0:
        return _Offence(f"the pole at infinity has the negative residue {slope:.6g}", infinity, complex(slope))
    return _Offence("")


def format_complex(z: complex) -> str:
    """A complex number to six digits, without a part that is zero."""
    if not z.imag:
        return f"{z.real:.6g}"
    return f"{z.real:.6g}{z.imag:+.6g}j" if z.real else f"{z.imag:.6g}j"
