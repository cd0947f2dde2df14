"""The result of synthesis."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace

from netsynth.network.network import Network
from netsynth.rational.compare import ROUND_OFF, response_gap
from netsynth.rational.function import RationalFunction
from netsynth.rational.positive_real import Verdict
from netsynth.synthesis.bicubic import theorems
from netsynth.synthesis.candidate import Request, Verified
from netsynth.synthesis.proofs.counts import fewest
from netsynth.topology.maps import part_twin
from netsynth.topology.part import Part, assemble


@dataclass(frozen=True)
class Realization:
    """A network whose own impedance has been compared with `target`, and found within `tol` of it.

    `error` is that comparison's figure. `configuration` is the paper's name for the network, or None.
    `structure` writes it with + for series and | for parallel. `minimal` is true only if it is proved
    that no network with fewer elements will do; `why` gives the proof, or says how far the search went.
    `notes` hold what there is to know about an approximation.
    """

    network: Network
    configuration: str | None
    method: str
    error: float
    minimal: bool
    structure: str
    why: str
    target: RationalFunction = field(repr=False)
    tol: float
    notes: tuple[str, ...] = ()

    def _repr_svg_(self) -> str | None:
        return self.network._repr_svg_()


def described(found: Verified, z: RationalFunction, verdict: Verdict, method: str, request: Request) -> Realization:
    """A verified network, with what is proved of it and what there is to say of it."""
    own = found.network.impedance()
    least, why = fewest(own if own.degree < z.degree else z, request.tol, found.size)
    if least < found.size and least > 1:
        searched = min(request.largest, found.size - 1) if method in ("auto", "search", "paper") else 0
        why = f"at least {least} are needed" + (f", and a search up to {searched} found none" * (searched >= least))
    notes = []
    if found.error > ROUND_OFF or not verdict:
        gap, frequency = response_gap(z, own)
        notes.append(
            f"This is an approximation: the coefficients agree to {found.error:.1e}, the response to {gap:.1e}."
        )
        if not verdict:
            notes.append(
                f"As given, the function is not positive-real: {verdict.reason}. "
                "This is the nearest passive network found of its size."
            )
        if gap > 30 * found.error:
            notes.append(
                f"Near {frequency:.6g} Hz the response strays by {gap:.1e}, far more than the error of "
                f"{found.error:.1e}: give the coefficients more digits if that frequency matters."
            )
    part, how, configuration = found.candidate
    if configuration is None and found.size <= 5 and part.series_parallel and theorems.meets_theorem_1(own):
        configuration = theorems.THEOREM_1
    how = "paper" if configuration and method in ("auto", "paper") else how
    minimal = least >= found.size
    return Realization(
        found.network, configuration, how, found.error, minimal, str(part), why, z, request.tol, tuple(notes)
    )


def as_electrical(result: Realization, part: Part) -> Realization:
    """The result as resistors, inductors and capacitors."""
    part = part_twin(part)
    return replace(result, network=assemble(part), structure=str(part))


def in_place_of(source: Network, result: Realization) -> Realization:
    """The result under the source's name and port."""
    network, port = result.network, source.port or ()
    taken = "x" if any(re.fullmatch("x[0-9]+", node) for node in port) else ""
    names = {node: taken + node for node in network.nodes} | dict(zip(network.port or (), port, strict=True))
    elements = tuple(replace(e, nodes=tuple(names[node] for node in e.nodes)) for e in network.elements)
    return replace(result, network=Network(elements, port, source.name, scale=source.scale))
