"""Users' limits on a design: the range of each kind's values, and how many of each kind there may be."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from netsynth.errors import InputError, excerpt
from netsynth.network.element import KINDS, as_positive
from netsynth.numerics.quasi_newton import Box
from netsynth.topology.catalogue import MECHANICAL
from netsynth.topology.part import Leaf, Part
from netsynth.topology.scaling import Units

# Distances in log values from the host's own scale. An element 4e9 times off it is rigid or absent to nine digits,
# so the search goes no further; one that is 4e5 times off may have been running there.
_REACH = 22.0
_FAR = 13.0


class Range(NamedTuple):
    """The values that a mechanical kind may have, in SI units."""

    least: float = 0.0
    greatest: float = math.inf


@dataclass(frozen=True)
class Limits:
    """By mechanical kind: the least and greatest value, and the greatest number."""

    ranges: dict[str, Range]
    counts: dict[str, int]

    @classmethod
    def of(cls, bounds: Mapping[str, tuple[float | None, float | None]], counts: Mapping[str, int]) -> Limits:
        """From the arguments of `optimize`, which may name electrical kinds. Raises InputError for a bad one."""
        ranges = {}
        for kind, (least, most) in bounds.items():
            low = float(as_positive(least, f"the least {kind}")) if least else 0.0
            high = math.inf if most in (None, math.inf) else float(as_positive(most, f"the greatest {kind}"))
            if low > high:
                raise InputError(f"the least {kind}, {low:g}, is above the greatest, {high:g}")
            name = _mechanical(kind)
            if name in ranges:
                raise InputError(f"{kind} and its twin are the same kind of element here; bound only one of them")
            ranges[name] = Range(1 / high, 1 / low if low else math.inf) if KINDS[kind].inverse else Range(low, high)
        for kind, count in counts.items():
            if not hasattr(count, "__index__") or count < 0:
                raise InputError(f"the number of {kind}s must be a whole number from 0, not {count!r}")
        # Where a kind and its twin both have a count, the smaller comes last and so holds.
        return cls(ranges, {_mechanical(kind): n for kind, n in sorted(counts.items(), key=lambda item: -item[1])})

    def allows(self, shape: Part) -> bool:
        """Whether it has no more of any kind than is allowed."""
        return all(n <= self.counts.get(kind, n) for kind, n in Counter(leaf.kind for leaf in shape.leaves()).items())

    def holds(self, part: Part) -> bool:
        """Whether its values are in range."""
        return all(leaf.value == self.clamp(leaf).value for leaf in part.leaves())

    def clamp(self, leaf: Leaf) -> Leaf:
        """An element with its value brought into range."""
        low, high = self._range(leaf)
        return leaf._replace(value=min(max(float(leaf.value), low), high))

    def outward(self, part: Part, units: Units) -> list[int]:
        """For each value, +1 or -1 if it lies far above or below the host's scale with no bound beyond, else 0."""
        scaled = np.log([float(leaf.value) for leaf in part.leaves()]) - units.offsets(part)
        return [
            int(x > _FAR and allowed.greatest == math.inf) - int(x < -_FAR and not allowed.least)
            for x, allowed in zip(scaled, map(self._range, part.leaves()), strict=True)
        ]

    def box(self, shapes: Sequence[Part], units: Units) -> Box:
        """The bounds on the log values of shapes of one size, in these units."""
        with np.errstate(divide="ignore"):
            ranges = np.log([[self._range(leaf) for leaf in shape.leaves()] for shape in shapes])
        low, high = np.moveaxis(ranges, -1, 0) - np.array([units.offsets(shape) for shape in shapes])
        # Where the user sets one bound beyond the search's own reach, the other end moves out with it.
        return Box(
            np.where(np.isinf(low), np.minimum(-_REACH, high - _REACH), low),
            np.where(np.isinf(high), np.maximum(_REACH, low + _REACH), high),
        )

    def _range(self, leaf: Leaf) -> Range:
        return self.ranges.get(leaf.kind, Range())


def _mechanical(kind: str) -> str:
    name = KINDS[kind].twin if kind in KINDS and not KINDS[kind].mechanical else kind
    if name not in MECHANICAL:
        raise InputError(f"cannot limit {excerpt(kind)}; the kinds are {', '.join(MECHANICAL)}, or their RLC twins")
    return name
