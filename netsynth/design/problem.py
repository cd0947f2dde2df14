"""A design problem, and the cost of a finished network in it."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np
from flint import fmpq, fmpq_mat

from netsynth.errors import InputError, excerpt
from netsynth.network.analogy import convert
from netsynth.network.element import GROUND, as_names, as_positive
from netsynth.network.equations import port_experiment
from netsynth.network.network import Network
from netsynth.rational.compare import corner_frequencies
from netsynth.rational.function import RationalFunction, polynomials
from netsynth.rational.numbers import log
from netsynth.rational.polynomial import is_hurwitz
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
        """The cost with this network, from the whole system's own equations. It shares no code with the search.

        The H2 norm comes from the Lyapunov equation (Wang and Chen 2021, Lemma 18), and the
        H-infinity norm from a sweep refined at every peak. It is infinite if the system does not settle.
        """
        norm = _h2 if self.norm == "h2" else _h_infinity
        return sum(w * norm(h) for w, h in zip(self.weights, transfer_functions(self.install(network)), strict=True))


def _h2(h: RationalFunction) -> float:
    """From the Lyapunov equation of the companion form, solved exactly: doubles fail on a stiff system.

    The states are derivatives of one signal, so the Gramian holds only their n variances, with signs.
    """
    a, d = polynomials(h)
    if not h or a.degree() >= d.degree() or not is_hurwitz(d):
        return math.inf if h else 0.0
    n = d.degree()
    terms = [(i, j, (i + j) // 2, (-1) ** (abs(i - j) // 2)) for j in range(n) for i in range(j % 2, n + 1, 2)]
    equations = fmpq_mat(n, n)
    for i, j, k, sign in terms:
        equations[j, k] = sign * d[i]
    variances = equations.solve(fmpq_mat(n, 1, [0] * (n - 1) + [fmpq(1, 2)]))
    return math.exp(log(sum(sign * a[i] * a[j] * variances[k, 0] for i, j, k, sign in terms)) / 2)


def _h_infinity(h: RationalFunction) -> float:
    from scipy.optimize import minimize_scalar

    a, d = polynomials(h)
    if a.degree() > d.degree() or not is_hurwitz(d):
        return math.inf
    corners = corner_frequencies(h)
    near_poles = [abs(p.imag) + k * p.real for p in h.poles() for k in np.linspace(-3, 3, 13)]
    omegas = np.unique(np.abs([0, *np.geomspace(corners[0] / 1e4, corners[-1] * 1e4, 2000), *near_poles]))
    gains = abs(h(1j * omegas))
    peaks = 1 + np.flatnonzero(
        (gains[1:-1] > gains[:-2]) & (gains[1:-1] >= gains[2:]) & (gains[1:-1] > gains.max() / 2)
    )
    refined = (
        minimize_scalar(lambda x, i=i: -abs(h(1j * np.interp(x, (-1, 0, 1), omegas[i - 1 : i + 2]))), bounds=(-1, 1))
        for i in peaks[np.argsort(-gains[peaks])[:30]]
    )
    return float(max([gains.max(), *(-result.fun for result in refined)]))
