"""The choice of method for a transient, and the first choice itself: exact discretization in doubles.

With its signal's generator a system is z' = J z, so a step of any length h is z <- expm(J h) z. C. F. Van Loan,
"Computing integrals involving the matrix exponential", IEEE Transactions on Automatic Control 23(3), 1978.
"""

from __future__ import annotations

from contextlib import suppress
from functools import cached_property, lru_cache

import numpy as np
from scipy.linalg import expm

from netsynth.errors import InputError, warn
from netsynth.network import equations
from netsynth.network.elimination import TooLargeError
from netsynth.network.network import Network
from netsynth.numerics.arrays import Floats
from netsynth.rational.function import RationalFunction
from netsynth.simulation import precise
from netsynth.simulation.model import MAX_NODES, Mechanics, Model
from netsynth.simulation.nodal import Arrays
from netsynth.simulation.signals import Signal, Timeline
from netsynth.simulation.stepping import Response, step_through
from netsynth.simulation.superposition import Superposition, watched_from

# Bounds on what round-off in doubles can cost a matrix exponential: below the first nothing more is done,
# and past the second stepping does better.
_TRUSTED, _USABLE = 1e-10, 1e-6
_TO_POLISH, _TO_RESCUE = 6, 60  # seconds that many digits may take, where doubles are usable and where not
_PRECISE_ELEMENTS = 120  # past this the exact functions cost more than stepping
_MOST_WORK = 8e9  # distinct steps times states cubed: some ten seconds of exponentials, past which stepping wins
_CACHED_ENTRIES = 2**24  # of the exponentials that are kept


class Solver:
    """A network that as_transient has returned, as a sum of terms. Each term's equations are formed once."""

    def __init__(self, system: Network) -> None:
        self.system = system
        self.arrays = Arrays(system, system.drives)
        self.values, self.slopes, self.terms = Superposition.of(self.arrays)
        self.is_dense = self.arrays.count <= MAX_NODES
        self.model = lru_cache(maxsize=1)(self._model)
        self.functions = lru_cache(maxsize=None)(self._functions)

    @cached_property
    def _mechanics(self) -> Mechanics:
        return Mechanics(self.arrays)

    def _model(self, term: int) -> Model:
        with np.errstate(all="ignore"):
            return self._mechanics.model(self.terms[term].source, self.system.outputs)

    def _functions(self, term: int) -> list[RationalFunction]:
        system = self.system
        return equations.transfer_functions(system, system.drives, self.terms[term].source, system.outputs)

    def run(self, times: Floats) -> tuple[Floats, bool]:
        """The outputs at these times, and whether every term was discretized exactly."""
        with np.errstate(over="ignore", invalid="ignore"):
            found = [self._exactly(number, times) if self.is_dense else None for number in range(len(self.terms))]
            responses = [response for response in found if response]
            if left := [term for term, response in zip(self.terms, found, strict=True) if not response]:
                responses.append(step_through(self.arrays, left, self.system.outputs, times))
            y = sum((response.y for response in responses), self.values[:, None] + np.outer(self.slopes, times))
        if not np.isfinite(y).all():
            raise InputError("the response grows past the range of doubles; give a shorter duration")
        for i, output in enumerate(self.system.outputs):
            if any(response.impulsive[i] for response in responses):
                warn(f"{output} has an impulse where the drive or its slope jumps; the samples leave it out")
        if self.system.start == "steady" and times[0] == 0:
            y[:, 0] = self.values
        return y, not left

    def _exactly(self, number: int, times: Floats) -> Response | None:
        """One term's response by exact discretization, if that can be trusted and afforded."""
        term, model = self.terms[number], self.model(number)
        signal = term.signal(times[-1])
        timeline = Timeline.of(signal.starts, times)
        # The signal's own state is set afresh at each step, so its round-off does not build up.
        reach = abs(model.a).sum(axis=1).max(initial=0) * times[-1]
        loss = np.finfo(float).eps * (reach + abs(signal.poles).max(initial=0) * max(timeline.steps, default=0))
        y, orders = None, [int(np.flatnonzero(gains).max(initial=0)) for gains in model.d.T]
        if not loss < _TRUSTED and len(self.system.elements) <= _PRECISE_ELEMENTS:
            with suppress(TooLargeError):
                functions = self.functions(number)
                y = precise.respond(functions, signal, timeline, _TO_POLISH if loss < _USABLE else _TO_RESCUE)
                orders = [len(h.numerator) - len(h.denominator) for h in functions]
        if y is None and loss < _USABLE and len(timeline.steps) * len(model.a) ** 3 < _MOST_WORK:
            y = _respond(model, signal, timeline)
        smoothness = signal.smoothness(watched_from(self.system))
        return None if y is None else Response(y, [order > smoothness for order in orders])


def respond(model: Model, signal: Signal, times: Floats) -> Floats:
    """A model's outputs from rest, one row an output."""
    return _respond(model, signal, Timeline.of(signal.starts, times))


def _respond(model: Model, signal: Signal, timeline: Timeline) -> Floats:
    n = len(model.a)
    gain = abs(model.b).max(initial=0) or 1.0  # so that the input's size does not set expm's scaling
    joint = np.block(
        [[model.a, np.outer(model.b / gain, signal.reader(0))], [np.zeros((signal.size, n)), signal.generator]]
    )

    @lru_cache(maxsize=max(8, _CACHED_ENTRIES // len(joint) ** 2))
    def advance(step: int) -> Floats:
        matrix: Floats = expm(joint * timeline.steps[step])[:n]
        return matrix

    w = signal.at(timeline.grid)
    y = np.zeros((len(w), len(model.c)))
    state = np.zeros(len(joint))
    for i, step in enumerate(timeline.which.tolist()):
        state[n:] = w[i]
        state[:n] = advance(step) @ state
        y[i + 1] = model.c @ state[:n]
    y = gain * y + w @ np.array([signal.reader(k) for k in range(3)]).T @ model.d
    sampled: Floats = y[timeline.samples].T
    return sampled
