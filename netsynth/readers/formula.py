"""Parameter expressions in netlists. They are parsed here, and never given to eval."""

from __future__ import annotations

import math
import operator
import re
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

from netsynth.errors import InputError, excerpt
from netsynth.rational.numbers import UNSIGNED, Value

MAX_NESTING = 60
_LONGEST = 4000  # bits, past which an exact value becomes a float

_TOKEN = re.compile(rf"{UNSIGNED}\w*|[^\W\d][\w.]*|\*\*|[<>=!]=|&&|\|\||\S")
_CLOSERS = {"(": ")", "{": "}", "'": "'", '"': '"'}


def _power(base: Value, exponent: Value) -> Value:
    if isinstance(base, Fraction) and exponent == int(exponent) and -200 <= exponent <= 200:
        return base ** int(exponent)
    return math.pow(base, exponent)


def _root(x: Value) -> Value:
    if isinstance(x, Fraction) and x > 0:
        root = Fraction(math.isqrt(x.numerator), math.isqrt(x.denominator))
        if root**2 == x:
            return root
    return math.sqrt(x)


_BINARY: dict[str, tuple[int, Callable[[Any, Any], Any]]] = {
    "||": (2, lambda x, y: bool(x or y)),
    "&&": (3, lambda x, y: bool(x and y)),
    "==": (4, operator.eq),
    "!=": (4, operator.ne),
    "<": (4, operator.lt),
    "<=": (4, operator.le),
    ">": (4, operator.gt),
    ">=": (4, operator.ge),
    "+": (5, operator.add),
    "-": (5, operator.sub),
    "*": (6, operator.mul),
    "/": (6, operator.truediv),
    "**": (8, _power),
    "^": (8, _power),
}
_SIGN = 7
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{name: getattr(math, name) for name in ("exp", "log10", "sin", "cos", "tan", "asin", "acos", "atan")},
    **{name: getattr(math, name) for name in ("sinh", "cosh", "tanh", "floor", "ceil", "hypot", "atan2")},
    "sqrt": _root,
    "ln": lambda x: math.log(x),
    "log": lambda x: math.log(x),
    "abs": abs,
    "min": min,
    "max": max,
    "int": int,
    "nint": round,
    "limit": lambda x, low, high: sorted((x, low, high))[1],
    "pow": _power,
    "pwr": lambda x, y: _power(abs(x), y),
    "sgn": lambda x: (x > 0) - (x < 0),
    "if": lambda test, yes, no: yes if test else no,
    "ternary_fcn": lambda test, yes, no: yes if test else no,
}


class Context(NamedTuple):
    """What the words of an expression mean."""

    number: Callable[[str], Value]
    parameter: Callable[[str], Value]
    note: Callable[[str], None]
    function: Callable[[str], Callable[..., Value] | None] = lambda _: None


def evaluate(text: str, context: Context) -> Value:
    """The value of an expression, exact where its operations are. Raises InputError."""
    parser = _Parser(text, context)
    try:
        value = parser.expression(0, 0)
        if parser.peek():
            raise InputError(f"unexpected {excerpt(parser.peek())} in {excerpt(text)}")
    except InputError:
        raise
    except (ArithmeticError, ValueError) as error:
        cause = "it divides by zero" if isinstance(error, ZeroDivisionError) else "it has no finite real value"
        raise InputError(f"cannot work out {excerpt(text)}: {cause}") from None
    return value


def _settled(value: Any) -> Value:
    if isinstance(value, float):
        if not math.isfinite(value):
            raise OverflowError
        return value
    exact = Fraction(value)
    return exact if max(abs(exact.numerator), exact.denominator).bit_length() < _LONGEST else float(exact)


class _Parser:
    def __init__(self, text: str, context: Context) -> None:
        self.text, self.context = text, context
        self.tokens = _TOKEN.findall(text)[::-1]
        self.skipping = 0  # above zero inside the branch of ?: or if() that is not taken

    def peek(self) -> str:
        return str(self.tokens[-1]) if self.tokens else ""

    def take(self, expected: str | None = None) -> str:
        token = self.peek()
        if not token or (expected and token != expected):
            wanted = repr(expected) if expected else "a value"
            raise InputError(
                f"expected {wanted} in {excerpt(self.text)}, found {excerpt(token) if token else 'the end'}"
            )
        return str(self.tokens.pop())

    def apply(self, function: Callable[..., Any], *arguments: Value) -> Value:
        return Fraction(1) if self.skipping else _settled(function(*arguments))

    def branch(self, taken: bool, depth: int) -> Value:
        self.skipping += not taken
        value = self.expression(0, depth)
        self.skipping -= not taken
        return value

    def expression(self, least: int, depth: int) -> Value:
        if depth > MAX_NESTING:
            raise InputError(f"an expression is nested deeper than the limit of {MAX_NESTING}")
        value, raised = self.operand(depth + 1), False
        while (mark := self.peek()) in _BINARY and _BINARY[mark][0] >= least:
            rank, function = _BINARY[self.take()]
            if function is _power and raised:
                raise InputError(f"simulators group the powers in {excerpt(self.text)} differently; add parentheses")
            if function is _power and value < 0:
                self.context.note("a negative number is raised to a power with its sign; ngspice drops the sign")
            if mark == "^":
                self.context.note("'^' is read as a power, as in ngspice; in LTspice it is an exclusive or")
            value, raised = (self.apply(function, value, self.expression(rank + 1, depth + 1)), function is _power)
        if self.peek() == "?" and least == 0:
            self.take()
            yes = self.branch(bool(value), depth + 1)
            self.take(":")
            no = self.branch(not value, depth + 1)
            return yes if value else no
        return value

    def operand(self, depth: int) -> Value:
        token = self.take()
        if token in ("+", "-", "!"):
            value = self.expression(_SIGN, depth)
            return Fraction(not value) if token == "!" else -value if token == "-" else value
        if token in _CLOSERS:
            value = self.expression(0, depth)
            self.take(_CLOSERS[token])
            return value
        if token[0] in "0123456789." and token != ".":
            return self.context.number(token)
        if not (token[0].isalpha() or token[0] == "_"):
            raise InputError(f"unexpected {excerpt(token)} in {excerpt(self.text)}")
        return self.call(token, depth) if self.peek() == "(" else self.apply(lambda: self.context.parameter(token))

    def call(self, name: str, depth: int) -> Value:
        function = self.context.function(name) or _FUNCTIONS.get(name.lower())
        if function is None:
            raise InputError(f"the function {excerpt(name)} is not supported")
        self.take("(")
        arguments = [] if self.peek() == ")" else [self.expression(0, depth)]
        while self.peek() == ",":
            self.take()
            taken = name.lower() not in ("if", "ternary_fcn") or bool(arguments[0]) == (len(arguments) == 1)
            arguments.append(self.branch(taken, depth))
        self.take(")")
        try:
            return self.apply(function, *arguments)
        except TypeError:
            raise InputError(f"{excerpt(name)} does not take {len(arguments)} arguments") from None
