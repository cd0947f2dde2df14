"""State equations from a network of any topology.

The nodes' displacements are traded for those of a spanning tree that takes inerters first, then
dampers, then springs. In those coordinates the mass, damping and stiffness matrices have exact zero
blocks, so inerter loops, massless nodes and floating parts need no decisions about numerical rank.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from netsynth.errors import InputError, warn
from netsynth.network.drive import QUANTITIES, Drive, Output
from netsynth.network.network import Network
from netsynth.rational.function import RationalFunction, polynomials
from netsynth.rational.numbers import to_float
from netsynth.simulation.experiment import as_system, drive_of
from netsynth.simulation.frequency import EXACT_ELEMENTS, transfer_functions
from netsynth.simulation.nodal import Arrays, Floats, incidence

MAX_NODES = 600
_INPUTS = 4  # the drive's integral, the drive, and its first two derivatives


class StateSpace(NamedTuple):
    """x' = A x + B u, y = C x + D u. Pass it as `scipy.signal.StateSpace(*m)` or `control.ss(*m)`."""

    A: Floats
    B: Floats
    C: Floats
    D: Floats


@dataclass(frozen=True)
class Model:
    """x' = a x + b u, and y = c x + d[0] u + d[1] u' + d[2] u''."""

    a: Floats
    b: Floats
    c: Floats
    d: Floats

    @classmethod
    def of(cls, function: RationalFunction) -> Model:
        """A transfer function's companion form, balanced. Powers of s above the second are left out."""
        top, bottom = polynomials(function)
        quotient, remainder = divmod(top, bottom)
        size = bottom.degree()
        a, b = np.eye(size, k=1), np.eye(size)[-1:].reshape(size)
        a[-1:] = [-to_float(bottom[i]) for i in range(size)]
        c = np.array([[to_float(remainder[i]) for i in range(size)]])
        return _balanced(a, b, c, np.array([[to_float(quotient[i])] for i in range(3)]))


def state_space(network: Network, *, drive: Drive | None = None, outputs: Sequence[Output] | None = None) -> StateSpace:
    """A state-space model from the drive to the outputs, with the defaults of frequency_response.

    Raises InputError if an output follows a derivative of the drive, which no such model can hold.
    """
    system = as_system(network, drive, outputs)
    arrays = Arrays.of(system, drive_of(system))
    if arrays.count > MAX_NODES:
        raise InputError(f"state-space models stop at {MAX_NODES} nodes, and this network has {arrays.count}")
    found = model(system, arrays)
    for output, derivatives in zip(system.outputs, found.d[1:].T, strict=True):
        if derivatives.any():
            raise InputError(
                f"{output} follows a derivative of the drive, so it has no state-space model; ask for its "
                "integral, drive with the derivative, or use transfer_functions()"
            )
    if len(system.elements) <= EXACT_ELEMENTS:
        slowest = min((abs(p) for h in transfer_functions(system) for p in h.poles() if p), default=np.inf)
        if abs(found.a).max(initial=0) > 1e10 * slowest:
            warn("the time scales lie over ten decades apart, so the slow poles of a model in doubles are inexact")
    return StateSpace(found.a, found.b[:, None], found.c, found.d[0][:, None])


class _Coordinates:
    """x = basis q, changed step by step so that each new coordinate is a given row times x."""

    def __init__(self, count: int) -> None:
        self.basis = np.eye(count)
        self.free = np.ones(count, dtype=bool)

    def adopt(self, rows: Floats) -> list[int]:
        """Make coordinates of those rows that do not depend on earlier ones, and give their places."""
        places = []
        for row in rows:
            if not self.free.any():
                break
            used = np.flatnonzero(row)
            w = row[used] @ self.basis[used]
            place = int(np.argmax(abs(w) * self.free))
            if self.free[place] and abs(w[place]) > 1e-9 * abs(row).max(initial=0):
                moved = np.flatnonzero(self.basis[:, place])
                column = self.basis[moved, place] / w[place]
                self.basis[moved] -= np.outer(column, w)
                self.basis[moved, place] = column
                self.free[place] = False
                places.append(place)
        return places

    def of(self, rows: Floats) -> Floats:
        """The rows in the new coordinates."""
        return _sum_product(rows, self.basis)


def _sum_product(left: Floats, right: Floats) -> Floats:
    """left @ right, with exact zeros where the terms cancel to round-off."""
    product = left @ right
    cleaned: Floats = np.where(abs(product) > 1e-13 * (abs(left) @ abs(right)), product, 0.0)
    return cleaned


def _windings(arrays: Arrays) -> tuple[Floats, Floats, Floats]:
    """Coupled inductors as combinations of windings: those that act as springs, their stiffnesses, and
    those whose flux perfect coupling holds at zero."""
    size = np.sqrt(np.diag(arrays.inductance))
    values, vectors = np.linalg.eigh(arrays.inductance / np.outer(size, size))
    combinations = vectors.T / size
    lengths = abs(combinations).max(axis=1, initial=0)
    combinations, soft = combinations / lengths[:, None], values > 1e-12
    return combinations[soft], lengths[soft] ** 2 / values[soft], combinations[~soft]


def model(system: Network, arrays: Arrays) -> Model:
    """The state equations of a network that as_system has returned."""
    drive = drive_of(system)
    driven = QUANTITIES[drive.quantity]
    every = incidence(arrays.ends, arrays.count).toarray()
    soft, stiffness, rigid = _windings(arrays)
    coils = every[arrays.coupled]
    rows, weights = {}, {}
    for power in (1, 0, -1):
        chosen = arrays.plain & (arrays.power == power)
        rows[power], weights[power] = every[chosen], arrays.weight[chosen]
    rows[-1], weights[-1] = np.vstack([rows[-1], soft @ coils]), np.concatenate([weights[-1], stiffness])

    tree = _Coordinates(arrays.count - 1)
    across = arrays.across(drive.nodes).toarray()
    held = tree.adopt(rigid @ coils)
    moved = [] if driven.through else tree.adopt(across)
    if len(held) < len(rigid) or not (driven.through or moved):
        raise InputError("the equations have no single solution: perfectly coupled inductors form a loop")
    heavy, damped, static = (tree.adopt(rows[p][np.argsort(-weights[p], kind="stable")]) for p in (1, 0, -1))
    mass, damping, spring = (_sum_product((r := tree.of(rows[p])).T * weights[p], r) for p in (1, 0, -1))

    # Every quantity is a row over (q of heavy and damped, q' of heavy, the drive's integral and derivatives).
    slow = heavy + damped
    states = len(slow) + len(heavy)
    unit = np.eye(states + _INPUTS + 1)
    q, v, a = np.zeros((3, len(tree.free), len(unit)))
    q[slow], v[heavy] = unit[: len(slow)], unit[len(slow) : states]
    if moved:
        q[moved], v[moved], a[moved] = unit[states - driven.order :][:3]
    force = tree.of(across).T * unit[states + 1] * driven.through

    def balance(places: list[int], matrix: Floats) -> Floats:
        """What `matrix` must multiply at these coordinates for their forces to balance."""
        known = np.hstack([np.eye(len(q))[places], -spring[places], -damping[places], -mass[places]])
        rest = _sum_product(known, np.vstack([force, q, v, a]))
        block = matrix[np.ix_(places, places)]
        scale = np.diag(block) ** -0.5
        return _sum_product(scale[:, None] * np.linalg.inv(block * np.outer(scale, scale)) * scale, rest)

    q[static] = balance(static, spring)
    v[damped] = balance(damped, damping)
    a[heavy] = balance(heavy, mass)
    rates = np.vstack([v[slow], a[heavy], unit[states + 1 :], 0 * unit[:1]])
    v[static] = _sum_product(q[static], rates)
    a[damped + static] = _sum_product(v[damped + static], rates)
    motion = {-1: q, 0: v, 1: a}

    outputs = []
    for found, index in arrays.probes(system, system.outputs):
        row = tree.of(arrays.across(found.nodes).toarray())
        if index is None:
            outputs.append(_sum_product(row, motion[found.order]))
        elif index not in arrays.coupled:
            outputs.append(arrays.weight[index] * _sum_product(row, motion[arrays.power[index]]))
        else:
            # The held coordinates' unbalanced forces are what an ideal transformer carries.
            unbalanced = force[held] - spring[held] @ q - damping[held] @ v - mass[held] @ a
            currents = soft.T @ (stiffness[:, None] * tree.of(soft @ coils) @ q) + rigid.T @ unbalanced
            outputs.append(currents[[list(arrays.coupled).index(index)]])
    return _proper(rates[: states + 1], np.vstack(outputs), len(slow))


def _proper(rates: Floats, outputs: Floats, positions: int) -> Model:
    """Move the drive's derivatives out of the state equation, and drop the states that nothing reads."""
    size = len(rates)  # the drive's integral counts as a state
    a, c = rates[:, :size], outputs[:, :size]
    b, d = list(rates[:, size : size + 3].T), list(outputs[:, size : size + 3].T)
    for k in (2, 1):  # x = x_new + b[k] u^(k-1)
        b[k - 1] = _sum_product(np.column_stack([a, b[k - 1]]), np.append(b[k], 1))
        d[k - 1] = _sum_product(np.column_stack([c, d[k - 1]]), np.append(b[k], 1))
    # A displacement that no spring or output feels would be a pole at 0 that is not there.
    drifting = [*range(positions), size - 1]
    feelers = np.vstack([a, c])[:, drifting]
    feelers = feelers[feelers.any(axis=1)]
    free = _unfelt(feelers)
    keep = np.ones(size, dtype=bool)
    project = np.eye(size)
    for place, direction in free:
        keep[drifting[place]] = False
        project[drifting, drifting[place]] -= direction
    project = project[keep]
    a, b0, c = _sum_product(project, a[:, keep]), _sum_product(project, b[0]), c[:, keep]
    return _balanced(a, b0, c, np.array(d))


def _balanced(a: Floats, b: Floats, c: Floats, d: Floats) -> Model:
    if not len(a):
        return Model(a, b, c, d)
    _, _, _, scale, _ = lapack.dgebal(a, scale=1, permute=0)
    return Model(a * scale / scale[:, None], b / scale, c * scale, d)


def _unfelt(feelers: Floats) -> list[tuple[int, Floats]]:
    """A basis of the directions that every row ignores to round-off, each with the place where it alone is 1."""
    coordinates = _Coordinates(feelers.shape[1])
    coordinates.adopt(feelers)
    directions = [(int(i), coordinates.basis[:, i]) for i in np.flatnonzero(coordinates.free)]
    return [(i, direction) for i, direction in directions if not _sum_product(feelers, direction).any()]
