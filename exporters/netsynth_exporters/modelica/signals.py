"""Waves as Modelica expressions of time.

A tool differentiates a source that is in a loop with capacitors, and takes the derivative of an if-expression
branch by branch, so it misses the charge that a jump moves. The cure in the language is reinit, which Rumoca cannot
combine with index reduction. So where it matters, a jump is led in by a short cubic, whose derivative does the work.
"""

from __future__ import annotations

import cmath
from itertools import pairwise
from typing import NamedTuple

from netsynth_exporters.numbers import shortest
from netsynth_exporters.waves import Mode, Wave

# A cubic's length, relative to the time at which it ends. Its lead costs about this much, and the rounding of
# time within it about 1e-16 over this.
_LEAD = 1e-7
_ROUND_OFF = 1e-12  # of a value: a smaller change is no jump


class Piece(NamedTuple):
    """From `start` on: a polynomial in the time since then, plus Re(size exp(rate (t - mode.start))) for each mode."""

    start: float
    polynomial: list[float]
    modes: list[Mode]

    def terms(self, time: float, order: int) -> list[float]:
        """What adds up to its value (order 0) or its slope (order 1) at this time."""
        powers = [
            n**order * c * (time - self.start) ** (n - order) for n, c in enumerate(self.polynomial) if n >= order
        ]
        return powers + [(m.size * m.rate**order * cmath.exp(m.rate * (time - m.start))).real for m in self.modes]

    def __str__(self) -> str:
        terms = [(c, f"*{_since(self.start)}" * power) for power, c in enumerate(self.polynomial)]
        for mode in self.modes:
            decay = f"*exp({shortest(mode.rate.real)}*{_since(mode.start)})" * bool(mode.rate.real)
            angle = f"({shortest(mode.rate.imag)}*{_since(mode.start)})"
            terms += [(mode.size.real, decay + f"*cos{angle}" * bool(mode.rate.imag))]
            terms += [(-mode.size.imag, f"{decay}*sin{angle}")]
        return _sum(terms) or "0"


def pieces_of(wave: Wave) -> list[Piece]:
    """The wave from time 0 on, one piece for each corner."""
    pieces = []
    for corner, slope in zip(wave.corners, wave.slopes, strict=True):
        modes = [mode for mode in wave.modes if mode.start <= corner.time < mode.end]
        pieces.append(Piece(corner.time, [corner.right - sum(mode.size.real for mode in modes), slope], modes))
    return pieces


def integral(pieces: list[Piece], first: float) -> list[Piece]:
    """The integral that has this value at time 0."""
    result: list[Piece] = []
    for piece in pieces:
        wanted = sum(result[-1].terms(piece.start, 0)) if result else first
        polynomial = [c / power for power, c in enumerate(piece.polynomial, 1)]
        rest = Piece(piece.start, [0.0, *polynomial], [m._replace(size=m.size / m.rate) for m in piece.modes])
        result.append(rest._replace(polynomial=[wanted - sum(rest.terms(piece.start, 0)), *polynomial]))
    return result


def jump(before: Piece, after: Piece, order: int) -> float:
    """The change in the value (order 0) or the slope (order 1) from one piece to the next."""
    left, right = before.terms(after.start, order), after.terms(after.start, order)
    change = sum(right) - sum(left)
    noise = _ROUND_OFF * (
        sum(map(abs, left + right)) + after.start * sum(map(abs, before.terms(after.start, order + 1)))
    )
    return change if abs(change) > noise else 0.0


def expression(pieces: list[Piece], continuous: int) -> str:
    """The pieces as one expression. With `continuous` 1 its value does not jump, and with 2 nor does its slope."""
    branches = [(0.0, str(pieces[0]))]
    for before, after in pairwise(pieces):
        value, slope = (jump(before, after, order) if order < continuous else 0.0 for order in (0, 1))
        if value or slope:
            begin = after.start - min(_LEAD * after.start, (after.start - before.start) / 2)
            length = after.start - begin
            x = f"*({_since(begin)}/{shortest(length)})"
            # Hermite's cubic in x from 0 to 1: it starts level at zero, and ends with this value and slope.
            cubic = [(3 * value - slope * length, x * 2), (slope * length - 2 * value, x * 3)]
            branches.append((begin, f"{before} + ({_sum(cubic)})"))
        branches.append((after.start, str(after)))
    return _choice(branches)


def _since(start: float) -> str:
    return f"(time - {shortest(start)})" if start else "time"


def _sum(terms: list[tuple[float, str]]) -> str:
    """Numbers, each followed by its factors. Modelica allows a sign of its own only on the first."""
    return "".join(f" {'-' if c < 0 else '+'} {shortest(abs(c))}{factors}" for c, factors in terms if c).lstrip(" +")


def _choice(branches: list[tuple[float, str]]) -> str:
    """Each branch from its start time on, chosen by halving so that many samples nest only a few levels."""
    if len(branches) == 1:
        return branches[0][1]
    middle = len(branches) // 2
    earlier, later = _choice(branches[:middle]), _choice(branches[middle:])
    return f"(if time < {shortest(branches[middle][0])} then {earlier} else {later})"
