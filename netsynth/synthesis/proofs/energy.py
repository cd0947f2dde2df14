"""How many springs and how many inerters a response needs.

Drive a network with a unit force at each of the frequencies w_1, w_2 ... By Tellegen's theorem the matrix

    H[i, k] = (Z(j w_i) - conj Z(j w_k)) / (j (w_i + w_k))

is a sum of one term of rank one for each spring, which is positive, and one for each inerter, which is negative.
So it has no more positive eigenvalues than there are springs, and no more negative ones than there are inerters.
By Weyl's inequality, an eigenvalue keeps its sign under any change of H that is smaller than itself.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from netsynth.numerics.arrays import Complexes, Floats
from netsynth.synthesis.target import Target

_BESIDE = (0.4, 2.5)  # an element shows most in the response just below and above its corner


class Stores(NamedTuple):
    """The least numbers of the elements that store energy."""

    springs: int
    inerters: int


def least_stores(target: Target, omegas: Floats, logs: Complexes, reach: Floats) -> Stores:
    """What every network needs whose response is within `reach`, relatively, of exp(logs) at the omegas."""
    corners = np.outer(abs(target.factors.roots), _BESIDE).ravel() if len(target.factors.roots) else np.ones(1)
    chosen = np.unique(np.searchsorted(omegas, corners).clip(max=len(omegas) - 1))
    chosen = chosen[reach[chosen] < 10 * reach.min()]  # one uncertain frequency would widen the margin for all
    if not len(chosen):
        return Stores(0, 0)
    omega, z = omegas[chosen], np.exp(logs[chosen] - target.units.level)
    # Scaling the rows and the columns alike keeps the signs, and brings every entry to about 1 or less.
    weights = np.sqrt(np.outer(omega / abs(z), omega / abs(z))) / np.add.outer(omega, omega)
    eigenvalues = np.linalg.eigvalsh(weights * np.subtract.outer(z, z.conj()) / 1j)
    slack = (reach[chosen] + 1e-13) * abs(z)
    margin = np.linalg.norm(weights * np.add.outer(slack, slack), 2)
    return Stores(int((eigenvalues > margin).sum()), int((eigenvalues < -margin).sum()))
