"""Every waveform in one form, from which each format writes its own: straight lines plus exponentials.

A wave is the sum of a broken line, which may jump at its corners, and of modes. With t counted from its start, a
mode is Re(size (exp(rate t) - 1)): a real rate gives an exponential and a complex one a sine. A mode starts from
zero, so every jump is the line's. The derivative of such a sum is another, apart from impulses.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import count, pairwise
from typing import NamedTuple

from netsynth import Bump, Constant, Drive, Exponential, InputError, Pulse, Samples, Sine, Step

MAX_CORNERS = 200_000  # of a wave that repeats, once it is written out
_SAME_TIME = 1e-13  # times this close, relative to their size, differ only by round-off

Point = tuple[Fraction, Fraction]  # a time and a value, exact so that a thousandth period ends where the next begins


class Corner(NamedTuple):
    """A time at which a broken line turns, and its values just before and just after."""

    time: float
    left: float
    right: float


class Mode(NamedTuple):
    """Re(size (exp(rate (t - start)) - 1)) from `start` to `end`, where it is back at zero, and zero outside."""

    size: complex
    rate: complex
    start: float
    end: float = math.inf


class Wave(NamedTuple):
    """A broken line, level before its first corner (at time 0) and after its last, plus modes.

    A wave that repeats is written out, and is right only up to `horizon`.
    """

    corners: list[Corner]
    modes: list[Mode]
    horizon: float = math.inf

    @property
    def slopes(self) -> list[float]:
        """The line's slope after each corner."""
        return [*((b.left - a.right) / (b.time - a.time) for a, b in pairwise(self.corners)), 0.0]

    def starting_from(self, value: float) -> Wave:
        """The same wave, with this value before time 0."""
        return self._replace(corners=[self.corners[0]._replace(left=value), *self.corners[1:]])

    def derivative(self) -> Wave:
        """The derivative, without the impulses that jumps make."""
        steps = dict.fromkeys((corner.time for corner in self.corners), 0.0)
        for mode in self.modes:  # each mode's derivative is a mode plus a step
            steps[mode.start] += (mode.size * mode.rate).real
        corners, left, level = [], 0.0, 0.0
        for corner, slope in zip(self.corners, self.slopes, strict=True):
            level += steps[corner.time]
            corners.append(Corner(corner.time, left, left := level + slope))
        return Wave(corners, [mode._replace(size=mode.size * mode.rate) for mode in self.modes], self.horizon)


def repeats(drive: Drive) -> bool:
    """Whether its waveform is one that is written out period by period."""
    wave = drive.waveform
    return (isinstance(wave, Pulse) and bool(wave.period)) or (isinstance(wave, Samples) and wave.repeat is not None)


def wave_of(drive: Drive, end: float) -> Wave:
    """A drive's waveform, at least up to the time `end`. Each mode starts and ends on a corner."""
    match shape := drive.waveform:
        case Constant():
            return _wave([(0, shape.value)])
        case Step():
            return _wave([(shape.delay, 0), (shape.delay, shape.amplitude)])
        case Sine():
            size = -1j * cmath.rect(shape.amplitude, math.radians(shape.phase))
            mode = Mode(size, complex(-shape.damping, math.tau * shape.frequency), float(shape.delay))
            return _wave([(shape.delay, shape.offset + size.real)], [mode])
        case Bump():
            start, stop = float(shape.delay), float(shape.delay + shape.duration)
            mode = Mode(complex(-shape.amplitude / 2), 1j * math.tau / float(shape.duration), start, stop)
            return _wave([(start, 0), (stop, 0)], [mode])
        case Exponential():
            swing = float(shape.peak - shape.base)
            modes = [Mode(-swing, -1 / float(shape.rise), float(shape.delay))]
            if shape.fall_delay is not None:
                modes.append(Mode(swing, -1 / float(shape.fall or shape.rise), float(shape.fall_delay)))
            return _wave([(mode.start, shape.base) for mode in modes], modes)
        case Pulse():
            return _written_out(_pulses(shape), end if repeats(drive) else math.inf)
        case Samples():
            return _written_out(_samples(shape), end if repeats(drive) else math.inf)


def _pulses(pulse: Pulse) -> Iterator[Point]:
    base, peak, delay, rise = (Fraction(x) for x in (pulse.base, pulse.peak, pulse.delay, pulse.rise))
    shape = [(Fraction(0), base), (rise, peak)]
    if pulse.width is not None:
        top = rise + Fraction(pulse.width)
        shape += [(top, peak), (top + Fraction(pulse.fall), base)]
    if pulse.period is None:
        yield from ((delay + time, value) for time, value in shape)
        return
    period = Fraction(pulse.period)
    shape = [*(point for point in shape if point[0] < period), (period, _just_before(shape, period)), (period, base)]
    first = max(0, math.floor(-delay / period))  # the periods before it are over by time 0
    for number in count(first) if pulse.count is None else range(min(first, pulse.count - 1), pulse.count):
        yield from ((delay + number * period + time, value) for time, value in shape)


def _samples(samples: Samples) -> Iterator[Point]:
    points = [(Fraction(t), Fraction(v)) for t, v in zip(samples.times, samples.values, strict=True)]
    yield points[0][0], Fraction(samples.before)
    yield from points
    if samples.repeat is not None:
        again = points[samples.times.index(samples.repeat) :]
        for number in count(1):
            shift = number * (again[-1][0] - again[0][0])
            yield from ((time + shift, value) for time, value in again)


def _just_before(points: list[Point], time: Fraction) -> Fraction:
    """The value of the line through the points, on its way to a time after the first."""
    for (t0, v0), (t1, v1) in pairwise(points):
        if t0 < time <= t1:
            return v0 + (v1 - v0) * (time - t0) / (t1 - t0)
    return points[-1][1]


def _written_out(points: Iterator[Point], end: float) -> Wave:
    """The line through the points, from time 0 to the first point after `end`."""
    taken, horizon = [], math.inf
    for point in points:
        taken.append(point)
        if point[0] > end * (1 + _SAME_TIME):
            horizon = float(point[0])
            break
        if len(taken) > MAX_CORNERS and end < math.inf:
            raise InputError(f"the drive repeats too often in {end:g} s to be written out; give a shorter duration")
    if taken[0][0] < 0:
        taken = [(Fraction(0), _just_before(taken, Fraction(0))), *(point for point in taken if point[0] >= 0)]
    return _wave(taken)._replace(horizon=horizon)


def _wave(points: Iterable[tuple[Fraction | float, Fraction | float]], modes: Iterable[Mode] = ()) -> Wave:
    """The line through the points, of which two at one time make a jump."""
    corners: list[Corner] = []
    for time, value in ((float(t), float(v)) for t, v in points):
        if not corners:
            corners.append(Corner(0.0, value, value))
        if time - corners[-1].time > _SAME_TIME * time:
            corners.append(Corner(time, value, value))
        corners[-1] = corners[-1]._replace(right=value)
    return Wave(corners, [mode for mode in modes if mode.size])
