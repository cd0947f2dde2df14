"""Every waveform as pieces of the form constant + ramp + damped sinusoids, which a linear system generates.

Joined to that generator, a driven system becomes a free one, and one matrix exponential steps it exactly.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from netsynth.errors import InputError
from netsynth.network.conditions import MAX_POINTS
from netsynth.network.network import Network
from netsynth.network.waveforms import Bump, Constant, Exponential, Pulse, Samples, Sine, Step, Waveform
from netsynth.numerics.arrays import Complexes, Floats, Indices
from netsynth.rational.numbers import Value

SAME_TIME = 4e-16  # times that differ by this share of their size differ by round-off alone
_JUMP = 1e-9  # a change at a break below this share of the signal's size is round-off


class Signal(NamedTuple):
    """From starts[i] on, with t counted from there, the signal is value + slope t + Re sum(c[k] exp(poles[k] t)).

    Its state w = (value, slope, Re c[0], Im c[0], ...) obeys w' = generator w, and begins that piece at states[i].
    Before starts[0] it is zero. `before` is what the waveform held before time 0, for a steady start.
    """

    starts: Floats
    states: Floats
    poles: Complexes
    before: float = 0.0

    @classmethod
    def of(cls, wave: Waveform, end: float = 0.0) -> Signal:
        """A waveform from time 0 on. One that repeats is followed as far as `end`."""
        if isinstance(wave, Constant):
            return _pieces([0], [wave.value], before=float(wave.value))
        if isinstance(wave, Step):
            return _pieces([wave.delay], [wave.amplitude])
        if isinstance(wave, Bump):
            start, half, length = float(wave.delay), float(wave.amplitude) / 2, float(wave.duration)
            return _pieces([start, start + length], [half, 0], [[-half], [0]], [1j * math.tau / length])
        if isinstance(wave, Sine):
            return _sine(wave)
        if isinstance(wave, Exponential):
            return _exponential(wave)
        return _pulse(wave, end) if isinstance(wave, Pulse) else _samples(wave, end)

    def change(self) -> Signal:
        """The signal less its value before time 0."""
        states = self.states.copy()
        states[:, 0] -= self.before
        return Signal(self.starts, states, self.poles)

    @property
    def size(self) -> int:
        """The length of w."""
        return int(self.states.shape[1])

    @property
    def generator(self) -> Floats:
        """The matrix that takes w to w'."""
        matrix = np.zeros((self.size, self.size))
        matrix[0, 1] = 1
        for i, pole in zip(range(2, self.size, 2), self.poles, strict=True):
            matrix[i : i + 2, i : i + 2] = [[pole.real, -pole.imag], [pole.imag, pole.real]]
        return matrix

    def reader(self, derivative: int) -> Floats:
        """The row that takes w to a derivative of the signal."""
        row: Floats = np.tile([1.0, 0], self.size // 2) @ np.linalg.matrix_power(self.generator, derivative)
        return row

    def at(self, times: Floats) -> Floats:
        """w at each time, one row a time. At a break it is the value just after."""
        return self.after(times, 0 * times)

    def after(self, times: Floats, delays: Floats) -> Floats:
        """w at a delay after each time, with any break in between passed over."""
        piece = np.searchsorted(self.starts, times, side="right") - 1
        return self._aged(piece, times - self.starts[piece] + delays)

    def _aged(self, piece: Indices, age: Floats) -> Floats:
        w: Floats = self.states[piece] * (piece >= 0)[:, None]
        age = age * (piece >= 0)
        w[:, 0] += w[:, 1] * age
        turned = (w[:, 2::2] + 1j * w[:, 3::2]) * np.exp(np.outer(age, self.poles))
        w[:, 2::2], w[:, 3::2] = turned.real, turned.imag
        return w

    def jumps(self, derivative: int) -> Floats:
        """How far a derivative of the signal jumps at each of `starts`."""
        before = self._aged(np.arange(len(self.starts)) - 1, np.diff(self.starts, prepend=0))
        row = self.reader(derivative)
        gaps = (self.states - before) @ row
        return np.where(abs(gaps) > _JUMP * (abs(self.states) @ abs(row)).max(), gaps, 0.0)

    def smoothness(self, since: float) -> int:
        """The lowest derivative that jumps at `since` or later, or 3 if none of the first three does."""
        return next((k for k in range(3) if self.jumps(k)[self.starts >= since].any()), 3)


def _pieces(
    starts: Sequence[Value] | Floats,
    values: Sequence[Value] | Floats,
    sizes: Sequence[Sequence[complex]] = (),
    poles: Sequence[complex] = (),
    *,
    slopes: Floats | float = 0,
    before: float = 0.0,
) -> Signal:
    """A Signal from its pieces; sizes[i] holds the c of piece i. `before` is held until the first begins."""
    times, rates = np.array(starts, dtype=float), np.array(poles, dtype=complex)
    states = np.zeros((len(times), 2 + 2 * len(rates)))
    states[:, 0], states[:, 1] = np.array(values, dtype=float), slopes
    states[:, 2:] = np.array(sizes, dtype=complex).reshape(len(times), len(rates)).view(float)
    if before and times[0] > 0:
        times, states = np.append(0, times), np.vstack([before * np.eye(1, states.shape[1]), states])
    lasting = np.append(np.diff(times) > 0, True)
    return Signal(times[lasting], states[lasting], rates, before)


def _sine(wave: Sine) -> Signal:
    quarters, rest = divmod(float(wave.phase) - 90, 90)  # whole quarter turns are taken without round-off
    size = float(wave.amplitude) * 1j ** int(quarters % 4) * cmath.exp(1j * math.radians(rest))
    pole = complex(-wave.damping, math.tau * wave.frequency)
    return _pieces([float(wave.delay)], [wave.offset], [[size]], [pole], before=wave.offset + size.real)


def _exponential(wave: Exponential) -> Signal:
    base, peak, start, rise = map(float, (wave.base, wave.peak, wave.delay, wave.rise))
    if wave.fall_delay is None:
        return _pieces([start], [peak], [[base - peak]], [-1 / rise], before=base)
    # The rise goes on dying away while the fall takes over.
    left = (base - peak) * math.exp((start - wave.fall_delay) / rise)
    sizes, poles = [[base - peak, 0], [left, peak - base]], [-1 / rise, -1 / float(wave.fall or rise)]
    return _pieces([start, float(wave.fall_delay)], [peak, base], sizes, poles, before=base)


class _Corners(NamedTuple):
    """Points joined by straight lines. Two at one time are a jump."""

    times: Floats
    values: Floats

    def repeated(self, start: float, period: float, count: int) -> _Corners:
        """These corners, which run from 0 to `period`, over and over from `start`."""
        if count * len(self.times) > 2 * MAX_POINTS:
            raise InputError(f"a drive repeats {count:.3g} times, which is too many to follow; give a shorter duration")
        edges = start + period * np.arange(count + 1)[:, None]
        # Round-off must leave no sliver between one period and the next.
        times = np.where(self.times < period, np.minimum(edges[:-1] + self.times, edges[1:]), edges[1:])
        return _Corners(times.ravel(), np.tile(self.values, count))

    def signal(self, before: float) -> Signal:
        """From time 0 on, with `before` up to the first corner and the last value after the last."""
        gaps = np.diff(self.times)
        slopes = np.append(np.divide(np.diff(self.values), gaps, out=0 * gaps, where=gaps > 0), 0)
        times, values = self.times.copy(), self.values.copy()
        if (first := int(np.searchsorted(times, 0)) - 1) >= 0:  # time 0 falls inside this piece
            values[first] = before = values[first] - slopes[first] * times[first]
            times[first] = 0
        kept = slice(max(first, 0), None)
        return _pieces(times[kept], values[kept], slopes=slopes[kept], before=before)


def _pulse(wave: Pulse, end: float) -> Signal:
    base, peak, start = float(wave.base), float(wave.peak), float(wave.delay)
    lengths = [0, wave.rise] if wave.width is None else [0, wave.rise, wave.width, wave.fall]
    times, values = np.cumsum(np.array(lengths, dtype=float)), np.array([base, peak, peak, base][: len(lengths)])
    if wave.period is None:
        return _Corners(start + times, values).signal(base)
    period = float(wave.period)
    inside = int(np.searchsorted(times, period))
    last = np.interp(period, times[: inside + 1], values[: inside + 1])
    one = _Corners(np.append(times[:inside], period), np.append(values[:inside], last))
    count = min(wave.count or math.inf, max(0, math.floor((end - start) / period)) + 2)
    times, values = one.repeated(start, period, int(count))
    if count == wave.count:
        times, values = np.append(times, times[-1]), np.append(values, base)
    return _Corners(times, values).signal(base)


def _samples(wave: Samples, end: float) -> Signal:
    times, values = np.array(wave.times, dtype=float), np.array(wave.values, dtype=float)
    if wave.repeat is not None:
        first = wave.times.index(wave.repeat)
        one = _Corners(times[first:] - times[first], values[first:])
        more = one.repeated(times[-1], one.times[-1], max(0, math.floor((end - times[-1]) / one.times[-1])) + 1)
        times, values = np.append(times, more.times), np.append(values, more.values)
    return _Corners(times, values).signal(float(wave.before))


def breaks(system: Network, end: float) -> Floats:
    """The times, as far as `end` at least, at which any drive passes from one piece to the next."""
    return np.unique(np.concatenate([[0.0], *(Signal.of(drive.waveform, end).starts for drive in system.drives)]))


class Timeline(NamedTuple):
    """The times asked for together with the breaks. From grid[i] to the next takes steps[which[i]]."""

    grid: Floats
    steps: list[float]
    which: Indices
    samples: Indices  # the place in `grid` of each time asked for

    @classmethod
    def of(cls, starts: Floats, times: Floats) -> Timeline:
        """Steps that differ by round-off alone are made equal, since each distinct one costs a matrix exponential."""
        # A time that round-off has put just before a break is meant to be on it.
        following = np.append(starts, np.inf)[np.searchsorted(starts, times)]
        times = np.where(following - times <= SAME_TIME * times, following, times)
        grid = np.union1d(times, starts[starts < times[-1]])
        gaps = np.diff(grid)
        order = np.argsort(gaps, kind="stable")
        slack = 2 * SAME_TIME * grid[1:][order]
        # Sorted gaps share a step for as long as they lie within round-off of the first of their run.
        labels, first, allowed, runs = [], -math.inf, 0.0, -1
        for gap, own in zip(gaps[order].tolist(), slack.tolist(), strict=True):
            if gap - first > min(own + allowed, _JUMP * gap):
                first, allowed, runs = gap, own, runs + 1
            labels.append(runs)
        which = np.empty(len(gaps), dtype=np.intp)
        which[order] = labels
        # Their mean, so that no error in time builds up.
        steps = np.bincount(which, gaps) / np.bincount(which)
        return cls(grid, steps.tolist(), which, np.searchsorted(grid, times))
