"""The outcome of one check."""

from __future__ import annotations

from dataclasses import dataclass, field

PASSED, FAILED, INCONCLUSIVE, NOT_RUN = "passed", "failed", "inconclusive", "not run"


@dataclass(frozen=True)
class Check:
    """What one tool made of a network.

    Parameters
    ----------
    tool : str
        Who checked, such as "ngspice".
    test : str
        What was checked, such as "sweep".
    status : {"passed", "failed", "inconclusive", "not run"}
        It is inconclusive if the tool's own round-off or limits hide the answer.
    figure : float, optional
        The largest relative gap.
    limit : float, optional
        What `figure` may be at most.
    detail : str
        What was compared, or why nothing was.
    points : tuple of (float, complex)
        The tool's own samples of the impedance: the frequency in Hz, and the value in m/(N s) or ohm.

    Examples
    --------
    >>> import netsynth
    >>> damper = netsynth.Network([netsynth.Element("c", "damper", ("a", "b"), 4)], ("a", "b"))
    >>> (row,) = netsynth.check(damper, "1/4", tools=[])
    >>> row.status, row.figure <= row.limit
    ('passed', True)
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


class CannotRun(Exception):
    """The tool is not given this job. The message says why."""


class TooLarge(CannotRun):
    """The network is past the size that the tool is given."""
