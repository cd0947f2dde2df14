"""Z(s) from whatever holds it: text, coefficients, and SymPy, Lcapy, SciPy or python-control objects."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from functools import reduce
from numbers import Integral, Number, Rational
from operator import add, mul
from typing import Any

from flint import fmpq_mat

from netsynth.errors import InputError, excerpt
from netsynth.rational import expression
from netsynth.rational.expression import VARIABLE, Expression, Form
from netsynth.rational.function import RationalFunction, polynomials, ratio
from netsynth.rational.numbers import exact, read_decimal
from netsynth.rational.parse import MAX_DEGREE, Typed, parse


def as_impedance(z: Any, denominator: Any = None, admittance: bool = False) -> Typed:
    """The impedance that the arguments describe. Raises InputError if they describe none."""
    typed = _function(z) if denominator is None else _quotient(z, denominator)
    if denominator is None and _is_list(z) and not _is_pair(z):
        raise InputError("a list of coefficients needs a second list for the denominator")
    if admittance and typed.admittance is False:
        raise InputError("the function is marked as an impedance, but was given as an admittance")
    if not typed.function:
        raise InputError("the function is zero: that is a rigid link or no link, not a network")
    inverted = admittance or typed.admittance
    return Typed(expression.raised(typed.expression, -1) if inverted else typed.expression, typed.rounded)


def _is_list(z: Any) -> bool:
    if isinstance(z, str):
        return bool(re.fullmatch(r"[\s0-9.eE+/-]*[0-9.](\s*,\s*|\s+)[+-]?[0-9.][\s0-9.,eE+/-]*", z[:2000]))
    return isinstance(z, list | tuple | range) or type(z).__name__ == "ndarray"


def _is_pair(z: Any) -> bool:
    return isinstance(z, tuple | list) and len(z) == 2 and all(_is_list(p) for p in z)


def _polynomial(z: Any) -> Typed:
    return _coefficients(z) if _is_list(z) and not isinstance(z, str) else _function(z)


def _function(z: Any) -> Typed:
    libraries = {str(kind.__module__).partition(".")[0] for kind in type(z).__mro__}
    if isinstance(z, RationalFunction):
        return Typed(expression.of_coefficients(z))
    if isinstance(z, str):
        return parse(f"[{z}]" if _is_list(z) else z)
    if _is_pair(z):
        return _quotient(*z)
    if _is_list(z):
        return _coefficients(z)
    if "lcapy" in libraries:
        return _from_lcapy(z)
    if "sympy" in libraries:
        return _from_sympy(z)
    if libraries & {"scipy", "control"} and hasattr(z, "dt"):
        return _from_system(z)
    if isinstance(z, Number):
        return _coefficients([z])
    raise InputError(f"cannot read a function of s from an object of type {type(z).__name__}")


def _number(c: Any) -> tuple[Fraction, bool]:
    """A coefficient and whether it is rounded. A float counts as the decimal that it prints as."""
    if isinstance(c, Integral):
        return Fraction(int(c)), False
    if isinstance(c, Rational):
        return Fraction(int(c.numerator), int(c.denominator)), False
    if isinstance(c, str | Decimal):
        typed = parse(str(c))
        if not typed.function.degree:
            return typed.function.numerator[0], typed.rounded
    else:
        try:
            z = complex(c)
        except (TypeError, ValueError):
            z = 1j
        if not z.imag and math.isfinite(z.real):
            return read_decimal(repr(z.real)), True
    raise InputError(f"the coefficient {excerpt(c)} is not a finite real number")


def _coefficients(values: Iterable[Any]) -> Typed:
    listed = [values] if getattr(values, "ndim", 1) == 0 else list(values)
    if not 0 < len(listed) <= MAX_DEGREE + 1:
        raise InputError(f"a polynomial needs from 1 to {MAX_DEGREE + 1} coefficients, not {len(listed)}")
    numbers = [_number(c) for c in listed]
    p = polynomials(RationalFunction([c for c, _ in numbers]))[0]
    return Typed(expression.polynomial(p), any(rounded for _, rounded in numbers))


def _quotient(numerator: Iterable[Any], denominator: Iterable[Any]) -> Typed:
    top, bottom = _polynomial(numerator), _polynomial(denominator)
    return Typed(expression.quotient(top.expression, bottom.expression), top.rounded or bottom.rounded)


def _from_lcapy(z: Any) -> Typed:
    if not hasattr(z, "sympy"):
        if not hasattr(z, "Z"):
            raise InputError("give an Lcapy expression or one-port; for a circuit, its impedance(a, b)")
        z = z.Z
    if z.sympy.free_symbols and not (z.is_laplace_domain or z.is_constant_domain):
        raise InputError("the Lcapy expression is not in the s domain; pass expr(lcapy.s)")
    # A conductance is marked only by its unit.
    stated = (
        True if z.is_admittance or (str(z.units) == "S" and not z.is_impedance) else False if z.is_impedance else None
    )
    return _from_sympy(z.sympy)._replace(admittance=stated)


def _from_sympy(z: Any) -> Typed:
    import sympy

    variable = getattr(z, "var", None)  # a TransferFunction names its own
    z = z.doit() if hasattr(z, "var") and not hasattr(z, "to_expr") else z
    if hasattr(z, "sampling_time"):
        raise InputError("the system is discrete-time; an impedance is a function of s")
    z = z.to_expr() if hasattr(z, "to_expr") else z.as_expr() if isinstance(z, sympy.Poly) else z
    if not isinstance(z, sympy.Expr):
        raise InputError(f"cannot read a function of s from a SymPy {type(z).__name__}")
    names = sorted(str(x) for x in z.free_symbols)
    if len(names) > 1 or not set(names) <= ({str(variable)} if variable else {"s", "S", "p", "x"}):
        raise InputError(
            f"the expression must have the one symbol {variable or 's'}, but has {', '.join(names)}; "
            "give the others values"
        )
    return Typed(_sympy_tree(z), rounded=bool(z.atoms(sympy.Float)))


def _sympy_tree(z: Any) -> Expression:
    """A SymPy expression in one symbol, in the form that it has."""
    import sympy

    if z.is_Symbol:
        return VARIABLE
    if z.is_number and z.is_real:
        # An irrational number is exact too, so it is taken to far below round-off.
        number = z if z.is_Rational or z.is_Float else sympy.Rational(z.evalf(40))
        return Expression(RationalFunction([_number(number)[0]]), Form.NUMBER)
    if z.is_Pow and z.exp.is_number and z.exp.is_real and not z.exp % 1:
        base = _sympy_tree(z.base)
        if abs(z.exp) * max(1, base.value.degree) > MAX_DEGREE:
            raise InputError(f"the degree passes the limit of {MAX_DEGREE}")
        return expression.raised(base, int(z.exp))
    if (z.is_Add or z.is_Mul) and not z.is_number and z.has(sympy.I) and not (plain := _without_i(z)).has(sympy.I):
        return _sympy_tree(plain)
    if z.is_Add or z.is_Mul:
        operands = [_sympy_tree(operand) for operand in z.args]
        value = reduce(add if z.is_Add else mul, (operand.value for operand in operands))
        return expression.combined(Form.SUM if z.is_Add else Form.PRODUCT, value, operands)
    if z.is_number:
        raise InputError(f"the coefficient {excerpt(z)} is not a finite real number")
    raise InputError(f"{excerpt(z)} is not a ratio of polynomials in s")


def _without_i(z: Any) -> Any:
    """The expression multiplied out, so that conjugate factors or partial fractions lose their imaginary parts."""
    top, bottom = z.as_numer_denom()
    return top.expand() / bottom.expand()


def _from_system(system: Any) -> Typed:
    # SciPy's dlti is discrete even with no step; python-control's dt=None means that either will do.
    if system.dt or any(kind.__name__ == "dlti" for kind in type(system).__mro__):
        raise InputError("the system is discrete-time; an impedance is a function of s")
    shape = (system.noutputs, system.ninputs) if hasattr(system, "ninputs") else (system.outputs, system.inputs)
    if shape != (1, 1):
        raise InputError("the system must have one input and one output")
    if hasattr(system, "A"):
        # det(sI - A + BC) / det(sI - A) = 1 + C (sI - A)^-1 B, with no round-off to leave stray terms
        a, b, c, d = (
            fmpq_mat(*m.shape, [exact(_number(x)[0]) for x in m.flat]) for m in (system.A, system.B, system.C, system.D)
        )
        z = ratio((a - b * c).charpoly() + (d[0, 0] - 1) * a.charpoly(), a.charpoly())
        return Typed(expression.of_coefficients(z), rounded=True)
    if hasattr(system, "gain") and not hasattr(system, "num"):
        import numpy as np

        return _quotient(np.atleast_1d(system.gain * np.poly(system.zeros)), np.atleast_1d(np.poly(system.poles)))
    if not hasattr(system, "num"):
        raise InputError(f"cannot read a rational function from a {type(system).__name__}")
    if hasattr(system, "ninputs"):
        return _quotient(system.num[0][0], system.den[0][0])
    return _quotient(system.num, system.den)
