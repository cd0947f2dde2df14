"""The values in an Lcapy netlist. Lcapy gives them to Python's parser, so they follow Python's arithmetic."""

from __future__ import annotations

import math
import operator
import re
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any, ClassVar

from netsynth.errors import InputError, excerpt
from netsynth.rational.numbers import UNSIGNED, Value, read_literal, reject_decimal_comma, tidy
from netsynth.readers.formula import Context, Formula, Operator, Rank, power

_SUFFIXES = {"f": -15, "p": -12, "n": -9, "u": -6, "m": -3, "k": 3, "K": 3, "M": 6, "G": 9, "T": 12}
_NUMBER = re.compile(rf"({UNSIGNED})(\w*)")


def _exclusive_or(x: Value, y: Value) -> int:
    if x != int(x) or y != int(y):
        raise InputError("to Lcapy '^' is an exclusive or, of whole numbers; write a power as **")
    return int(x) ^ int(y)


class _Python(Formula):
    OPERATORS: ClassVar[Mapping[str, Operator]] = {
        **{mark: found for mark, found in Formula.OPERATORS.items() if found.rank != Rank.POWER},
        "^": Operator(Rank.COMPARISON, _exclusive_or),
        "%": Operator(Rank.PRODUCT, operator.mod),
    }
    FUNCTIONS: ClassVar[Mapping[str, Callable[..., Any]]] = {**Formula.FUNCTIONS, "log": math.log}

    def operand(self, depth: int) -> Value:
        """With any power that it is raised to, so that powers group from the right."""
        base = super().operand(depth)
        if self.peek() != "**":
            return base
        self.take()
        return self.apply(power, base, self.operand(depth + 1))


class Values:
    """Works out values from the symbols that the user has set. `unused` has those that none has needed."""

    def __init__(self, symbols: Mapping[str, Value]) -> None:
        self._symbols = symbols
        self.unused = set(symbols)

    def of(self, text: str) -> Value:
        """The value of a number or a formula."""
        if not text.startswith(("{", '"')):
            reject_decimal_comma(text)
        value = _Python(text, Context(_number, self.symbol)).value()
        return tidy(value) if isinstance(value, Fraction) else value

    def symbol(self, name: str) -> Value:
        """The value of a symbol."""
        if name in self._symbols:
            self.unused.discard(name)
            return self._symbols[name]
        if name == "pi":
            return math.pi
        raise InputError(f"the symbol {excerpt(name)} has no value; give one with --set {name}=VALUE")


def _number(word: str) -> Value:
    match = _NUMBER.fullmatch(word)
    if not match or (match[2] and match[2] not in _SUFFIXES):
        raise InputError(f"{excerpt(word)} is not a number to Lcapy, whose suffixes are {' '.join(_SUFFIXES)}")
    return read_literal(match[1]) * Fraction(10) ** _SUFFIXES.get(match[2], 0)
