"""Units in which a function, and the values of its networks, are numbers near 1.

Searches work in these units, so that what they find is the same at any scale of frequency and impedance.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from netsynth.network.element import KINDS
from netsynth.numerics.arrays import Floats
from netsynth.rational.function import RationalFunction, polynomials
from netsynth.rational.numbers import log
from netsynth.topology.monomials import DENOMINATOR, NUMERATOR
from netsynth.topology.part import Part


class Units:
    """The units of a function z. In them it is z(e^rate s) / e^level.

    `logs[side, power]` holds the logarithms of that function's coefficients' sizes, with -inf for a zero.
    """

    def __init__(self, z: RationalFunction) -> None:
        self.degree = z.degree
        rows = [(side, i, log(c)) for side, p in enumerate(polynomials(z)) for i, c in enumerate(p.coeffs()) if c]
        sides, powers, logs = (np.array(column) for column in zip(*rows, strict=True))
        # Two parallel lines are fitted to the log coefficients over their powers, one for each side.
        basis = np.stack([sides == NUMERATOR, sides == DENOMINATOR, powers], axis=1).astype(float)
        top, bottom, slope = lines = np.linalg.lstsq(basis, logs, rcond=None)[0]
        self.level, self.rate = top - bottom, -slope
        self.logs = np.full((2, self.degree + 1), -np.inf)
        self.logs[sides, powers] = logs - basis @ lines

    def offsets(self, shape: Part) -> Floats:
        """What to add to a shape's log values in these units to get those in SI units."""
        offsets: Floats = -self.level - self.rate * _powers(shape)
        return offsets

    def guesses(
        self, shapes: Sequence[Part], count: int, rng: np.random.Generator, scatter: tuple[float, float] = (0.5, 3.5)
    ) -> Floats:
        """Random log values [shape, start, element] to start a search from.

        An element matters only where its admittance is about the function's, so each gets the function's admittance
        at one of its corner frequencies, plus normal noise. Each start draws the noise's size from `scatter`.
        """
        # On a Bode plot's asymptotes, a corner is where two neighbouring terms of a polynomial are equal.
        corners: list[float] = []
        for side in self.logs:
            present = np.flatnonzero(np.isfinite(side))
            corners += list(-np.diff(side[present]) / np.diff(present))
        log_omega = np.array(corners or [0.0])
        largest_term = (self.logs[:, None, :] + log_omega[:, None] * np.arange(self.degree + 1)).max(axis=2)
        log_admittance = largest_term[DENOMINATOR] - largest_term[NUMERATOR]
        powers = np.array([_powers(shape) for shape in shapes])[:, None, :]
        pick = rng.integers(len(log_omega), size=(len(shapes), count, powers.shape[2]))
        noise = rng.uniform(*scatter, (len(shapes), count, 1)) * rng.standard_normal(pick.shape)
        starts: Floats = log_admittance[pick] - powers * log_omega[pick] + noise
        return starts


def _powers(shape: Part) -> Floats:
    """The power of s in each element's admittance."""
    return np.array([KINDS[leaf.kind].power for leaf in shape.leaves()], dtype=float)
