"""Lower degrees: which of them the gate could accept, and a function of each that is near the target.

A pole and a zero that are close, measured against their distance from the axis, change the response little. The
Hankel singular values (numerics/hankel.py) measure that for all the roots at once: as many of them as are above the
allowed gap, so high must the degree be. Dropping the smallest gives the nearest functions of lower degree. Undamped
resonances, and poles at 0 and infinity, can never be dropped.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from flint import fmpq_poly

from netsynth.numerics import hankel
from netsynth.numerics.arrays import Complexes
from netsynth.rational.compare import ROUND_OFF
from netsynth.rational.factored import UNDAMPED, Factored, frequencies_around
from netsynth.rational.function import RationalFunction, ratio, rescaled
from netsynth.rational.numbers import exact
from netsynth.rational.polynomial import Poly, S
from netsynth.rational.response import factored
from netsynth.synthesis.target import Target

# Each function costs a run of every method. Past degree 12 that is slow, and only the lowest few are worth it.
_ALL_UP_TO, _PAST_LEAST = 12, 3
_TUNABLE = 10  # a function this many times further off than is allowed will not be tuned to within it
_EPSILON = float(np.finfo(float).eps)
_COINCIDENT = 1e-6  # below this, cancelling a pair keeps more digits than the eigenvalues of a truncation would


class _Sorted(NamedTuple):
    """A polynomial's roots by their side of the imaginary axis."""

    stable: Complexes
    undamped: Complexes
    unstable: Complexes

    @classmethod
    def of(cls, p: Factored) -> _Sorted:
        near, undamped = p.roots.near, p.roots.undamped
        return cls(near[~undamped & (near.real < 0)], near[undamped], near[~undamped & (near.real > 0)])


def least_degree(target: Target) -> int:
    """A degree below which no function of a network is accepted. A lower degree must be within `target.allowed`."""
    degree, factors = target.function.degree, target.factors
    zeros, poles = map(_Sorted.of, factors)
    if len(zeros.unstable) != len(poles.unstable):
        return degree  # the network's response over the target's would wind round 0
    # A pole on the axis can only be matched by another, unless a zero lies on top of it.
    stable, undamped = (_uncovered(p, factors.a.roots.near) for p in (poles.stable, poles.undamped))
    at_ends = degree - len(factors.d.roots.near)  # the poles at 0 and at infinity
    # The roots are known to a double's precision, which counts for more the nearer they are to the axis.
    noise = 8 * _EPSILON * sum(abs(root / root.real) for root in (*stable.tolist(), *zeros.stable.tolist()))
    return at_ends + len(undamped) + hankel.count_above(stable, zeros.stable, target.allowed + noise)


def _uncovered(poles: Complexes, zeros: Complexes) -> Complexes:
    """The poles, but for any that is all but on the axis with a zero all but on top of it."""
    near = 100 * UNDAMPED
    kept = [p for p in poles.tolist() if abs(p.real) > near * abs(p) or not (abs(zeros - p) < near * abs(p)).any()]
    return np.array(kept, complex)


def reductions(target: Target, least: int) -> Iterator[RationalFunction]:
    """For each degree from `least` up to the target's, functions of that degree whose response is near the target's.

    They do not depend on the tolerance, so that a looser one only ever adds to them.
    """
    degree = target.function.degree
    for kept_degree in range(least, min(degree, max(_ALL_UP_TO, least + _PAST_LEAST) + 1)):
        dropped = degree - kept_degree
        zeros, poles = map(_Sorted.of, target.factors)
        kept = _cancelled(zeros, poles, dropped)
        # A long ladder has truncations within round-off too, but an exact function should get an exact network.
        if not kept and target.tol > ROUND_OFF:
            kept = _truncated(zeros, poles, dropped)
        if kept and (function := _function(target, zeros.undamped, poles.undamped, *kept)):
            yield function


def _truncated(zeros: _Sorted, poles: _Sorted, dropped: int) -> list[Complexes] | None:
    """The damped zeros and poles of a near-best approximation with `dropped` fewer of each."""
    if len(poles.unstable) or dropped > min(len(zeros.stable), len(poles.stable)):
        return None
    return [hankel.truncated(p.stable, q.stable, dropped) for p, q in ((zeros, poles), (poles, zeros))]


def _cancelled(zeros: _Sorted, poles: _Sorted, dropped: int) -> list[Complexes] | None:
    """The damped zeros and poles less `dropped` pairs that coincide, if there are as many."""
    left = [np.concatenate([roots.stable, roots.unstable]) for roots in (zeros, poles)]
    # A truncation cannot take out unstable roots, so with those any pair will do.
    within = 1.0 if len(poles.unstable) else _COINCIDENT
    for _ in range(dropped):
        distance = abs(left[0][:, None] - left[1]) / abs(left[1].real)
        if not distance.size or distance.min() > within:
            return None
        left = [np.delete(roots, i) for roots, i in zip(left, divmod(distance.argmin(), len(left[1])), strict=True)]
    return left


def _function(
    target: Target, undamped_zeros: Complexes, undamped_poles: Complexes, zeros: Complexes, poles: Complexes
) -> RationalFunction | None:
    """The function with these roots and the target's own at 0, at the level that suits best; None if it is far off."""
    rate = float(np.exp(target.units.rate))
    a, d = target.factors
    top = S**a.order * _polynomial(zeros / rate, undamped_zeros / rate)
    z = rescaled(ratio(top, S**d.order * _polynomial(poles / rate, undamped_poles / rate)), 1, rate)
    # A hair off the axis, undamped roots do not divide by zero. The level that is best lies midway in the logarithm.
    s = (1e-6 + 1j) * frequencies_around(target.factors.roots, 1.0, 1e-3)
    logs = target.factors.log_at(s) - factored(z).log_at(s)
    level = (logs.real.min() + logs.real.max()) / 2
    near = abs(np.exp(logs - level) - 1).max() <= _TUNABLE * target.allowed
    return z * float(np.exp(level)) if near else None


def _polynomial(damped: Complexes, undamped: Complexes) -> Poly:
    """The real polynomial with these roots. The undamped ones lie on the axis exactly."""
    p = fmpq_poly([exact(float(c)) for c in np.atleast_1d(np.poly(damped)).real[::-1]])
    for omega in undamped.imag[undamped.imag > 0]:
        p *= S**2 + exact(float(omega**2))
    return p
