"""Exact discretization in many digits, for systems whose time scales lie too far apart for doubles.

A matrix exponential in doubles is good to about eps * (fastest rate) * (duration), so a picofarad beside
a millifarad ruins it. Here the exact transfer functions are realized and stepped in FLINT's arithmetic.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from flint import arb, arb_mat, ctx, fmpq, fmpq_poly

from netsynth.numerics.arrays import Floats
from netsynth.rational.function import RationalFunction, polynomials
from netsynth.rational.numbers import log
from netsynth.simulation.signals import Signal, Timeline

_WORK_A_SECOND = 7e7  # multiplications times bits / 64, roughly
_SPARE_BITS = 200  # beyond what the squarings and the spread of coefficients use up
_SERIES_PRODUCTS = 30  # matrix products in an exponential, besides its squarings
_CACHED = 256  # exponentials


def respond(functions: Sequence[RationalFunction], signal: Signal, timeline: Timeline, seconds: float) -> Floats | None:
    """Each function's response on a timeline, one row a function; None if that would take longer."""
    pairs = [polynomials(h) for h in functions]
    common = fmpq_poly([1])
    for _, d in pairs:
        common *= d // d.gcd(common)
    n = common.degree()
    # In units of the fastest rate no coefficient is large, and the smallest tells how many digits it takes.
    exponent = math.ceil(max((log(common[i]) / (n - i) for i in range(n) if common[i]), default=0) / math.log(2))
    rate = fmpq(2) ** exponent
    scaled = [common[i] / rate ** (n - i) for i in range(n)]
    grid, steps, which, samples = timeline
    squarings = max(0, exponent + math.ceil(math.log2(grid[-1] or 1)))
    bits = _SPARE_BITS + 2 * squarings + round(-min((log(c) for c in scaled if c), default=0) / math.log(2))
    size = n + signal.size
    exponentials = len(steps) if len(steps) <= _CACHED else np.count_nonzero(np.diff(which))
    products = size**3 * (squarings + _SERIES_PRODUCTS) * exponentials + (size + 6) ** 2 * len(grid)
    if products * bits / 64 > seconds * _WORK_A_SECOND:
        return None
    with ctx.workprec(bits):
        joint = arb_mat(size, size)
        for i in range(n):
            joint[n - 1, i] = -scaled[i] * rate
            if i:
                joint[i - 1, i] = rate
        for (i, j), gain in np.ndenumerate(np.vstack([signal.reader(0), signal.generator])):
            if n + i:
                joint[n - 1 + i, n + j] = float(gain)
        reading = arb_mat([_reading(a * (common // d), common, rate, signal) for a, d in pairs])

        @lru_cache(maxsize=_CACHED)
        def advance(step: int) -> Any:
            return (joint * arb(steps[step])).exp().mid()

        state, rows = arb_mat(size, 1), []
        broken = np.isin(grid, signal.starts)
        for w, is_break, step in zip(signal.at(grid).tolist(), broken, [*which.tolist(), None], strict=True):
            # Between breaks the signal's state is carried along too, since its round-off would excite fast modes.
            if is_break:
                for i, value in enumerate(w):
                    state[n + i, 0] = value
            rows.append([float(y) for y in (reading * state).entries()])
            if step is not None:
                state = (advance(step) * state).mid()
    sampled: Floats = np.array(rows)[samples].T
    return sampled


def _reading(top: Any, bottom: Any, rate: Any, signal: Signal) -> list[Any]:
    """The row that takes the companion form's states, and then the signal's, to the output."""
    quotient, remainder = divmod(top, bottom)
    n = bottom.degree()
    readers = [signal.reader(k).tolist() for k in range(3)]
    direct = [sum(arb(quotient[k]) * readers[k][j] for k in range(3)) for j in range(signal.size)]
    return [arb(remainder[i] / rate ** (n - 1 - i)) for i in range(n)] + direct
