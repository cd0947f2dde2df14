"""A drive as SPICE sources, in the forms that every dialect reads: PWL, and SIN without a phase."""

from __future__ import annotations

import math
from itertools import pairwise

from netsynth import Bump, Drive, Samples, Sine, Step

_STEPS = 50_000


def time_step(drive: Drive, end: float) -> float:
    """The longest step that the simulator may take."""
    wave = drive.waveform
    period = (
        float(wave.duration) if isinstance(wave, Bump) else 1 / float(wave.frequency) if isinstance(wave, Sine) else end
    )
    return max(min(end / _STEPS, period / 2000), end / (40 * _STEPS))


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
