"""Rumoca compiles and simulates the exported Modelica."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from netsynth.checks.result import FAILED, INCONCLUSIVE, PASSED, Check, GaveUp, TooLarge
from netsynth.checks.subject import Subject, gap_to_peak, is_settled
from netsynth.errors import InputError, ToolMissingError
from netsynth.network.network import Network
from netsynth.network.waveforms import Sine
from netsynth.numerics.arrays import Floats
from netsynth.plugins import export
from netsynth.simulation.signals import breaks

LIMIT = 1e-5
MAX_ELEMENTS = 60
_SECONDS = 5  # for each attempt
_POINTS = 200
_ZERO = 1e-12  # of the largest output: a smaller one is the round-off of zero
_AT_BREAK = 1e-6  # this near a break in a drive, relative to its time, either side's value is right


def bench(subject: Subject) -> Check:
    """Bench drives the port with sin(omega t)^3 = (3 sin(omega t) - sin(3 omega t)) / 4."""
    omega = 1.0 if 0.2 < subject.omega < 5 else float(f"{subject.omega:.2g}")
    times = np.linspace(0, 10 / omega, _POINTS + 1)
    sines = [subject.at_port(Sine(gain, n * omega / math.tau)) for gain, n in ((0.75, 1), (-0.25, 3))]
    model = _compile(subject.two_terminal, "Bench")
    expected = subject.response(sines[0], times) + subject.response(sines[1], times)
    return _compare("bench", model, {"omega": omega}, ["v"], sines[0], times, expected)


def system(subject: Subject) -> Check:
    """System holds the network's own drives, start and outputs."""
    network = subject.system
    # The odd factor keeps the times off the drive's breaks, where an output may jump.
    times = np.linspace(0, float(network.duration or 1) * (1 - 1 / math.pi**5), _POINTS + 1)
    names = [f"y{i}" for i in range(1, len(network.outputs) + 1)]
    model = _compile(network, "System")
    return _compare("transient", model, {}, names, network, times, subject.response(network, times))


def _compile(network: Network, name: str) -> Any:
    try:
        import rumoca
    except ImportError:
        raise ToolMissingError("install it with: pip install rumoca") from None
    if len(network.elements) > MAX_ELEMENTS:
        raise TooLarge(f"Rumoca is given at most {MAX_ELEMENTS} elements")
    try:
        return rumoca.Session().loads(export(network, "modelica"), model=f"{network.name}.{name}")
    except (rumoca.RumocaError, InputError) as error:
        raise GaveUp(str(error)[:160]) from None


def _compare(
    test: str,
    model: Any,
    parameters: dict[str, float],
    names: list[str],
    network: Network,
    times: Floats,
    expected: Floats,
) -> Check:
    """A gap is the network's only if a second solver, or tighter tolerances, leave it as it is."""
    import rumoca

    apart = abs(times[:, None] - breaks(network, times[-1])).min(axis=1)
    smooth = apart > _AT_BREAK * times
    # The absolute tolerance must lie below the smallest output, but Rumoca gives up if it lies below round-off.
    peaks = abs(expected).max(axis=1)
    floor = float(peaks[peaks > _ZERO * peaks.max()].min(initial=1))
    figures: list[float] = []
    trouble = ""
    for solver, rtol in (("rk-like", 1e-9), ("bdf", 1e-9), ("rk-like", 1e-11)):
        config = rumoca.SimConfig(solver=solver, rtol=rtol, atol=rtol * floor / 100, max_wall_seconds=_SECONDS)
        try:
            result = model.simulate((0, times[-1]), dt=times[1], config=config, params=parameters)
        except rumoca.RumocaError as error:
            trouble = trouble or str(error)[:160]
            if solver == "bdf" and not figures:
                break
            continue
        found = np.array([np.interp(times, result.time, result[name]) for name in names])
        figures.append(gap_to_peak(found[:, smooth], expected[:, smooth], network.outputs))
        settled = len(figures) > 1 and is_settled(*figures[-2:])
        if figures[-1] <= LIMIT or settled:
            status = PASSED if figures[-1] <= LIMIT else FAILED
            return Check("rumoca", test, status, figures[-1], LIMIT, f"{smooth.sum()} times up to {times[-1]:.3g} s")
    if not figures:
        raise GaveUp(trouble)
    return Check(
        "rumoca", test, INCONCLUSIVE, min(figures), LIMIT, "no two of its solver settings agree with each other"
    )
