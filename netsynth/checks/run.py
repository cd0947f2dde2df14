"""check(): every second opinion on a network."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from netsynth.checks import gnucap, lcapy_check, ngspice, rumoca_check, spice_check
from netsynth.checks.result import FAILED, INCONCLUSIVE, NOT_RUN, PASSED, Check, GaveUp, TooLarge
from netsynth.checks.subject import Subject
from netsynth.errors import InputError, NetsynthWarning, ToolMissingError, excerpt
from netsynth.network.equations import port_experiment
from netsynth.network.network import Network
from netsynth.rational.coerce import as_impedance
from netsynth.rational.compare import ROUND_OFF, coefficient_error, response_gap, tolerance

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

    `against` is a function in any one-argument form that `realize` takes, or another Network. The
    network must then match it within `tol`, which defaults as in `realize`. A tool that is absent is
    reported as "not run"; if `tools` names it, ToolMissingError is raised instead.
    """
    for tool in tools or ():
        if tool not in TOOLS:
            raise InputError(f"{excerpt(tool)} is not a tool; they are {', '.join(TOOLS)}")
    if network.port is None and network.drive:
        network = replace(network, port=network.drive.nodes)
    port_experiment(network)
    subject, results = Subject(network), []
    if against is not None:
        target, rounded, _ = as_impedance(
            against.impedance() if isinstance(against, Network) else against, None, admittance
        )
        limit, error = tolerance(tol, rounded), coefficient_error(target, network.impedance())
        detail = "the network's exact impedance against the target's coefficients"
        if error > ROUND_OFF:
            detail += "; the responses differ by up to {:.1e}, at {:.4g} Hz".format(
                *response_gap(target, network.impedance())
            )
        results.append(Check("netsynth", "target", PASSED if error <= limit else FAILED, error, limit, detail))
        subject = Subject(network, None if error <= limit else target)
    for tool, test, run in _tests(subject):
        if tools is None or tool in tools:
            results.append(_guarded(tool, test, partial(run, subject), required=tools is not None))
    return results


def _tests(subject: Subject) -> list[tuple[str, str, Callable[[Subject], Check]]]:
    tests: list[tuple[str, str, Callable[[Subject], Check]]] = [("lcapy", "impedance", lcapy_check.impedance)]
    for tool, run in (("ngspice", ngspice.run), ("gnucap", gnucap.run)):
        tests.append((tool, "sweep", partial(spice_check.sweep, tool, run)))
        tests.append((tool, "transient", partial(spice_check.transient, tool, run)))
    tests.append(("rumoca", "bench", rumoca_check.bench))
    if subject.network.drive:
        tests.append(("rumoca", "transient", rumoca_check.system))
    return tests


def _guarded(tool: str, test: str, run: Callable[[], Check], required: bool) -> Check:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", NetsynthWarning)
            return run()
    except ToolMissingError as error:
        if required:
            raise ToolMissingError(f"{tool} was not found; {error}") from None
        return Check(tool, test, NOT_RUN, detail=f"not found; {error}")
    except TooLarge as error:
        return Check(tool, test, NOT_RUN, detail=str(error))
    except GaveUp as error:
        return Check(tool, test, INCONCLUSIVE, detail=f"it reached no result: {error}")
