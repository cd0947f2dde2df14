"""The shapes that a drive follows in time.

Each has a value before it starts, at which a steady start holds it. Those that SPICE also has mean what they
mean in ngspice.
"""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import TypeAlias, get_args

from netsynth.errors import InputError
from netsynth.network.element import as_count, as_not_negative, as_stored_positive, as_value
from netsynth.rational.numbers import Value


def _settle(wave: Waveform, positive: tuple[str, ...] = (), not_negative: tuple[str, ...] = ("delay",)) -> None:
    """Turn each field into a checked number. A field whose default is None may stay None."""
    shape = type(wave)
    for field, value in vars(wave).items():
        if value is None and getattr(shape, field) is None:
            continue
        read = as_stored_positive if field in positive else as_not_negative if field in not_negative else as_value
        object.__setattr__(wave, field, read(value, f"the {shape.__name__.lower()}'s {field}"))


@dataclass(frozen=True)
class Constant:
    """One value at all times, such as a weight or a DC source. Unlike a Step, it acts before a steady start.

    Parameters
    ----------
    value : number
        In the drive's SI unit.

    Examples
    --------
    >>> import netsynth
    >>> netsynth.Constant("-9.81").value
    Fraction(-981, 100)
    """

    value: Value = Fraction(1)

    def __post_init__(self) -> None:
        _settle(self)


@dataclass(frozen=True)
class Step:
    """Zero until `delay`, then `amplitude`.

    Parameters
    ----------
    amplitude : number
        In the drive's SI unit.
    delay : number
        In seconds.

    Examples
    --------
    >>> import netsynth
    >>> netsynth.Step(5, delay="0.25").delay
    Fraction(1, 4)
    """

    amplitude: Value = Fraction(1)
    delay: Value = Fraction(0)

    def __post_init__(self) -> None:
        _settle(self)


@dataclass(frozen=True)
class Sine:
    """offset + amplitude exp(-damping t) sin(2 pi frequency t + phase), with t counted from `delay`.

    Until then it holds its first value, as SPICE's SIN does.

    Parameters
    ----------
    amplitude : number
        In the drive's SI unit.
    frequency : number
        In Hz.
    delay : number
        In seconds.
    offset : number
        In the drive's SI unit.
    damping : number
        In 1/s.
    phase : number
        In degrees.

    Examples
    --------
    >>> import netsynth
    >>> cosine = netsynth.Sine(2, frequency=50, phase=90)
    """

    amplitude: Value = Fraction(1)
    frequency: Value = Fraction(1)
    delay: Value = Fraction(0)
    offset: Value = Fraction(0)
    damping: Value = Fraction(0)
    phase: Value = Fraction(0)

    def __post_init__(self) -> None:
        _settle(self, positive=("frequency",))


@dataclass(frozen=True)
class Bump:
    """One raised cosine, amplitude (1 - cos(2 pi t / duration)) / 2, with t counted from `delay`.

    Parameters
    ----------
    amplitude : number
        The peak, in the drive's SI unit.
    duration : number
        In seconds.
    delay : number
        In seconds.

    Examples
    --------
    >>> import netsynth
    >>> kerb = netsynth.Bump(amplitude=0.05, duration=0.2)
    """

    amplitude: Value = Fraction(1)
    duration: Value = Fraction(1)
    delay: Value = Fraction(0)

    def __post_init__(self) -> None:
        _settle(self, positive=("duration",))


@dataclass(frozen=True)
class Pulse:
    """A trapezoid from `base` to `peak` and back, once or repeated: SPICE's PULSE.

    Parameters
    ----------
    base, peak : number
        In the drive's SI unit.
    delay : number
        When the first rise begins, in seconds. If it is negative, time 0 falls inside the pulses.
    rise, fall : number
        The lengths of the two ramps, in seconds. 0 is a jump.
    width : number, optional
        The time at `peak`, in seconds. By default it never falls.
    period : number, optional
        From one rise to the next, in seconds; a longer pulse is cut short. By default there is one pulse.
    count : int, optional
        The number of periods, after which it stays at `base`. By default they never end.

    Examples
    --------
    >>> import netsynth
    >>> square = netsynth.Pulse(-1, 1, width=0.5, period=1)
    """

    base: Value = Fraction(0)
    peak: Value = Fraction(1)
    delay: Value = Fraction(0)
    rise: Value = Fraction(0)
    fall: Value = Fraction(0)
    width: Value | None = None
    period: Value | None = None
    count: int | None = None

    def __post_init__(self) -> None:
        _settle(self, positive=("period",), not_negative=("rise", "fall", "width"))
        if self.count is not None:
            object.__setattr__(self, "count", as_count(self.count, "the pulse's count"))
            if self.period is None:
                raise InputError("the pulse's count needs a period")


@dataclass(frozen=True)
class Exponential:
    """An exponential approach from `base` to `peak`, and later one back: SPICE's EXP.

    Parameters
    ----------
    base, peak : number
        In the drive's SI unit.
    delay : number
        When the rise begins, in seconds.
    rise : number
        Its time constant, in seconds.
    fall_delay : number, optional
        When the fall begins, in seconds from time 0. By default it never does.
    fall : number, optional
        Its time constant, in seconds. The default is `rise`.

    Examples
    --------
    >>> import netsynth
    >>> surge = netsynth.Exponential(0, 1000, rise=4e-7, fall_delay=2e-6, fall=7e-5)
    """

    base: Value = Fraction(0)
    peak: Value = Fraction(1)
    delay: Value = Fraction(0)
    rise: Value = Fraction(1)
    fall_delay: Value | None = None
    fall: Value | None = None

    def __post_init__(self) -> None:
        _settle(self, positive=("rise", "fall"))
        if self.fall_delay is not None and self.fall_delay < self.delay:
            raise InputError("the exponential's fall_delay must not come before its delay")


@dataclass(frozen=True)
class Samples:
    """Straight lines between samples. It holds the last value, unless it repeats.

    Parameters
    ----------
    times : sequence of numbers
        At least two, rising, in seconds from 0 on.
    values : sequence of numbers
        One for each time, in the drive's SI unit.
    before : number
        The value before the first time. For SPICE's PWL it is the first value.
    repeat : number, optional
        One of the times. The samples from there to the last then repeat without end.

    Examples
    --------
    >>> import netsynth
    >>> triangle = netsynth.Samples((0, 1, 2), (0, 5, 0), repeat=0)
    """

    times: tuple[Value, ...]
    values: tuple[Value, ...]
    before: Value = Fraction(0)
    repeat: Value | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "times", tuple(as_value(t, "a sample's time") for t in self.times))
        object.__setattr__(self, "values", tuple(as_value(v, "a sample's value") for v in self.values))
        object.__setattr__(self, "before", as_value(self.before, "the value before the samples"))
        if len(self.times) != len(self.values) or len(self.times) < 2:
            raise InputError("samples need as many times as values, and at least two of each")
        if self.times[0] < 0:
            raise InputError("the first sample's time must not be negative")
        for number, (before, after) in enumerate(pairwise(self.times), 2):
            if float(after) <= float(before):
                raise InputError(f"sample {number}: times must rise, but {float(after):g} does not")
        if self.repeat is not None:
            wanted = float(as_value(self.repeat, "the time to repeat from"))
            object.__setattr__(self, "repeat", next((t for t in self.times[:-1] if float(t) == wanted), None))
            if self.repeat is None:
                raise InputError(f"samples repeat from one of their times before the last, and {wanted:g} is not one")


Waveform: TypeAlias = Step | Sine | Bump | Constant | Pulse | Exponential | Samples

SHAPES: dict[str, type[Waveform]] = {shape.__name__.lower(): shape for shape in get_args(Waveform)}
