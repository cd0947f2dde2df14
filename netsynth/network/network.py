"""The network: elements between named nodes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from importlib import import_module
from itertools import chain
from typing import NamedTuple

from netsynth.errors import InputError, excerpt
from netsynth.network.conditions import STARTS, STATES, Band, Initial, stored_by
from netsynth.network.drive import QUANTITIES, Drive, Output
from netsynth.network.element import GROUND, KINDS, Coupling, Element, as_names, as_not_negative, as_stored_positive
from netsynth.network.equations import port_impedance
from netsynth.network.graph import merged
from netsynth.network.laws import branches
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

    Use `dataclasses.replace` for a changed copy.

    Parameters
    ----------
    elements : sequence of Element
        At least one.
    port : (str, str), optional
        The two nodes whose impedance is meant.
    name : str
        It takes no part in comparisons.
    couplings : sequence of Coupling
        Between its inductors.
    scale : (number, number)
        The impedance and frequency scales that `convert` applied.
    drive : Drive, optional
        What drives it as a system. The impedance leaves this one out.
    outputs : sequence of Output
        What a simulation reads.
    duration : number, optional
        When a transient ends, in seconds.
    sources : sequence of Drive
        Further drives, which are part of the network. The impedance takes them at zero: an imposed motion or
        voltage ties its nodes together, and a force or current is absent.
    initial : sequence of Initial
        Values at time 0.
    start : {"rest", "steady"}
        "rest" is SPICE's uic: nothing is stored at time 0 but what `initial` says, and the drives come on then.
        "steady" is its operating point: the drives have held their first values for ever, with the nodes
        of `initial` held too.
    time_step : number, optional
        The time between the samples of a transient, in seconds.
    first_time : number
        The time of its first sample, in seconds. The run itself always starts at 0.
    band : Band, optional
        The frequencies of its sweep.
    unread : str, optional
        What its file says about its drives or its run that could not be read. The impedance does not depend on
        that, nor does a sweep of AC values. Any other use of its drives raises InputError with this text.

    Raises
    ------
    InputError
        If a name is used twice or refers to nothing, if the domains are mixed, or if couplings are not passive.

    Examples
    --------
    >>> import netsynth
    >>> parts = [netsynth.Element("c", "damper", ("a", "b"), 2), netsynth.Element("k", "spring", ("a", "b"), 3)]
    >>> print(netsynth.Network(parts, ("a", "b")).impedance())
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
    sources: tuple[Drive, ...] = field(default=(), kw_only=True)
    initial: tuple[Initial, ...] = field(default=(), kw_only=True)
    start: str = field(default="rest", kw_only=True)
    time_step: Value | None = field(default=None, kw_only=True)
    first_time: Value = field(default=Fraction(0), kw_only=True)
    band: Band | None = field(default=None, kw_only=True)
    unread: str | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        for name in ("elements", "couplings", "outputs", "sources", "initial"):
            if not isinstance(items := getattr(self, name), Table):
                object.__setattr__(self, name, tuple(items))
        object.__setattr__(self, "scale", Scale(*(as_stored_positive(x, "a scale") for x in self.scale)))
        self._check_run()
        self._check_elements()
        if self.port is not None:
            object.__setattr__(self, "port", as_names(self.port, 2, "the port"))
            if self.port[0] == self.port[1]:
                raise InputError("the port needs two different nodes")
            self._check_nodes("the port", *self.port)
        if self.drive:
            self._check_nodes("the drive", *self.drive.nodes)
        for output in self.outputs:
            if not QUANTITIES[output.quantity].of_element:
                self._check_nodes(f"the output {output}", output.of, output.reference or output.of)
            elif output.of not in self._names:
                self.element(output.of)
        self._check_initial()
        branches(self)  # for its checks

    def _check_run(self) -> None:
        for name in ("duration", "time_step"):
            if (value := getattr(self, name)) is not None:
                object.__setattr__(self, name, as_stored_positive(value, f"the {name.replace('_', ' ')}"))
        object.__setattr__(self, "first_time", as_not_negative(self.first_time, "the first time"))
        if self.first_time and (self.duration is None or self.first_time >= self.duration):
            raise InputError("the first time needs a duration that ends after it")
        if self.start not in STARTS:
            raise InputError(f"a run starts from {' or '.join(STARTS)}, not {excerpt(self.start)}")
        if not isinstance(self.unread, str | None):
            raise InputError(f"what is unread must be text, not {excerpt(self.unread)}")
        if not isinstance(self.band, Band | None):
            raise InputError(f"the band must be a Band, not {excerpt(self.band)}")
        if not all(isinstance(drive, Drive) for drive in self.drives):
            raise InputError("the drive must be one Drive, and any more go in sources")

    def _check_initial(self) -> None:
        given = set()
        for initial in self.initial:
            if not isinstance(initial, Initial):
                raise InputError(f"an initial value must be an Initial, not {excerpt(initial)}")
            state = STATES[initial.quantity]
            if state.power is None:
                self._check_nodes(f"the initial {initial}", initial.of)
                if initial.of == GROUND:
                    raise InputError(f"node 0 is fixed, so it takes no initial {initial.quantity}")
            elif KINDS[kind := self.element(initial.of).kind].power != state.power:
                raise InputError(f"the {kind} {excerpt(initial.of)} stores no {initial.quantity} to start from")
            if stored_by(initial) in given:
                raise InputError(f"the initial {initial} is given twice")
            given.add(stored_by(initial))

    def _check_elements(self) -> None:
        if not self.elements:
            raise InputError("a network needs at least one element")
        if len({KINDS[kind].mechanical for kind in set(self._table.kinds)}) > 1:
            raise InputError("a network is all mechanical or all electrical, but this one mixes the two")
        names = [*self._table.names, *(k.name for k in self.couplings), *(d.name for d in self.drives if d.name)]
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
        return dict.fromkeys(chain(self._table.ends, *(source.nodes for source in self.sources)))

    @cached_property
    def _names(self) -> set[str | None]:
        """What an output can be the force of."""
        return {*self._table.names, *(drive.name for drive in self.drives)}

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
        """The nodes, in the order that the elements, and then the sources, first name them."""
        return tuple(self._index)

    @property
    def drives(self) -> tuple[Drive, ...]:
        """Everything that drives it: `drive`, if there is one, and then `sources`."""
        return self.sources if self.drive is None else (self.drive, *self.sources)

    @property
    def mechanical(self) -> bool:
        """Whether the elements are mechanical."""
        return KINDS[self._table.kinds[0]].mechanical

    def element(self, name: str) -> Element:
        """The element of that name.

        Parameters
        ----------
        name : str
            Its case matters.

        Returns
        -------
        Element
            With its kind, nodes and value.

        Raises
        ------
        InputError
            If there is none.
        """
        if name not in self._by_name:
            names = [*self._table.names, *(drive.name for drive in self.drives if drive.name)]
            known = ", ".join(names[:12]) + ", ..." * (len(names) > 12)
            raise InputError(f"there is no element {excerpt(name)}; the elements are {known}")
        return self._by_name[name]

    def impedance(self) -> RationalFunction:
        """The exact velocity over force (voltage over current) at the port.

        Returns
        -------
        RationalFunction
            In m/(N s) or ohm, with the drive left out and the sources at zero.

        Raises
        ------
        InputError
            If there is no port, if its nodes are not connected, or past the limit on exact functions.
        """
        return self._impedance

    def without_drives(self) -> Network:
        """The bare network that has this impedance: its elements, port, couplings and scale.

        Returns
        -------
        Network
            The drive is removed. Nodes that a source of motion or voltage ties together have become one.

        Raises
        ------
        InputError
            If such sources short the port, or if only sources touch one of its nodes.
        """
        same = merged([(s.nodes[0], s.nodes[1]) for s in self.sources if not s.through], self.port or ())
        port = self.port and tuple(same.get(node, node) for node in self.port)
        if self.port and port and port[0] == port[1]:
            raise InputError(f"the port {' '.join(self.port)} is shorted by a source")
        if not (
            self.drives or self.outputs or self.initial or self.duration or self.time_step or self.band or self.unread
        ):
            return self
        return Network(
            self._table.renamed(same) if same else self.elements,
            port,
            self.name,
            couplings=self.couplings,
            scale=self.scale,
        )

    def _repr_svg_(self) -> str | None:
        # Jupyter's hook. Drawing sits above this layer, so it is looked up only when a notebook asks.
        svg: str | None = import_module("netsynth.drawing.schematic").notebook_svg(self)
        return svg
