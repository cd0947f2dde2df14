"""The paper's comparison: both cases and the unrestricted optimum over a range of problems."""

from __future__ import annotations

from collections.abc import Mapping
from concurrent.futures import Executor
from contextlib import nullcontext
from typing import NamedTuple

from netsynth.design.optimize import Design, optimize
from netsynth.design.problem import Problem
from netsynth.numerics.executors import local_executor
from netsynth.numerics.progress import Progress


class Comparison(NamedTuple):
    """The best designs found for one problem: in the paper's two cases, and among all networks."""

    case_a: Design
    case_b: Design
    best: Design

    @property
    def gain(self) -> float:
        """The paper's percentage gain of Case A over Case B."""
        return 100 * (1 - self.case_a.cost / self.case_b.cost)


def compare_cases(
    problems: Mapping[float, Problem],
    *,
    max_elements: int = 5,
    bounds: Mapping[str, tuple[float | None, float | None]] | None = None,
    max_counts: Mapping[str, int] | None = None,
    starts: int = 12,
    seed: int = 0,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> dict[float, Comparison]:
    """A Comparison for each problem, such as {ks: quarter_car(ks) for ks in ...}.

    The options are those of `optimize`; Case B takes no limits, so they apply to the other two. After
    Ctrl-C it returns the problems that are finished.
    """
    rows: dict[float, Comparison] = {}
    with nullcontext(executor) if executor else local_executor() as workers:
        try:
            for key, problem in problems.items():
                best = []
                for case in ("A", "B", None):
                    best.append(
                        optimize(
                            problem,
                            max_elements=max_elements,
                            case=case,
                            bounds=None if case == "B" else bounds,
                            max_counts=None if case == "B" else max_counts,
                            starts=starts,
                            seed=seed,
                            executor=workers,
                        )[0]
                    )
                    if best[-1].interrupted:
                        raise KeyboardInterrupt
                    if progress:
                        progress("searches", 3 * len(rows) + len(best), 3 * len(problems))
                rows[key] = Comparison(*best)
        except KeyboardInterrupt:
            if not rows:
                raise
    return rows
