"""The H2 and H-infinity norms of many transfer functions at once, with their gradients.

A function is b/a, with coefficients along the first axis, highest power first, and both of one length.
Each norm comes with its derivatives by a and by b. It is infinite where a is not a Hurwitz polynomial.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from netsynth.numerics.arrays import Floats

_CLIMBS = 7


def h2(a: Floats, b: Floats) -> tuple[Floats, Floats, Floats]:
    """By Routh's table (K. J. Astrom, Introduction to Stochastic Control Theory, ch. 5), and back through it."""
    a, b, n = a.copy(), b[1:].copy(), len(a) - 1
    alpha, beta = np.empty((2, *b.shape))
    tails = []
    for k in range(n):
        alpha[k], beta[k] = a[k] / a[k + 1], b[k] / a[k + 1]
        tails.append(tail := a[k + 3 :: 2].copy())
        a[k + 2 : n : 2] -= alpha[k] * tail
        b[k + 2 :: 2] -= beta[k] * tail
    shares = beta / alpha
    norm = np.sqrt((beta * shares).sum(axis=0) / 2)
    by_a, by_b = np.zeros((2, *a.shape))
    for k in reversed(range(n)):
        next_a, next_b = by_a[k + 2 : n : 2], by_b[k + 3 :: 2]
        by_alpha = (-(shares[k] ** 2) / 2 - (next_a * tails[k]).sum(axis=0)) / a[k + 1]
        by_beta = (shares[k] - (next_b * tails[k]).sum(axis=0)) / a[k + 1]
        by_a[k + 3 :: 2] -= alpha[k] * next_a + beta[k] * next_b
        by_a[k] += by_alpha
        by_b[k + 1] += by_beta
        by_a[k + 1] -= alpha[k] * by_alpha + beta[k] * by_beta
    half = 0.5 / np.maximum(norm, 1e-300)
    return np.where((a > 0).all(axis=0), norm, np.inf), by_a * half, by_b * half


def h_infinity(a: Floats, b: Floats, sharpness: float) -> tuple[Floats, Floats, Floats]:
    """The peaks of |b/a| on the axis, joined by a norm of order `sharpness`, which smooths their maximum.

    Each peak is climbed from beside a pole, so no resonance can hide between the points of a grid.
    """
    n = len(a) - 1
    stable = np.isfinite(h2(a, b)[0])
    ends = np.zeros((1, a.shape[1])), np.full((1, a.shape[1]), 1e15)
    omega = np.concatenate([*ends, _peaks(np.where(stable, a, 1), b)]) if n else ends[0]
    # Dividing through by omega^n keeps the powers finite.
    powers = (1j * omega / np.maximum(omega, 1)) ** np.arange(n, -1, -1)[:, None, None]
    powers *= np.maximum(omega, 1) ** -np.arange(n + 1.0)[:, None, None]
    bottom, top = (powers * a[:, None]).sum(axis=0), (powers * b[:, None]).sum(axis=0)
    gains = abs(top / bottom)
    weights = (gains / gains.max(axis=0)) ** sharpness
    total = weights.sum(axis=0)
    norm = gains.max(axis=0) * total ** (1 / sharpness)
    weights *= norm / total
    by_a = -(powers * (weights / bottom)).real.sum(axis=1)
    by_b = (powers * (weights / np.where(top == 0, 1, top))).real.sum(axis=1)
    return np.where(stable, norm, np.inf), by_a, by_b


def _peaks(a: Floats, b: Floats) -> Floats:
    """For each pole, the frequency of the peak of |b/a| that Newton's method climbs to from there."""
    n = len(a) - 1
    companion = np.zeros((a.shape[1], n, n)) + np.eye(n, k=-1)
    companion[:, 0] = np.nan_to_num(-a[1:] / a[0]).T
    poles = np.linalg.eigvals(companion).T
    # The two poles of a pair start on either side of their frequency.
    omega = np.where(poles.imag == 0, abs(poles), abs(abs(poles.imag) + 0.3 * np.sign(poles.imag) * poles.real))
    reach, step, best = abs(poles.real), np.zeros(omega.shape), np.zeros(omega.shape)
    for _ in range(_CLIMBS):
        trial = abs(omega + step)
        (top, top1, top2), (bottom, bottom1, bottom2) = _horner(b, 1j * trial), _horner(a, 1j * trial)
        slope, bend = (bottom1 - top1).imag, (bottom2 - top2).real
        better = abs(top / bottom) > best
        omega, best = np.where(better, trial, omega), np.fmax(best, abs(top / bottom))
        newton = np.where(bend < 0, -slope / bend, np.sign(slope) * reach)
        step = np.where(better, np.nan_to_num(newton).clip(-reach, reach), step / 3)
    return omega


def _horner(p: Floats, s: Any) -> tuple[Any, Any, Any]:
    """p(s), and the first two derivatives of its logarithm."""
    value, first, second = p[0] + 0 * s, 0 * s, 0 * s
    for c in p[1:]:
        value, first, second = value * s + c, first * s + value, second * s + first
    first = first / value
    return value, first, 2 * second / value - first**2
