"""The equations of every part of a network, stated once. The exact, sparse and transient solvers assemble from these.

The unknowns are the nodes' velocities v (voltages), and at each node the forces (currents) sum to zero. A part
takes one of two forms, as in modified nodal analysis:

- An admittance between two nodes: force = weight * s^power * (v[first] - v[second]). Its row of KINDS says which.
- A Branch, for whatever has no admittance. Its force f is one more unknown, with one more equation::

      sum(gain * (v[first] - v[second]) for each tap) = s * sum(compliance[other] * f[other]) + imposed

  and gain * f passes through each tap from its first node to its second. The same gains on both sides conserve
  power. A coupled inductor is one tap with its row of the inductance matrix, and a drive of motion is one tap with
  no compliance. Several taps with no compliance are a rigid linkage.

C.-W. Ho, A. E. Ruehli and P. A. Brennan, "The modified nodal approach to network analysis", IEEE Transactions on
Circuits and Systems 22(6), 1975.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from netsynth.errors import InputError, excerpt
from netsynth.network.coupling import inductance_blocks
from netsynth.network.drive import QUANTITIES, Drive, Output
from netsynth.network.element import GROUND
from netsynth.network.graph import components
from netsynth.rational.numbers import Exact, Value

if TYPE_CHECKING:
    from netsynth.network.network import Network

Carrier: TypeAlias = str | int  # what carries a force: a part by its name, or a drive by its place among the drives

NO_SOLUTION = (
    "the equations have no single solution: imposed voltages or motions, or perfectly coupled inductors, form a loop"
)


class Tap(NamedTuple):
    """Two nodes, and the gain with which something acts between them."""

    nodes: Sequence[str]
    gain: Value = 1


class Branch(NamedTuple):
    """A force that is an unknown, and its equation; see above. An element that has one has no admittance."""

    taps: tuple[Tap, ...]
    compliance: Mapping[Carrier, Exact]


def branches(network: Network, drives: Sequence[Drive] = ()) -> dict[Carrier, Branch]:
    """Every branch of a network under these drives. Raises InputError for parts that are not passive."""
    found: dict[Carrier, Branch] = {}
    for block in inductance_blocks(network):
        names = [inductor.name for inductor in block.inductors]
        for inductor, row in zip(block.inductors, block.matrix, strict=True):
            found[inductor.name] = Branch((Tap(inductor.ends),), dict(zip(names, row, strict=True)))
    for place, drive in enumerate(drives):
        if not drive.through:
            found[place] = Branch((Tap(drive.nodes),), {})
    return found


class Input(NamedTuple):
    """How one signal u enters the equations. A drive that takes no part in it stands at zero.

    What it imposes is a force or a velocity: gain * s^derivative * u.
    """

    gains: Mapping[int, Value]  # by the place of each drive that takes part
    derivative: int = 0
    forces: tuple[Tap, ...] = ()  # further ones, which push each first node forward

    @classmethod
    def of(cls, drives: Sequence[Drive], place: int = 0) -> Input:
        """One of the drives alone, with u in that drive's own unit."""
        return cls({place: 1}, -QUANTITIES[drives[place].quantity].order)

    def pushes(self, drives: Sequence[Drive]) -> list[Tap]:
        """All the forces that it applies."""
        driven = (Tap(drives[place].nodes, gain) for place, gain in self.gains.items() if drives[place].through)
        return [*driven, *self.forces]


class Probe(NamedTuple):
    """An output in terms of the equations: a carrier's force, or else s^order times the velocity across two nodes."""

    nodes: Sequence[str]
    order: int
    carrier: Carrier | None = None


def probe(network: Network, drives: Sequence[Drive], output: Output, home: Callable[[str], str]) -> Probe:
    """Resolve an output's names. Raises InputError for a motion between parts that nothing joins."""
    quantity = QUANTITIES[output.quantity]
    if quantity.of_element:
        place = next((place for place, drive in enumerate(drives) if drive.name == output.of), None)
        nodes = network.element(output.of).ends if place is None else drives[place].nodes
        carrier = output.of if place is None else place
        return Probe(nodes, quantity.order, carrier if quantity.through else None)
    reference = output.reference or home(output.of)
    if home(reference) != home(output.of):
        raise InputError(f"the output {output} is undefined: no path of elements joins its two nodes")
    return Probe((output.of, reference), quantity.order)


def first_nodes(drives: Sequence[Drive]) -> list[str]:
    """The nodes that a part's motion is measured from for choice: node 0, then each drive's second node."""
    return [GROUND, *(node for drive in drives for node in reversed(drive.nodes))]


def references(network: Network, drives: Sequence[Drive], stated: Mapping[Carrier, Branch]) -> dict[str, str]:
    """For each node, the node that its motion is measured from: one of `first_nodes`, or else its part's first.

    `stated` holds the branches. Raises InputError if a force has no path back.
    """
    edges = [(node, node) for node in first_nodes(drives)] + [e.ends for e in network.elements]
    edges += [(tap.nodes[0], tap.nodes[1]) for branch in stated.values() for tap in branch.taps]
    home = {node: group[0] for group in components(edges) for node in group}
    check_paths(drives, home.__getitem__)
    return home


def check_paths(drives: Sequence[Drive], home: Callable[[str], str]) -> None:
    """Raise InputError if a force has no path back."""
    for plus, minus in (drive.nodes for drive in drives):
        if home(plus) != home(minus):
            raise InputError(f"no path of elements joins {excerpt(plus)} and {excerpt(minus)}")
