"""check(): every second opinion on a network."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from netsynth.checks.plan import tests_for
from netsynth.checks.result import INCONCLUSIVE, NOT_RUN, CannotRun, Check, GaveUp
from netsynth.checks.subject import Subject
from netsynth.checks.target import against_target
from netsynth.errors import InputError, NetsynthWarning, ToolMissingError, excerpt
from netsynth.network.network import Network

TOOLS = ("lcapy", "ngspice", "gnucap", "rumoca")


def check(
    network: Network,
    against: Any = None,
    *,
    admittance: bool = False,
    tol: float | None = None,
    tools: Sequence[str] | None = None,
) -> list[Check]:
    """Have Lcapy, ngspice, Gnucap and Rumoca run the exported network, and compare what they find.

    Parameters
    ----------
    network : Network
        With a port or a drive.
    against : optional
        A target that the network's frequency response must match, by the rule of `realize`: a function in any
        one-argument form that `realize` takes, another Network, or a Realization, which stands for the input that
        it was made from, with its `tol`.
    admittance : bool
        Whether `against` is force over velocity (current over voltage), and not an impedance.
    tol : float, optional
        The relative uncertainty of the numbers in `against`. It defaults as in `realize`.
    tools : sequence of {"lcapy", "ngspice", "gnucap", "rumoca"}, optional
        Run only these, and require them. By default all are tried, and one that is absent is "not run".

    Returns
    -------
    list of Check
        One for the target, if there is one, and one for each test of each tool.

    Raises
    ------
    InputError
        If the network has no port and no drive, or a tool is unknown.
    ToolMissingError
        If a tool that `tools` names is absent.

    Examples
    --------
    >>> import netsynth
    >>> damper = netsynth.Network([netsynth.Element("c", "damper", ("a", "b"), 4)], ("a", "b"))
    >>> [(row.test, row.status) for row in netsynth.check(damper, "1/5", tools=[])]
    [('target', 'failed')]
    """
    for tool in tools or ():
        if tool not in TOOLS:
            raise InputError(f"{excerpt(tool)} is not a tool; they are {', '.join(TOOLS)}")
    subject, results = subject_of(network), []
    if against is not None:
        row, missed = against_target(subject.two_terminal, against, admittance, tol)
        subject, results = Subject(subject.network, missed), [row]
    for tool, test, run in tests_for(subject):
        if tools is None or tool in tools:
            results.append(guarded(tool, test, partial(run, subject), required=tools is not None))
    return results


def subject_of(network: Network) -> Subject:
    """What to check. A system whose port has no impedance, as when a supply lies across it, still has its drives."""
    subject = Subject(network)
    if network.port:
        try:
            subject.impedance(np.ones(1))
        except InputError:
            if not network.drives:
                raise
            return Subject(replace(network, port=None, drive=None, sources=network.drives))
    return subject


def guarded(tool: str, test: str, run: Callable[[], Check], required: bool) -> Check:
    """The row that `run` gives, or the one that says why there is none. A tool that is `required` must be there."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", NetsynthWarning)
            return run()
    except ToolMissingError as error:
        if required:
            raise ToolMissingError(f"{tool} was not found; {error}") from None
        return Check(tool, test, NOT_RUN, detail=f"not found; {error}")
    except (CannotRun, InputError) as error:
        return Check(tool, test, NOT_RUN, detail=str(error))
    except GaveUp as error:
        return Check(tool, test, INCONCLUSIVE, detail=f"it reached no result: {error}")
