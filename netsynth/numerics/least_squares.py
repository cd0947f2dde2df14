"""Damped Gauss-Newton methods, for parameters that are logarithms and residuals that are relative errors.

All of them take every step, uphill or not, and remember the best point. That follows a curved valley far sooner than
a method that must always descend. The damping is in proportion to the squared residual, which bounds the step
whatever the size of the mismatch, and vanishes at a solution, so that the last steps are Newton's (N. Yamashita and
M. Fukushima, "On the rate of convergence of the Levenberg-Marquardt method", Computing Suppl. 15, 2001).
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from netsynth.numerics.arrays import Floats

_LONGEST_STEP = 3.0  # a factor of 20 in one value: further than that, a linear model says nothing
_FARTHEST = 60.0  # from 0, so that a product of a dozen values stays within a double's range
_DAMPINGS = (0.01, 0.001, 0.03, 0.003)  # no one damping suits every problem, so the starts take these in turn
_SOLVED = 1e-22  # a sum of squares at which the normal equations have no more digits to give
_LAWSON_ROUNDS = 6  # the weights carry over from step to step, so a few rounds each are enough


class Linear(NamedTuple):
    """Residuals, and their derivatives. Any leading axes count problems and starts."""

    residuals: Any  # [..., residual]
    slopes: Any  # [..., parameter, residual]


class Solution(NamedTuple):
    """The best point of each start, and its cost."""

    x: Floats
    cost: Floats


Model: TypeAlias = Callable[[Floats], Linear]


def explore(model: Model, x: Floats, steps: int, until_solved: bool) -> Solution:
    """Least squares from the starts x[problem, start], by the normal equations: fast, but good to half the digits.

    With `until_solved` it ends a few steps after any start has reached zero.
    """
    best, least = x.copy(), np.full(x.shape[:2], np.inf)
    diagonal = np.arange(x.shape[2])
    damping, spare_steps = np.resize(_DAMPINGS, x.shape[1]), 4
    for _ in range(steps):
        residuals, slopes = model(x)
        cost = np.einsum("...i,...i", residuals, residuals)
        better = cost < least
        best[better], least[better] = x[better], cost[better]
        spare_steps -= until_solved and least.min() < _SOLVED
        if not spare_steps:
            break
        normal = slopes @ np.ascontiguousarray(slopes.swapaxes(-1, -2))
        normal[..., diagonal, diagonal] += (damping * cost + 1e-13)[..., None]  # the floor keeps it invertible
        x = _advance(x, np.linalg.solve(normal, slopes @ residuals[..., None])[..., 0])
    return Solution(best, least)


def polish(model: Model, x: Floats, steps: int) -> Solution:
    """Like `explore`, by singular values, which resolves parameters that barely matter. It ends on a stall."""
    best, least = x.copy(), np.full(x.shape[:2], np.inf)
    stalled = 0
    for _ in range(steps):
        residuals, slopes = model(x)
        cost = np.einsum("...i,...i", residuals, residuals)
        stalled = 0 if ((cost < 0.99 * least) & (least > 1e-29)).any() else stalled + 1
        better = cost < least
        best[better], least[better] = x[better], cost[better]
        # A start may go uphill for several steps before it improves; once one is solved that is not worth the wait.
        if stalled > (3 if least.min() < 1e-27 else 8):
            break
        u, sigma, vt = np.linalg.svd(slopes, full_matrices=False)
        along = (vt @ residuals[..., None])[..., 0] * sigma / (sigma**2 + 0.05 * cost[..., None] + 1e-28)
        x = _advance(x, (u @ along[..., None])[..., 0])
    return Solution(best, least)


def minimax(model: Model, x: Floats, steps: int) -> Solution:
    """Make the largest of one problem's complex residuals least. The cost is that residual's size.

    Each step solves the linear problem by Lawson's iteration: least squares, again and again, with each residual's
    weight multiplied by its size, so that the weight gathers on those that are largest.
    """
    best, least, stalled = x, np.inf, 0
    weights: Any = 1.0
    for _ in range(steps):
        residuals, slopes = model(x)
        worst = abs(residuals).max()
        if not (np.isfinite(worst) and np.isfinite(slopes).all()):
            break
        stalled = 0 if worst < 0.97 * least else stalled + 1
        if worst < least:
            best, least = x, worst
        if stalled == 2 or worst < 1e-15:
            break
        # Part of the weight is spread evenly again, or a residual that has lost its own could never win it back.
        weights = weights + np.full(len(residuals), 0.02 / len(residuals))
        # In the basis of the singular vectors the normal equations are well conditioned, and each round is cheap.
        u, sigma, vt = np.linalg.svd(np.hstack([slopes.real, slopes.imag]), full_matrices=False)
        basis = vt[:, : len(residuals)] + 1j * vt[:, len(residuals) :]
        sigma = sigma + 1e-15 * sigma[0] + 1e-300
        damping = np.diag((0.05 * worst / sigma).clip(max=1e100) ** 2 + 1e-16)
        for _ in range(_LAWSON_ROUNDS):
            weighted = basis.conj() * (weights / weights.sum())
            along = np.linalg.solve((weighted @ basis.T).real + damping, (weighted @ residuals).real)
            weights = weights * abs(residuals - along @ basis) + 1e-300
            weights /= weights.sum()
        step = u @ (along / sigma)
        x = _advance(x, step)
    return Solution(best, np.array(least))


def _advance(x: Floats, step: Any) -> Floats:
    moved: Floats = np.clip(x - np.clip(step, -_LONGEST_STEP, _LONGEST_STEP), -_FARTHEST, _FARTHEST)
    return moved
