"""Sets of impedances to search, each as a map from parameters to closed-loop coefficients.

Parameters have the axes (member, start, parameter), and are in the plant's scaled units.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

from netsynth.design.plant import Layout
from netsynth.numerics.arrays import Floats
from netsynth.topology.monomials import terms
from netsynth.topology.part import Part

Pullback: TypeAlias = Callable[[Floats], Floats]  # from derivatives by the coefficients to those by the parameters


class Family(Protocol):
    degrees: tuple[int, ...]

    def __call__(self, x: Floats, members: NDArray[np.intp]) -> tuple[Floats, Pullback]: ...


class Networks:
    """Networks of one size whose closed loops have the same degrees. The parameters are their log values."""

    def __init__(self, shapes: Sequence[Part], layouts: Sequence[Layout]) -> None:
        tables = [terms(shape) for shape in shapes]
        most = max(len(sides) for _, sides, _ in tables)
        self.degrees = layouts[0].degrees
        self._used = np.zeros((len(shapes), most, shapes[0].size))
        self._shares = np.zeros((len(shapes), most, layouts[0].weights.shape[2]))
        for i, ((used, sides, powers), layout) in enumerate(zip(tables, layouts, strict=True)):
            self._used[i, : len(sides)] = used
            self._shares[i, : len(sides)] = layout.weights[sides, powers]

    def __call__(self, x: Floats, members: NDArray[np.intp]) -> tuple[Floats, Pullback]:
        used, shares = self._used[members], self._shares[members]
        products = np.exp(x @ used.swapaxes(1, 2))
        return products @ shares, lambda slopes: (products * (slopes @ shares.swapaxes(1, 2))) @ used


class Formula:
    """One set of impedances, given by an analytic function from parameters to coefficients[side][power]."""

    def __init__(self, formula: Callable[[Any], Sequence[Sequence[Any]]], layout: Layout) -> None:
        self.degrees, self._formula, self._weights = layout.degrees, formula, layout.weights

    def __call__(self, x: Floats, members: NDArray[np.intp]) -> tuple[Floats, Pullback]:
        # A step along the imaginary axis gives each derivative with no subtraction.
        stepped = x[..., None, :] + 1e-30j * np.eye(x.shape[-1])
        coefficients = np.array([np.broadcast_arrays(*side) for side in self._formula(np.moveaxis(stepped, -1, 0))])
        loops = np.tensordot(coefficients, self._weights, ([0, 1], [0, 1]))
        return loops[..., 0, :].real, lambda slopes: (loops.imag * 1e30 @ slopes[..., None])[..., 0]


def biquadratic(x: Any) -> list[list[Any]]:
    """Case B: every positive-real biquadratic, from four logarithms and a margin x[4] >= 0.

    The function is positive-real if a1 d1 >= (sqrt(a2 d0) - sqrt(a0 d2))^2; a margin of 0 is equality.
    """
    a0, a1, a2, d0 = np.exp(x[:4])
    d1 = (np.sqrt(a2 * d0) - np.sqrt(a0)) ** 2 / a1 + x[4] * np.sqrt(d0)
    return [[a0, a1, a2], [d0, d1, 1 + 0 * d0]]


def n11_values(x: Any) -> list[Any]:
    """N11's k1, b2, c1, b1, k2, from the logarithms of all but c1, which is chosen to make it a bicubic.

    The bridge is balanced at s = -sigma, and this c1 puts its one hidden mode there (Lemma 17's T is 1/sigma).
    """
    k1, b2, b1, k2 = np.exp(x)
    sigma = (k1 * k2 / (b1 * b2)) ** 0.25
    return [k1, b2, 1 / (sigma / (k1 + sigma**2 * b1) + sigma / (k2 + sigma**2 * b2)), b1, k2]


def n11(x: Any) -> list[list[Any]]:
    """The impedance of that bridge, with its common factor left in (Wang and Chen 2021, proof of Lemma 12)."""
    k1, b2, c1, b1, k2 = n11_values(x)
    return [
        [k1 * k2, c1 * (k1 + k2), k2 * b1 + k1 * b2, c1 * (b1 + b2), b1 * b2],
        [c1 * k1 * k2, k1 * k2 * (b1 + b2), c1 * (k2 * b2 + k1 * b1), (k1 + k2) * b1 * b2, c1 * b1 * b2],
    ]
