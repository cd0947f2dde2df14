"""BFGS within bounds, on many networks and starts at once."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from netsynth.design import norms
from netsynth.design.families import Family
from netsynth.design.plant import Plant
from netsynth.numerics.arrays import Floats

_LONGEST_STEP = 2.0
_FIRST_CURVATURE = 5.0


class Stage(NamedTuple):
    """How many of each member's starts go on, for how many steps, and how sharp the H-infinity norm is."""

    starts: int | None
    steps: int
    sharpness: float


EXPLORE = (Stage(None, 30, 100), Stage(3, 40, 1000), Stage(1, 80, 1e4))
POLISH = (Stage(1, 150, 1e4), Stage(1, 150, 1e5), Stage(1, 150, 1e7))


def log_cost(
    plant: Plant, family: Family, x: Floats, members: NDArray[np.intp], sharpness: float
) -> tuple[Floats, Floats]:
    """The logarithm of the cost at x[member, start], and its gradient."""
    with np.errstate(all="ignore"):
        loops, pullback = family(x, members)
        rows = np.ascontiguousarray(loops.reshape(-1, loops.shape[-1]).T)
        cost, slopes, first = np.zeros(rows.shape[1]), [], 0
        for channel, degree in zip(plant.channels, family.degrees, strict=True):
            a, b = np.split(rows[first : (first := first + 2 * degree + 2)], 2)
            norm, by_a, by_b = norms.h2(a, b) if plant.norm == "h2" else norms.h_infinity(a, b, sharpness)
            cost += channel.gain * norm
            slopes += [channel.gain * by_a, channel.gain * by_b]
        gradient = pullback(np.ascontiguousarray((np.concatenate(slopes) / cost).T).reshape(loops.shape))
        value = np.log(cost).reshape(x.shape[:2])
    sound = np.isfinite(value) & np.isfinite(gradient).all(axis=2)
    return np.where(sound, value, np.inf), np.where(sound[..., None], gradient, 0)


def minimize(
    plant: Plant, family: Family, x: Floats, low: Floats, high: Floats, stages: tuple[Stage, ...]
) -> tuple[Floats, Floats]:
    """Each member's least cost and its parameters, from the starts x[member, start], within its bounds."""
    x = np.clip(x, low[:, None], high[:, None])
    inverse = np.zeros((*x.shape, x.shape[2])) + _FIRST_CURVATURE * np.eye(x.shape[2])
    value = np.zeros(x.shape[:2])
    for stage in stages:
        best = np.argsort(value, axis=1, kind="stable")[:, : stage.starts]
        rows = np.arange(len(x))[:, None]
        x, inverse = x[rows, best], inverse[rows, best]
        value = _descend(plant, family, x, inverse, low[:, None], high[:, None], stage)
    return np.exp(log_cost(plant, family, x, np.arange(len(x)), 1e12)[0][:, 0]), x[:, 0]


def _descend(
    plant: Plant, family: Family, xs: Floats, inverses: Floats, lows: Floats, highs: Floats, stage: Stage
) -> Floats:
    """Improve xs and the inverse Hessians in place, and give the log costs.

    Each step costs one evaluation for every start: one that fails is shortened in the next step, so
    that no line search holds up the others. Members that have stopped improving drop out.
    """
    members: NDArray[np.intp] = np.arange(len(xs))
    values, gradient = log_cost(plant, family, xs, members, stage.sharpness)
    x, inverse, value, low, high = xs.copy(), inverses.copy(), values.copy(), lows, highs
    length: Floats = np.ones(value.shape)
    for step in range(1, stage.steps + 1):
        free = ~(((x <= low) & (gradient > 0)) | ((x >= high) & (gradient < 0)))
        direction = -np.einsum("...ij,...j", inverse, gradient * free) * free
        reach = np.sqrt(np.einsum("...i,...i", direction, direction)).clip(1e-100)
        length = np.minimum(length, _LONGEST_STEP / reach)
        trial = np.clip(x + length[..., None] * direction, low, high)
        trial_value, trial_gradient = log_cost(plant, family, trial, members, stage.sharpness)
        s, y = trial - x, (trial_gradient - gradient) * free
        curved = _update(inverse, s, y * np.isfinite(trial_value)[..., None])
        better = trial_value < value
        length = np.where(better, np.where(curved, np.minimum(1, 4 * length), 3 * length), 0.3 * length)
        stuck = length * reach < 1e-10
        inverse[stuck], length[stuck] = _FIRST_CURVATURE * np.eye(x.shape[2]), 1e-2
        x[better], value[better], gradient[better] = (trial[better], trial_value[better], trial_gradient[better])
        if step % 15 == 0 or step == stage.steps:
            going = (value < values[members] - 1e-11).any(axis=1)
            xs[members], inverses[members], values[members] = x, inverse, value
            members, x, inverse, value = members[going], x[going], inverse[going], value[going]
            gradient, length, low, high = gradient[going], length[going], low[going], high[going]
            if not len(members):
                break
    return values


def _update(inverse: Floats, s: Floats, y: Floats) -> NDArray[np.bool_]:
    """The BFGS update of the inverse Hessians, in place, wherever the curvature along s is positive."""
    sy = np.einsum("...i,...i", s, y)
    curved: NDArray[np.bool_] = sy > 1e-8 * np.einsum("...i,...i", s, s) + 1e-30
    rho = (curved / np.where(curved, sy, 1))[..., None]
    hy = np.einsum("...ij,...j", inverse, y) * rho
    half = s * (rho * (1 + np.einsum("...i,...i", y, hy)[..., None]) / 2) - hy
    outer = s[..., :, None] * half[..., None, :]
    inverse += outer
    inverse += outer.swapaxes(-1, -2)
    return curved
