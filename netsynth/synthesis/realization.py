"""The result of synthesis."""

from __future__ import annotations

from dataclasses import dataclass, field

from netsynth.network.network import Network
from netsynth.rational.function import RationalFunction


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
