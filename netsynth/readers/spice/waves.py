"""A source as a Drive: its DC and AC values, and its PULSE, SIN, EXP or PWL with ngspice's defaults.

ngspice takes a missing time, and most times that are 0, from the .tran line: edges and time constants are its step,
and lengths and periods its end. With no .tran line an edge is a jump, and a pulse lasts for ever.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

from netsynth.errors import InputError, excerpt
from netsynth.network.drive import Drive
from netsynth.network.waveforms import Constant, Exponential, Pulse, Samples, Sine, Waveform
from netsynth.rational.numbers import Value
from netsynth.readers.spice.analyses import Tran
from netsynth.readers.spice.sources import NOT_RUN, WAVES, Source, single

_ZERO = Fraction(0)
# Samples need rising times, so a jump in a PWL takes this share of the time to the nearest other point.
# That is far below what a simulator resolves, and still far above round-off.
_JUMP = Fraction(1, 10**7)


def still_drive(source: Source, nodes: tuple[str, ...]) -> Drive:
    """The source with no value at all. SPICE's current leaves the first node of its line; ours enters it."""
    quantity = "voltage" if source.voltage else "current"
    return Drive(quantity, nodes if source.voltage else nodes[::-1], Constant(_ZERO), name=source.name)


def with_ac(drive: Drive, source: Source) -> Drive:
    """The drive with the source's amplitude and phase in a sweep, if it has them."""
    fields = source.fields
    if fields.keys().isdisjoint(("ac", "acmag", "acphase")):
        return drive
    words = fields.get("ac", [])
    if len(words) > 2:
        raise InputError(f"AC takes an amplitude and a phase, not {excerpt(' '.join(words))}")
    size = single(fields, "acmag") if "acmag" in fields else words[0] if words else "1"
    phase = single(fields, "acphase") if "acphase" in fields else words[1] if words[1:] else "0"
    return replace(drive, ac=_level(source, size), phase=source.scope.evaluate(phase))


def with_wave(drive: Drive, source: Source, tran: Tran) -> Drive:
    """The drive with what the source follows in time. Raises InputError for a wave that cannot be run."""
    fields = source.fields
    if odd := next((key for key in fields if key in NOT_RUN), None):
        raise InputError(f"{source.name} has {odd.upper()}, which cannot be run; DC, PULSE, SIN, PWL and EXP can")
    steady = _level(source, single(fields, "dc")) if fields["dc"] else None
    shapes = [key for key in fields if key in WAVES]
    if not shapes:
        return replace(drive, waveform=Constant(steady or _ZERO))
    if len(shapes) > 1:
        raise InputError(f"{source.name} has both {shapes[0].upper()} and {shapes[1].upper()}")
    words = fields[shapes[0]]
    wave = _pwl(source, words) if shapes == ["pwl"] else _SHAPES[shapes[0]](source, words, tran)
    return replace(drive, waveform=wave, dc=steady)


def _level(source: Source, word: str) -> Value:
    """A voltage; or a current, of which sources in parallel give a multiple."""
    return source.scope.evaluate(word) * (1 if source.voltage else source.copies or 1)


def _numbers(shape: str, source: Source, words: list[str], most: int) -> list[Value]:
    """Two levels and then the other numbers of a wave, with 0 for each that is left out."""
    if not 2 <= len(words) <= most:
        raise InputError(f"the {shape} of {source.name} takes from 2 to {most} values, not {len(words)}")
    levels = [_level(source, word) for word in words[:2]]
    return [*levels, *map(source.scope.evaluate, words[2:]), *[_ZERO] * (most - len(words))]


def _needed(value: Value | None, what: str, source: Source) -> Value:
    if not value:
        raise InputError(f"{source.name} leaves its {what} to the .tran line, which does not give it")
    return value


def _pulse(source: Source, words: list[str], tran: Tran) -> Pulse:
    base, peak, delay, rise, fall, width, period, count = _numbers("PULSE", source, words, 8)
    if len(words) > 5 and not width:
        source.scope.notes.add(f"the width 0 of {source.name} stands for the whole run, as in ngspice but not LTspice")
    if count != int(count):
        raise InputError(f"the number of pulses of {source.name} must be whole, not {float(count):g}")
    # A default width or period ends within the run only if the pulse began before it. Otherwise "never" says the
    # same, and stays true in a longer run.
    whole_run = tran.end if delay < 0 else None
    edge, every = tran.step or _ZERO, period or whole_run
    pulses = int(count) if count > 0 and every else None
    return Pulse(base, peak, delay, rise or edge, fall or edge, width or whole_run, every, pulses)


def _sine(source: Source, words: list[str], tran: Tran) -> Sine:
    offset, amplitude, hertz, delay, damping, phase = _numbers("SIN", source, words, 6)
    hertz = hertz or 1 / _needed(tran.end, "frequency", source)
    if delay < 0:  # by time 0 it has already turned, and decayed
        try:
            amplitude *= math.exp(damping * delay) if damping else 1
        except OverflowError:
            raise InputError(f"the SIN of {source.name} has grown past every number by time 0") from None
        phase, delay = (phase - 360 * hertz * delay) % 360, _ZERO
    return Sine(amplitude, hertz, delay, offset, damping, phase)


def _exponential(source: Source, words: list[str], tran: Tran) -> Exponential:
    base, peak, delay, rise, fall_delay, fall = _numbers("EXP", source, words, 6)
    delay = delay or tran.step or _ZERO
    rise, fall = (x or _needed(tran.step, "time constant", source) for x in (rise, fall))
    return Exponential(base, peak, delay, rise, fall_delay or delay + _needed(tran.step, "second delay", source), fall)


def _pwl(source: Source, words: list[str]) -> Waveform:
    if not words or len(words) % 2 or any(word.startswith("+") for word in words[::2]):
        raise InputError(f"the PWL of {source.name} needs pairs of a time, counted from 0, and a value")
    fields, evaluate = source.fields, source.scope.evaluate
    delay = evaluate(single(fields, "td")) if "td" in fields else _ZERO
    repeat = evaluate(single(fields, "r")) if "r" in fields else -1  # ngspice's way to say "once"
    times, values = [evaluate(word) + delay for word in words[::2]], [_level(source, word) for word in words[1::2]]
    if len(times) == 1:
        return Constant(values[0])
    gaps = [later - earlier for earlier, later in pairwise(times)]
    jump = _JUMP * min((gap for gap in gaps if gap > 0), default=times[0])
    times[1:] = [time if gap else time + jump for time, gap in zip(times[1:], gaps, strict=True)]
    return Samples(tuple(times), tuple(values), values[0], repeat + delay if repeat >= 0 else None)


_SHAPES: dict[str, Callable[[Source, list[str], Tran], Waveform]] = {
    "pulse": _pulse,
    "sin": _sine,
    "sine": _sine,
    "exp": _exponential,
}
