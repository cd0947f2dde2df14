"""What drives a system, and what is read from it."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from netsynth.errors import InputError, excerpt
from netsynth.network.element import as_names, as_positive, as_value
from netsynth.rational.numbers import Value


class Quantity(NamedTuple):
    """A physical quantity: velocity times s^order, or a force."""

    unit: str
    order: int
    twin: str  # by the force-current analogy
    mechanical: bool
    through: bool = False  # a force or a current
    of_element: bool = False


QUANTITIES = {
    "displacement": Quantity("m", -1, "flux", True),
    "velocity": Quantity("m/s", 0, "voltage", True),
    "acceleration": Quantity("m/s2", 1, "slew", True),
    "force": Quantity("N", 0, "current", True, through=True, of_element=True),
    "stroke": Quantity("m", -1, "linkage", True, of_element=True),
    "flux": Quantity("Wb", -1, "displacement", False),
    "voltage": Quantity("V", 0, "velocity", False),
    "slew": Quantity("V/s", 1, "acceleration", False),
    "current": Quantity("A", 0, "force", False, through=True, of_element=True),
    "linkage": Quantity("Wb", -1, "stroke", False, of_element=True),
}
DRIVEN = ("force", "velocity", "displacement", "current", "voltage", "flux")


def _settle(wave: Step | Sine | Bump, *positive: str) -> None:
    name = type(wave).__name__.lower()
    for field, value in vars(wave).items():
        read = as_positive if field in positive else as_value
        object.__setattr__(wave, field, read(value, f"the {name}'s {field}"))
    if wave.delay < 0:
        raise InputError(f"the {name}'s delay must not be negative")


@dataclass(frozen=True)
class Step:
    """Zero until `delay` seconds, then `amplitude`."""

    amplitude: Value = Fraction(1)
    delay: Value = Fraction(0)

    def __post_init__(self) -> None:
        _settle(self)


@dataclass(frozen=True)
class Sine:
    """Zero until `delay` seconds, then a sine of `frequency` Hz."""

    amplitude: Value = Fraction(1)
    frequency: Value = Fraction(1)
    delay: Value = Fraction(0)

    def __post_init__(self) -> None:
        _settle(self, "frequency")


@dataclass(frozen=True)
class Bump:
    """One raised cosine, amplitude * (1 - cos(2 pi t / duration)) / 2, starting at `delay` seconds."""

    amplitude: Value = Fraction(1)
    duration: Value = Fraction(1)
    delay: Value = Fraction(0)

    def __post_init__(self) -> None:
        _settle(self, "duration")


@dataclass(frozen=True)
class Samples:
    """Straight lines between samples. It is zero before the first, and holds the last."""

    times: tuple[Value, ...]
    values: tuple[Value, ...]

    def __post_init__(self) -> None:
        object.__setattr__(self, "times", tuple(as_value(t, "a sample's time") for t in self.times))
        object.__setattr__(self, "values", tuple(as_value(v, "a sample's value") for v in self.values))
        if len(self.times) != len(self.values) or len(self.times) < 2:
            raise InputError("samples need as many times as values, and at least two of each")
        if self.times[0] < 0:
            raise InputError("the first sample's time must not be negative")
        for number, (before, after) in enumerate(pairwise(self.times), 2):
            if float(after) <= float(before):
                raise InputError(f"sample {number}: times must rise, but {float(after):g} does not")


Waveform: TypeAlias = Step | Sine | Bump | Samples


@dataclass(frozen=True)
class Drive:
    """A force, velocity or displacement (current, voltage or flux) imposed between two nodes.

    A force pushes the first node forward and reacts on the second. A motion is that of the first
    node relative to the second. The system is at rest before time 0.
    """

    quantity: str
    nodes: tuple[str, ...]
    waveform: Waveform = Step()

    def __post_init__(self) -> None:
        if self.quantity not in DRIVEN:
            raise InputError(f"a drive cannot be {excerpt(self.quantity)}; it is one of {', '.join(DRIVEN)}")
        object.__setattr__(self, "nodes", as_names(self.nodes, 2, "the drive's nodes"))
        if self.nodes[0] == self.nodes[1]:
            raise InputError("the drive needs two different nodes")
        if not isinstance(self.waveform, Step | Sine | Bump | Samples):
            raise InputError("a waveform is a Step, a Sine, a Bump or Samples")


@dataclass(frozen=True)
class Output:
    """A quantity to read: the motion of a node, or the force or stroke of an element.

    A node's motion is relative to node `reference` if one is given. An element's stroke is the
    displacement of its first node less that of its second, and its force opposes that motion.
    """

    quantity: str
    of: str
    reference: str | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.quantity, str) or self.quantity not in QUANTITIES:
            raise InputError(f"{excerpt(self.quantity)} is not an output; they are {', '.join(QUANTITIES)}")
        object.__setattr__(self, "of", as_names((self.of,), 1, "an output's node or element")[0])
        if self.reference is not None:
            object.__setattr__(self, "reference", as_names((self.reference,), 1, "an output's reference")[0])
            if QUANTITIES[self.quantity].of_element:
                raise InputError(f"{self.quantity} belongs to one element, and takes no second name")

    @property
    def unit(self) -> str:
        """The SI unit."""
        return QUANTITIES[self.quantity].unit

    def __str__(self) -> str:
        return f"{self.quantity}({self.of}{'' if self.reference is None else ',' + self.reference})"
