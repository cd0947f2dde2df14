"""Optimizing the values of given shapes, in tasks whose results do not depend on where or in what order they run."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from netsynth.design.limits import Limits
from netsynth.design.objective import LogCost
from netsynth.design.parametrizations import LogValues, Parametrization
from netsynth.design.plant import Pattern, Plant
from netsynth.numerics import multistart
from netsynth.numerics.arrays import Floats
from netsynth.numerics.executors import Task
from netsynth.numerics.feedback import Span
from netsynth.numerics.multistart import UNSMOOTHED, Minima, Stage
from netsynth.numerics.quasi_newton import Box
from netsynth.topology import catalogue
from netsynth.topology.part import Part

# Exploring brings each shape within about 1e-4 of its optimum, which is enough to rank it.
# Polishing is for the few that rank well: its last sharpness leaves an H-infinity norm within 1e-7 of the least.
EXPLORE = (
    Stage(starts=None, steps=30, sharpness=100),
    Stage(starts=3, steps=40, sharpness=1000),
    Stage(starts=1, steps=80, sharpness=1e4),
)
POLISH = {
    "h2": (Stage(starts=1, steps=450, sharpness=UNSMOOTHED),),  # it has no kinks to smooth
    "hinf": tuple(Stage(starts=1, steps=225, sharpness=sharpness) for sharpness in (1e5, 1e7)),
}

# Starts times the closed loop's degree, in one task. Less would spend the time in Python rather than in NumPy;
# more would leave cores idle at the end, and Ctrl-C with less to keep.
_TASK_WORK = {"h2": 12_000, "hinf": 4_000}
_SCATTER = (0.3, 2.0)  # of a start's log values: from all close to the host's admittance, to a decade off


class Found(NamedTuple):
    """A mechanical network with values, and its cost by the search's own reckoning."""

    cost: float
    part: Part


class Plan(NamedTuple):
    """The tasks of a search, and the reasons why the networks that it leaves out have no finite cost."""

    tasks: list[Task[list[Found]]]
    reasons: list[str]


def pattern_of(shape: Part) -> Pattern:
    """The powers of s in a shape's impedance."""
    entry = catalogue.describe(shape)
    return Pattern(entry.numerator, entry.denominator)


@dataclass(frozen=True)
class Search:
    """A plant, the limits on its network, and the number and seed of each shape's starts."""

    plant: Plant
    limits: Limits
    starts: int
    seed: int

    def plan(self, shapes: Iterable[Part]) -> Plan:
        """The exploring of those shapes that the limits allow."""
        why_infinite, spans = cache(self.plant.why_infinite), cache(self.plant.spans)  # many shapes share a pattern
        alike: dict[tuple[int, tuple[Span, ...]], list[Part]] = defaultdict(list)
        reasons = set()
        for shape in filter(self.limits.allows, shapes):
            if reason := why_infinite(pattern := pattern_of(shape)):
                reasons.add(reason)
            else:
                alike[shape.size, spans(pattern)].append(shape)
        tasks: list[Task[list[Found]]] = []
        for (_, shared_spans), group in alike.items():
            work = len(group) * self.starts * sum(span.degree for span in shared_spans)
            pieces = min(len(group), 1 + work // _TASK_WORK[self.plant.norm])
            for batch in (group[i::pieces] for i in range(pieces)):
                tasks.append(Task(partial(self._explore, batch, stream=len(tasks)), len(batch)))
        return Plan(tasks, sorted(reasons))

    def minimize(
        self, impedances: Parametrization, pattern: Pattern, starts: Floats, box: Box, stages: Sequence[Stage]
    ) -> Minima:
        """Each shape's least cost, and where it lies. `pattern` is that of any one of them."""
        objective_at = partial(LogCost, self.plant, self.plant.spans(pattern), impedances)
        log_costs, x = multistart.minimize(objective_at, starts, box, stages)
        return Minima(np.exp(log_costs), x)

    def guesses(self, shapes: Sequence[Part], box: Box, stream: int) -> Floats:
        """Starts near the host's own admittance. Each `stream` has its own random numbers."""
        rng = np.random.default_rng([self.seed, stream])
        x = self.plant.units.guesses(shapes, self.starts, rng, _SCATTER)
        # Lowering all values together keeps a start's tuning. It is lowered at random, since an absorber is much
        # lighter than its host, and then as far as the bounds require.
        x -= rng.exponential(1.0, (*x.shape[:2], 1))
        x -= np.maximum(0, (x - box.high[:, None]).max(axis=2, keepdims=True))
        return x

    def found(self, cost: float, shape: Part, x: Floats) -> Found:
        """The shape with the log values x, in SI units. One at a bound is put exactly on it."""
        part = shape.with_values(np.exp(x + self.plant.units.offsets(shape)).tolist())
        return Found(float(cost), part.map(self.limits.clamp))

    def costed(self, part: Part) -> Found:
        """A part as it stands, with its cost."""
        if self.plant.why_infinite(pattern := pattern_of(part)):
            return Found(np.inf, part)
        x = self._log_values(part)
        costs, _ = self.minimize(LogValues([catalogue.bare(part)]), pattern, x[None], Box(x, x), stages=())
        return Found(float(costs[0]), part)

    def polished(self, part: Part) -> Found:
        """The local optimum near the values of a part whose cost is finite."""
        box = self.limits.box([part], self.plant.units)
        impedances = LogValues([catalogue.bare(part)])
        start = self._log_values(part)[None]
        costs, x = self.minimize(impedances, pattern_of(part), start, box, POLISH[self.plant.norm])
        return self.found(costs[0], part, x[0])

    def _log_values(self, part: Part) -> Floats:
        logs: Floats = np.log([[float(leaf.value) for leaf in part.leaves()]]) - self.plant.units.offsets(part)
        return logs

    def _explore(self, shapes: list[Part], stream: int) -> list[Found]:
        box = self.limits.box(shapes, self.plant.units)
        starts = self.guesses(shapes, box, stream)
        costs, x = self.minimize(LogValues(shapes), pattern_of(shapes[0]), starts, box, EXPLORE)
        return [self.found(costs[i], shape, x[i]) for i, shape in enumerate(shapes) if np.isfinite(costs[i])]
