"""The parts of a network."""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction
from numbers import Rational, Real
from typing import Any, NamedTuple

from netsynth.errors import InputError, excerpt
from netsynth.rational.numbers import MAX_DIGITS, Value, read_value

GROUND = "0"


class Kind(NamedTuple):
    """What a kind of element is. Its admittance is s^power times its value, or over it if `inverse`."""

    letter: str
    unit: str
    power: int
    inverse: bool
    mechanical: bool
    twin: str  # by the force-current analogy


KINDS = {
    "damper": Kind("c", "N s/m", 0, False, True, "resistor"),
    "spring": Kind("k", "N/m", -1, False, True, "inductor"),
    "inerter": Kind("b", "kg", 1, False, True, "capacitor"),
    "mass": Kind("m", "kg", 1, False, True, "capacitor"),
    "resistor": Kind("R", "ohm", 0, True, False, "damper"),
    "inductor": Kind("L", "H", -1, True, False, "spring"),
    "capacitor": Kind("C", "F", 1, False, False, "inerter"),
}

_LONGEST = int(MAX_DIGITS * math.log2(10)) - 4


def as_value(value: Any, what: str) -> Value:
    """A finite real number as a Fraction or a float. Text is read exactly."""
    if isinstance(value, str):
        value = read_value(value)
    if isinstance(value, Rational):
        value = Fraction(int(value.numerator), int(value.denominator))
        if max(abs(value.numerator), value.denominator).bit_length() > _LONGEST:
            raise InputError(f"{what} has more than {MAX_DIGITS} digits")
    elif isinstance(value, Real):
        value = float(value)
    else:
        raise InputError(f"{what} must be a real number, not {excerpt(value)}")
    if value and not 1e-150 <= abs(value) <= 1e150:
        raise InputError(f"{what} must be finite, and between 1e-150 and 1e150 in size")
    result: Value = value
    return result


def as_positive(value: Any, what: str) -> Value:
    """Like as_value, for a number that must be above zero."""
    result = as_value(value, what)
    if result <= 0:
        raise InputError(f"{what} must be positive, not {float(result):g}")
    return result


def as_names(names: Any, count: int, what: str) -> tuple[str, ...]:
    """`count` non-empty names. Whole numbers stand for their digits."""
    if not isinstance(names, tuple | list) or len(names) != count:
        raise InputError(f"{what} must be {count} name{'s' * (count > 1)}, not {excerpt(names)}")
    if not all(type(name) is int or (isinstance(name, str) and name) for name in names):
        raise InputError(f"{what} must be non-empty text, not {excerpt(names)}")
    return tuple(map(str, names))


@dataclass(frozen=True, slots=True, init=False)
class Element:
    """One damper, spring, inerter, mass, resistor, inductor or capacitor, with its value in SI units.

    A mass names one node and every other kind two. `was_mass` marks a capacitor to node 0 that is
    the twin of a mass, so that converting back gives a mass and not an inerter.

    >>> Element("k1", "spring", ("a", "b"), "1/16").value
    Fraction(1, 16)
    """

    name: str
    kind: str
    nodes: tuple[str, ...]
    value: Value
    was_mass: bool = False

    def __init__(
        self, name: str, kind: str, nodes: tuple[str, ...], value: Value | str, was_mass: bool = False
    ) -> None:
        (name,) = as_names((name,), 1, "an element's name")
        if not isinstance(kind, str) or kind not in KINDS:
            raise InputError(f"{excerpt(kind)} is not a kind of element; the kinds are {', '.join(KINDS)}")
        what = f"{kind} {excerpt(name)}"
        nodes = as_names(nodes, 1 if kind == "mass" else 2, f"the nodes of {what}")
        if was_mass and (kind != "capacitor" or nodes[1] != GROUND):
            raise InputError(f"{what} cannot stand for a mass: only a capacitor to node 0 can")
        _fill(self, name, kind, nodes, as_positive(value, f"the value of {what}"), bool(was_mass))

    @property
    def ends(self) -> tuple[str, str]:
        """The two nodes that it acts between: for a mass, its own and node 0."""
        nodes = self.nodes
        return (nodes[0], nodes[1]) if len(nodes) == 2 else (nodes[0], GROUND)

    @property
    def unit(self) -> str:
        """The SI unit of the value."""
        return KINDS[self.kind].unit


_set_name, _set_kind, _set_nodes, _set_value, _set_was_mass = (
    vars(Element)[field].__set__ for field in ("name", "kind", "nodes", "value", "was_mass")
)


def _fill(e: Element, name: str, kind: str, nodes: tuple[str, ...], value: Value, was_mass: bool) -> Element:
    _set_name(e, name)
    _set_kind(e, kind)
    _set_nodes(e, nodes)
    _set_value(e, value)
    _set_was_mass(e, was_mass)
    return e


def trusted_element(name: str, kind: str, nodes: tuple[str, ...], value: Value) -> Element:
    """An Element from fields that the caller has checked: several times faster, for huge netlists."""
    return _fill(object.__new__(Element), name, kind, nodes, value, False)


@dataclass(frozen=True)
class Coupling:
    """Magnetic coupling of two inductors: M = value * sqrt(L1 L2), dotted at each one's first node."""

    name: str
    inductors: tuple[str, ...]
    value: Value

    def __post_init__(self) -> None:
        what = f"coupling {excerpt(as_names((self.name,), 1, 'the name of a coupling')[0])}"
        object.__setattr__(self, "inductors", as_names(self.inductors, 2, f"the inductors of {what}"))
        object.__setattr__(self, "value", as_value(self.value, f"the value of {what}"))
        if abs(self.value) > 1:
            raise InputError(f"the value of {what} must be from -1 to 1, not {float(self.value):g}")
        if self.inductors[0] == self.inductors[1]:
            raise InputError(f"{what} couples an inductor with itself")
