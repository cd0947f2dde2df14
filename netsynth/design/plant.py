"""The host, reduced to how each output depends on the network's impedance."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from netsynth.design.problem import Problem
from netsynth.errors import ImpossibleError, InputError
from netsynth.network.element import Element
from netsynth.network.network import Network
from netsynth.numerics.arrays import Floats
from netsynth.rational.function import RationalFunction, polynomials, ratio
from netsynth.rational.numbers import log
from netsynth.rational.polynomial import Poly, is_hurwitz, roots
from netsynth.simulation.frequency import transfer_functions
from netsynth.topology.scaling import Units

MAX_DEGREE = 40


class Channel(NamedTuple):
    """One output: with the impedance n/m it is (p[0] n + p[1] m) / (q[0] n + q[1] m), times `gain`.

    The polynomials go lowest power first, in the plant's scaled units.
    """

    name: str
    p: Floats
    q: Floats
    gain: float


class Layout(NamedTuple):
    """The closed loops of networks with one pattern of coefficients.

    weights[side, power] is what that coefficient adds to each loop's denominator and then numerator,
    highest power first, each of degree `degrees[channel]`.
    """

    weights: Floats
    degrees: tuple[int, ...]


@dataclass(frozen=True)
class Plant:
    """Everything that the search needs of a problem. `scale` sets the units, and where the starts lie."""

    channels: tuple[Channel, ...]
    norm: str
    scale: Units

    @classmethod
    def of(cls, problem: Problem) -> Plant:
        """Raises InputError if the network changes nothing, and ImpossibleError if none can settle the host."""
        # An output is a ratio of first degree in any one admittance, so three dampers determine it.
        dampers = (Network([Element("c", "damper", ("a", "b"), c)], ("a", "b")) for c in (1, 2, 3))
        samples = [transfer_functions(problem.install(damper)) for damper in dampers]
        loops = [_bilinear(*three) for three in zip(*samples, strict=True)]
        if all(p0 * q1 == p1 * q0 for p0, p1, q0, q1 in loops):
            raise InputError(f"a network between {' and '.join(problem.between)} has no effect on the output")
        if (degree := max(p.degree() for loop in loops for p in loop)) > MAX_DEGREE:
            raise InputError(f"the host has degree {degree}, and design stops at {MAX_DEGREE}; use a reduced model")
        for output, (_, _, q0, q1) in zip(problem.host.outputs, loops, strict=True):
            if not is_hurwitz(fixed := q0.gcd(q1)):
                omega = abs(max(roots(fixed), key=lambda root: root.real))
                motion = f"an undamped mode at {omega / math.tau:.6g} Hz" if omega else "a drift"
                raise ImpossibleError(
                    f"no network can stabilize the host: {output} has {motion} that a network between "
                    f"{' and '.join(problem.between)} does not act on"
                )
        # The host's own impedance.
        seen = [ratio(q1, q0) for p0, p1, q0, q1 in loops if q0 and q1 and p0 * q1 != p1 * q0]
        scale = Units(seen[0] if seen else RationalFunction([1]))
        names = map(str, problem.host.outputs)
        channels = (_scaled(*args, scale, problem.norm) for args in zip(names, loops, problem.weights, strict=True))
        return cls(tuple(channels), problem.norm, scale)

    def layout(self, numerator: Sequence[int], denominator: Sequence[int]) -> Layout | str:
        """The layout for impedances with these powers of s, or why their cost is infinite."""
        blocks, degrees = [], []
        size = max(*numerator, *denominator) + 1
        for channel in self.channels:
            length = channel.p.shape[1]
            weights = np.zeros((2, size, 2, length + size))
            for side, powers in enumerate((numerator, denominator)):
                for power in powers:
                    weights[side, power, :, power : power + length] = channel.q[side], channel.p[side]
            bottom, top = (np.flatnonzero(weights[:, :, half].any(axis=(0, 1))) for half in (0, 1))
            if len(top) and top[0] < bottom[0]:
                return f"{channel.name} drifts without bound under a steady drive"
            if len(top) and top[-1] + (self.norm == "h2") > bottom[-1]:
                trend = "does not fall off" if self.norm == "h2" else "keeps growing"
                return f"{channel.name} {trend} at high frequencies"
            blocks.append(weights[..., bottom[0] : bottom[-1] + 1][..., ::-1].reshape(2, size, -1))
            degrees.append(int(bottom[-1] - bottom[0]))
        return Layout(np.concatenate(blocks, axis=2), tuple(degrees))


def _bilinear(h1: RationalFunction, h2: RationalFunction, h3: RationalFunction) -> list[Poly]:
    """p0, p1, q0, q1 with no common factor, such that h(y) = (p0 + p1 y) / (q0 + q1 y) at y = 1, 2, 3."""
    q0, q1 = (h1 - h2) - 3 * (h2 - h3), 2 * h2 - h1 - h3
    if h1 == h2:
        q0 = RationalFunction([1])
    p1 = h2 * (q0 + 2 * q1) - h1 * (q0 + q1)
    pairs = [polynomials(f) for f in (h1 * (q0 + q1) - p1, p1, q0, q1)]
    common = math.prod(d for _, d in pairs)
    cleared = [a * common // d for a, d in pairs]
    shared = cleared[0].gcd(cleared[1]).gcd(cleared[2].gcd(cleared[3]))
    sign = 1 if (cleared[2] + cleared[3]).leading_coefficient() > 0 else -1
    return [sign * p // shared for p in cleared]


def _scaled(name: str, loop: list[Poly], weight: float, scale: Units, norm: str) -> Channel:
    length = max(len(p) for p in loop)
    logs = np.array([[log(p[i]) if p[i] else -np.inf for i in range(length)] for p in loop])
    logs += scale.rate * np.arange(length) + np.array([[scale.level], [0], [scale.level], [0]])
    signs = np.array([[1 if p[i] > 0 else -1 for i in range(length)] for p in loop])
    top, bottom = (half.max() if np.isfinite(half).any() else 0 for half in (logs[:2], logs[2:]))
    gain = weight * math.exp(top - bottom + scale.rate / 2 * (norm == "h2"))
    return Channel(name, signs[:2] * np.exp(logs[:2] - top), signs[2:] * np.exp(logs[2:] - bottom), gain)
