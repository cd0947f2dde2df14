"""A drive as SPICE sources, in the forms that every dialect reads: PWL, and SIN without a phase."""

from __future__ import annotations

import math
import warnings
from itertools import pairwise

from netsynth import Bump, Drive, NetsynthWarning, Network, Samples, Step, simulate

_FEWEST_STEPS, _MOST_STEPS = 50_000, 2_000_000
_SIMULATED_ELEMENTS = 300


def time_step(system: Network) -> float:
    """The longest step that the simulator may take, for an error within 1e-4 of each output's peak.

    Gear's second-order method errs by about h^2 / 3 times the integral of the third derivative.
    """
    import numpy as np

    assert system.duration
    end = float(system.duration)
    wanted = end / _FEWEST_STEPS
    if len(system.elements) <= _SIMULATED_ELEMENTS:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", NetsynthWarning)
            response = simulate(system)
        wiggle = max(abs(np.diff(y, 3)).sum() / (abs(y).max() or 1) for y in response.y)
        wanted = min(wanted, response.time[1] * math.sqrt(3e-4 / (wiggle or 1e-9)))
    if wanted < end / _MOST_STEPS:
        message = f"SPICE needs over {_MOST_STEPS} steps to follow this system to 1e-4; the deck will be less exact"
        warnings.warn(message, NetsynthWarning, stacklevel=2)
    return float(f"{max(wanted, end / _MOST_STEPS):.2g}")


def sources(drive: Drive, step: float) -> tuple[list[str], list[str]]:
    """The drive's current or voltage as a sum: of these sources, and of the integrals of those.

    A flux is driven by its derivative. A cosine is the integral of a sine, and a single period is two
    endless sines that cancel after it.
    """
    wave, derivative = drive.waveform, drive.quantity == "flux"
    rise = step / 100  # a jump is a ramp this long
    if isinstance(wave, Samples):
        points = [(float(t), float(v)) for t, v in zip(wave.times, wave.values, strict=True)]
        return [_lines(points, derivative, rise)], []
    size, delay = float(wave.amplitude), float(wave.delay)
    if isinstance(wave, Step):
        return [_lines([(delay, size)], derivative, rise)], []
    if isinstance(wave, Bump):
        length = float(wave.duration)
        peak = size * math.pi / length
        slope = [_sine(peak, 1 / length, delay), _sine(-peak, 1 / length, delay + length)]
        return (slope, []) if derivative else ([], slope)
    hertz = float(wave.frequency)
    omega = math.tau * hertz
    if derivative:
        return [_lines([(delay, size * omega)], False, rise)], [_sine(-size * omega**2, hertz, delay)]
    return [_sine(size, hertz, delay)], []


def _sine(size: float, hertz: float, delay: float) -> str:
    return f"SIN(0 {size:.16e} {hertz:.16e} {delay:.16e})"


def _lines(points: list[tuple[float, float]], derivative: bool, rise: float) -> str:
    """Straight lines through the points, from zero before them, or the derivative of that."""
    rise = min([rise, *((b[0] - a[0]) / 4 for a, b in pairwise(points))])
    start, first = points[0]
    if derivative:
        slopes = [0.0, *((b[1] - a[1]) / (b[0] - a[0]) for a, b in pairwise(points)), 0.0]
        corners = [(start, 0.0), (start + rise / 2, 2 * first / rise + slopes[1] / 2), (start + rise, slopes[1])]
        for (time, _), before, after in zip(points[1:], slopes[1:], slopes[2:], strict=False):
            corners += [(time - rise / 2, before), (time + rise / 2, after)]
    else:
        corners = [(start, 0.0), *([(start + rise, first)] if first else []), *points[1:]]
    corners = [(0.0, 0.0)] * (start > 0) + corners
    return "PWL(" + "\n+ ".join(f"{time:.16e} {value:.16e}" for time, value in corners) + ")"
