"""A design problem, and the cost of a finished network in it."""

from __future__ import annotations

from dataclasses import dataclass, replace

from netsynth.design import exact_norms
from netsynth.errors import InputError, excerpt
from netsynth.network.analogy import convert
from netsynth.network.element import GROUND, as_names, as_positive
from netsynth.network.equations import port_experiment
from netsynth.network.network import Network
from netsynth.simulation.experiment import as_system
from netsynth.simulation.frequency import transfer_functions

NORMS = ("h2", "hinf")


@dataclass(frozen=True)
class Problem:
    """Put a network `between` two nodes of `host` so that the host's outputs respond least to its drive.

    The cost is the sum, over the host's outputs, of its weight times the norm ("h2" or "hinf") of the
    transfer function from the drive. `weights` defaults to ones.
    """

    host: Network
    between: tuple[str, ...]
    norm: str = "h2"
    weights: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        if self.norm not in NORMS:
            raise InputError(f"the norm is h2 or hinf, not {excerpt(self.norm)}")
        if self.host.drive is None or not self.host.outputs:
            raise InputError(
                "the host needs a drive and an output; give them in its file, or with --drive and --measure"
            )
        between = as_names(self.between, 2, "the nodes where the network goes")
        if between[0] == between[1] or not set(between) <= {GROUND, *self.host.nodes}:
            raise InputError(
                f"the network goes between two different nodes of the host: {', '.join(self.host.nodes[:20])}"
            )
        weights = tuple(float(as_positive(w, "a weight")) for w in self.weights) or (1.0,) * len(self.host.outputs)
        if len(weights) != len(self.host.outputs):
            raise InputError(f"there are {len(weights)} weights for {len(self.host.outputs)} outputs")
        object.__setattr__(self, "between", between)
        object.__setattr__(self, "weights", weights)

    def install(self, network: Network) -> Network:
        """The whole system: the host with the network's port on `between`. Names that clash get a prefix."""
        if network.mechanical != self.host.mechanical:
            network = convert(network)
        if network.couplings:
            raise InputError("a network with coupled inductors cannot be installed")
        port = port_experiment(network)[0].nodes
        taken = {*self.host.nodes, *(e.name for e in self.host.elements), *(k.name for k in self.host.couplings)}
        names = [*(node for node in network.nodes if node not in (GROUND, *port)), *(e.name for e in network.elements)]
        prefix = ""
        while any(prefix + name in taken for name in names):
            prefix += "n_"
        nodes = (
            {node: prefix + node for node in network.nodes}
            | {GROUND: GROUND}
            | dict(zip(port, self.between, strict=True))
        )
        added = (replace(e, name=prefix + e.name, nodes=tuple(nodes[n] for n in e.nodes)) for e in network.elements)
        return replace(as_system(self.host), elements=(*self.host.elements, *added))

    def cost(self, network: Network) -> float:
        """The cost with this network, from the whole system's exact equations.

        Each norm is good to ten digits: it is found by one route and confirmed by another, and neither rounds
        without a bound.

        Parameters
        ----------
        network : Network
            A two-terminal network, mechanical or electrical.

        Returns
        -------
        float
            The weighted sum of the norms. It is infinite if an output does not settle, or, for H2, does not fall off
            at high frequencies.

        Raises
        ------
        InputError
            If the network cannot be installed, the system is too large for exact equations, or the routes disagree.
        """
        norm = exact_norms.h2 if self.norm == "h2" else exact_norms.h_infinity
        return sum(w * norm(h) for w, h in zip(self.weights, transfer_functions(self.install(network)), strict=True))
