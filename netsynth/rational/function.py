"""The exact rational function of s."""

from __future__ import annotations

import cmath
from collections.abc import Iterable
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from flint import acb, acb_poly, ctx, fmpq_poly

from netsynth.errors import InputError
from netsynth.rational.numbers import Value, exact, fraction, to_float
from netsynth.rational.polynomial import Poly, roots

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import ArrayLike, NDArray

_SHOWN = Context(prec=12, Emax=MAX_EMAX, Emin=MIN_EMIN)


class RationalFunction:
    """A ratio of polynomials in s with rational coefficients, in lowest terms. It is immutable.

    It takes `+ - * /` with its own kind and with numbers. Calling it gives its value at s, in rad/s: a Fraction
    at an int or a Fraction, and otherwise a complex number or an array of them, good to about 13 digits.

    Parameters
    ----------
    numerator : iterable of int, Fraction or float
        The coefficients, highest power first.
    denominator : iterable of int, Fraction or float
        The same for the denominator.

    Raises
    ------
    InputError
        If the denominator is zero.

    Examples
    --------
    >>> import netsynth
    >>> z = netsynth.RationalFunction([2, 2], [1, 3, 2])
    >>> print(z)
    2/(s + 2)
    >>> z(2), complex(z(2j))
    (Fraction(1, 2), (0.5-0.5j))
    """

    __slots__ = ("_a", "_d")
    _a: Poly
    _d: Poly

    def __new__(cls, numerator: Iterable[Value | int], denominator: Iterable[Value | int] = (1,)) -> RationalFunction:
        return ratio(*(fmpq_poly([exact(c) for c in p][::-1]) for p in (numerator, denominator)))

    def __reduce__(self) -> tuple[Any, ...]:
        return RationalFunction, (self.numerator, self.denominator)

    @property
    def numerator(self) -> tuple[Fraction, ...]:
        """The numerator's coefficients, on the scale that makes the denominator monic."""
        return tuple(fraction(c) for c in reversed(self._a.coeffs())) or (Fraction(0),)

    @property
    def denominator(self) -> tuple[Fraction, ...]:
        """The denominator's coefficients; the first is 1."""
        return tuple(fraction(c) for c in reversed(self._d.coeffs()))

    @property
    def degree(self) -> int:
        """The McMillan degree: the larger of the two polynomials' degrees."""
        return int(max(self._a.degree(), self._d.degree()))

    def poles(self) -> list[complex]:
        """The finite poles.

        Returns
        -------
        list of complex
            In rad/s, by rising size, and repeated by multiplicity.
        """
        return roots(self._d)

    def zeros(self) -> list[complex]:
        """The finite zeros.

        Returns
        -------
        list of complex
            In rad/s, by rising size, and repeated by multiplicity.
        """
        return roots(self._a)

    def __call__(self, s: Any) -> Any:
        """The value at s: a Fraction at an int or Fraction, else complex, or an array at an array."""
        if isinstance(s, int | Fraction):
            return fraction(self._a(exact(s)) / self._d(exact(s)))
        return _evaluate(self._a, self._d, s)[()]

    def latex(self) -> str:
        """The function as LaTeX.

        Returns
        -------
        str
            A formula, without dollar signs.
        """
        a, d = (_polynomial_text(p, latex=True) for p in self._for_display())
        return a if d == "1" else rf"\frac{{{a}}}{{{d}}}"

    def _for_display(self) -> tuple[list[Any], list[Any]]:
        """Whole coefficients if they are short, and otherwise decimals, which no size can make overflow."""
        scale = self._a.denom().lcm(self._d.denom())
        a, d = ((p * scale).numer() for p in (self._a, self._d))
        if max(a.height_bits(), d.height_bits()) <= 64:
            return [int(c) for c in a.coeffs()], [int(c) for c in d.coeffs()]
        rounded = [[_SHOWN.divide(int(c.p), int(c.q)) for c in p.coeffs()] for p in (self._a, self._d)]
        return rounded[0], rounded[1]

    def __str__(self) -> str:
        a, d = (_polynomial_text(p, latex=False) for p in self._for_display())
        if d == "1":
            return a
        bare = d.isdigit() or (d.startswith("s") and " " not in d)
        return (f"({a})" if " " in a else a) + "/" + (d if bare else f"({d})")

    def __repr__(self) -> str:
        return f"<RationalFunction {self}>"

    def _repr_latex_(self) -> str:
        return f"${self.latex()}$"

    def __eq__(self, other: object) -> bool:
        if isinstance(other, int | Fraction):
            other = _lift(other)
        if not isinstance(other, RationalFunction):
            return NotImplemented
        return bool(self._a == other._a and self._d == other._d)

    def __hash__(self) -> int:
        return hash((self.numerator, self.denominator) if self.degree else self.numerator[0])

    def __bool__(self) -> bool:
        return bool(self._a)

    def __neg__(self) -> RationalFunction:
        return _wrap(-self._a, self._d)

    def __add__(self, other: RationalFunction | Value | int) -> RationalFunction:
        a, d = polynomials(_lift(other))
        if d == self._d:
            return ratio(self._a + a, d)
        return ratio(self._a * d + a * self._d, self._d * d)

    def __mul__(self, other: RationalFunction | Value | int) -> RationalFunction:
        a, d = polynomials(_lift(other))
        return ratio(self._a * a, self._d * d)

    def __sub__(self, other: RationalFunction | Value | int) -> RationalFunction:
        return self + -_lift(other)

    def __truediv__(self, other: RationalFunction | Value | int) -> RationalFunction:
        a, d = polynomials(_lift(other))
        return ratio(self._a * d, self._d * a)

    def __rsub__(self, other: Value | int) -> RationalFunction:
        return -self + other

    def __rtruediv__(self, other: Value | int) -> RationalFunction:
        return _lift(other) / self

    __radd__ = __add__
    __rmul__ = __mul__


def ratio(a: Poly, d: Poly) -> RationalFunction:
    """a/d from FLINT polynomials, with common factors cancelled."""
    if not d:
        raise InputError("division by zero: the denominator is zero for every s")
    if d.is_one():
        return _wrap(a, d)
    common = a.gcd(d) * d.leading_coefficient()
    return _wrap(a // common, d // common)


def power_of(z: RationalFunction, exponent: int) -> RationalFunction:
    """z^exponent. No factor can cancel, so none is looked for."""
    a, d = (z._a, z._d) if exponent >= 0 else (z._d, z._a)
    if not d:
        raise InputError("division by zero: the denominator is zero for every s")
    if (lead := d.leading_coefficient()) != 1:
        a, d = a / lead, d / lead
    return _wrap(a ** abs(exponent), d ** abs(exponent))


def rescaled(z: RationalFunction, level: Value, rate: Value) -> RationalFunction:
    """level * z(s / rate)."""
    slower = fmpq_poly([0, 1 / exact(rate)])
    return ratio(z._a(slower) * exact(level), z._d(slower))


def has_negative_term(z: RationalFunction) -> bool:
    """Whether any coefficient is negative, as none of a network's is."""
    return any(c < 0 for p in (z._a, z._d) for c in p.coeffs())


def polynomials(z: RationalFunction) -> tuple[Poly, Poly]:
    """The numerator and denominator as FLINT polynomials."""
    return z._a, z._d


def _wrap(a: Poly, d: Poly) -> RationalFunction:
    z = object.__new__(RationalFunction)
    z._a, z._d = a, d
    return z


def _lift(x: RationalFunction | Value | int) -> RationalFunction:
    return x if isinstance(x, RationalFunction) else _wrap(fmpq_poly([exact(x)]), fmpq_poly([1]))


def _evaluate(a: Poly, d: Poly, s: ArrayLike) -> NDArray[np.complex128]:
    """a(s)/d(s) to about 1e-13: in doubles where little cancels, and in ball arithmetic elsewhere."""
    import numpy as np

    points = np.asarray(s, dtype=complex)
    flat = points.ravel()
    trusted = np.ones(flat.shape, dtype=bool)
    values: list[Any] = []
    with np.errstate(all="ignore"):
        for p in (a, d):
            c = np.array([to_float(x) for x in reversed(p.coeffs())] or [0.0])
            value, bound = np.polyval(c, flat), np.polyval(abs(c), abs(flat))
            # Horner's rule is off by about the degree times the sum of the terms' sizes, times a double's precision.
            trusted &= (bound * len(c) < 500 * abs(value)) & (bound > 1e-140) & (bound < 1e140)
            trusted &= all(abs(to_float(x)) > 1e-290 for x in p.coeffs() if x)
            values.append(value)
        result: NDArray[np.complex128] = values[0] / values[1]
    pending = [i for i in np.flatnonzero(~trusted) if cmath.isfinite(flat[i])]
    for bits in (128, 1024, 8192):
        if not pending:
            break
        with ctx.workprec(bits):
            top, bottom = acb_poly(a), acb_poly(d)
            unsettled = []
            for i in pending:
                z = top(acb(flat[i])) / bottom(acb(flat[i]))
                result[i] = complex(z) if z.is_finite() else cmath.inf
                if not z.is_zero() and z.rel_accuracy_bits() < 52:
                    unsettled.append(i)
            pending = unsettled
    return result.reshape(points.shape)


def _decimal_text(number: Decimal) -> str:
    in_range = abs(number.adjusted()) < 300
    return f"{float(number):.12g}" if in_range else f"{number.normalize():e}"


def _polynomial_text(coefficients: list[Any], latex: bool) -> str:
    terms = []
    for power, c in reversed(list(enumerate(coefficients))):
        if not c:
            continue
        number = str(abs(c)) if isinstance(c, int) else _decimal_text(abs(c))
        if latex and "e" in number:
            mantissa, exponent = number.split("e")
            number = rf"{mantissa} \cdot 10^{{{int(exponent)}}}"
        variable = "" if not power else "s" if power == 1 else f"s^{{{power}}}" if latex else f"s^{power}"
        terms.append(("- " if c < 0 else "+ ") + ("" if number == "1" and power else number) + variable)
    text = " ".join(terms).removeprefix("+ ") or "0"
    return "-" + text[2:] if text.startswith("- ") else text
