"""Reading Z(s) from text and from other libraries' objects."""

import warnings
from contextlib import suppress
from fractions import Fraction

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal
from sympy.physics.control import TransferFunction

import netsynth
from netsynth import InputError, RationalFunction
from netsynth.rational.coerce import as_impedance
from netsynth.rational.parse import parse


@pytest.mark.parametrize(
    ("text", "numerator", "denominator", "is_rounded"),
    [
        ("(s+1)(s+2)/(2s(s+3))", [1, 3, 2], [2, 6, 0], False),
        ("(2*S**2 + 1)/(S^3 + S)", [2, 0, 1], [1, 0, 1, 0], False),
        ("1/s + s/(s²+4) + 1/3", [1, 6, 4, 12], [3, 0, 12, 0], False),
        ("1.5e-3s − 2", [Fraction(3, 2000), -2], [1], True),
        ("3·s⁻¹ × 2", [6], [1, 0], False),
        ("(s^2-1)/(s+1)", [1, -1], [1], False),
        ("-s^2", [-1, 0, 0], [1], False),
        ("2^3^2", [512], [1], False),
        ("Z(s) = s^{2} + 10^-3;", [1000, 0, 1], [1000], False),
        ("[16, 8, 1/2]/[1 0]", [32, 16, 1], [2, 0], False),
        ("[s+1][s+2]", [1, 3, 2], [1], False),
        (".5s", [1, 0], [2], True),
    ],
)
def test_typed_forms(text, numerator, denominator, is_rounded):
    typed = parse(text)
    assert (typed.function, typed.rounded) == (RationalFunction(numerator, denominator), is_rounded)


@pytest.mark.parametrize(
    ("text", "column", "cause"),
    [
        ("(s+1)/(s+x)", 10, "unknown name 'x'"),
        ("(s+1", 1, "never closed"),
        ("s+1)", 4, "operator"),
        ("s2+1", 2, "operator"),
        ("s+*2", 3, "expected a number"),
        ("", 1, "found the end"),
        ("1,5s", 2, "decimal comma"),
        ("s^0.5", 3, "whole number"),
        ("1/(s-s)", 2, "division by zero"),
        ("1/2s", 4, "unclear"),
        ("(s+1)/(s+2)(s+3)", 12, "unclear"),
        ("s^999999999", 3, "limit"),
        ("9^9^9^9", 5, "limit"),
        ("((9^400)^400)^400", 10, "limit"),
        ("1e999999999", 1, "limit"),
        ("(" * 5000 + "s" + ")" * 5000, 102, "nested"),
        ("__import__('os').system('true')", 1, "expected a number"),
    ],
)
def test_errors_point_at_their_place(text, column, cause):
    with pytest.raises(InputError, match=f"(?s)column {column}: .*{cause}.*\\^"):
        parse(text)


@settings(max_examples=400)
@given(st.text("s0123456789+-*/^().e, []²−", max_size=25))
def test_any_text_gives_a_function_or_our_error(text):
    with suppress(InputError):
        z = parse(text).function
        if all(max(abs(c.numerator), c.denominator) < 1000 for c in z.numerator + z.denominator):
            assert parse(str(z)).function == z


def _other_libraries():
    import control

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        import lcapy
    s = sympy.Symbol("s")
    return [
        (s + 1) / (2 * s**2 + 6 * s + 4) * (s + 2) * 2 * (s + 1) / (s + 3),
        (s + 1.0) / (s + 3),
        (s + 1) * (s + sympy.I) * (s - sympy.I) / ((s + 3) * (s**2 + 1)),
        TransferFunction(s + 1, s + 3, s),
        (lcapy.s + 1) / (lcapy.s + 3),
        lcapy.admittance((lcapy.s + 3) / (lcapy.s + 1)),
        lcapy.R(1) | (lcapy.R("1/2") + lcapy.L("1/2")),
        signal.TransferFunction([1, 1], [1, 3]),
        signal.ZerosPolesGain([-1], [-3], 1),
        signal.StateSpace(-3, 1, -2, 1),
        control.tf([1, 1], [1, 3]),
        control.ss(-3, 1, -2, 1),
        ([1, 1], np.array([1, 3])),
        "Y(s) = (s+3)/(s+1)",
    ]


def test_objects_of_other_libraries():
    for z in _other_libraries():
        assert as_impedance(z).function == RationalFunction([1, 1], [1, 3]), z


def test_lists_and_admittance():
    expected = RationalFunction([1, 3], [1, 1])
    typed = as_impedance([1, 1], [1, 3], admittance=True)
    assert (typed.function, typed.rounded, typed.admittance) == (expected, False, None)
    assert as_impedance("1, 3", "1 1").function == expected
    typed = as_impedance([0.1, 0.3], [0.1, 0.1])
    assert (typed.function, typed.rounded) == (expected, True)


def test_an_lcapy_conductance_is_an_admittance():
    _other_libraries()
    import lcapy

    assert as_impedance(lcapy.conductance(2)).function == Fraction(1, 2)
    assert as_impedance(lcapy.resistance(2)).function == 2


@pytest.mark.parametrize(
    "arguments",
    [
        ([1, 2],),
        ([], [1]),
        ([1], [0]),
        ([0], [1]),
        ([float("nan")], [1]),
        ([1j], [1]),
        (None,),
        (sympy.Symbol("R") + 1,),
        (sympy.sin(sympy.Symbol("s")),),
        (sympy.Symbol("s") * sympy.Symbol("R"),),
        (signal.TransferFunction([1], [1, 1], dt=0.1),),
        (signal.dlti([1], [1, 1], dt=None),),
        (TransferFunction(sympy.Symbol("p") + 1, sympy.Symbol("p") + 2, sympy.Symbol("s")),),
        (sympy.Function("f")(sympy.Symbol("s")),),
        (sympy.Symbol("s") + sympy.I,),
    ],
)
def test_what_is_no_impedance(arguments):
    with pytest.raises(InputError):
        netsynth.realize(*arguments)
