"""The times at which a transient is shown, unless the user names them.

They are even, and last until the slowest visible mode has settled. What is too fast for even times starts at the
drives' breaks, so after each break more are offered, whose step doubles as the modes die away. Those that turn
out to show nothing are dropped again.
"""

from __future__ import annotations

import math
from itertools import islice, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from netsynth.errors import InputError, warn
from netsynth.network.conditions import MAX_POINTS
from netsynth.network.network import Network
from netsynth.network.waveforms import Pulse, Samples, Waveform
from netsynth.numerics.arrays import Floats
from netsynth.rational.function import polynomials, ratio
from netsynth.simulation.frequency import EXACT_ELEMENTS
from netsynth.simulation.nodal import DAMPING, MASS, STIFFNESS, Arrays
from netsynth.simulation.signals import Signal
from netsynth.simulation.solver import Solver

_FEWEST, _MOST = 1000, 200_000  # intervals
_PER_PERIOD = 20  # samples of an oscillation: its peak is then missed by 1% at most
_PER_TIME_CONSTANT = 8
_PER_STEP_SIZE = 16  # the step doubles after this many, or later if a mode still needs it
_VISIBLE = 1e-3  # of the largest mode, or of an output's range: about a pixel
_SETTLED = 6  # time constants, after which 0.25% is left
_SHOWN_PERIODS = 5  # of a drive that repeats
_UNDAMPED = 1 / 20  # a mode with a damping ratio below this is shown as if it had it: about 20 periods
_ZERO_RATE = 1e-12  # an eigenvalue this far below the largest is zero, to round-off
_SLOW_BAND = 30  # without residues, modes up to this many times the slowest are taken to be visible
_LASTING = 1 / 20  # a mode that rings for this share of the run is followed throughout, in even steps
_FOLLOWED = 100  # breaks after which a fast mode is shown; more would only repeat it, and swell the table
_DISTINCT = 1e-9  # the least step, as a share of its time, that a table of ten digits still shows


class Modes(NamedTuple):
    """The poles that show in the outputs or the drives, or None if the network is too large to tell."""

    visible: list[complex] | None
    fastest: float  # the largest rate that may show, in 1/s

    @classmethod
    def of(cls, solver: Solver) -> Modes:
        """From the residues of a small network, the eigenvalues of a middling one, or a large one's diagonals."""
        visible: list[complex] = []
        if len(solver.system.elements) <= EXACT_ELEMENTS:
            for h in (h for number in range(len(solver.terms)) for h in solver.functions(number)):
                a, d = polynomials(h)
                if poles := [pole for pole in h.poles() if pole]:
                    # Each pole's share of the step response. A repeated one has no residue, and is always shown.
                    sizes = np.nan_to_num(abs(ratio(a, d.derivative())(poles) / poles), posinf=0)
                    repeated = [poles.count(pole) > 1 for pole in poles]
                    shown = (sizes >= _VISIBLE * sizes[np.logical_not(repeated)].max(initial=0)) | repeated
                    visible += [pole for pole, is_shown in zip(poles, shown, strict=True) if is_shown]
            return cls(visible, max(map(abs, visible), default=0.0))
        if not solver.terms:
            return cls([], 0.0)
        if not solver.is_dense:
            return cls(None, _fastest_rate(solver.arrays))
        rates = np.linalg.eigvals(solver.model(0).a)
        fastest = abs(rates).max(initial=0)
        rates = rates[abs(rates) > _ZERO_RATE * fastest]
        return cls(rates[abs(rates) < _SLOW_BAND * abs(rates).min(initial=np.inf)].astype(complex).tolist(), fastest)


def _fastest_rate(arrays: Arrays) -> float:
    """A rough figure: the fastest that any node would move if its neighbours stood still."""
    mass, damping, stiffness = (arrays.laplacian(power).diagonal() for power in (MASS, DAMPING, STIFFNESS))
    with np.errstate(all="ignore"):
        rates = np.where(mass > 0, np.maximum(damping / mass, np.sqrt(stiffness / mass)), stiffness / damping)
    return float(rates[np.isfinite(rates)].max(initial=0))


class Times(NamedTuple):
    """Times to simulate at. Those that are not `even` are only offered, for what follows each of `breaks`."""

    times: Floats
    even: Floats
    breaks: Floats

    @classmethod
    def exactly(cls, times: Floats) -> Times:
        """These times and no others."""
        return cls(times, times, times[:0])

    def worth_showing(self, y: Floats) -> NDArray[np.bool_]:
        """Which times to keep: the even ones, and those after a break where straight lines between them miss y."""
        keep = np.isin(self.times, self.even)
        if keep.all():
            return keep
        least = _VISIBLE * np.maximum(np.ptp(y, axis=1), _DISTINCT * abs(y).max(axis=1))[:, None]
        lines = np.array([np.interp(self.times, self.even, row[keep]) for row in y])
        missed = (abs(y - lines) > least).any(axis=0)
        # Whole intervals of the even times are kept or dropped, so that a short pulse keeps all its corners.
        interval = np.searchsorted(self.even, self.times, side="right")
        last_break = np.searchsorted(self.breaks, self.times, side="right")
        shown = np.isin(last_break, last_break[missed]) | np.isin(interval, interval[missed])
        return keep | shown


def offered_times(solver: Solver, points: int | None = None) -> Times:
    """The system's own times if it has a time step; otherwise `points` even ones, or as many as it takes."""
    system = solver.system
    first = float(system.first_time)
    modes = None if system.duration else Modes.of(solver)
    end = _end(solver, modes)
    for wave in (term.waveform for term in solver.terms):
        # A file that states both its run and its samples, as a deck does, means what it says.
        if isinstance(wave, Samples) and len(wave.times) > 2 and wave.times[-1] > end and not system.time_step:
            warn(
                f"the drive's samples run to {float(wave.times[-1]):g} s, but the duration is {end:g} s; see --duration"
            )
    if points is not None:
        return Times.exactly(np.linspace(first, end, points))
    if system.time_step:
        steps = (end - first) / float(system.time_step)
        if steps < MAX_POINTS:
            whole = math.ceil(steps * (1 - _DISTINCT))  # the last step may be a short one
            return Times.exactly(np.append(first + float(system.time_step) * np.arange(whole), end))
        warn(f"the time step gives over {MAX_POINTS} samples, so fewer are chosen; they are as exact")
    return _following(modes or Modes.of(solver), [term.signal(end) for term in solver.terms], first, end)


def end_time(system: Network) -> float:
    """When a transient ends by default, for a network that as_transient has returned."""
    return float(system.duration) if system.duration else _end(solver := Solver(system), Modes.of(solver))


def _end(solver: Solver, modes: Modes | None) -> float:
    """The duration, or else a round time that shows the drives and the slowest mode."""
    if solver.system.duration:
        return float(solver.system.duration)
    if modes is None or modes.visible is None:
        raise InputError("give the time to simulate with --duration (times= in Python): the network is large")
    end = max((_time_to_show(term.waveform, modes.visible) for term in solver.terms), default=0.0) or 1.0
    decade = 10.0 ** math.floor(math.log10(end))
    return float(f"{math.ceil(end / decade) * decade:.2g}")


def _time_to_show(wave: Waveform, modes: list[complex]) -> float:
    settling = [_SETTLED / max(-pole.real, _UNDAMPED * abs(pole)) for pole in modes]
    if isinstance(wave, Pulse) and wave.period:
        start, period = max(float(wave.delay), 0), float(wave.period)
        if wave.count:
            return start + wave.count * period + max(settling, default=0)
        return start + max([*settling, _SHOWN_PERIODS * period])
    if isinstance(wave, Samples) and wave.repeat is not None:
        return float(wave.repeat) + max([*settling, _SHOWN_PERIODS * float(wave.times[-1] - wave.repeat)])
    signal = Signal.of(wave)
    own = [_SHOWN_PERIODS * math.tau / pole.imag if pole.imag else -_SETTLED / pole.real for pole in signal.poles]
    return float(signal.starts[-1] + max([*settling, *own], default=0))


class _Need(NamedTuple):
    """The step that an oscillation needs, and for how long after a break."""

    step: float
    life: float


def _lifetime(pole: complex) -> float:
    return _SETTLED / -pole.real if pole.real < 0 else math.inf


def _following(modes: Modes, signals: list[Signal], first: float, end: float) -> Times:
    """Even times that follow every lasting oscillation, and offers after each break for whatever is faster."""
    length = end - first
    breaks = np.unique(np.concatenate([[0.0], *(signal.starts[signal.starts < end] for signal in signals)]))
    breaks = breaks[np.searchsorted(breaks, first, side="right") - 1 :]
    lives = [(pole, _lifetime(pole)) for pole in modes.visible or ()]
    # A drive's own pole counts only while it acts: a bump's for one period.
    for signal in signals:
        acting = np.diff(signal.starts, append=end)[signal.states[:, 2:].any(axis=1)].max(initial=0)
        lives += [(pole, min(acting, _lifetime(pole))) for pole in signal.poles]
    ringing = [
        _Need(math.tau / pole.imag / _PER_PERIOD, life) for pole, life in lives if pole.imag > max(-pole.real, 0)
    ]
    needed = max([len(breaks) - 1, *(length / need.step for need in ringing if need.life > _LASTING * length)])
    even = np.linspace(first, end, _FEWEST * math.ceil(min(max(needed, 1), _MOST) / _FEWEST) + 1)
    step = length / (len(even) - 1)
    brief = [need for need in ringing if need.step < step and need.life <= _LASTING * length]
    if max([needed, *(need.life / need.step for need in brief)]) > _MOST:
        warn(f"{_MOST + 1} points cannot follow the fastest motion over {length:g} s; give --duration or --points")
        return Times.exactly(even)
    fastest = max([modes.fastest, *(abs(pole) for pole, _ in lives)])
    if not (brief or fastest * step > 1 or np.diff(breaks).min(initial=step) < step / 2):
        return Times.exactly(even)
    delays: list[Floats] = [np.zeros(1)]
    while fastest * step * _PER_TIME_CONSTANT > 1:
        span = max([_PER_STEP_SIZE * step / 2, *(need.life for need in brief if need.step < step)])
        step /= 2  # halves fall on one another, and so need few distinct exponentials
        delays.append(step * np.arange(math.ceil(span / step), dtype=float))
    return Times(_offered(even, breaks, np.unique(np.concatenate(delays))), even, breaks)


def _offered(even: Floats, breaks: Floats, delays: Floats) -> Floats:
    """The even times, the breaks, and these delays after each of the first breaks until the next."""
    offers = [breaks]
    for start, stop in islice(pairwise([*breaks, even[-1]]), min(_FOLLOWED, max(1, _MOST // len(delays)))):
        inside = delays[: np.searchsorted(delays, stop - start)]
        offers.append(start + inside[inside > _DISTINCT * start])
    extra = np.concatenate(offers)
    extra = extra[extra > even[0]]
    # One that all but falls on an even time would print as that time twice.
    step = even[1] - even[0]
    nearest = even[np.rint((extra - even[0]) / step).astype(int)]
    return np.union1d(even, extra[abs(extra - nearest) > _DISTINCT * extra])
