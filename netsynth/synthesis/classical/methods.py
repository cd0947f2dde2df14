"""The classical methods, from a function to a verified network."""

from __future__ import annotations

from dataclasses import replace

from netsynth.rational.compare import ROUND_OFF
from netsynth.rational.function import RationalFunction, polynomials, ratio
from netsynth.rational.numbers import Value, exact
from netsynth.synthesis.candidate import Candidate, Request, Verified, settle, values_of, verify
from netsynth.synthesis.classical.ladders import ladder
from netsynth.synthesis.classical.preamble import Pair, Preamble
from netsynth.synthesis.classical.reduction import Plan, Reduction
from netsynth.synthesis.search.methods import refine, search
from netsynth.synthesis.search.patterns import needs
from netsynth.topology.part import BRIDGE, SERIES, Part


def canonical_form(z: RationalFunction, form: str) -> Candidate:
    """One of Foster's or Cauer's forms."""
    steps = Preamble.exact_for(z)
    return Candidate(_settled(ladder(z, form, steps), z, steps), form)


def reduced(z: RationalFunction, request: Request) -> Candidate:
    """The Foster preamble and Bott-Duffin cycles on a positive-real z, with subnetworks shrunk by the search."""
    steps = Preamble.exact_for(z)
    plan = Reduction(steps, pantell=not request.series_parallel).plan(Pair(*polynomials(z)))
    inner = replace(request, tol=1e-14, every=False, largest=min(request.largest, 6))
    plain, shrunk = plan.part(), plan.part(lambda function, part: _shrink(function, part, inner))
    method = _method(plan, request)
    if shrunk.size < plain.size and (method == "preamble" or shrunk.size <= request.largest):
        method = "search"
    part = _settled(shrunk, z, steps)
    dampers = [leaf.value for leaf in part.leaves() if leaf.op == "damper"] or [1]
    return Candidate(_stiffest_last(part) if max(dampers) > 1e10 * min(dampers) else part, method)


def reduced_roughly(z: RationalFunction, request: Request) -> list[Verified]:
    """Networks for a rounded z, taking as zero what all but cancels.

    Rounding moves a pole off the axis, or a minimum off zero. The exact steps would spend elements
    on that; here they pass over it, and the values are then fitted to z.
    """
    found: list[Verified] = []
    for snap in sorted({min(0.2, request.tol * factor) for factor in (0.3, 5, 30, 200)}):
        steps = Preamble(200, exact(snap))
        try:
            plan = Reduction(steps, pantell=not request.series_parallel).plan(Pair(*polynomials(z)))
            part = _settled(plan.part(), z, steps)
        except (ArithmeticError, IndexError, RecursionError, ValueError):  # z is not that kind of function
            continue
        if all(plan.size < v.size for v in found) and all(0 < leaf.value < 1e150 for leaf in part.leaves()):
            candidate = Candidate(part, _method(plan, request))
            verified = verify(candidate, z, request.tol)
            fitted = [] if verified and verified.error <= ROUND_OFF else refine([candidate], z, request)
            found += fitted or ([verified] if verified else [])
    return found


def _stiffest_last(part: Part) -> Part:
    """The same network with its stiffest damper at the second terminal, where that can be arranged.

    Simulators lose digits on a tiny resistance unless one of its nodes is ground.
    """

    def stiffest(inner: Part) -> Value:
        return max((leaf.value for leaf in inner.leaves() if leaf.op == "damper"), default=0)

    parts = tuple(map(_stiffest_last, part.parts))
    if part.links == BRIDGE and max(map(stiffest, parts[:2])) > max(map(stiffest, parts[3:])):
        return part._replace(parts=parts[::-1])
    return part._replace(parts=tuple(sorted(parts, key=stiffest)) if part.op == SERIES else parts)


def _method(plan: Plan, request: Request) -> str:
    if not any(stage.cycle for stage in plan.stages):
        return "preamble"
    return "bott-duffin" if request.series_parallel else "pantell"


def _settled(part: Part, z: RationalFunction, steps: Preamble) -> Part:
    return settle(part, [leaf.value for leaf in part.leaves()], z, steps.bits // 2)


def _shrink(function: Pair, part: Part, request: Request) -> Part:
    if function.degree >= min(part.size - 1, request.largest):
        return part
    z = ratio(*function)
    conditions = needs(z, ROUND_OFF)
    for size in range(1, min(part.size, request.largest + 1)):
        if found := search(z, conditions, size, request):
            smaller = found[0].candidate.part
            return smaller.with_values(values_of(smaller))
    return part
