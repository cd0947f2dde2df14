"""Searching the catalogue, one size at a time, by batched numerical solving."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from netsynth.numerics.arrays import Floats
from netsynth.rational.compare import ROUND_OFF
from netsynth.rational.function import RationalFunction
from netsynth.synthesis.candidate import Candidate, Request, Verified, ranked, verify
from netsynth.synthesis.search.coefficients import Fit
from netsynth.synthesis.search.patterns import Needs
from netsynth.synthesis.search.rationals import exactify
from netsynth.topology import monomials
from netsynth.topology.catalogue import bare, canonical
from netsynth.topology.part import Part
from netsynth.topology.scaling import Units

_BATCH = 4000  # networks times starts in one array: small enough to stay in the cache
_STEPS = 30
_CLOSE = 1e-2  # a miss by less than this earns another round of starts
_MOST_VERIFIED = 6


def search(z: RationalFunction, needs: Needs, size: int, request: Request) -> list[Verified]:
    """Networks of exactly `size` elements within the tolerance of z, best first.

    The starts are seeded, so the result is repeatable. An empty list proves nothing.
    """
    entries = needs.candidates(size, request.series_parallel)
    if not entries:
        return []
    target = Units(z)
    rng = np.random.default_rng(size)
    # Networks that need a factor to cancel are tried after those that do not, and with fewer starts.
    pools = [[e.part for e in entries if e.degree == n] for n in sorted({e.degree for e in entries})]
    budget = 600 if size < 6 else 2500 if size == 6 else 30_000
    hits: list[tuple[float, Part]] = []
    done = 0
    for attempt in range(4):
        for i, shapes in enumerate(pools):
            if not shapes:
                continue
            starts = int(np.clip(budget // len(shapes), 4, 12 if attempt == 0 else 64))
            misses = []
            for first in range(0, len(shapes), chunk := max(1, _BATCH // starts)):
                batch = shapes[first : first + chunk]
                for error, part, shape in _solve(target, batch, target.guesses(batch, starts, rng), request):
                    if error <= request.tol:
                        hits.append((error, part))
                    elif error < (1 if attempt == 0 and (size < 6 or request.every) else _CLOSE):
                        misses.append((error, shape))
                done += len(batch) * (attempt == 0)
                if request.progress:
                    request.progress(f"networks of {size} elements", done, len(entries))
                if hits and not request.every and request.tol <= ROUND_OFF:
                    break
            pools[i] = [shape for _, shape in sorted(misses)[: None if request.every else budget // 16]]
            if hits and not request.every and request.tol <= ROUND_OFF:
                break
        if hits and not request.every:
            break
    return _finished([Candidate(part, "search") for _, part in sorted(hits)], z, request)


def refine(candidates: Sequence[Candidate], z: RationalFunction, request: Request) -> list[Verified]:
    """The candidates that come within the tolerance of z once their values are fitted to it, best first."""
    target = Units(z)
    groups: dict[tuple[int, int], list[tuple[Part, Candidate]]] = {}
    for candidate in candidates:
        if candidate.part.size <= monomials.MOST_EXPANDED:
            shape = bare(candidate.part)
            groups.setdefault((shape.size, monomials.degree(shape)), []).append((shape, candidate))
    hits = []
    for group in groups.values():
        shapes = [shape for shape, _ in group]
        starts = np.log([[float(leaf.value) for leaf in c.part.leaves()] for _, c in group])
        starts -= [target.offsets(shape) for shape in shapes]
        solved = _solve(target, shapes, starts[:, None, :].clip(-60, 60), request, steps=12)
        for (error, part, _), (_, candidate) in zip(solved, group, strict=True):
            if error <= request.tol:
                values = [leaf.value for leaf in part.leaves()]
                hits.append((error, candidate._replace(part=candidate.part.with_values(values))))
    return _finished([candidate for _, candidate in sorted(hits, key=lambda hit: hit[0])], z, request)


def _solve(
    target: Units, shapes: Sequence[Part], starts: Floats, request: Request, steps: int = _STEPS
) -> list[tuple[float, Part, Part]]:
    """For each shape: the least error found, the shape with values if that is within tol, and the shape."""
    fit = Fit(target, shapes)
    x, cost = fit.descend(starts, steps, 0 if request.every else max(1e-22, (request.tol / 10) ** 2))
    order = np.argsort(cost, axis=1)[:, :2]
    x = np.take_along_axis(x, order[:, :, None], axis=1)
    errors = np.sqrt(cost.min(axis=1)) / 3
    near = np.argsort(errors)[: None if request.every else 40]
    near = near[errors[near] < max(1e-4, 2 * request.tol)]
    parts = list(shapes)
    if len(near):
        fit.keep(near)
        x = x[near]
        if request.tol <= 1e-6 or errors.min() < 1e-7:
            x, _ = fit.polish(x, 60)
        x, error = fit.polish(x, 25 if request.tol > ROUND_OFF else 1, minimax=True)
        for i, points, gaps in zip(near, x, error, strict=True):
            errors[i] = gaps.min()
            if errors[i] <= request.tol:
                # Two exponentials, since their sum would lose the last digits of a large exponent.
                values = np.exp(points[gaps.argmin()]) * np.exp(target.offsets(shapes[i]))
                parts[i] = shapes[i].with_values(values.tolist())
    unpolished = np.setdiff1d(np.arange(len(shapes)), near, assume_unique=True)
    errors[unpolished] = np.maximum(errors[unpolished], 2 * request.tol)
    return list(zip(errors.tolist(), parts, shapes, strict=True))


def _finished(hits: list[Candidate], z: RationalFunction, request: Request) -> list[Verified]:
    """Verify the hits, which come best first, and make their values exact where they are rational."""
    found: dict[Part, Verified] = {}
    for hit in hits:
        shape = canonical(hit.part)
        if shape in found or not (verified := verify(hit, z, request.tol)):
            continue
        if verified.error < 1e-12 and (part := exactify(hit.part, z)):
            verified = verify(hit._replace(part=part), z, request.tol) or verified
        found[shape] = verified
        if not request.every:
            rational = all(isinstance(e.value, Fraction) for e in verified.network.elements)
            if rational or verified.error >= 1e-12 or len(found) == _MOST_VERIFIED:
                break
    return ranked(found.values())
