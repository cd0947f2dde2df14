"""The outcome of one check."""

from __future__ import annotations

from dataclasses import dataclass, field

PASSED, FAILED, INCONCLUSIVE, NOT_RUN = "passed", "failed", "inconclusive", "not run"


@dataclass(frozen=True)
class Check:
    """What one tool made of a network.

    `status` is "passed", "failed", "inconclusive" (the tool's own round-off or limits hide the answer)
    or "not run". `figure` is the largest relative gap, to be held against `limit`. `points` are the
    tool's own samples of a sweep, as (frequency in Hz, value).
    """

    tool: str
    test: str
    status: str
    figure: float | None = None
    limit: float | None = None
    detail: str = ""
    points: tuple[tuple[float, complex], ...] = field(default=(), repr=False)


class GaveUp(Exception):
    """The tool is there, but reached no result."""


class TooLarge(Exception):
    """The network is past the size that the tool is given."""
