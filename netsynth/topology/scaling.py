"""Units in which a function and its networks have numbers near 1."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from netsynth.network.element import KINDS
from netsynth.numerics.arrays import Floats
from netsynth.rational.function import RationalFunction, polynomials
from netsynth.rational.numbers import log
from netsynth.topology.part import Part


class Units:
    """A function with no negative coefficient, scaled to coefficients near 1.

    The scaled function is z(e^rate s) / e^level.
    """

    def __init__(self, z: RationalFunction) -> None:
        self.degree = z.degree
        rows = [(side, i, log(c)) for side, p in enumerate(polynomials(z)) for i, c in enumerate(p.coeffs()) if c]
        sides, powers, logs = (np.array(column) for column in zip(*rows, strict=True))
        basis = np.stack([sides == 0, sides == 1, powers], axis=1).astype(float)
        fitted = np.linalg.lstsq(basis, logs, rcond=None)[0]
        self.level, self.rate = fitted[0] - fitted[1], -fitted[2]
        self.logs = np.full((2, self.degree + 1), -np.inf)
        self.logs[sides, powers] = logs - basis @ fitted

    def offsets(self, shape: Part) -> Floats:
        """What to add to a shape's scaled log values to get true ones."""
        offsets: Floats = -self.level - self.rate * _powers(shape)
        return offsets

    def guesses(
        self, shapes: Sequence[Part], count: int, rng: np.random.Generator, scatter: tuple[float, float] = (0.5, 3.5)
    ) -> Floats:
        """Random starts: each element gets about the target's admittance at one of its corner frequencies."""
        corners = [0.0]
        for side in self.logs:
            present = np.flatnonzero(np.isfinite(side))
            corners += list(-np.diff(side[present]) / np.diff(present))
        omega = np.array(corners[1:] or corners)
        size = (self.logs[:, None, :] + omega[:, None] * np.arange(self.degree + 1)).max(axis=2)
        powers = np.array([_powers(shape) for shape in shapes])[:, None, :]
        pick = rng.integers(len(omega), size=(len(shapes), count, powers.shape[2]))
        noise = rng.uniform(*scatter, (len(shapes), count, 1)) * rng.standard_normal(pick.shape)
        starts: Floats = (size[1] - size[0])[pick] - powers * omega[pick] + noise
        return starts


def _powers(shape: Part) -> Floats:
    return np.array([KINDS[leaf.op].power for leaf in shape.leaves()], dtype=float)
