"""The quarter car of Wang and Chen (2021), Section 6, as a design problem."""

from __future__ import annotations

import math

from netsynth.design.problem import Problem
from netsynth.errors import InputError, excerpt
from netsynth.network.drive import Bump, Drive, Output
from netsynth.network.element import GROUND, Element, as_positive
from netsynth.network.network import Network

OBJECTIVES = ("comfort", "grip", "mix")


def quarter_car(
    ks: float = 25e3,
    *,
    ms: float = 250,
    mu: float = 35,
    kt: float = 150e3,
    speed: float = 25,
    roughness: float = 5e-7,
    objective: str = "comfort",
    weight: float = 0.5,
) -> Problem:
    """A body ms on a spring ks, above a wheel mu on a tyre kt, at `speed` m/s. The defaults are the paper's.

    The road's vertical velocity is white noise, set by `roughness` (kappa, in m/cycle). "comfort" is
    J1, the body's RMS acceleration in m/s^2. "grip" is J3, the RMS dynamic tyre force in N. "mix" is
    (1 - weight) J1 + weight J3 / (ms + mu), in m/s^2. The network goes beside ks.
    """
    if objective not in OBJECTIVES:
        raise InputError(f"the objective is one of {', '.join(OBJECTIVES)}, not {excerpt(objective)}")
    if not 0 <= weight <= 1:
        raise InputError(f"the weight of grip must be from 0 to 1, not {weight}")
    elements = (
        Element("ms", "mass", ("body",), ms),
        Element("mu", "mass", ("wheel",), mu),
        Element("ks", "spring", ("body", "wheel"), ks),
        Element("kt", "spring", ("wheel", "road"), kt),
    )
    road = math.tau * math.sqrt(as_positive(speed, "the speed") * as_positive(roughness, "the roughness"))
    shares = {"comfort": (1, 0), "grip": (0, 1), "mix": (1 - weight, weight / (ms + mu))}[objective]
    terms = zip((Output("acceleration", "body"), Output("force", "kt")), shares, strict=True)
    weights = {output: road * share for output, share in terms if share}
    host = Network(
        elements, name="quarter_car", drive=Drive("velocity", ("road", GROUND), Bump(1, 0.1)), outputs=tuple(weights)
    )
    return Problem(host, ("body", "wheel"), "h2", tuple(weights.values()))
