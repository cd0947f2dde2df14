"""netsynth's own row of a check: the network's exact impedance against a target."""

from __future__ import annotations

from typing import Any, NamedTuple

from netsynth.checks.result import FAILED, PASSED, Check
from netsynth.network.network import Network
from netsynth.rational.coerce import as_impedance
from netsynth.rational.compare import coefficient_error, tolerance
from netsynth.rational.function import RationalFunction


class Held(NamedTuple):
    """The row, and the target's function if the network misses it."""

    row: Check
    missed: RationalFunction | None


def against_target(network: Network, against: Any, admittance: bool, tol: float | None) -> Held:
    """Compare the network's impedance with a function, or with another network's."""
    typed = as_impedance(against.impedance() if isinstance(against, Network) else against, None, admittance)
    limit, error = tolerance(tol, typed.rounded), coefficient_error(typed.function, network.impedance())
    detail = "the network's exact impedance against the target's coefficients"
    row = Check("netsynth", "target", PASSED if error <= limit else FAILED, error, limit, detail)
    return Held(row, None if error <= limit else typed.function)
