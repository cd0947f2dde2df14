"""Every waveform as pieces of the form constant + ramp + sinusoid, which a linear system generates."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from netsynth.network.drive import Bump, Samples, Sine, Waveform
from netsynth.simulation.nodal import Floats


class Signal(NamedTuple):
    """From starts[i] on, the signal is w[0] + w[2], where w' = generator w and w begins at states[i].

    w holds the ramp's value and slope, and the sinusoid and its quadrature. Before starts[0] it is zero.
    """

    starts: Floats
    states: Floats
    omega: float

    @classmethod
    def of(cls, wave: Waveform) -> Signal:
        if isinstance(wave, Samples):
            times, values = np.array(wave.times, dtype=float), np.array(wave.values, dtype=float)
            slopes = np.append(np.diff(values) / np.diff(times), 0)
            return cls(times, np.column_stack([values, slopes, 0 * times, 0 * times]), 0.0)
        size, start = float(wave.amplitude), float(wave.delay)
        if isinstance(wave, Sine):
            return cls(np.array([start]), np.array([[0, 0, 0, size]]), math.tau * float(wave.frequency))
        if isinstance(wave, Bump):
            states = np.array([[size / 2, 0, -size / 2, 0], [0, 0, 0, 0]])
            return cls(np.array([start, start + float(wave.duration)]), states, math.tau / float(wave.duration))
        return cls(np.array([start]), np.array([[size, 0, 0, 0]]), 0.0)

    @property
    def generator(self) -> Floats:
        return np.array([[0, 1, 0, 0], [0, 0, 0, 0], [0, 0, 0, self.omega], [0, 0, -self.omega, 0]], dtype=float)

    def reader(self, derivative: int) -> Floats:
        """The row that takes w to a derivative of the signal."""
        row: Floats = np.array([1.0, 0, 1, 0]) @ np.linalg.matrix_power(self.generator, derivative)
        return row

    def at(self, times: Floats, side: str = "right") -> Floats:
        """w at each time, one row a time. At a break it is the value just after, or with "left" just before."""
        piece = np.searchsorted(self.starts, times, side="right" if side == "right" else "left") - 1
        age = times - self.starts[piece]
        value, slope, sine, cosine = (self.states[piece] * (piece >= 0)[:, None]).T
        c, s = np.cos(self.omega * age), np.sin(self.omega * age)
        return np.column_stack([value + slope * age, slope, sine * c + cosine * s, cosine * c - sine * s])

    def smoothness(self) -> int:
        """The lowest derivative that jumps somewhere, or 3 if none of the first three does."""
        after, before = self.at(self.starts), self.at(self.starts, "left")
        for derivative in range(3):
            row = self.reader(derivative)
            if abs((after - before) @ row).max() > 1e-9 * (abs(after) @ abs(row)).max():
                return derivative
        return 3


def timeline(signal: Signal, times: Floats) -> tuple[Floats, list[float]]:
    """The times together with the signal's breaks, and the steps between them.

    The steps of an even grid differ by round-off alone, and are made equal.
    """
    grid = np.union1d(times, signal.starts[signal.starts < times[-1]])
    steps, step = [], 0.0
    for gap, end in zip(np.diff(grid).tolist(), grid[1:].tolist(), strict=True):
        step = gap if abs(gap - step) > 4e-16 * end else step
        steps.append(step)
    return grid, steps
