"""A fixed linear system with one feedback path, closed through many small systems at once.

Whatever the fixed system is, its transfer function with n(s)/m(s) in the path is

    T = b / a,    b = p0 n + p1 m,    a = q0 n + q1 m,

for four fixed polynomials. They may be of high degree, so they are factored once, and never multiplied out except
for a first guess. The poles, the roots of a, come from Aberth's iteration, which is Newton's method on all of them
at once, each repelled by the others (O. Aberth, "Iteration methods for finding all zeros of a polynomial
simultaneously", Math. Comp. 27, 1973). It needs only values of a, costs the square of the degree, and ends in two or
three steps from the poles of a similar loop.

The small systems come as path[side, power, loop]: side 0 is n and side 1 is m, lowest power first.
"""

from __future__ import annotations

import decimal
from collections.abc import Collection, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from flint import fmpq_poly
from numpy.typing import NDArray

from netsynth.numerics.arrays import Complexes, Floats, Indices
from netsynth.numerics.root_products import Points, RootProducts, shrink

_SETTLED = 1e-7  # a pole's last step, over its distance from the axis; Aberth's next would be about the cube of it
_ROUND_OFF = 1e-14  # some tens of units in a double's last place
_MOST_ITERATIONS = 120  # a cold start takes up to about as many as there are poles
_NUDGE = 1e-3  # of a guess's distance from the axis: enough to break a symmetry, and undone in one step


class Span(NamedTuple):
    """The lowest and the highest power of s that a polynomial has."""

    lowest: int
    highest: int

    @property
    def degree(self) -> int:
        """The number of roots that are not zero."""
        return self.highest - self.lowest


@dataclass(frozen=True)
class Pencil:
    """Two fixed polynomials f0, f1, which stand for f0 n + f1 m: as long decimals, as doubles, and in factors.

    The coefficients have the axes (side, power), lowest power first.
    """

    precise: NDArray[np.object_]
    rounded: Floats
    factors: RootProducts
    _matrices: dict[Any, NDArray[Any]] = field(default_factory=dict)  # a descent asks for the same one at every step

    def span(self, powers: Sequence[Collection[int]]) -> Span:
        """The span where n and m have these powers, and nothing cancels by chance."""
        present = [i + k for side in (0, 1) for i in np.flatnonzero(self.rounded[side]).tolist() for k in powers[side]]
        return Span(min(present), max(present))

    def matrix(self, path: NDArray[Any], span: Span) -> NDArray[Any]:
        """The linear map from paths like this, in doubles or decimals, to the coefficients in a span, highest first."""
        coefficients = self.precise if path.dtype == object else self.rounded
        fixed, length = coefficients.shape[1], path.shape[1]
        if (key := (length, span, path.dtype)) not in self._matrices:
            matrix = np.zeros((fixed + length, 2, length), path.dtype)
            for power in range(length):
                matrix[power : power + fixed, :, power] = coefficients.T
            in_span = matrix[span.lowest : span.highest + 1][::-1]
            self._matrices[key] = np.ascontiguousarray(in_span.reshape(span.degree + 1, -1))
        return self._matrices[key]

    def closed(self, path: Floats, span: Span) -> Floats:
        """The coefficients of f0 n + f1 m in a span, as [power, loop], highest first."""
        coefficients: Floats = self.matrix(path, span) @ path.reshape(-1, path.shape[2])
        return coefficients


class OpenLoop(NamedTuple):
    """The fixed system: the pencils (p0, p1) and (q0, q1). Its numbers should be scaled to lie around 1."""

    numerator: Pencil
    denominator: Pencil

    @classmethod
    def of(cls, p: Sequence[fmpq_poly], q: Sequence[fmpq_poly]) -> OpenLoop:
        """From the exact polynomials, where those of q have no negative coefficient."""
        polynomials = [*q, *p]  # the poles gather at the roots of q, so these come first and get the plain doubles
        length = max(map(len, polynomials))
        with long_decimals(length):
            precise = np.array(
                [[decimal.Decimal(int(f[i].p)) / int(f[i].q) for i in range(length)] for f in polynomials]
            )
        rounded, factors = precise.astype(float), RootProducts.of(polynomials)
        return cls(*(Pencil(precise[pair], rounded[pair], factors.only(pair)) for pair in (slice(2, 4), slice(0, 2))))


def long_decimals(length: int) -> AbstractContextManager[decimal.Context]:
    """Arithmetic for fixed polynomials of this length. It has room for all their modes within 1e-12 of one another."""
    return decimal.localcontext(decimal.Context(prec=50 + 6 * length, traps=[]))


def may_be_stable(a: NDArray[Any]) -> NDArray[np.bool_]:
    """Whether each denominator has all its powers. Every other one is missing where nothing dissipates."""
    return np.asarray(((a > 0) & (a < np.inf)).all(axis=0))


class ClosedLoops:
    """Many closed loops whose denominators have one span, with their poles as poles[pole, loop].

    The loops must pass `may_be_stable`. `guesses` are the poles of similar loops, or not-a-number where none are
    known. A loop's poles are not-a-number unless all of them were found, to the left of the axis.
    """

    def __init__(self, open_loop: OpenLoop, span: Span, path: Floats, guesses: Points) -> None:
        self.open_loop, self.span, self.path = open_loop, span, path
        # The coefficients of n and m, and of their first two derivatives: [derivative, side, power, loop].
        differentiate = np.diag(np.arange(1.0, path.shape[1]), k=1)
        self._paths = np.array([path, differentiate @ path, differentiate @ differentiate @ path])
        coefficients = open_loop.denominator.closed(path, span)
        self._leading = coefficients[0]
        self.poles = _starts(coefficients, guesses)
        self._find_poles()

    def _find_poles(self) -> None:
        """Run Aberth's iteration on the poles in place. Each pole stops by itself."""
        pole, loop = np.indices(self.poles.head.shape).reshape(2, -1)
        last_size = np.full(len(pole), np.inf)
        for _ in range(_MOST_ITERATIONS):
            if not len(pole):
                break
            s = self.poles[pole, loop]
            value, slope = self._pencil_at(self.open_loop.denominator, s, loop, derivatives=1)
            gaps = s.head - self.poles.head[:, loop]
            gaps[pole, np.arange(len(pole))] = np.inf
            repulsion = (1 / gaps).sum(axis=0) + self.span.lowest / s.head
            step = -value / (slope - value * repulsion)
            step[~np.isfinite(step)] = 0  # a pole that has landed exactly on a root of q0 or q1
            self.poles[pole, loop] = s.moved(step)
            # A pole is judged by its distance from the axis, which is the width of its peak. Its frequency cannot
            # always be had so finely, as n and m are rounded; there it is enough that the steps shrink no more.
            size, allowed = abs(step), _SETTLED * abs(s.head.real)
            at_round_off = (size < _ROUND_OFF * abs(s.head)) & (2 * size > last_size) & (abs(step.real) < allowed)
            moving = (size >= allowed) & ~at_round_off
            pole, loop, last_size = pole[moving], loop[moving], size[moving]
        self.poles.head[:, loop] = np.nan
        self.poles.head[:, ~(self.poles.head.real < 0).all(axis=0)] = np.nan

    def numerator(self, s: Points, loop: Indices, derivatives: int = 0) -> list[Complexes]:
        """b and its derivatives, at one point for each entry of `loop`."""
        return self._pencil_at(self.open_loop.numerator, s, loop, derivatives)

    def denominator(self, s: Points, loop: Indices, without: Indices | None = None) -> Complexes:
        """a, from the poles, since its two terms cancel near them. `without` leaves one pole out at each point."""
        factors = s.minus(self.poles[:, loop])
        if without is not None:
            factors[without, np.arange(len(loop))] = 1
        # This has more factors than the pencils, and must end on their scale.
        scale, more = shrink(s), len(factors) - len(self.open_loop.denominator.factors.present)
        value: Complexes = (
            (factors * scale).prod(axis=0) * (self._leading[loop] / scale**more) * s.head**self.span.lowest
        )
        return value

    def response(self, s: Points, loop: Indices) -> tuple[Complexes, Complexes]:
        """T, and its derivatives by the path's coefficients as [side, power, point]."""
        (p,), (q,) = (pencil.factors.at(s) for pencil in self.open_loop)
        powers = np.vander(s.head, self.path.shape[1], increasing=True).T
        a = self.denominator(s, loop)
        response = (p * (self.path[..., loop] * powers).sum(axis=1)).sum(axis=0) / a
        return response, ((p - response * q) / a)[:, None] * powers

    def _pencil_at(self, pencil: Pencil, s: Points, loop: Indices, derivatives: int) -> list[Complexes]:
        """f0 n + f1 m, then up to two derivatives by the product rule."""
        f = pencil.factors.at(s, derivatives)
        powers = np.vander(s.head, self.path.shape[1], increasing=True).T
        g = (self._paths[: derivatives + 1, ..., loop] * powers).sum(axis=2)
        sides = [f[0] * g[0]]
        if derivatives:
            sides.append(f[1] * g[0] + f[0] * g[1])
        if derivatives > 1:
            sides.append(f[2] * g[0] + 2 * f[1] * g[1] + f[0] * g[2])
        return [n_term + m_term for n_term, m_term in sides]


def _starts(coefficients: Floats, guesses: Points) -> Points:
    """The guesses, or else the companion matrix's eigenvalues: poor at a high degree, but of the right sizes."""
    degree = len(coefficients) - 1
    starts = Points(guesses.head.copy(), guesses.tail.copy())
    cold = np.flatnonzero(np.isnan(guesses.head).any(axis=0))
    if len(cold):
        companion = np.zeros((len(cold), degree, degree)) + np.eye(degree, k=-1)
        companion[:, 0] = np.nan_to_num(-coefficients[1:, cold] / coefficients[0, cold]).T
        rough = np.linalg.eigvals(companion).T
        # Roots far below the largest may come out as zero; all of them lie beyond about this.
        least = (coefficients[1:, cold] / coefficients[:-1, cold]).min(axis=0)
        starts[:, cold] = Points.of(rough - _NUDGE * np.maximum(abs(rough), least))
    # From starts that are symmetric about the real axis, a complex pair could never become two real poles.
    turns = np.exp(1j * np.arange(1, degree + 1))[:, None]
    return starts.moved(_NUDGE * starts.head.real * turns)
