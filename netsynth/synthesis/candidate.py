"""A proposed network, and the comparison with the target that every one must pass."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from flint import fmpq_poly

from netsynth.errors import InputError
from netsynth.network.network import Network
from netsynth.numerics.progress import Progress
from netsynth.rational.compare import ROUND_OFF, coefficient_error
from netsynth.rational.function import RationalFunction, polynomials
from netsynth.rational.numbers import Exact, exact, fraction, to_float
from netsynth.topology.expansion import expand
from netsynth.topology.part import Part, assemble, numbered


@dataclass(frozen=True)
class Request:
    """What the search is asked for."""

    tol: float = ROUND_OFF
    largest: int = 6  # the most elements that the catalogue is searched for
    series_parallel: bool = False
    every: bool = False  # all networks of the smallest size, not only the best
    progress: Progress | None = None


class Candidate(NamedTuple):
    """A part with named elements and values, and where it came from."""

    part: Part
    method: str
    configuration: str | None = None


class Verified(NamedTuple):
    """A candidate as a finished network, with the error of that network's own impedance."""

    candidate: Candidate
    network: Network
    error: float

    @property
    def size(self) -> int:
        return len(self.network.elements)


def verify(candidate: Candidate, target: RationalFunction, tol: float) -> Verified | None:
    """Build the network, solve its graph exactly, and accept it only within tol of the target."""
    part = candidate.part if candidate.configuration else numbered(candidate.part)
    try:
        network = assemble(part)
    except InputError:  # a value that is not positive, or is out of range
        return None
    error = coefficient_error(target, network.impedance())
    return Verified(candidate._replace(part=part), network, error) if error <= tol else None


def settle(part: Part, values: list[Exact], target: RationalFunction, bits: int) -> Part:
    """The part with these values: as Fractions if they give the target exactly, and otherwise as floats.

    A value longer than `bits` stands for an irrational one. Short values stay exact among floats.
    """
    if all(v.height_bits() <= bits for v in values) and is_exact(part, values, target):
        return part.with_values([fraction(v) for v in values])
    return part.with_values([fraction(v) if v.height_bits() <= 32 else to_float(v) for v in values])


def is_exact(part: Part, values: list[Exact], target: RationalFunction) -> bool:
    """Whether the part, with these values, has exactly the target's impedance."""
    (a, d), (n, m) = polynomials(target), expand(part, values, fmpq_poly([0, 1]))
    return bool(a * m == n * d)


def values_of(part: Part) -> list[Exact]:
    """The part's values, left to right, as FLINT rationals."""
    return [exact(leaf.value) for leaf in part.leaves()]


def ranked(found: Iterable[Verified]) -> list[Verified]:
    """Those with the fewest elements, best first: least error, then named by the paper, then plainest.

    Errors within 5% of the least, or at round-off, tie: equivalent networks differ by that much.
    """
    found = list(found)
    if len(found) < 2:
        return found
    fewest = min(v.size for v in found)
    found = [v for v in found if v.size == fewest]
    tie = max(1.05 * min(v.error for v in found), 1e-14)

    def key(v: Verified) -> tuple[float, bool, bool, bool, int]:
        values = [e.value for e in v.network.elements]
        return (
            max(v.error, tie),
            v.candidate.configuration is None,
            v.error > 0 or not all(isinstance(x, Fraction) for x in values),
            not v.candidate.part.series_parallel,
            round(math.log10(max(values)) - math.log10(min(values))),
        )

    return sorted(found, key=key)
