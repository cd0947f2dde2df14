"""A network as arrays, and its modified nodal equations as sparse matrices."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from netsynth.errors import InputError, excerpt
from netsynth.network.coupling import inductance_blocks
from netsynth.network.drive import QUANTITIES, Drive, Output
from netsynth.network.element import GROUND, KINDS
from netsynth.network.equations import Probe, probe
from netsynth.network.network import Network
from netsynth.network.table import Table
from netsynth.rational.numbers import to_float

Floats: TypeAlias = NDArray[np.float64]
Complexes: TypeAlias = NDArray[np.complex128]
Indices: TypeAlias = NDArray[np.intp]
Sparse: TypeAlias = Any


@dataclass(frozen=True)
class Arrays:
    """Element i joins nodes ends[i], with admittance weight[i] * s^power[i] unless it is coupled.

    Node number 0 stands for every reference: node 0 itself, and one node of each floating part.
    """

    count: int
    ends: Indices
    power: Indices
    weight: Floats
    coupled: Indices  # elements, in the order of `inductance`
    inductance: Floats
    number: Callable[[str], int]  # of a node
    home: Callable[[str], str]  # the reference of a node

    @classmethod
    def of(cls, network: Network, drive: Drive) -> Arrays:
        """The arrays, with the references that network.equations.references chooses."""
        table = Table.of(network.elements)
        names = [GROUND, drive.nodes[1], drive.nodes[0], *table.ends]
        index: dict[str, int] = {}  # where each node is first named; the other places stand for no node
        places = np.fromiter(map(index.setdefault, names, range(len(names))), np.intp, len(names))
        (minus, plus), ends = places[1:3], places[3:].reshape(-1, 2)
        ties = ends if QUANTITIES[drive.quantity].through else np.vstack([ends, [[plus, minus]]])
        graph = sparse.coo_array((np.ones(len(ties)), ties.T), shape=(len(names), len(names)))
        labels = connected_components(graph, directed=False)[1]
        if labels[plus] != labels[minus]:
            raise InputError(f"no path of elements joins {excerpt(names[plus])} and {excerpt(names[minus])}")
        references = np.unique(labels, return_index=True)[1]
        free = np.ones(len(names), dtype=bool)
        free[references] = False
        numbers = np.cumsum(free) * free
        codes = {name: i for i, name in enumerate(KINDS)}
        kinds = np.fromiter(map(codes.__getitem__, table.kinds), np.intp)
        power, inverse = np.array([(kind.power, kind.inverse) for kind in KINDS.values()])[kinds].T
        values = np.array(table.floats)
        blocks = inductance_blocks(network)
        place = {name: i for i, name in enumerate(table.names)} if blocks else {}
        matrices = [sparse.coo_array([[to_float(x) for x in row] for row in block.matrix]) for block in blocks]
        return cls(
            int(free.sum()) + 1,
            numbers[ends],
            power,
            np.where(inverse, 1 / values, values),
            np.array([place[e.name] for block in blocks for e in block.inductors], dtype=np.intp),
            sparse.block_diag(matrices).toarray() if blocks else np.zeros((0, 0)),
            lambda node: int(numbers[index[node]]),
            lambda node: names[references[labels[index[node]]]],
        )

    @property
    def plain(self) -> NDArray[np.bool_]:
        """Which elements are not coupled."""
        plain = np.ones(len(self.ends), dtype=bool)
        plain[self.coupled] = False
        return plain

    def across(self, nodes: tuple[str, ...]) -> Sparse:
        """The row that takes the nodes' motions to the first one's less the second's."""
        return incidence(np.array([[self.number(node) for node in nodes]]), self.count)

    def probes(self, network: Network, outputs: Sequence[Output]) -> list[tuple[Probe, int | None]]:
        """Where each output is read, and for a force the number of its element."""
        names = Table.of(network.elements).names
        found = (probe(network, output, self.home) for output in outputs)
        return [(p, names.index(p.through.name) if p.through else None) for p in found]

    def laplacian(self, power: int) -> Sparse:
        """The mass (power 1), damping (0) or stiffness (-1) matrix of the elements that are not coupled."""
        chosen = self.plain & (self.power == power)
        rows = incidence(self.ends[chosen], self.count)
        return rows.T @ sparse.diags_array(self.weight[chosen]) @ rows


def incidence(ends: Indices, count: int) -> Sparse:
    """A row for each pair of nodes, +1 at the first and -1 at the second, with no column for the reference."""
    rows = np.repeat(np.arange(len(ends)), 2)
    signs = np.tile([1.0, -1.0], len(ends))
    return sparse.csr_array((signs, (rows, ends.ravel())), shape=(len(ends), count))[:, 1:]
