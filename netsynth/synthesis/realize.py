"""realize(): from a function to the smallest network that can be found for it."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Any, NoReturn

from netsynth.errors import ImpossibleError, InputError, NotFoundError, NotPositiveRealError, excerpt, warn
from netsynth.network.network import Network
from netsynth.numerics.progress import Progress
from netsynth.rational.coerce import as_impedance
from netsynth.rational.compare import ROUND_OFF, tolerance
from netsynth.rational.function import RationalFunction
from netsynth.rational.positive_real import Verdict, positive_real
from netsynth.synthesis import nearby, strategy
from netsynth.synthesis.candidate import Request, Verified, verify
from netsynth.synthesis.classical import methods as classical
from netsynth.synthesis.classical.ladders import FORMS
from netsynth.synthesis.proofs.counts import fewest
from netsynth.synthesis.realization import Realization, as_electrical, described, in_place_of
from netsynth.topology.catalogue import MAX_SIZE

METHODS = ("auto", "paper", "search", "preamble", *FORMS, "bott-duffin", "pantell")
MAX_DEGREE = 60
_DEFAULT_SEARCH = 6


def realize(
    z: Any,
    denominator: Any = None,
    *,
    admittance: bool = False,
    tol: float | None = None,
    max_elements: int | None = None,
    method: str | None = None,
    series_parallel: bool = False,
    electrical: bool = False,
    progress: Progress | None = None,
) -> Realization:
    """The smallest damper-spring-inerter network that can be found for an impedance Z(s).

    `z` is typed text, a SymPy, Lcapy, SciPy or python-control object, a RationalFunction or a Network;
    or the numerator's coefficients, highest power first, with `denominator` the other's.
    `admittance` says that the function is 1/Z. `tol` bounds the error: by default 1e-3 if any
    coefficient is a decimal or a float, and round-off otherwise. `max_elements` is a hard limit; with
    none, up to six elements are searched and Bott-Duffin synthesis does the rest. `method` picks one
    method. `series_parallel` rules out bridges, and `electrical` gives resistors, inductors and
    capacitors. `progress(what, done, total)` is called during long searches.

    Raises InputError, NotPositiveRealError, ImpossibleError (proved) or NotFoundError (not proved).

    >>> r = realize([16, 8, 13, 2], [8, 13, 2, 1])
    >>> r.configuration, r.error, r.minimal
    ('N11', 0.0, True)
    """
    request = Request(series_parallel=series_parallel, progress=progress)
    return _realize(z, denominator, admittance, tol, max_elements, method, electrical, request)[0]


def realize_all(
    z: Any,
    denominator: Any = None,
    *,
    admittance: bool = False,
    tol: float | None = None,
    max_elements: int | None = None,
    method: str | None = None,
    series_parallel: bool = False,
    electrical: bool = False,
    progress: Progress | None = None,
) -> list[Realization]:
    """Like `realize`, but every network of the smallest size that is found to fit, best first."""
    request = Request(series_parallel=series_parallel, every=True, progress=progress)
    return _realize(z, denominator, admittance, tol, max_elements, method, electrical, request)


def _realize(
    given: Any,
    denominator: Any,
    admittance: bool,
    tol: float | None,
    limit: int | None,
    method: str | None,
    electrical: bool,
    request: Request,
) -> list[Realization]:
    source = given if isinstance(given, Network) else None
    typed = as_impedance(source.impedance() if source else given, denominator, admittance)
    z, rounded = typed.function, typed.rounded
    method = _method_name(method)
    if limit is not None and (not hasattr(limit, "__index__") or limit < 1):
        raise InputError(f"max_elements must be a whole number of at least 1, not {limit!r}")
    if method == "pantell" and request.series_parallel:
        raise InputError("Pantell's networks are bridges; for a series-parallel one use the method bott-duffin")
    if z.degree > MAX_DEGREE:
        raise InputError(f"the function has degree {z.degree}, and synthesis stops at {MAX_DEGREE}")
    request = replace(request, tol=tolerance(tol, rounded), largest=min(limit or _DEFAULT_SEARCH, MAX_SIZE))
    verdict = positive_real(z)
    if not verdict and not nearby.may_be_passive(z, request.tol):
        z = nearby.without_noise(z) if rounded else z
        if not nearby.may_be_passive(z, request.tol):
            _not_passive(verdict)
        warn("coefficients that are mere round-off made the function active, and are taken as zero")
        verdict = positive_real(z)
    found = _by_method(z, method, request)
    if not found or (limit and found[0].size > limit):
        _fail(z, verdict, method, limit, found, request)
    results = [described(v, z, verdict, method, request) for v in (found if request.every else found[:1])]
    if electrical or (source and not source.mechanical):
        results = [as_electrical(r, v.candidate.part) for r, v in zip(results, found, strict=False)]
    if source:
        results = [in_place_of(source, r) for r in results]
    for note in results[0].notes[1:]:
        warn(note)
    return results


def _method_name(method: str | None) -> str:
    """The method's own name, from any usual spelling such as "Foster II" or "bott_duffin"."""
    key = re.sub(r"[-_ ]", "", str(method or "auto").lower())
    key = re.sub(r"i+$", lambda roman: str(len(roman[0])), key)
    for name in METHODS:
        if key == name.replace("-", ""):
            return name
    raise InputError(f"{excerpt(method)} is not a method; they are {', '.join(METHODS)}")


def _by_method(z: RationalFunction, method: str, request: Request) -> list[Verified]:
    if method == "auto":
        return strategy.smallest(z, request)
    if method == "search":
        return strategy.smallest(z, request, strategy.by_search)
    if method == "paper":
        found = strategy.smallest(z, replace(request, largest=5)) if z.degree == 3 else []
        return [v for v in found if v.size <= 5]
    source = strategy.passive(z, request)
    if source is None:
        return []
    if method in FORMS:
        candidate = classical.canonical_form(source, method)
    else:
        bridges = method != "bott-duffin" and not request.series_parallel
        largest = 0 if method == "preamble" else request.largest
        candidate = classical.reduced(source, replace(request, series_parallel=not bridges, largest=largest))
        if method == "preamble" and candidate.method != method:
            raise ImpossibleError("the Foster preamble leaves a minimum function; use the method bott-duffin")
    verified = verify(candidate._replace(method=method), z, request.tol)
    return [verified] if verified else []


def _not_passive(verdict: Verdict, more: str = "") -> NoReturn:
    raise NotPositiveRealError(f"not positive-real, so no passive network has it: {verdict.reason}{more}", verdict)


def _fail(
    z: RationalFunction, verdict: Verdict, method: str, limit: int | None, found: list[Verified], request: Request
) -> NoReturn:
    if not verdict and not found and not strategy.passive(z, request):
        more = ". None was found within tol either; if rounding is the cause, give more digits or the factors"
        _not_passive(verdict, more * (request.tol > ROUND_OFF))
    if method == "paper":
        if z.degree != 3:
            raise InputError(f"the method paper is for bicubics, and this function has degree {z.degree}")
        limit = min(limit or 5, 5)
    elif method == "search":
        limit = request.largest
    if limit is None:
        raise NotFoundError(
            f"no network came within tol = {request.tol:g}: its values would be irrational, or outside "
            "1e-150 to 1e150; raise tol or rescale the function"
        )
    wanted = f"{'series-parallel ' * request.series_parallel}network of at most {limit} element{'s' * (limit > 1)}"
    advice = "; raise the limit or leave it out" if found else ""
    least, why = fewest(z, request.tol, limit + 1, request.series_parallel)
    if least > limit:
        raise ImpossibleError(f"proved: no {wanted} has this impedance, since {why}{advice}")
    by = "" if method == "auto" else f" by the method {method}"
    raise NotFoundError(f"not found{by}: no {wanted} came within tol = {request.tol:g}, though one may exist{advice}")
