"""The search, cut into tasks whose results do not depend on where or in what order they run."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from netsynth.design import descent, families
from netsynth.design.limits import Limits
from netsynth.design.plant import Layout, Plant
from netsynth.numerics.arrays import Floats
from netsynth.rational.function import RationalFunction
from netsynth.synthesis import CONFIGURATIONS, configuration, realize
from netsynth.topology import catalogue
from netsynth.topology.part import Part
from netsynth.topology.structure import decompose

_PAIRS = {"h2": 1500, "hinf": 400}  # networks times starts in one task: about a third of a second


class Found(NamedTuple):
    """A mechanical network with values, and its cost by the search's own reckoning."""

    cost: float
    part: Part


class Task(NamedTuple):
    """A piece of the search, and the number of networks in it."""

    run: Callable[[], list[Found]]
    networks: int


@dataclass(frozen=True)
class Search:
    """A plant, the limits on its network, and the starts."""

    plant: Plant
    limits: Limits
    starts: int
    seed: int

    def layout(self, shape: Part) -> Layout | str:
        entry = catalogue.describe(shape)
        return self.plant.layout(sorted(entry.numerator), sorted(entry.denominator))

    def tasks(self, shapes: Sequence[Part]) -> tuple[list[Task], list[str]]:
        """Tasks that cover the shapes that the limits allow, and the reasons why others have no finite cost."""
        layouts: dict[tuple[frozenset[int], frozenset[int]], Layout | str] = {}
        groups: dict[tuple[int, tuple[int, ...]], list[tuple[Part, Layout]]] = {}
        for entry in map(catalogue.describe, filter(self.limits.allows, shapes)):
            pattern = entry.numerator, entry.denominator
            if pattern not in layouts:
                layouts[pattern] = self.layout(entry.part)
            if isinstance(layout := layouts[pattern], Layout):
                groups.setdefault((entry.part.size, layout.degrees), []).append((entry.part, layout))
        tasks: list[Task] = []
        for group in groups.values():
            pieces = -(-len(group) * self.starts // _PAIRS[self.plant.norm])
            for chunk in filter(None, (group[i::pieces] for i in range(pieces))):
                tasks.append(Task(partial(self._explore, chunk, len(tasks)), len(chunk)))
        return tasks, sorted({reason for reason in layouts.values() if isinstance(reason, str)})

    def _guesses(self, shapes: Sequence[Part], number: int) -> tuple[Floats, Floats, Floats]:
        """Starts near the host's own admittance, or below it as an absorber is, shifted as a whole into bounds."""
        rng = np.random.default_rng([self.seed, number])
        low, high = np.array([self.limits.box(shape, self.plant.scale) for shape in shapes]).swapaxes(0, 1)
        x = self.plant.scale.guesses(shapes, self.starts, rng, scatter=(0.3, 2.0))
        x -= rng.exponential(1.0, (*x.shape[:2], 1))
        x -= np.maximum(0, (x - high[:, None]).max(axis=2, keepdims=True))
        return x, low, high

    def _explore(self, chunk: list[tuple[Part, Layout]], number: int) -> list[Found]:
        shapes, layouts = [shape for shape, _ in chunk], [layout for _, layout in chunk]
        family = families.Networks(shapes, layouts)
        costs, x = descent.minimize(self.plant, family, *self._guesses(shapes, number), descent.EXPLORE)
        return [self._found(*args) for args in zip(costs, shapes, x, strict=True) if np.isfinite(args[0])]

    def _found(self, cost: float, shape: Part, x: Floats) -> Found:
        part = shape.with_values(np.exp(x + self.plant.scale.offsets(shape)).tolist())
        return Found(float(cost), part.map(self.limits.clamp))

    def improve(self, part: Part, stages: tuple[descent.Stage, ...] = descent.POLISH) -> Found:
        """The local optimum near a part's values. With no stages, just its cost."""
        shape = catalogue.bare(part)
        if isinstance(layout := self.layout(shape), str):
            return Found(np.inf, part)
        x = np.log([float(leaf.value) for leaf in part.leaves()]) - self.plant.scale.offsets(shape)
        low, high = self.limits.box(shape, self.plant.scale)
        family = families.Networks([shape], [layout])
        (cost,), (x,) = descent.minimize(self.plant, family, x[None, None], low[None], high[None], stages)
        return self._found(cost, part, x)

    def case_a(self) -> tuple[list[Task], list[str]]:
        """The five-element bicubics: 32 configurations with free values, and N11 where it is a bicubic."""
        *free, n11 = (catalogue.bare(decompose(configuration(name))) for name in CONFIGURATIONS)
        tasks, reasons = self.tasks(free)
        if self.limits.allows(n11) and isinstance(layout := self.layout(n11), Layout):
            tasks.append(Task(partial(self._n11, n11, layout), 1))
        return tasks, reasons

    def _n11(self, shape: Part, layout: Layout) -> list[Found]:
        starts, low, high = (array[..., [0, 1, 3, 4]] for array in self._guesses([shape], 10**6))
        family = families.Formula(families.n11, layout)
        (cost,), (x,) = descent.minimize(self.plant, family, starts, low, high, descent.EXPLORE + descent.POLISH)
        values = np.array(families.n11_values(x))
        unclamped = shape.with_values((values * np.exp(self.plant.scale.offsets(shape))).tolist())
        within = self.limits.holds(unclamped.leaves()[2])
        return [self._found(cost, shape, np.log(values))] if np.isfinite(cost) and within else []

    def case_b(self) -> tuple[list[Task], list[str]]:
        """Any positive-real biquadratic, then realized."""
        # The formula has six positive coefficients; small networks reach the functions where some are zero.
        small = (shape for size in range(1, 5) for shape in catalogue.networks(size))
        tasks, reasons = self.tasks([shape for shape in small if catalogue.describe(shape).degree <= 2])
        if isinstance(layout := self.plant.layout(range(3), range(3)), Layout):
            tasks.append(Task(partial(self._biquadratic, layout), 1))
        return tasks, reasons

    def _biquadratic(self, layout: Layout) -> list[Found]:
        starts = np.random.default_rng(self.seed).normal(0, 2, (1, 8 * self.starts, 5))
        starts[..., 4] = np.exp(starts[..., 4] / 2)
        low, high = np.array([[-15.0] * 4 + [1e-12]]), np.array([[15.0] * 4 + [1e6]])
        family = families.Formula(families.biquadratic, layout)
        stages = (descent.Stage(None, 100, 30), descent.Stage(8, 200, 300), *descent.POLISH)
        (cost,), (x,) = descent.minimize(self.plant, family, starts, low, high, stages)
        if not np.isfinite(cost):
            return []
        scale = self.plant.scale
        a, d = np.array(families.biquadratic(x)) * np.exp([[scale.level], [0]] - scale.rate * np.arange(3))
        z = RationalFunction(a[::-1].tolist(), d[::-1].tolist())
        return [Found(float(cost), decompose(realize(z, tol=1e-9).network))]
