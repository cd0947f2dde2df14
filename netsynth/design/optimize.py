"""optimize(): the best network found for a problem, for each number of elements."""

from __future__ import annotations

import math
from collections.abc import Mapping
from concurrent.futures import Executor
from contextlib import nullcontext
from dataclasses import dataclass

import numpy as np

from netsynth.design import running
from netsynth.design.limits import Limits
from netsynth.design.plant import Plant
from netsynth.design.problem import Problem
from netsynth.design.pruning import NEGLIGIBLE, pruned
from netsynth.design.tasks import Found, Search, Task
from netsynth.errors import ImpossibleError, InputError, NotFoundError, excerpt, warn
from netsynth.network.element import KINDS
from netsynth.network.network import Network
from netsynth.numerics.progress import Progress
from netsynth.topology import catalogue
from netsynth.topology.expansion import expand
from netsynth.topology.maps import part_twin
from netsynth.topology.part import PARALLEL, Part, assemble, numbered

_FINALISTS = 5  # of each size, beyond those asked for, that are polished in case the order changes


@dataclass(frozen=True)
class Design:
    """A network and its cost, recomputed from the finished network. It is the best found, not a proved optimum.

    `structure` writes the network with + for series and | for parallel. `interrupted` is true if
    Ctrl-C ended the search early.
    """

    network: Network
    cost: float
    structure: str
    interrupted: bool = False

    def _repr_svg_(self) -> str | None:
        return self.network._repr_svg_()


def optimize(
    problem: Problem,
    *,
    max_elements: int = 5,
    case: str | None = None,
    bounds: Mapping[str, tuple[float | None, float | None]] | None = None,
    max_counts: Mapping[str, int] | None = None,
    top: int = 1,
    starts: int = 12,
    seed: int = 0,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> list[Design]:
    """The best designs found, best first: the `top` of each size that beat every smaller network.

    Every network of up to `max_elements` is optimized from `starts` seeded starts. `case` "A" keeps
    to the paper's five-element bicubics, and "B" to positive-real biquadratics (its Procedure 1).
    `bounds` gives a kind's least and greatest value, as in {"inerter": (None, 100)}, and `max_counts`
    how many of a kind there may be. The work goes to `executor`, or else to this machine's cores; the
    result is the same. After Ctrl-C it returns the best so far.

    Raises ImpossibleError, with the reason, if no network can give a finite cost.
    """
    for name, value, least, most in (
        ("max_elements", max_elements, 1, catalogue.MAX_SIZE),
        ("top", top, 1, 100),
        ("starts", starts, 1, 1000),
        ("seed", seed, 0, 2**63),
    ):
        if not hasattr(value, "__index__") or not least <= value <= most:
            raise InputError(f"{name} must be a whole number from {least} to {most}, not {value!r}")
    search = Search(Plant.of(problem), Limits.of(bounds or {}, max_counts or {}), starts, seed)
    case = case and case.upper()
    tasks = _tasks(search, case, max_elements)
    worth_processes = executor is None and sum(task.networks for task in tasks) * starts > 2000
    with running.local_executor() if worth_processes else nullcontext(executor) as workers:
        found, interrupted = running.run(tasks, workers, progress)
    if interrupted and not found:
        raise KeyboardInterrupt
    finalists = _finalists(problem, search, found, case, top)
    designs = [_design(problem, best.part, interrupted) for best in finalists]
    designs = sorted((d for d in designs if math.isfinite(d.cost)), key=lambda design: design.cost)
    if not designs:
        raise NotFoundError("no network that was tried gives a finite cost: none of them damps every mode of the host")
    if kinds := sorted({kind for f in finalists for kind in search.limits.runaways(f.part, search.plant.scale)}):
        named = " and ".join(kind if problem.host.mechanical else KINDS[kind].twin for kind in kinds)
        warn(f"the cost keeps falling as {named} values run off, so the best network is rigid or absent; bound them")
    return designs


def _tasks(search: Search, case: str | None, max_elements: int) -> list[Task]:
    if case == "A":
        tasks, reasons = search.case_a()
    elif case == "B":
        if search.limits.ranges or search.limits.counts:
            raise InputError("Case B optimizes a function and then realizes it, so it takes no limits on elements")
        tasks, reasons = search.case_b()
    elif case is None:
        tasks, reasons = search.tasks([p for size in range(1, max_elements + 1) for p in catalogue.networks(size)])
    else:
        raise InputError(f"the case is A or B, not {excerpt(case)}")
    if not tasks and reasons:
        raise ImpossibleError(
            f"the {'H2' if search.plant.norm == 'h2' else 'H-infinity'} norm is infinite with every network: "
            f"{', or '.join(reasons)}; choose another output, drive or norm"
        )
    if not tasks:
        raise InputError("the limits on the number of each kind leave no network")
    return tasks


def _finalists(problem: Problem, search: Search, found: list[Found], case: str | None, top: int) -> list[Found]:
    """Polished and pruned, with equivalent networks once and only sizes that gain something."""
    if case:
        leaders = (search.improve(f.part) if _free(f, case) else f for f in _distinct(found)[: top + _FINALISTS])
        return _distinct([pruned(search, f, improve=False) for f in leaders])[:top]
    kept: list[Found] = []
    for size in sorted({f.part.size for f in found}):
        bar = min((f.cost for f in kept), default=math.inf) * (1 - NEGLIGIBLE)
        rivals = _distinct([f for f in found if f.part.size == size and f.cost < bar * 1.001])[: top + _FINALISTS]
        finished = [pruned(search, search.improve(f.part), improve=True) for f in rivals]
        kept = _distinct(kept + [Found(_design(problem, f.part).cost, f.part) for f in finished])
    chosen: list[Found] = []
    for f in sorted(kept, key=lambda f: f.part.size):
        gains = all(f.cost < g.cost * (1 - NEGLIGIBLE) for g in chosen if g.part.size < f.part.size)
        if gains and sum(g.part.size == f.part.size for g in chosen) < top:
            chosen.append(f)
    return chosen


def _free(found: Found, case: str) -> bool:
    """Whether any values keep the network in its case. Only some make N11 a bicubic, or a bridge a biquadratic."""
    entry = catalogue.describe(found.part) if found.part.size <= catalogue.MAX_SIZE else None
    return entry is not None and entry.degree <= (3 if case == "A" else 2)


def _distinct(found: list[Found]) -> list[Found]:
    """By rising cost and then plainest first, without any that is equivalent to an earlier one."""
    groups: list[list[Found]] = []
    for f in sorted(found, key=lambda f: f.cost):
        if groups and f.cost <= groups[-1][0].cost * (1 + NEGLIGIBLE):
            groups[-1].append(f)
        else:
            groups.append([f])
    distinct: list[Found] = []
    for group in groups:
        group.sort(key=lambda f: (f.part.size, not f.part.series_parallel, f.part.op != PARALLEL, str(f.part)))
        kept: list[Found] = []
        for f in group:
            if not any(_equivalent(f.part, other.part) for other in kept):
                kept.append(f)
        distinct += kept
    return distinct


def _equivalent(one: Part, other: Part) -> bool:
    """Whether two impedances agree as far as an optimum fixes them, around the first one's own frequencies."""
    logs = {kind: [math.log(p.value) for p in one.leaves() if p.op == kind] for kind in catalogue.MECHANICAL}
    c, k, b = (sum(values) / len(values) if values else None for values in logs.values())
    rates = [(x - y) / n for x, y, n in ((k, c, 1), (c, b, 1), (k, b, 2)) if x is not None and y is not None]
    s = np.exp(np.median(rates or [0])) * np.array([0.3, 1, 3]) * (1 + 1j)
    (n1, m1), (n2, m2) = (expand(p, [float(leaf.value) for leaf in p.leaves()], s) for p in (one, other))
    return bool((abs(n1 * m2 / (n2 * m1) - 1) < 0.02).all())


def _design(problem: Problem, part: Part, interrupted: bool = False) -> Design:
    part = numbered(part) if problem.host.mechanical else part_twin(part)
    network = assemble(part, name="design")
    return Design(network, problem.cost(network), str(part), interrupted)
