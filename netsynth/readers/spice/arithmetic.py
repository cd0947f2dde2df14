"""Formulas as ngspice works them out, where that is not ordinary arithmetic.

A text that ngspice reads gets ngspice's value, with a note if other programs give another. A text that it misreads
is refused. What it does not know at all, such as if() and |, is read as in LTspice.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from typing import Any, ClassVar

from netsynth.errors import InputError, excerpt
from netsynth.rational.numbers import Value
from netsynth.readers.formula import Formula, Operator, Rank, is_literal, power, settled
from netsynth.readers.spice.values import Literal

_LTSPICE_TRUE_ABOVE = 0.5
_LTSPICE_TESTS = ("if", "|", "&")
_POWERS = ("**", "^")


class Shadowed(Fraction):
    """An exact value, with the double that a simulator holds in its place.

    The two agree to round-off, until a comparison or a rounding turns that into a whole step: 0.3/0.1 is 3, but
    its double lies just below, so floor() of it is 2 in every simulator.
    """

    __slots__ = ("double",)
    double: float


def shadowed(value: Value, double: float) -> Value:
    """The value, carrying its double if it is exact."""
    if isinstance(value, float):
        return value
    result = Shadowed(value)
    result.double = double
    return result


def literal(word: str, note: Callable[[str], None]) -> Value:
    """A number inside a formula."""
    found = Literal.of(word, note)
    if found.suffix == "mil":
        raise InputError(f"in a formula, ngspice takes the mil of {excerpt(word)} for milli; multiply by 25.4u")
    return shadowed(found.value, found.double)


def _double(value: Value) -> float:
    return value.double if isinstance(value, Shadowed) else float(value)


class SpiceFormula(Formula):
    """A formula in a SPICE file."""

    OPERATORS: ClassVar[Mapping[str, Operator]] = {
        **Formula.OPERATORS,
        "|": Formula.OPERATORS["||"],
        "&": Formula.OPERATORS["&&"],
        "<>": Formula.OPERATORS["!="],
        **dict.fromkeys(_POWERS, Operator(Rank.POWER, lambda base, exponent: power(abs(base), exponent))),
    }

    def note(self, message: str) -> None:
        """Remark on the part of the formula that counts."""
        if not self.skipping:
            self.context.note(message)

    def refusal(self, what: str) -> InputError:
        """The error for a text that ngspice gives a value which no one meant."""
        return InputError(f"ngspice misreads {what} in {excerpt(self.text)}; add parentheses")

    def apply(self, function: Callable[..., Any], *arguments: Value) -> Value:
        if self.skipping:
            return Fraction(1)
        result = function(*arguments)
        try:
            double = function(*map(_double, arguments))
        except (ArithmeticError, ValueError):  # past the range of doubles, where no simulator has an answer to match
            return settled(result)
        if isinstance(result, int) and result != double:  # only comparisons and roundings give an int
            self.note(f"round-off decides a comparison or a rounding in {excerpt(self.text)}; it falls as in ngspice")
            result = double
        return shadowed(settled(result), float(double))

    def binary(self, mark: str, left: Value, right: Value) -> Value:
        if mark in _LTSPICE_TESTS:
            left, right = Fraction(self.holds(left, mark)), Fraction(self.holds(right, mark))
        if mark == "^":
            self.note("'^' is read as a power, as in ngspice; in LTspice it is an exclusive or")
        if mark in _POWERS and left < 0 and right % 2:
            self.note(f"a power in {excerpt(self.text)} drops the sign of its base, as in ngspice; pow() keeps it")
        return super().binary(mark, left, right)

    def built_in(self, name: str, arguments: list[Value]) -> Value:
        value = super().built_in(name, arguments)
        if name in ("min", "max") and value not in (arguments[0], arguments[-1]):
            raise InputError(f"ngspice reads only the first and the last argument of {name}() in {excerpt(self.text)}")
        if name == "limit":
            self.note("limit() keeps a value within bounds, as in LTspice and PSpice; in ngspice it is a random choice")
        return value

    def holds(self, test: Value, asker: str) -> bool:
        not_zero, above = super().holds(test, asker), test > _LTSPICE_TRUE_ABOVE
        if not_zero != above and asker in (*_LTSPICE_TESTS, "!"):
            self.note(
                f"{float(test):g} counts as {'true' if asker == '!' else 'false'} in {excerpt(self.text)}: "
                f"LTspice takes only what is above {_LTSPICE_TRUE_ABOVE} as true, and ngspice and PSpice all but 0"
            )
        return above if asker in _LTSPICE_TESTS else not_zero

    def choice(self, holds: bool, divider: str, depth: int) -> Value:
        if divider == ":" and next((word for word in self._level() if word in ("?", ":")), "") == "?":
            raise self.refusal("a ?: between the ? and the : of another")
        return super().choice(holds, divider, depth)

    def negative(self, depth: int) -> Value:
        """ngspice gives a minus sign that follows another operator to the next number, wherever that stands."""
        before = self.peek(-2)
        if before not in (*self.OPERATORS, "?", ":"):
            return super().negative(depth)
        if is_literal(self.peek()):
            if self.peek(1) in _POWERS:
                self.note(
                    f"in {excerpt(self.text)} the sign after {before!r} belongs to the base of the power, "
                    "as in ngspice; other programs apply it to the result, so add parentheses"
                )
            return self.apply(operator.neg, self.operand(depth + 1))
        level = [*self._level(), ""]
        # With no number to give it to, ngspice stops. A sign that moves along a product changes nothing.
        number = next((i for i, word in enumerate(level) if is_literal(word)), None)
        if number is not None:
            passed = {word for word in level[:number] if word in (*self.OPERATORS, "?", "!", ":")}
            if passed - {"*", "/"} or before in _POWERS or level[number + 1] in _POWERS:
                raise self.refusal(f"the minus sign after {before!r}")
        return super().negative(depth)

    def _level(self) -> Iterator[str]:
        """The coming words, up to the end of the brackets or argument that we are in, less those in inner brackets."""
        depth = 0
        for index in range(self.position, len(self.words)):
            word = self.words[index]
            depth += (word in ("(", "{")) - (word in (")", "}"))
            if depth < 0 or (word == "," and not depth):
                return
            if not depth:
                yield word
