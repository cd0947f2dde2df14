"""netsynth's own row of a check: the network's exact response against a target's."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, NamedTuple

from netsynth.checks.result import FAILED, PASSED, Check
from netsynth.network.network import Network
from netsynth.rational.compare import tolerance
from netsynth.rational.function import RationalFunction
from netsynth.rational.response import place
from netsynth.synthesis import Realization, Target, asked, judge


class Held(NamedTuple):
    """The row, and the target's function if the network misses it."""

    row: Check
    missed: RationalFunction | None


def against_target(network: Network, against: Any, admittance: bool, tol: float | None) -> Held:
    """Put the network through the gate that `realize` uses. A Realization stands for what it was made from."""
    if isinstance(against, Realization):
        target = asked(against) if tol is None else replace(asked(against), tol=tolerance(tol, rounded=True))
    else:
        target = Target.of(against, None, admittance, tol)
    judgement = judge(target, network.impedance())
    accepted, gap = judgement.accepted, judgement.gap
    detail = "the network's exact response against the target's"
    if gap.size:
        detail += f", worst {place(gap.frequency)}"
    if accepted and gap.size > target.allowed:
        detail += f"; changing the target's numbers by {target.tol:g} does as much there"
    if judgement.blurred:
        detail += f"; {target.tol:g} is left out around the undamped resonance {place(judgement.blurred[0])}"
    row = Check("netsynth", "target", PASSED if accepted else FAILED, gap.size, target.allowed, detail)
    return Held(row, None if accepted else target.function)
