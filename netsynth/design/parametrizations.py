"""Sets of impedances to search, each as a map from parameters to the impedance's coefficients.

Parameters have the axes (shape, start, parameter), and coefficients (shape, start, side, power): the numerator and
then the denominator, lowest power first. All are in the plant's units.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from netsynth.numerics.arrays import Floats, Indices
from netsynth.topology.monomials import degree, terms
from netsynth.topology.part import Part

_IMAGINARY_STEP = 1e-30  # so small that its square is lost in any coefficient


class Impedances(NamedTuple):
    """Coefficients, and the chain rule from derivatives by them to derivatives by the parameters."""

    coefficients: Floats
    pull_back: Callable[[Floats], Floats]


# From parameters, and the numbers of the shapes that they are for.
Parametrization: TypeAlias = Callable[[Floats, Indices], Impedances]


class LogValues:
    """Networks of one size. The parameters are the logarithms of their values, so the values stay positive."""

    def __init__(self, shapes: Sequence[Part]) -> None:
        tables = [terms(shape) for shape in shapes]
        most, powers = max(len(table.sides) for table in tables), max(map(degree, shapes)) + 1
        # Shapes with fewer terms are padded with terms that belong to no coefficient.
        self._members = np.zeros((len(shapes), most, shapes[0].size))
        self._belongs = np.zeros((len(shapes), most, 2 * powers))
        for i, table in enumerate(tables):
            self._members[i, : len(table.sides)] = table.members
            self._belongs[i, np.arange(len(table.sides)), table.sides * powers + table.powers] = 1

    def __call__(self, x: Floats, shapes: Indices) -> Impedances:
        members, belongs = self._members[shapes], self._belongs[shapes]
        monomials = np.exp(x @ members.swapaxes(1, 2))

        def pull_back(slopes: Floats) -> Floats:
            return (monomials * (slopes.reshape(*x.shape[:2], -1) @ belongs.swapaxes(1, 2))) @ members

        return Impedances((monomials @ belongs).reshape(*x.shape[:2], 2, -1), pull_back)


@dataclass(frozen=True)
class Formula:
    """One set of impedances, given by an analytic function from parameters to coefficients[side][power].

    For such a function, the imaginary part of f(x + ih) is h f'(x), with no subtraction to lose digits in
    (W. Squire and G. Trapp, "Using complex variables to estimate derivatives of real functions", SIAM Rev. 40, 1998).
    """

    function: Callable[[Any], Sequence[Sequence[Any]]]

    def __call__(self, x: Floats, shapes: Indices) -> Impedances:
        stepped = x[..., None, :] + 1j * _IMAGINARY_STEP * np.eye(x.shape[-1])
        sides = self.function(np.moveaxis(stepped, -1, 0))
        values = np.array([np.broadcast_arrays(*side) for side in sides])  # [side, power, shape, start, parameter]
        jacobian = values.imag / _IMAGINARY_STEP
        return Impedances(
            np.moveaxis(values[..., 0].real, (0, 1), (2, 3)),
            lambda slopes: np.einsum("ijsp,spijk->ijk", slopes, jacobian),
        )
