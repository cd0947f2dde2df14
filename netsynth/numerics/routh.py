"""The H2 norm of b(s)/a(s) from its coefficients, by Routh's table.

Each step of the table lowers the degree of a by one, with the multiplier alpha, and that of b, with beta. Then a is a
Hurwitz polynomial if every alpha is positive, and the squared norm is the sum of beta^2 / (2 alpha)
(K. J. Astrom, Introduction to Stochastic Control Theory, 1970, chapter 5).

Coefficients lie along the first axis, highest power first; a and b have one length, and b starts with a zero.
Further axes hold many functions at once. The numbers may be doubles, or objects of any type with + - * /.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray


class Table(NamedTuple):
    """Each step's pivot, its two multipliers, and the coefficients of a that it multiplied by them."""

    pivots: NDArray[Any]
    alpha: NDArray[Any]
    beta: NDArray[Any]
    multiplied: list[NDArray[Any]]

    @classmethod
    def of(cls, a: NDArray[Any], b: NDArray[Any]) -> Table:
        """The table of b/a."""
        a, b, degree = a.copy(), b[1:].copy(), len(a) - 1
        table = cls(a[1:], np.empty_like(b), np.empty_like(b), [])  # the steps leave the pivots in a
        for k in range(degree):
            table.alpha[k], table.beta[k] = a[k] / a[k + 1], b[k] / a[k + 1]
            table.multiplied.append(alternate := a[k + 3 :: 2].copy())
            a[k + 2 : degree : 2] -= table.alpha[k] * alternate
            b[k + 2 :: 2] -= table.beta[k] * alternate
        return table

    def squared_norm(self) -> Any:
        """The square of the H2 norm, provided that every alpha is positive."""
        return (self.beta * self.beta / self.alpha).sum(axis=0) / 2

    def gradient(self) -> tuple[NDArray[Any], NDArray[Any]]:
        """The squared norm's derivatives by a and by b, by the chain rule backwards through the table."""
        degree = len(self.alpha)
        ratios = self.beta / self.alpha
        by_a, by_b = np.zeros((2, degree + 1, *self.alpha.shape[1:]), self.alpha.dtype)
        for k in reversed(range(degree)):
            by_next_a, by_next_b = by_a[k + 2 : degree : 2], by_b[k + 3 :: 2]
            by_alpha = (-(ratios[k] ** 2) / 2 - (by_next_a * self.multiplied[k]).sum(axis=0)) / self.pivots[k]
            by_beta = (ratios[k] - (by_next_b * self.multiplied[k]).sum(axis=0)) / self.pivots[k]
            by_a[k + 3 :: 2] -= self.alpha[k] * by_next_a + self.beta[k] * by_next_b
            by_a[k] += by_alpha
            by_b[k + 1] += by_beta
            by_a[k + 1] -= self.alpha[k] * by_alpha + self.beta[k] * by_beta
        return by_a, by_b
