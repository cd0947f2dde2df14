"""The host, reduced to how each output depends on the network's impedance.

Any transfer function of a linear system is a ratio of first degree in any one of its admittances (H. W. Bode, Network
Analysis and Feedback Amplifier Design, 1945, chapter 1). So with the impedance n/m in the network's place, an output
is (p0 n + p1 m) / (q0 n + q1 m) times the drive, and the search needs nothing of the host but four polynomials.
The roots of q0 are the host's modes with that place left open, and those of q1 its modes with it made rigid.

This module and objective.py are all that know that there is one place, and how a cost is made up.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

from netsynth.design.problem import Problem, responses
from netsynth.errors import ImpossibleError, InputError
from netsynth.network.element import Element
from netsynth.network.network import Network
from netsynth.numerics.feedback import OpenLoop, Span
from netsynth.rational.function import RationalFunction, polynomials, ratio
from netsynth.rational.numbers import exact, log
from netsynth.rational.polynomial import Poly, S, is_hurwitz, roots
from netsynth.topology.scaling import Units

MAX_DEGREE = 120


class Pattern(NamedTuple):
    """The powers of s that an impedance's numerator and denominator have."""

    numerator: frozenset[int]
    denominator: frozenset[int]


class Channel(NamedTuple):
    """One output: its name, its polynomials in the plant's units, and what turns their norm into its cost."""

    name: str
    open_loop: OpenLoop
    gain: float


@dataclass(frozen=True)
class Plant:
    """Everything that the search needs of a problem. `units` also says where the starts lie."""

    channels: tuple[Channel, ...]
    norm: str
    units: Units

    @classmethod
    def of(cls, problem: Problem) -> Plant:
        """Raises InputError if the network changes nothing, and ImpossibleError if none can settle the host."""
        outputs = _dependences(problem)
        acted_on = [output for output in outputs if output.p0 * output.q1 != output.p1 * output.q0]
        if not acted_on:
            raise InputError(f"a network between {' and '.join(problem.between)} has no effect on the output")
        if (degree := max(p.degree() for output in outputs for p in output)) > MAX_DEGREE:
            raise InputError(f"the host has degree {degree}, and design stops at {MAX_DEGREE}; use a reduced model")
        # A network matters where its impedance is about the host's own at that place, which is q1/q0.
        host_impedances = (ratio(output.q1, output.q0) for output in acted_on if output.q0 and output.q1)
        units = Units(next(host_impedances, RationalFunction([1])))
        channels = []
        for name, output, weight in zip(map(str, problem.host.outputs), outputs, problem.weights, strict=True):
            _require_settling(name, output, problem.between)
            if output.p0 or output.p1:
                channels.append(_channel(name, output, weight, units, problem.norm))
        return cls(tuple(channels), problem.norm, units)

    def spans(self, pattern: Pattern) -> tuple[Span, ...]:
        """The span of each output's denominator. Impedances that agree in these can be costed in one batch."""
        return tuple(channel.open_loop.denominator.span(pattern) for channel in self.channels)

    def why_infinite(self, pattern: Pattern) -> str | None:
        """The reason, if the cost is infinite for every impedance of this pattern."""
        for channel in self.channels:
            top, bottom = (pencil.span(pattern) for pencil in channel.open_loop)
            if top.lowest < bottom.lowest:
                return f"{channel.name} drifts without bound under a steady drive"
            if self.norm == "h2" and top.highest >= bottom.highest:
                return f"{channel.name} does not fall off at high frequencies"
            if top.highest > bottom.highest:
                return f"{channel.name} keeps growing at high frequencies"
        return None


class _Dependence(NamedTuple):
    """An output over the drive is (p0 + p1 y) / (q0 + q1 y), where y is the network's admittance."""

    p0: Poly
    p1: Poly
    q0: Poly
    q1: Poly


def _dependences(problem: Problem) -> list[_Dependence]:
    """Each output's dependence on the network. It has three degrees of freedom, so three dampers fix it."""
    dampers = (Network([Element("c", "damper", ("a", "b"), c)], ("a", "b")) for c in (1, 2, 3))
    samples = [responses(problem, damper) for damper in dampers]
    return [_through(*three) for three in zip(*samples, strict=True)]


def _through(h1: RationalFunction, h2: RationalFunction, h3: RationalFunction) -> _Dependence:
    """The dependence, in lowest terms, that takes these values at y = 1, 2 and 3."""
    # Take q0 + q1 as 1. Then q1 follows, since h(y) (q0 + q1 y) is of first degree in y: its second difference is 0.
    q1 = (2 * h2 - h1 - h3) / (2 * (h3 - h2)) if h2 != h3 else RationalFunction([0])
    p1 = h2 * (1 + q1) - h1
    fractions = [polynomials(f) for f in (h1 - p1, p1, 1 - q1, q1)]
    common = reduce(lambda d, e: d * (e // d.gcd(e)), (denominator for _, denominator in fractions))
    return _Dependence(*(numerator * (common // denominator) for numerator, denominator in fractions))


def _require_settling(name: str, output: _Dependence, between: tuple[str, ...]) -> None:
    """A root of both q0 and q1 is a pole whatever the network is, so it must be a damped one."""
    if not is_hurwitz(fixed := output.q0.gcd(output.q1)):
        omega = abs(max(roots(fixed), key=lambda root: root.real))
        motion = f"an undamped mode at {omega / math.tau:.6g} Hz" if omega else "a drift"
        raise ImpossibleError(
            f"no network can stabilize the host: {name} has {motion} that a network between "
            f"{' and '.join(between)} does not act on"
        )


def _channel(name: str, output: _Dependence, weight: float, units: Units, norm: str) -> Channel:
    """The output in these units of frequency and impedance, with the largest coefficients of p and of q made 1."""
    frequency, impedance = exact(math.exp(units.rate)), exact(math.exp(units.level))
    p = [output.p0(frequency * S) * impedance, output.p1(frequency * S)]
    q = [output.q0(frequency * S) * impedance, output.q1(frequency * S)]
    p_size, q_size = (max(abs(c) for f in pair for c in f.coeffs()) for pair in (p, q))
    # The H2 norm is the root of an integral over frequency, so it carries the root of that unit.
    gain = weight * math.exp(log(p_size / q_size) + (units.rate / 2 if norm == "h2" else 0))
    return Channel(name, OpenLoop.of([f / p_size for f in p], [f / q_size for f in q]), gain)
