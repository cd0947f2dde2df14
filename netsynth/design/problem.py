"""A design problem, and the cost of a finished network in it."""

from __future__ import annotations

from dataclasses import dataclass, replace

from netsynth.design import exact_norms
from netsynth.errors import InputError, excerpt
from netsynth.network.analogy import convert
from netsynth.network.element import GROUND, as_names, as_positive
from netsynth.network.equations import port_experiment
from netsynth.network.laws import branches
from netsynth.network.network import Network
from netsynth.network.waveforms import Constant
from netsynth.rational.function import RationalFunction
from netsynth.simulation.experiment import drive_of
from netsynth.simulation.frequency import transfer_functions

NORMS = ("h2", "hinf")


@dataclass(frozen=True)
class Problem:
    """Put a network between two nodes of a host, so that the host's outputs respond least to its drive.

    The cost is the sum, over the host's outputs, of a weight times the norm of the transfer function from the drive.
    So the drive's waveform, steady loads and initial values play no part in it.

    Parameters
    ----------
    host : Network
        The system without the network, with one drive and at least one output. Any further sources must be constant.
    between : pair of str
        The two nodes where the network goes.
    norm : {"h2", "hinf"}
        H2 is the RMS output under white noise of unit intensity, in the output's unit over the drive's, per root
        second. H-infinity is the greatest gain at any frequency, in the output's unit over the drive's.
    weights : sequence of float
        A positive factor for each output; by default ones.

    Raises
    ------
    InputError
        If the host lacks a drive or an output, or has several drives, or if the nodes or the weights do not fit it.

    Examples
    --------
    A damper for a mass on a spring:

    >>> import netsynth
    >>> from netsynth import Drive, Element, Network, Output
    >>> parts = [Element("m", "mass", ["x"], 1), Element("k", "spring", ["x", "0"], 4)]
    >>> host = Network(parts, drive=Drive("force", ["x", "0"]), outputs=[Output("velocity", "x")])
    >>> problem = netsynth.Problem(host, between=["x", "0"], norm="hinf")
    >>> round(problem.cost(Network([Element("c", "damper", ["a", "b"], 0.1)], ["a", "b"])), 9)
    10.0
    """

    host: Network
    between: tuple[str, ...]
    norm: str = "h2"
    weights: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        if self.norm not in NORMS:
            raise InputError(f"the norm is h2 or hinf, not {excerpt(self.norm)}")
        if not self.host.drives or not self.host.outputs:
            raise InputError(
                "the host needs a drive and an output; give them in its file, or with --drive and --measure"
            )
        drive = drive_of(self.host)
        if rivals := [d for d in self.host.drives if d is not drive and (d.ac or not isinstance(d.waveform, Constant))]:
            raise InputError(
                f"a cost is for one drive, and the host has a further one between {' and '.join(rivals[0].nodes)}; "
                "choose the one with --drive, or take the others out of the host's sources"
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
        """The whole system: the host with the network in its place, ready to simulate or to save.

        Parameters
        ----------
        network : Network
            A two-terminal network, mechanical or electrical. Its port goes on `between`, and any drives of its own
            are left out.

        Returns
        -------
        Network
            The host, followed by the network's elements. If any of their names or nodes clash, all get a prefix.

        Raises
        ------
        InputError
            If the network has no port, or has coupled inductors.
        """
        network = network.without_drives()
        if network.mechanical != self.host.mechanical:
            network = convert(network)
        if branches(network):
            raise InputError("a network with coupled inductors cannot be installed")
        port = port_experiment(network)[0].nodes
        host = self.host
        taken = {*host.nodes, *(e.name for e in host.elements), *(k.name for k in host.couplings)}
        taken |= {drive.name for drive in host.drives if drive.name}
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
        return replace(host, elements=(*host.elements, *added))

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
        return sum(w * norm(h) for w, h in zip(self.weights, responses(self, network), strict=True))


def responses(problem: Problem, network: Network) -> list[RationalFunction]:
    """Each output over the drive, exactly, with the network installed."""
    return transfer_functions(problem.install(network), drive=drive_of(problem.host))
