"""Users' limits on a design: the range of each kind's values, and how many of each kind there may be."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from netsynth.errors import InputError, excerpt
from netsynth.network.element import KINDS, as_positive
from netsynth.numerics.arrays import Floats
from netsynth.topology.catalogue import MECHANICAL
from netsynth.topology.part import Part
from netsynth.topology.scaling import Units

_REACH = 22.0  # with no bound, log values stay within this of the host's own scale
_FAR = 13.0


@dataclass(frozen=True)
class Limits:
    """By mechanical kind: the least and greatest value, and the greatest number."""

    ranges: dict[str, tuple[float, float]]
    counts: dict[str, int]

    @classmethod
    def of(cls, bounds: Mapping[str, tuple[float | None, float | None]], counts: Mapping[str, int]) -> Limits:
        ranges = {}
        for kind, (least, most) in bounds.items():
            low = float(as_positive(least, f"the least {kind}")) if least else 0.0
            high = math.inf if most in (None, math.inf) else float(as_positive(most, f"the greatest {kind}"))
            if low > high:
                raise InputError(f"the least {kind}, {low:g}, is above the greatest, {high:g}")
            name = _mechanical(kind)
            if name in ranges:
                raise InputError(f"{kind} and its twin are the same kind of element here; bound only one of them")
            ranges[name] = (1 / high, 1 / low if low else math.inf) if KINDS[kind].inverse else (low, high)
        for kind, count in counts.items():
            if not hasattr(count, "__index__") or count < 0:
                raise InputError(f"the number of {kind}s must be a whole number from 0, not {count!r}")
        return cls(ranges, {_mechanical(kind): n for kind, n in sorted(counts.items(), key=lambda item: -item[1])})

    def allows(self, shape: Part) -> bool:
        """Whether it has no more of any kind than is allowed."""
        return all(n <= self.counts.get(kind, n) for kind, n in Counter(leaf.op for leaf in shape.leaves()).items())

    def holds(self, part: Part) -> bool:
        """Whether its values are in range."""
        return all(leaf.value == self.clamp(leaf).value for leaf in part.leaves())

    def clamp(self, leaf: Part) -> Part:
        """An element with its value brought into range."""
        low, high = self.ranges.get(leaf.op, (0, math.inf))
        return leaf._replace(value=min(max(leaf.value, low), high))

    def runaways(self, part: Part, scale: Units) -> list[str]:
        """The kinds whose values have gone most of the way to where the search itself stops them."""
        leaves = part.leaves()
        logs = np.log([float(leaf.value) for leaf in leaves]) - scale.offsets(part)
        edges = [self.ranges.get(leaf.op, (0, math.inf))[bool(x > 0)] for leaf, x in zip(leaves, logs, strict=True)]
        far = (abs(logs) > _FAR) & np.isin(edges, (0, math.inf))
        return sorted({leaf.op for leaf, is_far in zip(leaves, far, strict=True) if is_far})

    def box(self, shape: Part, scale: Units) -> tuple[Floats, Floats]:
        """The bounds on a shape's scaled log values."""
        with np.errstate(divide="ignore"):
            ranges = np.log([self.ranges.get(leaf.op, (0, math.inf)) for leaf in shape.leaves()])
        low, high = ranges.T - scale.offsets(shape)
        return (
            np.where(np.isinf(low), np.minimum(-_REACH, high - _REACH), low),
            np.where(np.isinf(high), np.maximum(_REACH, low + _REACH), high),
        )


def _mechanical(kind: str) -> str:
    name = KINDS[kind].twin if kind in KINDS and not KINDS[kind].mechanical else kind
    if name not in MECHANICAL:
        raise InputError(f"cannot limit {excerpt(kind)}; the kinds are {', '.join(MECHANICAL)}, or their RLC twins")
    return name
