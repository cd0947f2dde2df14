"""Finishing a network that ranks well: polishing its values, and removing those that ran off to zero or infinity."""

from __future__ import annotations

import math

from netsynth.design.cases import Case
from netsynth.design.ranking import NEGLIGIBLE
from netsynth.design.search import Found, Search
from netsynth.topology.editing import one_fewer

_RECOVERABLE = 0.01  # an element whose removal costs more than this is at work, and polishing would not make up for it


def finished(search: Search, found: Found, case: Case | None) -> Found:
    """The local optimum near a network, without any element that can be left open, or made rigid, at no cost.

    A removal can take a network out of its case. So within one, it stands only if it changes nothing, for the worse
    or the better, and what is left is not polished again.
    """
    if case is None or case.holds_with_any_values(found.part):
        found = search.polished(found.part)
    while options := [search.costed(part) for part in one_fewer(found.part) if search.limits.holds(part)]:
        smaller = min(options, key=lambda option: abs(option.cost - found.cost))
        if case is None and smaller.cost < found.cost * (1 + _RECOVERABLE):
            smaller = search.polished(smaller.part)
        change = smaller.cost / found.cost - 1
        if not (abs(change) if case else change) <= NEGLIGIBLE:
            break
        found = smaller
    return found


def runaways(search: Search, found: Found) -> set[str]:
    """The kinds whose values lie far out, if the cost is no worse still further out.

    A stiff host, or one with close modes, can have a true optimum far from its own scale.
    """
    leaves, directions = found.part.leaves(), search.limits.outward(found.part, search.plant.units)
    kinds = {leaf.kind for leaf, direction in zip(leaves, directions, strict=True) if direction}
    further = found.part.with_values([leaf.value * 2.0**d for leaf, d in zip(leaves, directions, strict=True)])
    # The search's cost is infinite where its digits run out, which is no rise.
    return kinds if kinds and not found.cost * (1 + NEGLIGIBLE) < search.costed(further).cost < math.inf else set()
