"""Parameters and functions, as one instance of a subcircuit sees them. The rules are ngspice's.

- A parameter is looked for in the instance, then in the one that called it, and so on up to the top level.
- A function is looked for in the definition whose text names it, then in those round it. Its body is a macro:
  it reads the parameters of the place where it is called.
- An X line's formulas replace the subcircuit's own, and are read inside the new instance. ngspice assigns an
  instance's parameters one by one, so a formula sees the caller's value of any that has not had its turn.

A parameter is worked out when first used, so the order of lines is free, and an unused one cannot fail.
"""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from netsynth.errors import InputError, excerpt
from netsynth.rational.numbers import UNSIGNED, Value, reject_decimal_comma
from netsynth.readers.formula import Context
from netsynth.readers.place import at
from netsynth.readers.spice.arithmetic import SpiceFormula, literal
from netsynth.readers.spice.library import Assignment, Function, Subcircuit
from netsynth.readers.spice.notes import Notes
from netsynth.readers.spice.values import Literal

# Functions that each call the next one twice need 2^n calls. The first limit stops them at once.
MAX_CALLS_IN_FORMULA = 5000
MAX_CALLS = 200_000
NOMINAL_CELSIUS = Fraction(27)

_LONE_NUMBER = re.compile(rf"([+-]?)({UNSIGNED}\w*)")


@dataclass
class Shared:
    """What all the scopes of one reading have in common."""

    notes: Notes
    temperature: Callable[[], Value] = lambda: NOMINAL_CELSIUS
    calls: int = 0
    calls_before: int = 0  # the count when the formula in hand called its first function


class _View(NamedTuple):
    """Where a formula stands."""

    home: Subcircuit  # whose text it is
    assigning: str = ""  # the parameter that it gives a value
    arguments: Mapping[str, Value] | None = None  # of the functions that it is the body of


class Scope:
    """The parameters of one instance. `values` has those worked out so far, and `read` those ever asked for."""

    def __init__(self, shared: Shared, definition: Subcircuit, caller: Scope | None = None) -> None:
        self.shared, self.definition, self.caller = shared, definition, caller
        self.notes = shared.notes
        self.values: dict[str, Value] = {}
        self.read: set[str] = set()
        self.passed: dict[str, Assignment] = {}  # on the X line
        self._pending: set[str] = set()

    def __contains__(self, name: str) -> bool:
        return any(name in scope.values or scope._assignment(name) for scope in self.outward())

    @property
    def undeclared(self) -> set[str]:
        """What the X line sets, though the subcircuit has no such parameter."""
        return self.passed.keys() - self.definition.parameters.keys() if self.passed else set()

    def outward(self) -> Iterator[Scope]:
        """This scope, its caller's, and so on to the top level."""
        scope: Scope | None = self
        while scope is not None:
            yield scope
            scope = scope.caller

    def evaluate(self, text: str) -> Value:
        """The value of a number, a name or a formula on an element's or a command's line."""
        if lone := _LONE_NUMBER.fullmatch(text):
            value = Literal.of(lone[2], self.notes.add).value
            return -value if lone[1] == "-" else value
        return self._work_out(text, _View(self.definition))

    def _assignment(self, name: str) -> Assignment | None:
        return self.passed.get(name) or self.definition.parameters.get(name)

    def _work_out(self, text: str, view: _View) -> Value:
        if "(" not in text:
            reject_decimal_comma(text)
        note = self.notes.add
        context = Context(partial(literal, note=note), partial(self._parameter, view), note, partial(self._find, view))
        return SpiceFormula(text, context).value()

    def _parameter(self, view: _View, name: str) -> Value:
        key = name.lower()
        if view.arguments and key in view.arguments:
            return view.arguments[key]
        for scope in self.outward():
            if key in scope._pending or not (key in scope.values or scope._assignment(key)):
                continue
            if scope is self and view.assigning in self.passed and self.caller is not None and key in self.caller:
                return self._own_or_callers(key, view.assigning, self.caller)
            return scope._value(key)
        if key in self:
            raise InputError(f"the parameter {excerpt(name)} depends on itself")
        if key in ("temp", "temper"):
            return self.shared.temperature()
        if key == "pi":
            return math.pi
        raise InputError(f"the parameter {excerpt(name)} has no value; give one with --set {name}=VALUE")

    def _value(self, key: str) -> Value:
        self.read.add(key)
        if key not in self.values and (assignment := self._assignment(key)):
            home = self.caller.definition if self.caller is not None and key in self.passed else self.definition
            asked_at, self.notes.place = self.notes.place, assignment.card.place
            if assignment.cut_short:
                self.notes.add(f"{excerpt(assignment.text)} is read whole; ngspice stops at its blank, so add braces")
            self._pending.add(key)
            try:
                with at(assignment.card.place):
                    self.values[key] = self._work_out(assignment.text, _View(home, key))
            finally:
                self._pending.remove(key)
                self.notes.place = asked_at
        return self.values[key]

    def _own_or_callers(self, key: str, assigning: str, caller: Scope) -> Value:
        """A name in an X line's formula that both the new instance and its caller have."""
        callers = partial(caller._parameter, _View(caller.definition), key)
        if self._turn(key) > self._turn(assigning):
            return callers()
        own = self._value(key)
        with suppress(InputError):  # the caller's value is not needed, so it may be faulty
            if callers() != own:
                self.notes.add(
                    f"{assigning}= reads the {key} of subcircuit {self.definition.name}, as in ngspice; "
                    "LTspice and PSpice read the caller's"
                )
        return own

    def _turn(self, key: str) -> tuple[float, int]:
        """When ngspice assigns a parameter: plain numbers first; then as the subcircuit's own formulas need them."""
        names, assignment = list(self.definition.parameters), self._assignment(key)
        if assignment is None or _LONE_NUMBER.fullmatch(assignment.text.strip("{}' ")):
            return -1, 0
        return (self.definition.depth_of(key), names.index(key)) if key in names else (math.inf, 0)

    def _find(self, view: _View, name: str) -> Callable[..., Value] | None:
        function = view.home.function(name)
        return function and partial(self._call, function, view)

    def _call(self, function: Function, view: _View, *arguments: Value) -> Value:
        shared = self.shared
        if view.arguments is None:
            shared.calls_before = shared.calls
        shared.calls += 1
        if shared.calls > min(MAX_CALLS, shared.calls_before + MAX_CALLS_IN_FORMULA):
            raise InputError(
                f"functions are called more than the limit of {MAX_CALLS_IN_FORMULA} times in a formula, "
                f"or {MAX_CALLS} in a file"
            )
        if len(arguments) != len(function.arguments):
            raise TypeError
        bound = {**(view.arguments or {}), **dict(zip(function.arguments, arguments, strict=True))}
        return self._work_out(function.body, _View(function.home, view.assigning, bound))


class Setting(NamedTuple):
    """The text of a value, with the scope and the line that it is read in."""

    text: str
    scope: Scope
    place: str

    def value(self) -> Value:
        """Work it out. Raises InputError with its line."""
        with at(self.place):
            return self.scope.evaluate(self.text)
