"""How far a function of s is, in relative error on the imaginary axis, from every function of lower degree.

Let T have the stable poles p and zeros z. Dividing by T(-s) leaves sizes on the axis as they are, so the relative
error of an approximation N is the distance of N/T(-s) from the all-pass function T(s)/T(-s). N/T(-s) has no more
stable poles than N. By the theorem of Adamjan, Arov and Krein, if it has r of them, that distance is at least the
(r+1)-th Hankel singular value of the all-pass (K. Glover, Int. J. Control 39, 1984).

Those values are the singular values of B(A). Here A is the triangular state matrix with the eigenvalues p whose
Gramian is the identity, and B is the product of (s - z) / (s + conj(z)). No polynomial is formed, repeated roots need
no care, and every factor has a norm of at most 1, so round-off does not grow. For one pole and one zero the value is
|p - z| / |p + conj(z)|: their distance from each other, over their distance from the axis.
"""

from __future__ import annotations

import math

import numpy as np

from netsynth.numerics.arrays import Complexes, Floats


def singular_values(poles: Complexes, zeros: Complexes) -> Floats:
    """One value from 0 to 1 for each pole, falling. Every root must have a negative real part."""
    return np.asarray(np.linalg.svd(_hankel(poles, zeros), compute_uv=False), float)


def count_above(poles: Complexes, zeros: Complexes, level: float) -> int:
    """How many of the singular values are above a level."""
    # None is above 1, so their product is at most the least. It is the size of det B(A), which is quick to form.
    product = math.prod(abs((p - z) / (p + z.conjugate())) for p in poles.tolist() for z in zeros.tolist())
    return len(poles) if product > level else int((singular_values(poles, zeros) > level).sum())


def truncated(poles: Complexes, zeros: Complexes, dropped: int) -> Complexes:
    """The poles of a near-best approximation that has `dropped` fewer. For its zeros, exchange the arguments.

    It keeps the states with the largest singular values (balanced stochastic truncation: U. Desai and D. Pal,
    IEEE Trans. Automat. Control 29, 1984).
    """
    kept = np.linalg.svd(_hankel(poles, zeros))[2][: len(poles) - dropped]
    return np.linalg.eigvals(kept @ _state_matrix(poles) @ kept.conj().T).astype(complex)


def _state_matrix(poles: Complexes) -> Complexes:
    gains = np.sqrt(-2 * poles.real)
    return np.diag(poles) - np.triu(np.outer(gains, gains), 1)


def _hankel(poles: Complexes, zeros: Complexes) -> Complexes:
    identity = np.eye(len(poles), dtype=complex)
    state, product = _state_matrix(poles), identity
    # The matrices are triangular, so the solver exchanges no rows, and is accurate however widely the roots spread.
    for zero in zeros:
        product = np.linalg.solve(state + zero.conjugate() * identity, (state - zero * identity) @ product)
    return product
