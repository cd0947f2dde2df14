"""The H2 and H-infinity norms of many closed loops at once, with their gradients.

The loops T = b/a and their paths are those of feedback.py. Both norms work from the poles, and so stay accurate
as the fixed system grows. With r the residue of T at a pole z,

    H2^2 = the sum of r T(-z),    and its change is twice the sum of r dT(-z),

by closing the integral of T(s) T(-s) round the left half plane. The H-infinity norm is the highest peak of |T| on
the imaginary axis. Each peak is climbed from beside a pole, so none can hide between the points of a grid. That is
no proof that the highest is found: a result that matters should be confirmed by other means.
"""

from __future__ import annotations

import decimal
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from netsynth.numerics import routh
from netsynth.numerics.arrays import Complexes, Floats, Indices
from netsynth.numerics.feedback import ClosedLoops, OpenLoop, Span, long_decimals, may_be_stable
from netsynth.numerics.root_products import Points

_DOUBLE_DIGITS = 16
_SMALL_DEGREE = 20  # a uniform chain of this degree costs the table about the digits that it can spare
_RESIDUE_DIGITS = 14  # each is a product of some tens of factors
_BLOCK = 40_000  # loops times poles squared in one pass, so that the arrays stay in the processor's cache

_FAR = 1e7  # so far beyond the outermost poles, |T| is at its limit to 1e-14
_CONTENDER = 0.3  # one of the two starts beside a lone pole has 0.7 of its peak; the rest is room for neighbours
_MOST_CLIMBS = 40  # on a plateau between distant real poles, a step raises the frequency by only a third
_LEAST_RISE = 1e-9  # in log |T|: after a Newton step that rises less, about the square of it is left
_REACH = 0.7  # a step stays within this share of the distance to the nearest pole, where Taylor's series holds


class Norms(NamedTuple):
    """Each loop's norm, and the derivatives by its path as [side, power, loop].

    A norm is infinite if nothing damps the loop, and not-a-number if the loop could not be shown to be stable.
    """

    values: Floats
    gradients: Floats


def h2(open_loop: OpenLoop, span: Span, path: Floats, poles: Points, digits: int) -> Norms:
    """The H2 norms, each by the cheapest route that keeps so many digits. `poles` holds guesses, and is updated.

    Routh's table in doubles is some fifty times quicker than finding the poles, and serves for a small system unless
    its resonances are close or sharp. Residues serve for a large one, unless many poles lie closer to each other than
    to the axis, where they are huge and cancel. What either leaves in doubt goes through the table in long decimals.
    """
    if span.degree <= _SMALL_DEGREE:
        norms = _h2_by_table(open_loop, span, path, _DOUBLE_DIGITS - digits)
    else:
        norms = _by_poles(partial(_h2_by_residues, spare=_RESIDUE_DIGITS - digits), open_loop, span, path, poles)
    if len(doubtful := np.flatnonzero(np.isnan(norms.values))):
        with long_decimals(open_loop.denominator.rounded.shape[1]) as context:
            long_path = np.vectorize(decimal.Decimal, otypes=[object])(path[..., doubtful])
            norms.values[doubtful], norms.gradients[..., doubtful] = _h2_by_table(
                open_loop, span, long_path, context.prec - digits
            )
    return norms


def h_infinity(open_loop: OpenLoop, span: Span, path: Floats, poles: Points, sharpness: float) -> Norms:
    """The peaks of each |T|, joined by a p-norm with p = `sharpness` to smooth their maximum. `poles` as for h2."""
    return _by_poles(partial(_peaks, sharpness=sharpness), open_loop, span, path, poles)


def _by_poles(
    route: Callable[[ClosedLoops], Norms], open_loop: OpenLoop, span: Span, path: Floats, poles: Points
) -> Norms:
    """The norms by a route that needs the poles, which are updated in place."""
    norms = Norms(np.full(path.shape[2], np.inf), np.zeros(path.shape))
    hopeful = np.flatnonzero(may_be_stable(open_loop.denominator.closed(path, span)))
    count = 1 + _BLOCK // (span.degree + 1) ** 2
    for block in (hopeful[first : first + count] for first in range(0, len(hopeful), count)):
        loops = ClosedLoops(open_loop, span, path[..., block], poles[:, block])
        poles[:, block] = loops.poles
        norms.values[block], norms.gradients[..., block] = route(loops)
    return norms


def _h2_by_table(open_loop: OpenLoop, span: Span, path: NDArray[Any], spare: int) -> Norms:
    """By Routh's table, in the path's type of number; not-a-number where it loses more than the spare digits."""
    flat = path.reshape(-1, path.shape[2])
    to_b, to_a = (pencil.matrix(path, span) for pencil in open_loop)
    a, b = to_a @ flat, to_b @ flat
    table = routh.Table.of(a, b)
    # A pivot that is not positive may be the fault of rounding, so it proves nothing.
    values, stable = np.where(may_be_stable(a), np.nan, np.inf), (table.pivots > 0).all(axis=0)
    if not stable.any():
        return Norms(values, np.zeros(path.shape))
    squared, (by_a, by_b) = table.squared_norm(), table.gradient()
    # While its pivots are positive, the table is exact for coefficients that differ in their last digit.
    # The gradient says what such a difference does to the result.
    doubt = (abs(a * by_a) + abs(b * by_b)).sum(axis=0)
    values = np.where(stable & (doubt <= squared * 10**spare), np.sqrt(squared.astype(float)), values)
    return Norms(values, (to_a.T @ by_a + to_b.T @ by_b).astype(float).reshape(path.shape) / (2 * values))


def _h2_by_residues(loops: ClosedLoops, spare: int) -> Norms:
    """By the sum over the poles; not-a-number where its terms cancel by more than the spare digits."""
    shape = loops.poles.head.shape
    pole, loop = np.indices(shape).reshape(2, -1)
    z = loops.poles[pole, loop]
    residues = loops.numerator(z, loop)[0] / loops.denominator(z, loop, without=pole)
    # T(-z) is the conjugate of T at z's mirror image, where the factor for z itself is exactly -2 Re z.
    response, slopes = loops.response(z.mirrored(), loop)
    terms = (residues.conj() * response).reshape(shape)
    squared = terms.real.sum(axis=0)
    trusted = abs(terms).sum(axis=0) <= squared * 10**spare
    values = np.where(trusted, np.sqrt(squared), np.nan)
    return Norms(values, (residues.conj() * slopes).real.reshape(*slopes.shape[:2], *shape).sum(axis=2) / values)


def _peaks(loops: ClosedLoops, sharpness: float) -> Norms:
    """The smoothed H-infinity norm. A peak's own shift does not change its height, so T's slopes there suffice."""
    poles, count = loops.poles, loops.path.shape[2]
    # Each pole's upper half-power point. |T| is even in frequency, so its conjugate supplies the lower one.
    starts = poles.on_axis().moved(-1j * poles.head.real)
    sizes = abs(poles.head)
    ends = 1j * np.array([sizes.min(axis=0, initial=1) / _FAR, sizes.max(axis=0, initial=1) * _FAR])
    s = Points(np.concatenate([ends, starts.head]).ravel(), np.concatenate([0 * ends, starts.tail]).ravel())
    loop = np.tile(np.arange(count), len(poles.head) + len(ends))
    heights = abs(loops.numerator(s, loop)[0] / loops.denominator(s, loop))
    highest = heights.reshape(-1, count).max(axis=0)
    contenders = np.flatnonzero(heights >= _CONTENDER * highest[loop])
    s, loop = s[contenders], loop[contenders]
    s = _climb(loops, s, loop, np.flatnonzero(contenders >= ends.size), highest, sharpness)

    response, slopes = loops.response(s, loop)
    highest = np.zeros(count)
    np.fmax.at(highest, loop, abs(response))
    weights = (abs(response) / highest[loop]) ** sharpness
    totals = np.bincount(loop, weights, count)
    values = highest * totals ** (1 / sharpness)
    gradients = np.zeros(loops.path.shape)
    np.add.at(gradients.T, loop, ((slopes / response).real * weights * (values / totals)[loop]).T)
    return Norms(np.where(totals > 0, values, np.nan), gradients)


def _climb(loops: ClosedLoops, s: Points, loop: Indices, going: Indices, highest: Floats, sharpness: float) -> Points:
    """The points s, with those in `going` moved to their peaks. Each loop's `highest` is kept up to date."""
    heights, steps = np.zeros((2, len(loop)))
    for _ in range(_MOST_CLIMBS):
        if not len(going):
            break
        trial, owner = s[going].moved(1j * steps[going]), loop[going]
        b, b1, b2 = loops.numerator(trial, owner, derivatives=2)
        height = abs(b / loops.denominator(trial, owner))
        better = height > heights[going]
        s[going[better]], heights[going[better]] = trial[better], height[better]
        np.fmax.at(highest, owner, height)

        # The first two derivatives of log |T| by frequency.
        reciprocals: Complexes = 1 / trial.minus(loops.poles[:, owner])
        origin = loops.span.lowest / trial.head
        slope = (reciprocals.sum(axis=0) + origin - b1 / b).imag
        bend = ((b1 / b) ** 2 - b2 / b - (reciprocals * reciprocals).sum(axis=0) - origin / trial.head).real
        # Newton's method on 1/|T|^2, which is a parabola at a lone resonance: one step reaches its top.
        curvature = 2 * slope**2 - bend
        reach = _REACH / abs(reciprocals).max(axis=0)
        newton = slope / np.maximum(curvature, abs(slope) / reach)
        steps[going] = np.where(better, newton, steps[going] / 3)

        # A climb ends with this step if the rise is lost in the smoothing, or could not give the peak any weight.
        rise = abs(slope * steps[going])
        below = np.log(highest[owner] / heights[going])
        going = going[(rise > max(_LEAST_RISE, 0.01 / sharpness)) & (below < 20 * rise + 15 / sharpness)]
    steps[going] = 0
    return s.moved(1j * np.nan_to_num(steps))
