"""Shrinking the user's own network: leave out the element that matters least, tune the rest, and go on."""

from __future__ import annotations

from collections.abc import Iterator

from netsynth.rational.compare import ROUND_OFF
from netsynth.synthesis.admission import admitted
from netsynth.synthesis.method import Budget, Candidate, Round
from netsynth.synthesis.target import Target
from netsynth.synthesis.tuning import MOST_TUNED, Tuner
from netsynth.topology.editing import merged, one_fewer
from netsynth.topology.part import Part

_TRIED = 4  # of the removals that change the response least as they stand, this many are tuned


def of_drawn(target: Target, budget: Budget) -> Iterator[Round]:
    """The last network on that path that the gate accepts. The path itself does not depend on the tolerance."""
    if target.drawn is None or (budget.series_parallel and not target.drawn.series_parallel):
        return
    tuner, part = Tuner(target), merged(target.drawn)
    start = part.size
    # At round-off no element is negligible.
    while 1 < part.size <= MOST_TUNED and target.tol > ROUND_OFF:
        if budget.progress:
            budget.progress("elements left out", start - part.size, start)
        smaller = _least_changed(part, tuner)
        if smaller is None or not admitted(Candidate(smaller, "pruning"), tuner):
            break
        part = smaller
    if part.size < target.drawn.size:
        yield [Candidate(part, "pruning")]


def _least_changed(part: Part, tuner: Tuner) -> Part | None:
    options = sorted(one_fewer(part), key=tuner.sampled_gap)[:_TRIED]
    return min(map(tuner.closest, options), key=tuner.sampled_gap, default=None)
