"""What the search minimizes: the logarithm of the cost, which has the same scale on every host."""

from __future__ import annotations

import math

import numpy as np

from netsynth.design.parametrizations import Parametrization
from netsynth.design.plant import Plant
from netsynth.numerics import norms
from netsynth.numerics.arrays import Floats, Indices
from netsynth.numerics.feedback import Span
from netsynth.numerics.root_products import Points

# An impedance's coefficients are rounded. Where the cost changes this many times as fast as they do, it is that of the
# rounding and not of the network, and the search must not chase it. That takes a damping ratio below about 1e-8.
_MOST_SENSITIVE = 1e8
_MOST_DIGITS = 9  # of an H2 norm: designs are told apart at the sixth


class LogCost:
    """The objective for one descent, over impedances whose closed loops have these spans.

    It remembers the poles at each start's last trial, as the guess for its next.
    """

    def __init__(self, plant: Plant, spans: tuple[Span, ...], impedances: Parametrization, sharpness: float) -> None:
        self._plant, self._spans, self._impedances, self._sharpness = plant, spans, impedances, sharpness
        # Where a rough H-infinity norm will do, so will a rough H2 norm, and it is cheaper.
        self._digits = min(_MOST_DIGITS, round(math.log10(sharpness)) + 2)
        self._shapes: Indices = np.empty(0, np.intp)
        self._poles: list[Points] = []  # for each channel, [pole, start of each shape in turn]

    def __call__(self, x: Floats, shapes: Indices) -> tuple[Floats, Floats]:
        """The log cost at x[shape, start], and its gradient."""
        self._follow(shapes, starts=x.shape[1])
        with np.errstate(all="ignore"):
            coefficients, pull_back = self._impedances(x, shapes)
            # The norms loop over coefficients, so they want each one's numbers side by side.
            path = np.ascontiguousarray(np.moveaxis(coefficients.reshape(-1, *coefficients.shape[2:]), 0, -1))
            cost, slopes = np.zeros(path.shape[2]), np.zeros(path.shape)
            for channel, span, poles in zip(self._plant.channels, self._spans, self._poles, strict=True):
                if self._plant.norm == "h2":
                    norm = norms.h2(channel.open_loop, span, path, poles, self._digits)
                else:
                    norm = norms.h_infinity(channel.open_loop, span, path, poles, self._sharpness)
                cost += channel.gain * norm.values
                slopes += channel.gain * norm.gradients
            cost[abs(path * slopes).sum(axis=(0, 1)) > _MOST_SENSITIVE * cost] = np.inf
            gradient = pull_back(np.ascontiguousarray(np.moveaxis(slopes / cost, -1, 0)).reshape(coefficients.shape))
            log_cost = np.log(cost).reshape(x.shape[:2])
        sound = np.isfinite(log_cost) & np.isfinite(gradient).all(axis=2)
        return np.where(sound, log_cost, np.inf), np.where(sound[..., None], gradient, 0)

    def _follow(self, shapes: Indices, starts: int) -> None:
        """Keep the poles of just these shapes. A descent begins with all of them, and only ever drops some."""
        if not self._poles:
            self._poles = [Points.of(np.full((span.degree, len(shapes) * starts), np.nan)) for span in self._spans]
        elif len(shapes) < len(self._shapes):
            kept = np.repeat(np.isin(self._shapes, shapes), starts)
            self._poles = [poles[:, kept] for poles in self._poles]
        self._shapes = shapes
