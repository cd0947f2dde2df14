"""Fitting element values to a target: damped Gauss-Newton on log coefficients over log values.

Every array has the axes (network, start, ...), so that one step serves many networks and starts.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from netsynth.numerics.arrays import Floats
from netsynth.topology.monomials import Expansion, degree
from netsynth.topology.part import Part
from netsynth.topology.scaling import Units

_REACH = 60.0  # log values stay within this of the target's own scale


class Fit:
    """Networks of one size and one degree against a target, with the residuals that `error` is made of."""

    def __init__(self, target: Units, shapes: Sequence[Part]) -> None:
        self.shapes = list(shapes)
        own = degree(shapes[0])
        self._same = own == target.degree
        if self._same:
            present = np.isfinite(target.logs).ravel()
            weights = np.eye(len(present))[:, present] * np.exp(-target.logs.ravel()[present])
        else:
            # n*d in the first half of the combinations, and a*m in the second
            weights = np.zeros((2, own + 1, 2, own + target.degree + 1))
            for power in range(own + 1):
                for side in (0, 1):
                    weights[side, power, side, power : power + target.degree + 1] = np.exp(target.logs[1 - side])
        self._weights = weights.reshape(2, own + 1, -1)
        self._expansion = Expansion(shapes, self._weights)

    def keep(self, networks: NDArray[np.intp]) -> None:
        """Go on with these networks only."""
        self.shapes = [self.shapes[i] for i in networks]
        self._expansion = Expansion(self.shapes, self._weights)

    def linearize(self, x: Floats, weights: Floats | None = None) -> Floats:
        """out[..., 0, :] is the residuals, and out[..., 1 + element, :] their derivatives."""
        values, slopes = self._expansion(x)
        out = np.concatenate([values[..., None, :], slopes], axis=-2)
        sums = out[..., :1, :] + 1e-300  # a power of s that neither side has gives a zero residual
        out /= sums
        out[..., :1, :] = np.log(sums)
        if not self._same:
            half = out.shape[-1] // 2
            return out[..., :half] - out[..., half:]
        if weights is None:
            out -= (out @ np.full(out.shape[-1], 1 / out.shape[-1]))[..., None]
        else:
            out -= out @ weights[..., None]
        return out

    def error(self, residuals: Floats) -> Floats:
        """The error that these residuals amount to, to first order."""
        gaps: Floats = np.ptp(residuals, axis=-1) / 2 if self._same else abs(residuals).max(axis=-1)
        return gaps

    def descend(self, x: Floats, steps: int, enough: float) -> tuple[Floats, Floats]:
        """The best point on each start's path, and its sum of squares. It ends soon after one is `enough`.

        Every step is taken, uphill or not, which follows a curved valley far sooner than a monotone
        method. The damping is in proportion to the squared residual: that bounds the step whatever
        the scale of the mismatch, and vanishes at a solution.
        """
        best, least = x.copy(), np.full(x.shape[:2], np.inf)
        diagonal = np.arange(x.shape[2])
        damping, spare = np.resize([0.01, 0.001, 0.03, 0.003], x.shape[1]), 4
        for _ in range(steps):
            out = self.linearize(x)
            gram = out @ np.ascontiguousarray(out.swapaxes(-1, -2))
            cost, normal = gram[..., 0, 0], gram[..., 1:, 1:]
            better = cost < least
            best[better], least[better] = x[better], cost[better]
            spare -= least.min() < enough
            if not spare:
                break
            normal[..., diagonal, diagonal] += (damping * cost + 1e-13)[..., None]
            x = _advance(x, np.linalg.solve(normal, gram[..., 1:, :1])[..., 0])
        return best, least

    def polish(self, x: Floats, steps: int, minimax: bool = False) -> tuple[Floats, Floats]:
        """Like descend, by singular values, which resolves elements that barely matter. Gives the error.

        With `minimax`, Lawson's reweighting moves from least squares to the least largest gap.
        """
        best, least = x.copy(), np.full(x.shape[:2], np.inf)
        weights, stale = None, 0
        for _ in range(steps):
            out = self.linearize(x, weights)
            error = self.error(out[..., 0, :])
            stale = 0 if ((error < 0.995 * least) & (least > 1e-15)).any() else stale + 1
            better = error < least
            best[better], least[better] = x[better], error[better]
            if stale > (3 if minimax or least.min() < 1e-14 else 8):
                break
            if minimax:
                weights = (1 if weights is None else weights) * abs(out[..., 0, :]) + 1e-30
                weights = weights / weights.sum(axis=-1, keepdims=True)
                if self._same:
                    out -= out @ weights[..., None]
                out *= np.sqrt(weights)[..., None, :]
            u, sigma, vt = np.linalg.svd(out[..., 1:, :], full_matrices=False)
            damping = 0.05 * (out[..., 0, :] ** 2).sum(axis=-1, keepdims=True) + 1e-28
            along = (vt @ out[..., 0, :, None])[..., 0] * sigma / (sigma**2 + damping)
            x = _advance(x, (u @ along[..., None])[..., 0])
        return best, least


def _advance(x: Floats, step: NDArray[np.floating]) -> Floats:
    moved: Floats = np.clip(x - np.clip(step, -3, 3), -_REACH, _REACH)
    return moved
