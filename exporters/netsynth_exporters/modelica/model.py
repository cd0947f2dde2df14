"""A Modelica model, put together from a network's components and the connections between them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from textwrap import indent

from netsynth import Drive, InputError, Network
from netsynth_exporters.modelica.diagram import Diagram
from netsynth_exporters.modelica.library import Component, Library
from netsynth_exporters.modelica.text import RESERVED, identifier, string
from netsynth_exporters.names import Namespace, plain, quoted
from netsynth_exporters.numbers import exponent_form, shortest
from netsynth_exporters.windings import ties

_UNITS = {"N s/m": "N.s/m", "ohm": "Ohm"}


def renamed(network: Network, names: Mapping[str, str], port: Sequence[str] | None) -> Network:
    """The elements, couplings and drives alone, with some nodes under other names."""

    def moved(nodes: Sequence[str]) -> tuple[str, ...]:
        return tuple(names.get(node, node) for node in nodes)

    return Network(
        [replace(e, nodes=moved(e.nodes), was_mass=False) for e in network.elements],
        moved(port) if port else None,
        couplings=network.couplings,
        sources=tuple(replace(drive, nodes=moved(drive.nodes)) for drive in network.drives),
    )


class Model:
    """A model of a network whose drives all have names, and in which node 0 alone is fixed.

    The classes that it needs defined are added to `definitions`, which the models of a package share. Its own
    variables' names are `reserved`, so that no parameter takes them.
    """

    def __init__(
        self, network: Network, library: Library, definitions: dict[str, str], reserved: Sequence[str]
    ) -> None:
        self.network, self.library, self._definitions = network, library, definitions
        self.names = Namespace([*RESERVED, *reserved])
        self.declarations: list[str] = []
        self.equations: list[str] = []
        self.nodes: dict[str, list[str]] = defaultdict(list)  # the connectors that meet at each
        self.components: dict[str, str] = {}  # for each element and drive
        self.first_connectors: dict[str, str] = {}
        try:
            self._diagram: Diagram | None = Diagram(network, library.colour)
        except InputError:  # too large to be drawn
            self._diagram = None

    def add(self, component: Component, part: str, name: str, nodes: Sequence[str], modifiers: Sequence[str]) -> None:
        """The component that stands for the element or drive named `part`."""
        connectors = [f"{name}.{connector}" for connector in component.connectors]
        place = self._diagram.place(part, connectors, component.pose) if self._diagram else ""
        self._declare(component, part, name + f"({', '.join(modifiers)})" * bool(modifiers), place)
        self.components[part], self.first_connectors[part] = name, connectors[0]
        for node, connector in zip(nodes, connectors, strict=True):
            self.nodes[node].append(connector)

    def _declare(self, component: Component, part: str | None, text: str, place: str) -> None:
        self.declarations.append(_annotated(f"{component.name} {text}", place))
        if component.equations and "Icon" not in self._definitions.get(component.name, ""):
            shown = f"{component.parameter} = %{component.parameter}" * ("parameter" in "".join(component.declarations))
            icon = self._diagram.icon(part, component.pose, shown) if self._diagram else ""
            self._definitions[component.name] = component.definition(icon)

    def add_terminals(self) -> None:
        """The model's own two connectors, on the nodes of the port."""
        for node, (name, kind), side in zip(
            self.network.port or (), self.library.terminals.items(), (-1, 1), strict=True
        ):
            place = self._diagram.place_terminal(node, name, side) if self._diagram else ""
            self.declarations.append(_annotated(f"{kind} {name}", place))
            if node == "0":  # only masses refer to it, and they need no connection to the frame
                self.equations.append(f"{name}.{self.library.flow} = 0;")
            else:
                self.nodes[node].append(name)

    def add_source(self, drive: Drive, name: str, signal: str) -> None:
        """A drive, whose source follows this expression."""
        assert drive.name
        component = self.library.components["through" if drive.through else "across"]
        self.add(component, drive.name, name, drive.nodes, [f"{component.parameter} = {signal}"])

    def add_elements(self, starts: Mapping[str, list[str]], prefix: str = "") -> None:
        """A parameter, after `prefix`, and a component, with its modifiers from `starts`, for each element."""
        network, tied = self.network, ties(self.network)
        names = [e.name for e in network.elements] + [k.name for k in network.couplings]
        values = self.names.claim_all({name: identifier(name) for name in names})
        parts = {e.name: self.names.claim(f"{e.kind}_{plain(e.name)}") for e in network.elements}
        for e in network.elements:
            declared = f'parameter Real {values[e.name]}(unit = "{_UNITS.get(e.unit, e.unit)}")'
            note = f" {string(e.name)}" * (values[e.name] != e.name)
            self.declarations.append(f"{prefix}{declared} = {exponent_form(e.value)}{note};")
        fluxes: dict[str, list[str]] = {}
        for k in network.couplings:
            # Which windings are tied, and how, was decided from these factors.
            final = "final " if tied else prefix
            self.declarations.append(f'{final}parameter Real {values[k.name]}(unit = "1") = {exponent_form(k.value)};')
            for one, other in (k.inductors, k.inductors[::-1]):
                terms = fluxes.setdefault(one, [f"{values[one]}*{parts[one]}.i"])
                terms.append(f"{values[k.name]}*sqrt({values[one]}*{values[other]})*{parts[other]}.i")
        for e in network.elements:
            # A tied winding's flux follows the others'. As a state of its own it would make the equations singular.
            if e.name in tied:
                shares = tied[e.name].items()
                terms = [f"({shortest(a)})*sqrt({values[e.name]}/{values[j]})*{parts[j]}.v" for j, a in shares]
                kind, value = "tied", " + ".join(terms)
            elif e.name in fluxes:
                kind, value = "winding", " + ".join(fluxes[e.name])
            else:
                kind, value = e.kind, values[e.name]
            component = self.library.components[kind]
            modifiers = [f"{component.parameter} = {value}", *starts.get(e.name, ())]
            self.add(component, e.name, parts[e.name], e.nodes, modifiers)

    def _grounded(self) -> list[list[str]]:
        """Declare a ground wherever the diagram has one, and give the connectors that meet at each."""
        groups: dict[int, list[str]] = defaultdict(list)
        for connector in self.nodes.get("0", ()):
            groups[self._diagram.ground_of(connector) if self._diagram else 0].append(connector)
        component = self.library.components["ground"]
        for number, group in groups.items():
            name = self.names.claim("ground")
            group.append(f"{name}.{component.connectors[0]}")
            place = self._diagram.place_ground(number, group[-1], component.pose) if self._diagram else ""
            self._declare(component, None, name, place)
        return list(groups.values())

    def finish(self, name: str, description: str, annotation: str) -> str:
        """Ground and connect the components, and give the model's text."""
        lines, diagram = [], self._diagram
        for node, connectors in self.nodes.items():
            groups = self._grounded() if node == "0" else [connectors]
            pairs = [pair for group in groups for pair in pairwise(diagram.in_order(group) if diagram else group)]
            lines += [f"// node {quoted(node)}"] * bool(pairs)
            lines += [_annotated(f"connect({a}, {b})", diagram.line(a, b) if diagram else "") for a, b in pairs]
        annotations = ",\n".join([annotation, diagram.annotation()] if diagram else [annotation])
        lines += [*self.equations, f"annotation(\n{indent(annotations, '  ')});"]
        declarations, equations = (indent("\n".join(part), "  ") for part in (self.declarations, lines))
        return f"model {name} {string(description)}\n{declarations}\nequation\n{equations}\nend {name};"


def _annotated(statement: str, annotation: str) -> str:
    return f"{statement}\n  {annotation};" if annotation else f"{statement};"
