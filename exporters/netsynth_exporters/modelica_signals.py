"""Waveforms as Modelica expressions of time."""

from __future__ import annotations

import math
from itertools import accumulate, pairwise

from netsynth import Bump, Samples, Sine, Step


def signal(wave: Step | Sine | Bump | Samples, order: int) -> str:
    """The waveform (order 0), its integral (-1) or its derivative (1), without any impulse."""
    if isinstance(wave, Step | Samples):
        times, values = ((wave.delay,), (wave.amplitude,)) if isinstance(wave, Step) else (wave.times, wave.values)
        return _choice([(0.0, "0"), *_straight([float(t) for t in times], [float(v) for v in values], order)])
    size, start = float(wave.amplitude), float(wave.delay)
    omega = math.tau * float(wave.frequency if isinstance(wave, Sine) else 1 / wave.duration)
    age = f"(time - {start!r})"
    sin, cos = f"sin({omega!r}*{age})", f"cos({omega!r}*{age})"
    if isinstance(wave, Sine):
        forms = [f"({size / omega!r})*(1 - {cos})", f"({size!r})*{sin}", f"({size * omega!r})*{cos}"]
        return _choice([(0.0, "0"), (start, forms[order + 1])])
    half, length = size / 2, float(wave.duration)
    forms = [f"({half!r})*({age} - {sin}/{omega!r})", f"({half!r})*(1 - {cos})", f"({half * omega!r})*{sin}"]
    return _choice([(0.0, "0"), (start, forms[order + 1]), (start + length, repr(half * length if order < 0 else 0.0))])


def _straight(times: list[float], values: list[float], order: int) -> list[tuple[float, str]]:
    spans = list(zip(pairwise(times), pairwise(values), strict=True))
    slopes = [(v1 - v0) / (t1 - t0) for (t0, t1), (v0, v1) in spans] + [0.0]
    areas = accumulate(((v0 + v1) / 2 * (t1 - t0) for (t0, t1), (v0, v1) in spans), initial=0.0)
    pieces = []
    for time, value, slope, area in zip(times, values, slopes, areas, strict=True):
        terms = [[area, value, slope / 2], [value, slope], [slope]][order + 1]
        text = " + ".join(f"({c!r})" + f"*(time - {time!r})" * power for power, c in enumerate(terms) if c)
        pieces.append((time, text or "0"))
    return pieces


def _choice(pieces: list[tuple[float, str]]) -> str:
    """Each piece from its start time on, chosen by halving so that many samples nest only a few levels."""
    if len(pieces) > 1 and pieces[1][0] == 0:
        pieces = pieces[1:]
    if len(pieces) == 1:
        return pieces[0][1]
    middle = len(pieces) // 2
    return f"(if time < {pieces[middle][0]!r} then {_choice(pieces[:middle])} else {_choice(pieces[middle:])})"
