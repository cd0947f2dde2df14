"""Theorems 2 and 3 as methods of synthesis."""

from __future__ import annotations

from collections.abc import Iterator

from netsynth.synthesis.bicubic import theorems
from netsynth.synthesis.exactness import is_rational
from netsynth.synthesis.method import Budget, Round
from netsynth.synthesis.search.coefficients import Fitted, promising, refitted
from netsynth.synthesis.target import Target

_START_BITS = 80  # a start for a fit in doubles needs no more


def closed_forms(target: Target, budget: Budget) -> Iterator[Round]:
    """The configurations whose conditions hold exactly."""
    if budget.most >= 5 and (bicubic := theorems.as_bicubic(target.function)):
        found = []
        for candidate in theorems.solutions(target.function, bicubic, budget.series_parallel):
            found.append(candidate)
            if is_rational(candidate.part) and not budget.every:
                break
        yield found


def fitted_forms(target: Target, budget: Budget) -> Iterator[Round]:
    """The configurations that come near. A rounded function meets no condition exactly."""
    if budget.most >= 5:
        yield promising(fits(target, budget.series_parallel), target, budget)


def fits(target: Target, series_parallel: bool) -> list[Fitted]:
    """Each configuration fitted to a bicubic, starting from its closed form. None for any other function."""
    bicubic = theorems.as_bicubic(target.function, _START_BITS)
    return refitted(list(theorems.estimates(bicubic, series_parallel)), target) if bicubic else []
