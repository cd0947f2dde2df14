"""The gate: whether a network's frequency response is close enough to the target's.

With T the target, N the network and rho = N/T, a network is accepted if at every frequency

- |rho - 1| is at most `Target.allowed`: tol for a netlist, and 10 tol for typed numbers; or
- N has at least T's degree, and changing the user's numbers by tol explains the gap there.

Rounding can blur a resonance, but it is no reason to drop one, so a lower degree gets no such allowance.

A change explains the gap only if it has the gap's direction in the complex plane as well as its size. A crystal's
inductance moves the resonance by a hundred bandwidths in its fourth digit, but no change of it removes the damping.
Write T = a/d, and let the numbers change by the fractions e_k. Then a changes by the fraction sum(e_k A_k) and d by
sum(e_k D_k), with the slopes A_k and D_k of `Target.slopes`, and the changed function is N if

    rho - 1 = sum(e_k (A_k - rho D_k)).

With each |e_k| <= tol the right side sweeps out a polygon, and rho - 1 must lie in it.

`reach` bounds the gap of every network that `judge` accepts. The proofs rest on it, so the two change together.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from netsynth.numerics.arrays import Complexes, Floats
from netsynth.rational.compare import ROUND_OFF
from netsynth.rational.expression import changed
from netsynth.rational.factored import UNDAMPED, Factored
from netsynth.rational.function import RationalFunction, polynomials
from netsynth.rational.numbers import Exact, log, to_float
from netsynth.rational.response import Gap, Quotient, end_orders, gap_at_ends
from netsynth.synthesis.target import Target

# A lossless function's polygon is a bare line, which round-off would miss. It is widened by this share of tol,
_WIDENING = 0.1
# and by this share of the gap, for the round-off in the direction of its sides.
_SIDEWAYS = 1e-10
_BETWEEN_SAMPLES = 1.05  # how much a smooth bound can grow between two of the frequencies at which it is tested
_NOISE = 1e-14  # the round-off of the gap itself
_BESIDE_ROOT = 0.01  # of the damping in question: far above round-off, and far nearer than any other root
_SECOND_ORDER = 2  # close roots can move this many times further than the first order says
_CHUNK = 200  # frequencies at a time, worst first, so that a refusal is quick


class Judgement(NamedTuple):
    """What the gate makes of a network."""

    accepted: bool
    gap: Gap
    # Resonances, in Hz, that are undamped in only one of the two, within tol of each other. The user's numbers
    # cannot tell them apart, and `gap` leaves out the frequencies within tol of them.
    blurred: tuple[float, ...] = ()
    moved: float = 0.0  # the most, relatively, that a resonance which is undamped in both is off


def judge(target: Target, own: RationalFunction) -> Judgement:
    """Compare a network's own impedance with the target."""
    if gap := gap_at_ends(target.function, own):
        return Judgement(not gap.size, gap)
    quotient = Quotient.of(target.function, target.factors, own, target.tol)
    gap = quotient.worst()
    if gap.size <= target.allowed:
        return Judgement(True, gap, moved=quotient.moved)
    # No change of the numbers alters the powers of s at the ends, and a lower degree gets no allowance.
    if end_orders(own) != end_orders(target.function) or own.degree < target.function.degree:
        return Judgement(False, gap)
    if not target.moving.shifts or not _damping_is_uncertain(target, quotient) or not _explained(target, quotient):
        return Judgement(False, gap)
    blurred = tuple(omega / math.tau for omega in quotient.blurred)
    return Judgement(True, quotient.worst(outside_blur=True), blurred, quotient.moved)


def _damping_is_uncertain(target: Target, quotient: Quotient) -> bool:
    """Whether changing the user's numbers by tol can add or remove the damping of each blurred resonance.

    The polygon cannot tell where two resonances are within tol of each other, since it leaves out the product of
    their two changes. A damping that was typed as a number of its own is never uncertain enough.
    """
    for side, blurs in enumerate((quotient.blurred_zeros, quotient.blurred_poles)):
        for blur in blurs:
            # At a small distance from a root, a polynomial's slope is minus the root's own shift over that distance.
            # The other roots add the same on both sides of it, and so drop out of the difference.
            wanted = abs(blur.target.real - blur.own.real)
            distance = _BESIDE_ROOT * wanted
            right, left = target.slopes((blur.target + np.array([distance, -distance])) / 1j)[side].T
            shifts = distance * (left - right) / 2
            needed = wanted / max(abs(shifts.real).sum(), 1e-300)  # the change in every number, to first order
            if not needed <= _SECOND_ORDER * target.tol:
                return False
            # To first order a damping can seem to vanish that in truth only dwindles, so that is tried for real.
            changes = np.sign(shifts.real) * min(_SECOND_ORDER * needed, target.tol)
            if blur.target.real < blur.own.real and not _reaches_axis(target, changes, side):
                return False
    return True


def _reaches_axis(target: Target, changes: Floats, side: int) -> bool:
    """Whether these relative changes of the numbers take a zero (side 0) or a pole (side 1) to the axis or past it."""
    assert target.written
    roots = Factored.of(polynomials(changed(target.written, iter(changes.tolist())))[side]).roots
    before = target.factors[side].roots
    return bool(((roots.near.real > 0) | roots.undamped).sum() > ((before.near.real > 0) | before.undamped).sum())


def _explained(target: Target, quotient: Quotient) -> bool:
    """Whether changing the user's numbers by tol explains every gap that is larger than allowed."""
    rho = quotient(quotient.omegas)
    gaps = abs(rho - 1)
    doubtful = np.argsort(-gaps)[: np.count_nonzero(gaps > target.allowed)]
    for first in range(0, len(doubtful), _CHUNK):
        chosen = doubtful[first : first + _CHUNK]
        omegas = quotient.omegas[chosen]
        of_a, of_d = target.slopes(omegas)
        if not _in_polygon(rho[chosen], of_a, of_d, target.tol).all():
            return False
        # Where d can be changed to zero the polygon allows any gap, and would pass an undamped network for a damped
        # function. So the gap must also be within the first-order change, unless the function is active as typed:
        # then no network can follow it closely.
        linear = target.tol * (abs(of_a - of_d).sum(axis=0) + _WIDENING)
        if ((gaps[chosen] > linear) & ~quotient.in_blur(omegas)).any() and target.verdict:
            return False
    return True


def _in_polygon(rho: Complexes, of_a: Complexes, of_d: Complexes, tol: float) -> Any:
    """For each frequency, whether rho - 1 is a sum of the sides tol (A_k - rho D_k), each times -1 to 1."""
    with np.errstate(all="ignore"):
        width = _WIDENING * tol * abs(rho) + _SIDEWAYS * abs(rho - 1)
        sides = np.vstack([tol * (of_a - rho * of_d), width + 0j, width * 1j])
        # A point is in such a polygon if it is within the polygon's width across each of the sides.
        inside = np.ones(len(rho), bool)
        for across in sides.conj():
            inside &= abs(((rho - 1) * across).imag) <= abs((sides * across).imag).sum(axis=0)
    return inside & np.isfinite(rho)


def reach(target: Target, omegas: Floats) -> Floats:
    """At each frequency in rad/s, a bound on |N/T - 1| for every accepted network N. It may be infinite."""
    s, whole = 1j * omegas, target.uncancelled
    with np.errstate(all="ignore"):
        by_a, by_d = (
            np.exp(_log_sizes(spread, omegas) - p.log_at(s).real)
            for spread, p in zip(target.spreads, whole, strict=True)
        )
        # An undamped resonance that is off by tol changes its factor w0^2 - w^2 by this much.
        undamped = np.concatenate([abs(p.roots.near[p.roots.undamped & (p.roots.near.imag > 0)]) for p in whole])
        squares = undamped[:, None] ** 2
        moved = (target.tol * (1 + target.tol) + 2 * ROUND_OFF) * (squares + omegas**2) / abs(squares - omegas**2)
        bound: Floats = (1 + _bound(target, by_a, by_d)) * (1 + moved).prod(axis=0) - 1
    return bound


def reach_at_ends(target: Target) -> float:
    """The same bound towards 0 and towards infinity, where a polynomial is just its first or its last term."""
    ratios = []
    for spread, p in zip(target.spreads, (target.moving.a, target.moving.d), strict=True):
        present = [i for i, c in enumerate(p.coeffs()) if c]
        if any(c for i, c in enumerate(spread) if not present[0] <= i <= present[-1]):
            return math.inf  # terms that cancel exactly as typed would not once their numbers changed
        ends = [i for i in (present[0], present[-1]) if i < len(spread)]
        ratios.append(max((to_float(spread[i] / abs(p[i])) for i in ends), default=0.0))
    undamped = sum(int(p.roots.undamped.sum()) for p in target.factors)
    return float((1 + _bound(target, *np.array(ratios))) * (1 + target.tol) ** (undamped / 2) - 1)


def rough_reach(target: Target) -> float:
    """One bound for all frequencies, in closed form. It is quick, and loose where there are many resonances."""
    if any(abs(r.real) <= UNDAMPED * abs(r) for p in target.uncancelled for r in p.roots.near.tolist()):
        return math.inf
    sums = []
    for spread, p, factors in zip(target.spreads, (target.moving.a, target.moving.d), target.uncancelled, strict=True):
        # The spread is at most `times` the sum of the sizes of p's terms. Over |p(jw)|, that sum is at most
        # sqrt(2 / damping ratio) for each root.
        times = max((to_float(c / abs(p[i])) if p[i] else math.inf for i, c in enumerate(spread) if c), default=0.0)
        sums.append(times * math.prod(math.sqrt(2 * abs(r / r.real)) for r in factors.roots.near.tolist()))
    return float(_bound(target, *np.array(sums)))


def _bound(target: Target, by_a: Any, by_d: Any) -> Any:
    """The largest gap that is accepted where the numbers' slopes sum to at most by_a for a, and by_d for d."""
    # From |rho - 1| <= tol (by_a + |rho| by_d), with the polygon's widening, and |rho| <= 1 + |rho - 1|.
    of_a, of_d = target.tol * by_a, target.tol * (by_d + 2 * _WIDENING)
    room = 1 - of_d - 2 * _SIDEWAYS
    with np.errstate(all="ignore"):
        explained = np.where(room > 0, (of_a + of_d) / room, np.inf)
        return _BETWEEN_SAMPLES * np.maximum(target.allowed, explained) + _NOISE


def _log_sizes(coefficients: list[Exact], omegas: Floats) -> Floats:
    """The logarithm of a polynomial with no negative coefficient, at real omegas."""
    terms = [log(c) + i * np.log(omegas) for i, c in enumerate(coefficients) if c]
    total: Floats = np.logaddexp.reduce(terms) if terms else np.full(len(omegas), -np.inf)
    return total
