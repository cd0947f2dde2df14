"""Formulas in netlists, worked out while they are parsed. They are never given to eval.

The parser climbs by precedence: `expression(least)` takes an operand, and then every operator that binds at least
as tightly as `least`. `Formula` follows ordinary arithmetic; a dialect overrides the steps in which it differs.
"""

from __future__ import annotations

import math
import operator
import re
from collections.abc import Callable, Mapping
from enum import IntEnum
from fractions import Fraction
from functools import lru_cache
from typing import Any, ClassVar, NamedTuple

from netsynth.errors import InputError, excerpt
from netsynth.rational.numbers import UNSIGNED, Value

MAX_NESTING = 60
CLOSERS = {"(": ")", "{": "}", "'": "'", '"': '"'}

# Exact numbers grow with every product. Past these sizes a float serves as well, and keeps the time bounded.
_LONGEST_BITS = 4000
_HIGHEST_EXACT_POWER = 200

_TOKEN = re.compile(rf"{UNSIGNED}\w*|[^\W\d][\w.]*|\*\*|[<>=!]=|<>|&&|\|\||\S")


class Rank(IntEnum):
    """How tightly an operator binds."""

    CHOICE = 0
    OR = 1
    AND = 2
    COMPARISON = 3
    SUM = 4
    PRODUCT = 5
    POWER = 6


class Operator(NamedTuple):
    """An operator between two operands."""

    rank: Rank
    function: Callable[[Any, Any], Any]


class Context(NamedTuple):
    """What the words of a formula mean, and where remarks on it go."""

    number: Callable[[str], Value]
    parameter: Callable[[str], Value]
    note: Callable[[str], None] = lambda _: None
    function: Callable[[str], Callable[..., Value] | None] = lambda _: None


def power(base: Value, exponent: Value) -> Value:
    """A power, exact for a whole exponent."""
    if isinstance(base, Fraction) and exponent == int(exponent) and abs(int(exponent)) <= _HIGHEST_EXACT_POWER:
        return base ** int(exponent)
    return math.pow(base, exponent)


def _root(x: Value) -> Value:
    if isinstance(x, Fraction) and x > 0:
        root = Fraction(math.isqrt(x.numerator), math.isqrt(x.denominator))
        if root**2 == x:
            return root
    return math.sqrt(x)


@lru_cache(maxsize=4096)  # a subcircuit's formulas come again with each of its instances
def words_of(text: str) -> tuple[str, ...]:
    """The numbers, names and marks of a formula."""
    return tuple(_TOKEN.findall(text))


def is_literal(word: str) -> bool:
    """Whether a word of a formula starts as a number does."""
    return word != "." and word.startswith(tuple("0123456789."))


class Formula:
    """One pass over the text of a formula."""

    OPERATORS: ClassVar[Mapping[str, Operator]] = {
        "||": Operator(Rank.OR, lambda x, y: bool(x or y)),
        "&&": Operator(Rank.AND, lambda x, y: bool(x and y)),
        "==": Operator(Rank.COMPARISON, operator.eq),
        "!=": Operator(Rank.COMPARISON, operator.ne),
        "<": Operator(Rank.COMPARISON, operator.lt),
        "<=": Operator(Rank.COMPARISON, operator.le),
        ">": Operator(Rank.COMPARISON, operator.gt),
        ">=": Operator(Rank.COMPARISON, operator.ge),
        "+": Operator(Rank.SUM, operator.add),
        "-": Operator(Rank.SUM, operator.sub),
        "*": Operator(Rank.PRODUCT, operator.mul),
        "/": Operator(Rank.PRODUCT, operator.truediv),
        "**": Operator(Rank.POWER, power),
        "^": Operator(Rank.POWER, power),
    }
    FUNCTIONS: ClassVar[Mapping[str, Callable[..., Any]]] = {
        **{name: getattr(math, name) for name in ("exp", "log10", "sin", "cos", "tan", "asin", "acos", "atan")},
        **{name: getattr(math, name) for name in ("sinh", "cosh", "tanh", "asinh", "acosh", "atanh")},
        **{name: getattr(math, name) for name in ("floor", "ceil", "hypot", "atan2")},
        "arctan": math.atan,
        "sqrt": _root,
        "sqr": lambda x: x * x,
        "ln": lambda x: math.log(x),  # math.log itself would take a second argument as the base
        "log": lambda x: math.log(x),
        "abs": abs,
        "min": min,
        "max": max,
        "int": int,
        "nint": round,
        "limit": lambda x, low, high: sorted((x, low, high))[1],
        "pow": power,
        "pwr": lambda x, y: power(abs(x), y),
        "sgn": lambda x: (x > 0) - (x < 0),
    }

    def __init__(self, text: str, context: Context) -> None:
        self.text, self.context = text, context
        self.words = words_of(text)
        self.position = 0
        self.skipping = 0  # above zero inside a branch that is not taken, which may divide by zero

    def value(self) -> Value:
        """The value of the whole text, exact where its operations are. Raises InputError."""
        try:
            value = self.expression(Rank.CHOICE, 0)
        except InputError:
            raise
        except (ArithmeticError, ValueError) as error:
            cause = "it divides by zero" if isinstance(error, ZeroDivisionError) else "it has no finite real value"
            raise InputError(f"cannot work out {excerpt(self.text)}: {cause}") from None
        if self.peek():
            raise InputError(f"unexpected {excerpt(self.peek())} in {excerpt(self.text)}")
        return value

    def peek(self, ahead: int = 0) -> str:
        """A coming word, or nothing past the end."""
        index = self.position + ahead
        return self.words[index] if 0 <= index < len(self.words) else ""

    def take(self, expected: str | None = None) -> str:
        """The next word, which is then behind us."""
        word = self.peek()
        if not word or (expected and word != expected):
            wanted = repr(expected) if expected else "a value"
            raise InputError(f"expected {wanted} in {excerpt(self.text)}, found {excerpt(word) if word else 'the end'}")
        self.position += 1
        return word

    def expression(self, least: int, depth: int) -> Value:
        """An operand, and the operators after it of at least this rank."""
        value, raised = self.operand(depth + 1), False
        while (found := self.OPERATORS.get(self.peek())) and found.rank >= least:
            mark = self.take()
            if found.rank == Rank.POWER and raised:
                raise InputError(f"simulators group the powers in {excerpt(self.text)} differently; add parentheses")
            value = self.binary(mark, value, self.expression(found.rank + 1, depth + 1))
            raised = found.rank == Rank.POWER
        if self.peek() == "?" and least == Rank.CHOICE:
            return self.choice(self.holds(value, self.take()), ":", depth + 1)
        return value

    def choice(self, holds: bool, divider: str, depth: int) -> Value:
        """One of the two branches that follow a test. The other is parsed, but not worked out."""
        self.skipping += not holds
        yes = self.expression(Rank.CHOICE, depth)
        self.take(divider)
        self.skipping += 1 if holds else -1
        no = self.expression(Rank.CHOICE, depth)
        self.skipping -= holds
        return yes if holds else no

    def operand(self, depth: int) -> Value:
        """A number, a name, a call, or a formula in brackets; with any sign before it."""
        if depth > MAX_NESTING:
            raise InputError(f"an expression is nested deeper than the limit of {MAX_NESTING}")
        word = self.take()
        if word == "+":
            return self.expression(Rank.POWER, depth)
        if word == "-":
            return self.negative(depth)
        if word == "!":
            return Fraction(not self.holds(self.operand(depth + 1), word))
        if word in CLOSERS:
            value = self.expression(Rank.CHOICE, depth)
            self.take(CLOSERS[word])
            return value
        if is_literal(word):
            return self.context.number(word)
        if not (word[0].isalpha() or word[0] == "_"):
            raise InputError(f"unexpected {excerpt(word)} in {excerpt(self.text)}")
        if self.peek() == "(":
            return self.call(word, depth)
        return Fraction(1) if self.skipping else self.context.parameter(word)

    def call(self, name: str, depth: int) -> Value:
        """The value of a function of the file's own, or else of a built-in one."""
        own, key = self.context.function(name), name.lower()
        if not (own or key in self.FUNCTIONS or key in ("if", "ternary_fcn")):
            raise InputError(f"the function {excerpt(name)} is not supported")
        self.take("(")
        arguments = [] if self.peek() == ")" else [self.expression(Rank.CHOICE, depth)]
        if not own and key not in self.FUNCTIONS:
            self.take(",")
            value = self.choice(self.holds(arguments[0], key), ",", depth)
            self.take(")")
            return value
        while self.peek() == ",":
            self.take()
            arguments.append(self.expression(Rank.CHOICE, depth))
        self.take(")")
        if self.skipping:
            return Fraction(1)
        try:
            return own(*arguments) if own else self.built_in(key, arguments)
        except TypeError:
            raise InputError(f"{excerpt(name)} does not take {len(arguments)} arguments") from None

    # The steps in which dialects differ.

    def apply(self, function: Callable[..., Any], *arguments: Value) -> Value:
        """The result of one operation."""
        return Fraction(1) if self.skipping else settled(function(*arguments))

    def binary(self, mark: str, left: Value, right: Value) -> Value:
        """The result of an operator."""
        return self.apply(self.OPERATORS[mark].function, left, right)

    def built_in(self, name: str, arguments: list[Value]) -> Value:
        """The result of a built-in function."""
        return self.apply(self.FUNCTIONS[name], *arguments)

    def negative(self, depth: int) -> Value:
        """What follows a minus sign, with that sign. A power binds more tightly than the sign."""
        return self.apply(operator.neg, self.expression(Rank.POWER, depth))

    def holds(self, test: Value, asker: str) -> bool:
        """Whether a test counts as true for the operator or function that asks."""
        return bool(self.apply(bool, test))


def settled(result: Any) -> Value:
    """The result of an operation as a Fraction of bounded length, or as a finite float."""
    if isinstance(result, float):
        if not math.isfinite(result):
            raise OverflowError
        return result
    exact = Fraction(result)
    return exact if max(abs(exact.numerator), exact.denominator).bit_length() < _LONGEST_BITS else float(exact)
