"""A network for any positive-real function: the Foster preamble, with Bott-Duffin cycles where it stops."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from netsynth.errors import InputError
from netsynth.rational.numbers import Exact
from netsynth.rational.polynomial import real_product
from netsynth.synthesis.classical import bott_duffin
from netsynth.synthesis.classical.preamble import Pair, Preamble, Step, element
from netsynth.topology.part import Part, join

_CHOICE_DEGREE = 5  # up to this degree every order of steps is tried; above it, the first


class Stage(NamedTuple):
    """A function, and how its network is built around that of the next stage."""

    function: Pair
    build: Callable[[Part], Part]
    cycle: bool = False


class Plan(NamedTuple):
    """The stages from the outside in, and the part at the centre. Values are FLINT rationals."""

    stages: tuple[Stage, ...]
    centre: Part
    size: int

    def part(self, shrink: Callable[[Pair, Part], Part] = lambda _, part: part) -> Part:
        """The network. `shrink` may replace the network of any inner stage by a smaller one."""
        part = self.centre
        for depth, stage in reversed(list(enumerate(self.stages))):
            part = stage.build(part)
            # A minimum function left by removing a damper is covered by the search on the stage outside it.
            if depth and not (stage.cycle and self.stages[depth - 1].function.degree == stage.function.degree):
                part = shrink(stage.function, part)
        return part


@dataclass(frozen=True)
class Reduction:
    """Plans networks with the given steps, by Pantell's bridges or by Bott and Duffin's own cycle."""

    preamble: Preamble
    pantell: bool

    def plan(self, z: Pair) -> Plan:
        """The plan with the fewest elements among the orders of steps that are tried."""
        if any(c < 0 for p in z for c in p.coeffs()):
            raise ArithmeticError("a remainder is not positive-real")
        if not z.degree:
            return Plan((), element(0, z.a[0] / z.d[0]), 1)
        plans = self._plans(z)
        best = next(plans)
        if z.degree <= _CHOICE_DEGREE and best.size > z.degree + 1:
            best = min([best, *plans], key=lambda plan: plan.size)
        return best

    def _plans(self, z: Pair) -> Iterator[Plan]:
        steps = self.preamble
        sides = (False, True)
        poles = [steps.end_pole(z, 1, side) or steps.end_pole(z, -1, side) for side in sides]
        if not any(poles) or z.degree <= _CHOICE_DEGREE:
            poles += [steps.resonance(z, side) for side in sides if not poles[side]]
        if any(poles):
            yield from (self._after(z, step) for step in poles if step)
            return
        minima = []
        for side in sides:
            minima.append(steps.least_real_part(z.flipped(side)))
            if minima[-1][1] is None:
                yield self._after(z, steps.constant(z, minima[-1][0], side))
        if all(x is not None for _, x in minima):
            yield self._through_minimum(z, *minima[0])

    def _after(self, z: Pair, step: Step) -> Plan:
        if step.rest is None:
            return Plan((), step.part, step.part.size)
        return _around(Stage(z, partial(join, step.op, step.part)), self.plan(step.rest), step.part.size)

    def _through_minimum(self, z: Pair, least: Exact, x: Exact) -> Plan:
        """Remove the least real part, which is at w^2 = x, and go on from the function that leaves."""
        steps = self.preamble
        rest = Pair(steps.subtract(z.a, least * z.d), z.d)
        if steps.resonance(rest, admittance=True):
            inner = self.plan(rest)
        else:
            if z.degree > bott_duffin.MAX_DEGREE:
                raise InputError(
                    f"this function needs Bott-Duffin synthesis at degree {z.degree}, and the limit is "
                    f"{bott_duffin.MAX_DEGREE}: the network doubles in size with every two degrees"
                )
            cycle = bott_duffin.cycle(steps, rest, x)
            inside = self.plan(cycle.rest)
            stage = Stage(rest, cycle.pantell if self.pantell else cycle.bott_duffin, cycle=True)
            inner = _around(stage, inside, inside.size + (5 if self.pantell else 6))
        # The damper is left out if it is nothing beside Z, both there and at 0 and infinity.
        beside = min(z.a[0] / z.d[0], z.a.leading_coefficient() / z.d.leading_coefficient())
        size = real_product(z.a, z.a)(x) / real_product(z.d, z.d)(x)
        if least**2 <= steps.snap**2 * min(beside**2, size) or least < 0:
            return inner
        step = steps.constant(z, least, admittance=False)
        return _around(Stage(z, partial(join, step.op, step.part)), inner, 1)


def _around(stage: Stage, inner: Plan, added: int) -> Plan:
    return Plan((stage, *inner.stages), inner.centre, inner.size + added)
