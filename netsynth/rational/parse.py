"""Z(s) as people type it. The text is parsed, never evaluated."""

from __future__ import annotations

import re
from typing import NamedTuple, NoReturn

from flint import fmpq_poly

from netsynth.errors import InputError
from netsynth.rational import expression
from netsynth.rational.expression import VARIABLE, Expression, Form, combined
from netsynth.rational.function import RationalFunction, polynomials, ratio
from netsynth.rational.numbers import UNSIGNED, exact, read_decimal
from netsynth.rational.polynomial import height

MAX_LENGTH = 100_000
MAX_NESTING = 100
MAX_DEGREE = 200
MAX_BITS = 40_000
_MAX_WORK = 10**9  # degree times bits, summed over every operation: keeps any text to a few seconds
_SHORT_TEXT, _SHORT_DEGREE = 200, 10  # within these no limit can be near, and measuring the size is wasted

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_LOOKALIKES = str.maketrans("−–—‐‑×·⋅∙∗÷∕⁄（）S𝑠\u200b\ufeff", "-----*****///()ss  ")
_TOKEN = re.compile(
    rf"\s*(?:(?P<number>{UNSIGNED})|(?P<raised>[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)|(?P<word>[^\W\d_⁰¹²³⁴⁵⁶⁷⁸⁹]+)|(?P<mark>\*\*|\S))"
)
_HEADING = re.compile(r"\s*([ZzYy])\s*(?:\(\s*s\s*\))?\s*=")
_ONE = fmpq_poly([1])
_CLOSERS = {"(": ")", "{": "}", "[": "]"}
_LIST = re.compile(rf"\[\s*(?:[+-]?{UNSIGNED}(?:/[0-9]+)?(?:\s*,\s*|\s+|(?=\])))+\]")


class Typed(NamedTuple):
    """A function as it was given."""

    expression: Expression
    rounded: bool = False  # whether any coefficient was a decimal or a float
    admittance: bool | None = None  # what the input itself says that it is

    @property
    def function(self) -> RationalFunction:
        """What the expression comes to."""
        return self.expression.value


class _Token(NamedTuple):
    kind: str
    text: str
    start: int


def parse(text: str) -> Typed:
    """Read an expression in s. `[16, 8, 13, 2]` stands for the polynomial with those coefficients.

    Raises InputError, with a caret under the place.

    >>> print(parse("1/(2S) + s²/s").function)
    (2s^2 + 1)/(2s)
    """
    if len(text) > MAX_LENGTH:
        raise InputError(f"the expression is longer than the limit of {MAX_LENGTH} characters")
    return _Parser(text).parse()


class _Parser:
    """Recursive descent, with a method for each rule. `token` is the next one, not yet taken.

    sum     = product {("+" | "-") product}
    product = signed {("*" | "/") signed | power}
    signed  = {"+" | "-"} power
    power   = atom [("^" | "**") signed | superscript]
    atom    = number | "s" | list | "(" sum ")"
    """

    def __init__(self, text: str) -> None:
        self.original = text
        self.text = text.translate(_LOOKALIKES).rstrip().removesuffix(";").rstrip()
        self.heading = _HEADING.match(self.text)
        self.rounded = False
        self.work = 0
        # Digits can pile up only through long text, exponents of ten, or powers of what is not s.
        self.is_short = len(text) <= _SHORT_TEXT and not re.search(r"[eE⁰¹²³⁴⁵⁶⁷⁸⁹]|\*\*|(?<!s)\^", self.text)
        self.seek(self.heading.end() if self.heading else 0)

    def seek(self, position: int) -> None:
        match = _TOKEN.match(self.text, position)
        if match and match.lastgroup:
            self.token = _Token(match.lastgroup, match[match.lastgroup], match.start(match.lastgroup))
        else:
            self.token = _Token("end", "", len(self.text))

    def take(self) -> _Token:
        token = self.token
        self.seek(token.start + len(token.text))
        return token

    def fail(self, cause: str, token: _Token) -> NoReturn:
        first = max(0, token.start - 50)
        line = "".join(c if c.isprintable() else " " for c in self.original[first : token.start + 25])
        raise InputError(f"column {token.start + 1}: {cause}\n  {line}\n  {' ' * (token.start - first)}^")

    def unexpected(self, wanted: str) -> NoReturn:
        token = self.token
        if token.text == ",":
            self.fail("unexpected ','; write a decimal comma as a point, and a list as [1, 2, 3]", token)
        self.fail(f"expected {wanted}, found {repr(token.text[:20]) if token.text else 'the end'}", token)

    def parse(self) -> Typed:
        value = self.sum(0)
        if self.token.kind != "end":
            self.unexpected("an operator")
        return Typed(value, self.rounded, self.heading[1] in "Yy" if self.heading else None)

    def bounded(self, value: RationalFunction, token: _Token, power: int = 1) -> RationalFunction:
        """The value, unless it or this power of it is past the limits."""
        if self.is_short and value.degree * power <= _SHORT_DEGREE:
            return value
        degree, bits = value.degree * power, height(*polynomials(value)) * power
        self.work += (degree + 1) * bits * 10
        if degree > MAX_DEGREE:
            self.fail(f"the degree passes the limit of {MAX_DEGREE}", token)
        if bits > MAX_BITS or self.work > _MAX_WORK:
            self.fail(f"the coefficients grow too large (the limit is {MAX_BITS} bits each)", token)
        return value

    def sum(self, depth: int) -> Expression:
        terms = [self.product(depth)]
        value = terms[0].value
        while self.token.text in ("+", "-"):  # the sign is read as part of the term
            token = self.token
            terms.append(self.product(depth))
            value = self.bounded(value + terms[-1].value, token)
        return combined(Form.SUM, value, terms)

    def product(self, depth: int) -> Expression:
        factors, divided = [self.signed(depth)], False
        value = factors[0].value
        while True:
            token = self.token
            if token.text in ("*", "/"):
                self.take()
                factor, divided = self.signed(depth), token.text == "/"
                if divided and not factor.value:
                    self.fail("division by zero", token)
                factors.append(expression.raised(factor, -1) if divided else factor)
            elif token.kind == "word" or token.text in _CLOSERS:
                factors.append(self.power(depth))
                if divided:
                    self.fail("it is unclear whether this factor divides; write a/(b c) or (a/b)*c", token)
            else:
                return combined(Form.PRODUCT, value, factors)
            value = self.bounded(value * factors[-1].value, token)

    def signed(self, depth: int) -> Expression:
        negative = False
        while self.token.text in ("+", "-"):
            negative ^= self.take().text == "-"
        operand = self.power(depth)
        return expression.negated(operand) if negative else operand

    def power(self, depth: int) -> Expression:
        if depth > MAX_NESTING:
            self.fail(f"nested deeper than the limit of {MAX_NESTING}", self.token)
        base = self.atom(depth)
        if self.token.kind == "raised":
            token = self.take()
            exponent = self.number(token._replace(text=token.text.translate(_SUPERSCRIPTS)))
        elif self.token.text in ("^", "**"):
            self.take()
            token, rounded = self.token, self.rounded
            exponent = self.signed(depth + 1).value
            self.rounded = rounded  # s^2.0 rounds no coefficient
        else:
            return base
        whole = polynomials(exponent)[0][0]
        if exponent.degree or whole.q != 1:
            self.fail("an exponent must be a whole number", token)
        n = int(whole.p)
        if abs(n) > 2 * MAX_DEGREE:
            self.fail(f"the exponent passes the limit of {2 * MAX_DEGREE}", token)
        if n < 0 and not base.value:
            self.fail("division by zero", token)
        self.bounded(base.value, token, abs(n))
        return expression.raised(base, n)

    def number(self, token: _Token) -> RationalFunction:
        if token.text.isdecimal() and len(token.text) < 19:  # the usual case, which needs none of the care below
            return ratio(fmpq_poly([int(token.text)]), _ONE)
        top, _, bottom = token.text.partition("/")
        try:
            value = ratio(*(fmpq_poly([exact(read_decimal(x))]) if x else _ONE for x in (top, bottom)))
        except InputError as error:
            self.fail(str(error), token)
        self.rounded |= any(c in top for c in ".eE")
        return value

    def atom(self, depth: int) -> Expression:
        token = self.token
        if token.kind == "number":
            return Expression(self.number(self.take()), Form.NUMBER)
        if token.kind == "word":
            if token.text != "s":
                self.fail(f"unknown name {token.text[:20]!r}; the only variable is s", token)
            self.take()
            return VARIABLE
        if listed := _LIST.match(self.text, token.start):
            self.seek(listed.end())
            value = RationalFunction([0])
            for entry in listed[0][1:-1].replace(",", " ").split():
                term = self.number(token._replace(text=entry))
                value = self.bounded(value * VARIABLE.value + term, token)
            return expression.polynomial(polynomials(value)[0])
        if token.text not in _CLOSERS:
            self.unexpected("a number, s or '('")
        self.take()
        inside = self.sum(depth + 1)
        if self.token.kind == "end":
            self.fail(f"this {token.text!r} is never closed", token)
        if self.token.text != _CLOSERS[token.text]:
            self.unexpected(f"an operator or {_CLOSERS[token.text]!r}")
        self.take()
        return inside
