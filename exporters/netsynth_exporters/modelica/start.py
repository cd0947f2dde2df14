"""Start values: fixed for just the independent states, so that the initial problem has exactly one solution."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable
from typing import TypeAlias

from netsynth import Element, Network, Output
from netsynth_exporters.modelica.structure import independent
from netsynth_exporters.numbers import shortest
from netsynth_exporters.systems import across
from netsynth_exporters.windings import ties

Values: TypeAlias = Callable[[Output], float]

_ROUND_OFF = 1e-9  # of a spring's stroke: a smaller preload is none


def needed(element: Element) -> list[Output]:
    """The quantities that its start values are made from."""
    motion = [across("displacement", element.ends), across("velocity", element.ends)]
    return {
        "capacitor": [across("voltage", element.ends)],
        "inductor": [Output("current", element.name)],
        "damper": motion[:1],
        "spring": [motion[0], Output("force", element.name)],
        "inerter": motion,
        "mass": motion,
    }.get(element.kind, [])


# The variables that are an element's states, in the order of `needed`, and their signs: s_rel is second less first.
_STATES = {
    "capacitor": {"v": 1},
    "inductor": {"i": 1},
    "damper": {"s_rel": -1},
    "inerter": {"s_rel": -1, "v_rel": -1},
    "mass": {"s": 1, "v": 1},
}


def modifiers(network: Network, value: Values) -> dict[str, list[str]]:
    """Each element's modifiers. A dependent state gets its value too, as a guess for a tool that prefers it."""
    free, fluxes = independent(network), _fluxes(network, value)
    # The currents of perfectly coupled windings can jump, and only their flux is a state.
    by_flux = {name for shares in ties(network).values() for name in shares}
    found: dict[str, list[str]] = defaultdict(list)
    for e in network.elements:
        values = [value(output) for output in needed(e)]
        starts = {name: sign * x for (name, sign), x in zip(_STATES.get(e.kind, {}).items(), values, strict=False)}
        states = ["flux"] if e.name in by_flux else list(starts)
        starts |= {"flux": fluxes[e.name]} if e.name in fluxes else {}
        for name, start in starts.items():
            fixed = e.name in free and name in states
            found[e.name] += [f"{name}(start = {number(start)}{', fixed = true' * fixed})"] * (fixed or bool(start))
        if e.kind == "spring":
            stroke, force = values
            if not math.isclose(force / e.value, stroke, rel_tol=_ROUND_OFF):
                found[e.name].append(f"s_rel0 = {number(force / e.value - stroke)}")
    return found


def number(value: float) -> str:
    """A computed value, without the last digit that round-off spoils."""
    return shortest(float(f"{value:.15g}"))


def _fluxes(network: Network, value: Values) -> dict[str, float]:
    """The flux of each winding that has one of its own."""
    fluxes: dict[str, float] = {}
    for k in network.couplings:
        for one, other in (k.inductors, k.inductors[::-1]):
            own, others = (float(network.element(name).value) for name in (one, other))
            fluxes.setdefault(one, own * value(Output("current", one)))
            fluxes[one] += k.value * math.sqrt(own * others) * value(Output("current", other))
    tied = ties(network)
    return {name: flux for name, flux in fluxes.items() if name not in tied}
