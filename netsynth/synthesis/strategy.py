"""The order in which the methods are tried to find the smallest network."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import TypeAlias

from netsynth.errors import InputError
from netsynth.rational.compare import ROUND_OFF, response_gap
from netsynth.rational.function import RationalFunction, polynomials
from netsynth.rational.positive_real import positive_real
from netsynth.synthesis import nearby, resonances
from netsynth.synthesis.bicubic import theorems
from netsynth.synthesis.candidate import Candidate, Request, Verified, ranked, verify
from netsynth.synthesis.classical import methods as classical
from netsynth.synthesis.search.methods import refine, search
from netsynth.synthesis.search.patterns import needs
from netsynth.topology.catalogue import MAX_SIZE, canonical

# Finds networks for a function as it stands. The flag says that another has been found, so that none is needed.
Solver: TypeAlias = Callable[[RationalFunction, Request, bool], list[Verified]]


def smallest(z: RationalFunction, request: Request, solve: Solver | None = None) -> list[Verified]:
    """The networks with the fewest elements within the tolerance, best first: by every method, or by `solve`."""
    solve = solve or _by_every_method
    found: list[Verified] = []
    for simpler in nearby.cancellations(z, request.tol):
        if not found and _plain(simpler) and nearby.may_be_passive(simpler, request.tol):
            candidates = [v.candidate for v in solve(simpler, request, False)]
            near = _verified(candidates, z, request) + (refine(candidates, z, request) if _plain(z) else [])
            found = [v for v in near if response_gap(z, v.network.impedance())[0] <= max(20 * request.tol, 1e-7)]
    fewest = min((v.size for v in found), default=None)
    if _plain(z) and (fewest is None or fewest > z.degree):
        found += solve(z, replace(request, largest=min(request.largest, fewest or MAX_SIZE)), bool(found))
    return distinct(found)


def by_search(z: RationalFunction, request: Request, optional: bool) -> list[Verified]:
    """The Solver that uses the catalogue alone."""
    return _catalogued(z, request, range(1, request.largest + 1))


def five_element(z: RationalFunction, request: Request) -> list[Verified]:
    """Theorems 2 and 3: exactly if their conditions hold, and otherwise fitted from their closed forms."""
    bicubic = theorems.as_bicubic(z)
    if bicubic is None:
        return []
    found = []
    for candidate in theorems.solutions(z, bicubic, request.series_parallel):
        found += _verified([candidate], z, request)
        if found and not found[-1].error and not request.every:
            break
    if not found or (request.every and request.tol > ROUND_OFF):
        rough = theorems.as_bicubic(z, bits=80) or bicubic
        found += refine(list(theorems.estimates(rough, request.series_parallel)), z, request)
    return distinct([_upright(v, z, request) for v in found])


def _catalogued(z: RationalFunction, request: Request, sizes: range) -> list[Verified]:
    """The smallest networks of these sizes that the catalogue search finds."""
    conditions = needs(z, request.tol)
    for size in sizes:
        if found := search(z, conditions, size, request):
            return [_named(v, z, request) for v in found]
    return []


def passive(z: RationalFunction, request: Request) -> RationalFunction | None:
    """z itself if it is positive-real, and otherwise one within tol that is: the simplest, else the nearest."""
    if positive_real(z):
        return z
    return (resonances.restored(z, request.tol) or nearby.nearest_passive(z, request.tol)) if _plain(z) else None


def distinct(found: list[Verified]) -> list[Verified]:
    """The smallest networks, best first, with each shape once."""
    if len(found) < 2:
        return found
    best: dict[object, Verified] = {}
    for v in ranked(found):
        best.setdefault(canonical(v.candidate.part), v)
    return list(best.values())


def _by_every_method(z: RationalFunction, request: Request, optional: bool) -> list[Verified]:
    """The paper's closed forms, the exact reductions, and the search for anything smaller than they give."""
    found = five_element(z, request)
    if found and not request.every and (found[0].error <= ROUND_OFF or not theorems.near_theorem_1(z, request.tol)):
        return found
    source = None if found or (optional and z.degree > request.largest) else passive(z, request)
    if not found and (request.tol > ROUND_OFF or (nearby.is_long(z) and z.degree > 3)):
        found = ranked(classical.reduced_roughly(z, request))
    # Small networks are cheap to search, so the costly sizes wait until those have failed at every level.
    for first, last in ((1, 5), (6, MAX_SIZE)):
        if first > 1 and (first > request.largest or (found and found[0].size < first)):
            break
        stage = replace(request, largest=min(last, request.largest))
        if source:
            inner = replace(stage, largest=min(stage.largest, 4)) if last < request.largest else stage
            try:
                found += _verified([classical.reduced(source, inner)], z, request)
            except InputError:  # past the degree limit of Bott-Duffin synthesis
                if not found:
                    raise
        found = [_named(v, z, request) for v in ranked(found)]
        # A network of the same size is worth looking for only to list it, or to improve on inexact values.
        same_too = bool(found) and (request.every or found[0].error > 0)
        largest = min(stage.largest, found[0].size - (not same_too)) if found else stage.largest
        found = distinct(found + _catalogued(z, request, range(first, largest + 1)))
    return found


def _plain(z: RationalFunction) -> bool:
    """Whether no coefficient is negative, as none of a network's is."""
    return all(c >= 0 for p in polynomials(z) for c in p.coeffs())


def _verified(candidates: list[Candidate], z: RationalFunction, request: Request) -> list[Verified]:
    return [v for candidate in candidates if (v := verify(candidate, z, request.tol))]


def _named(found: Verified, z: RationalFunction, request: Request) -> Verified:
    """A five-element bicubic that another method found, laid out and named as in the paper."""
    candidate = theorems.named(found.candidate) if found.size == 5 and z.degree == 3 else None
    return _upright((candidate and verify(candidate, z, request.tol)) or found, z, request)


def _upright(found: Verified, z: RationalFunction, request: Request) -> Verified:
    """N11 is its own mirror image. Turn it as the paper's examples do, with b1 and then k1 the smaller."""
    if found.candidate.configuration != "N11":
        return found
    k1, b2, c1, b1, k2 = (leaf.value for leaf in found.candidate.part.leaves())
    if (b1, k1) <= (b2, k2):
        return found
    mirrored = found.candidate.part.with_values([k2, b1, c1, b2, k1])
    return verify(found.candidate._replace(part=mirrored), z, request.tol) or found
