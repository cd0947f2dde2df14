"""Foster's form with losses: a cell for each pole, in series for Z or in parallel for 1/Z.

Many real impedances are sums of resonances. Once their coefficients are rounded, close poles wander, often across the
axis, and no exact reduction finds the sum again. So the poles and residues only give starting values here, and all
the cells are then fitted together.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from netsynth.rational.function import RationalFunction
from netsynth.rational.response import end_orders, factored
from netsynth.synthesis.method import Budget, Candidate, Round
from netsynth.synthesis.search.coefficients import promising, refitted
from netsynth.synthesis.target import Target
from netsynth.topology.maps import part_dual
from netsynth.topology.part import PARALLEL, SERIES, Leaf, Part, join

MOST_ELEMENTS = 21  # seven resonances: the fit's time triples with each one more
_LEAST_DAMPING = 1e-9  # to start from, for a pole that is on the axis
_STEPS = 60  # the start is rough where poles have wandered


def of_cells(target: Target, budget: Budget) -> Iterator[Round]:
    """The sum with every resonance undamped, then with one more damper at a time, least sharp first."""
    z = target.function
    sums = [*_sums(z), *map(part_dual, _sums(1 / z))]
    for part in sorted(sums, key=lambda part: part.size):
        if part.size <= min(budget.most, MOST_ELEMENTS):
            yield promising(refitted([Candidate(part, "cells")], target, _STEPS), target, budget)


def _sums(z: RationalFunction) -> Iterator[Part]:
    function = factored(z)
    poles = function.d.roots.near
    with np.errstate(all="ignore"):
        others = np.log(poles - poles[:, None] + np.eye(len(poles))).sum(axis=0)
        residues = np.exp(function.a.log_at(poles) - function.d.order * np.log(poles) - others)
    if not (np.isfinite(residues) & (residues != 0)).all():  # a repeated pole
        return
    cells = [_of_real_pole(p.real, r.real) for p, r in zip(poles, residues, strict=True) if not p.imag]
    cells += _of_ends(z, cells)
    pairs = [(p, r) for p, r in zip(poles.tolist(), residues.tolist(), strict=True) if p.imag > 0]
    pairs.sort(key=lambda pair: -abs(pair[0].real / pair[0]))
    for damped in range(len(pairs) + 1) if pairs else ():
        yield join(SERIES, *cells, *(_of_pair(*pair, damped=i < damped) for i, pair in enumerate(pairs)))


def _of_real_pole(pole: float, residue: float) -> Part:
    """r / (s - p) is a damper beside an inerter. With a negative r, a spring gives it, plus a constant."""
    c = abs(pole / residue)
    return join(PARALLEL, Leaf("damper", c), Leaf("inerter", 1 / residue) if residue > 0 else Leaf("spring", -c * pole))


def _of_pair(pole: complex, residue: complex, damped: bool) -> Part:
    """K s / (s^2 + 2 sigma s + w^2), with K twice the residue."""
    b = 1 / (2 * abs(residue))
    loss = [Leaf("damper", 2 * b * max(abs(pole.real), _LEAST_DAMPING * abs(pole)))] if damped else []
    return join(PARALLEL, *loss, Leaf("spring", b * abs(pole) ** 2), Leaf("inerter", b))


def _of_ends(z: RationalFunction, cells: list[Part]) -> list[Part]:
    """The elements that give z its behaviour at 0 and at infinity, where the cells of the real poles do not."""
    low, high = end_orders(z)
    top, bottom = ([float(c) for c in p if c] for p in (z.numerator, z.denominator))
    ends: list[Part] = [Leaf("inerter", bottom[-1] / top[-1])] if low < 0 else []
    ends += [Leaf("spring", bottom[0] / top[0])] if high > 0 else []
    # A cell with an inerter has a resistance at 0, and one with a spring at infinity.
    kinds = {cell.leaves()[1].kind for cell in cells}
    if low == 0 and "inerter" not in kinds:
        return [*ends, Leaf("damper", bottom[-1] / top[-1])]
    return [*ends, Leaf("damper", bottom[0] / top[0])] if high == 0 and "spring" not in kinds else ends
