"""The network: elements between named nodes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from importlib import import_module
from typing import NamedTuple

from netsynth.errors import InputError, excerpt
from netsynth.network.coupling import inductance_blocks
from netsynth.network.drive import QUANTITIES, Drive, Output
from netsynth.network.element import GROUND, KINDS, Coupling, Element, as_names, as_positive
from netsynth.network.equations import port_impedance
from netsynth.network.table import Table
from netsynth.rational.function import RationalFunction
from netsynth.rational.numbers import Value


class Scale(NamedTuple):
    """How a converted network relates to its source: Z(s) = impedance * Z_source(s / frequency)."""

    impedance: Value = Fraction(1)
    frequency: Value = Fraction(1)


@dataclass(frozen=True)
class Network:
    """An immutable network, all mechanical or all electrical. Node "0" is the fixed frame or ground.

    `port` names the two nodes whose impedance is meant. A whole system may have a `drive`, `outputs`
    and a `duration` in seconds instead, or as well. Use `dataclasses.replace` for a changed copy.
    `name` takes no part in comparisons.

    >>> strut = Network([Element("c", "damper", ("a", "b"), 2), Element("k", "spring", ("a", "b"), 3)], ("a", "b"))
    >>> print(strut.impedance())
    s/(2s + 3)
    """

    elements: Sequence[Element]
    port: tuple[str, ...] | None = None
    name: str = field(default="network", compare=False)
    couplings: tuple[Coupling, ...] = field(default=(), kw_only=True)
    scale: Scale = field(default=Scale(), kw_only=True)
    drive: Drive | None = field(default=None, kw_only=True)
    outputs: tuple[Output, ...] = field(default=(), kw_only=True)
    duration: Value | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        for name in ("elements", "couplings", "outputs"):
            if not isinstance(items := getattr(self, name), Table):
                object.__setattr__(self, name, tuple(items))
        object.__setattr__(self, "scale", Scale(*(as_positive(x, "a scale") for x in self.scale)))
        if self.duration is not None:
            object.__setattr__(self, "duration", as_positive(self.duration, "the duration"))
        self._check_elements()
        if self.port is not None:
            object.__setattr__(self, "port", as_names(self.port, 2, "the port"))
            if self.port[0] == self.port[1]:
                raise InputError("the port needs two different nodes")
            self._check_nodes("the port", *self.port)
        if self.drive:
            self._check_nodes("the drive", *self.drive.nodes)
        for output in self.outputs:
            if QUANTITIES[output.quantity].of_element:
                self.element(output.of)
            else:
                self._check_nodes(f"the output {output}", output.of, output.reference or output.of)
        inductance_blocks(self)

    def _check_elements(self) -> None:
        if not self.elements:
            raise InputError("a network needs at least one element")
        if len({KINDS[kind].mechanical for kind in set(self._table.kinds)}) > 1:
            raise InputError("a network is all mechanical or all electrical, but this one mixes the two")
        names = [*self._table.names, *(k.name for k in self.couplings)]
        if len(set(names)) < len(names):
            raise InputError(f"the name {excerpt(Counter(names).most_common(1)[0][0])} is used twice")

    def _check_nodes(self, user: str, *nodes: str) -> None:
        for node in nodes:
            if node != GROUND and node not in self._index:
                known = ", ".join(self.nodes[:12]) + ", ..." * (len(self.nodes) > 12)
                raise InputError(f"{user} names the node {excerpt(node)}, but the nodes are {known}")

    @cached_property
    def _table(self) -> Table:
        return Table.of(self.elements)

    @cached_property
    def _index(self) -> dict[str, None]:
        return dict.fromkeys(self._table.ends)

    @cached_property
    def _by_name(self) -> dict[str, Element]:
        return {e.name: e for e in self.elements}

    @cached_property
    def _impedance(self) -> RationalFunction:
        return port_impedance(self)

    def __getstate__(self) -> dict[str, object]:
        return {key: value for key, value in vars(self).items() if not key.startswith("_")}

    @property
    def nodes(self) -> tuple[str, ...]:
        """The nodes, in the order that the elements first name them."""
        return tuple(self._index)

    @property
    def mechanical(self) -> bool:
        """Whether the elements are mechanical."""
        return KINDS[self._table.kinds[0]].mechanical

    def element(self, name: str) -> Element:
        """The element of that name. Raises InputError if there is none."""
        if name not in self._by_name:
            known = ", ".join(e.name for e in self.elements[:12]) + ", ..." * (len(self.elements) > 12)
            raise InputError(f"there is no element {excerpt(name)}; the elements are {known}")
        return self._by_name[name]

    def impedance(self) -> RationalFunction:
        """The exact velocity over force (voltage over current) at the port, with the drive left out.

        Raises InputError if there is no port, if its nodes are not connected, or past the size limit.
        """
        return self._impedance

    def _repr_svg_(self) -> str | None:
        # Jupyter's hook. Drawing sits above this layer, so it is looked up only when a notebook asks.
        svg: str | None = import_module("netsynth.drawing.schematic").notebook_svg(self)
        return svg
