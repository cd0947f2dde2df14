"""Modelica: one package that holds Network, Bench and, for a driven system, System."""

from __future__ import annotations

from collections import defaultdict
from functools import partial
from itertools import pairwise
from textwrap import indent

from netsynth import Element, Exporter, InputError, Network, Output, Samples, Step
from netsynth_exporters import modelica_library as libraries
from netsynth_exporters.modelica_library import Library
from netsynth_exporters.modelica_signals import signal
from netsynth_exporters.names import Namespace, plain, quoted
from netsynth_exporters.numbers import exponent_form
from netsynth_exporters.systems import connected_parts, with_defaults

_RESERVED = """
    algorithm and annotation block break class connect connector constant constrainedby der discrete each else
    elseif elsewhen encapsulated end enumeration equation expandable extends external false final flow for
    function if import impure in initial inner input loop model not operator or outer output package parameter
    partial protected public pure record redeclare replaceable return stream then true type when while within
    time sin cos sqrt Real Integer Boolean String Clock StateSelect Modelica ModelicaServices Complex
    Network Bench System Flange TwoFlanges Damper Spring Inerter Mass Fixed ForceSource MotionSource
    Pin TwoPins Resistor Inductor Capacitor Winding Ground CurrentSource VoltageSource
""".split()  # noqa: SIM905
_UNITS = {"N s/m": "N.s/m", "ohm": "Ohm"}
_ORDERS = {"displacement": -1, "stroke": -1, "flux": -1, "linkage": -1, "acceleration": 1, "slew": 1}


def _identifier(name: str) -> str:
    return plain(name) if plain(name)[0].isalpha() else f"n{plain(name)}"


def _string(text: str) -> str:
    """A Modelica string in ASCII."""
    return '"' + quoted(text)[1:-1].replace('\\"', "'").replace("\\", "\\\\") + '"'


class _Model:
    """A model being put together: declarations, equations, and the connectors that meet at each node."""

    def __init__(self, library: Library, used: set[str], reserved: tuple[str, ...] = ()) -> None:
        self.library, self.used = library, used
        self.names = Namespace([*_RESERVED, *reserved])
        self.declarations: list[str] = []
        self.equations: list[str] = []
        self.nodes: dict[str, list[str]] = defaultdict(list)
        self.parts: dict[str, str] = {}  # each element's first connector

    def add(self, kind: str, name: str, nodes: tuple[str, ...], value: str = "") -> None:
        component = self.library.components[kind]
        self.used.add(kind)
        self.declarations.append(f"{component.name} {name}{f'({component.parameter} = {value})' if value else ''};")
        for node, connector in zip(nodes, component.connectors, strict=True):
            self.nodes[node].append(f"{name}.{connector}")

    def add_elements(self, network: Network) -> None:
        """The parameters and components."""
        names = [e.name for e in network.elements] + [k.name for k in network.couplings]
        values = self.names.claim_all({name: _identifier(name) for name in names})
        parts = {e.name: self.names.claim(f"{e.kind}_{plain(e.name)}") for e in network.elements}
        for e in network.elements:
            note = f" {_string(e.name)}" * (values[e.name] != e.name)
            unit = _UNITS.get(e.unit, e.unit)
            self.declarations.append(
                f'parameter Real {values[e.name]}(unit = "{unit}") = {exponent_form(e.value)}{note};'
            )
        mutual: dict[str, list[str]] = defaultdict(list)
        for k in network.couplings:
            self.declarations.append(f'parameter Real {values[k.name]}(unit = "1") = {exponent_form(k.value)};')
            for one, other in (k.inductors, k.inductors[::-1]):
                mutual[one].append(f"{values[k.name]}*sqrt({values[one]}*{values[other]})*{parts[other]}.i")
        for e in network.elements:
            if e.name in mutual:
                flux = " + ".join([f"{values[e.name]}*{parts[e.name]}.i", *mutual[e.name]])
                self.add("winding", parts[e.name], e.nodes, flux)
            else:
                self.add(e.kind, parts[e.name], e.nodes, values[e.name])
            self.parts[e.name] = f"{parts[e.name]}.{self.library.components[e.kind].connectors[0]}"

    def ground(self, network: Network, port: tuple[str, ...], held: tuple[str, ...] = ()) -> None:
        """Fix node 0, and one node of each floating part other than those that hold a node in `held`."""
        for node, group in connected_parts(network, port).items():
            if self.nodes[node] and ((node == "0" and node not in held) or not group & set(held)):
                self.add("ground", self.names.claim("ground"), (node,))

    def text(self, heading: str, ending: str = "") -> str:
        connections = []
        for node, connectors in self.nodes.items():
            connections += [f"// node {quoted(node)}"] * (len(connectors) > 1)
            connections += [f"connect({a}, {b});" for a, b in pairwise(connectors)]
        body = [
            indent("\n".join(lines), "  ") for lines in (self.declarations, [*connections, *self.equations, ending])
        ]
        return f"model {heading}\n{body[0]}\nequation\n{body[1].rstrip()}\nend {heading.split()[0]};"


def _network(network: Network, port: tuple[str, ...], library: Library, used: set[str]) -> str:
    model = _Model(library, used, tuple(name for _, name in library.terminals))
    for node, (connector, name) in zip(port, library.terminals, strict=True):
        model.declarations.append(f"{connector} {name} {_string(f'Node {node}')};")
        model.nodes[node].append(name)
    model.add_elements(network)
    model.ground(network, port, held=port)
    for node in port:
        if len(model.nodes[node]) == 1:  # node 0, when only masses refer to it
            model.equations.append(f"{model.nodes[node][0]}.{library.flow} = 0;")
    return model.text(f"Network {_string(network.name)}")


def _bench(network: Network, port: tuple[str, ...], library: Library, used: set[str]) -> str:
    model = _Model(library, used)
    model.declarations += ['parameter Real omega(unit = "rad/s") = 1;', "Network network;"]
    for node, (_, name) in zip(port, library.terminals, strict=True):
        model.nodes[node].append(f"network.{name}")
    model.add("through", "source", port, "sin(omega*time)^3")
    if "0" in port or "0" not in network.nodes:
        model.add("ground", "ground", ("0" if "0" in port else _steadier(network, port),))
    first, second = (f"network.{name}.{library.potential}" for _, name in library.terminals)
    model.declarations.append(f'output Real v(unit = "{"m/s" if network.mechanical else "V"}") "Across the port";')
    model.equations.append("v = -der(source.s_rel);" if network.mechanical else f"v = {first} - {second};")
    return model.text('Bench "The port, driven from rest"', "annotation(experiment(StopTime = 20, Tolerance = 1e-8));")


def _steadier(network: Network, port: tuple[str, ...]) -> str:
    """The terminal to fix: the one tied to more nodes by elements other than springs.

    Either gives the same v, but a large group that floats on springs defeats some tools' index reduction.
    """
    import networkx as nx

    graph = nx.Graph([e.ends for e in network.elements if e.kind not in ("spring", "inductor")])
    graph.add_nodes_from(port)
    return max(port[::-1], key=lambda node: len(nx.node_connected_component(graph, node)))


def _system(network: Network, library: Library, used: set[str]) -> str:
    network = with_defaults(network)
    drive = network.drive
    assert drive and network.duration
    wave = drive.waveform
    if drive.quantity == "flux" and (isinstance(wave, Step) or (isinstance(wave, Samples) and wave.values[0])):
        raise InputError("a flux that jumps is an impulse of voltage, which Modelica cannot express; ramp it")
    outputs = [f"y{i}" for i in range(1, len(network.outputs) + 1)]
    model = _Model(library, used, (*outputs, "source"))
    model.add_elements(network)
    native = -1 if network.mechanical else 0  # connectors carry positions, or voltages
    if drive.quantity in ("force", "current"):
        model.add("through", "source", drive.nodes, signal(drive.waveform, 0))
    else:
        model.add("across", "source", drive.nodes, signal(drive.waveform, native - _ORDERS.get(drive.quantity, 0)))
    model.ground(network, drive.nodes)
    for name, output in zip(outputs, network.outputs, strict=True):
        model.declarations.append(f'output Real {name}(unit = "{output.unit}", start = 0) {_string(str(output))};')
        _meter(model, network, output, name, native)
    ending = f"annotation(experiment(StopTime = {float(network.duration)!r}, Tolerance = 1e-8));"
    return model.text('System "The network with its drive and outputs"', ending)


def _meter(model: _Model, network: Network, output: Output, name: str, native: int) -> None:
    library = model.library
    if output.quantity in ("force", "current"):
        model.equations.append(f"{name} = {model.parts[output.of]}.{library.flow};")
        return
    element: Element | None = network.element(output.of) if output.quantity in ("stroke", "linkage") else None
    nodes = element.ends if element else (output.of, output.reference or "0")
    value = " - ".join("0" if node == "0" else f"{model.nodes[node][0]}.{library.potential}" for node in nodes)
    value = value.removesuffix(" - 0")
    order = _ORDERS.get(output.quantity, 0) - native
    for step in range(order):
        inner = model.names.claim(f"{name}_d{step}")
        model.declarations.append(f"Real {inner};")
        model.equations.append(f"{inner} = {value};")
        value = f"der({inner})"
    model.equations.append(f"der({name}) = {value};" if order < 0 else f"{name} = {value};")


def write(network: Network, standard_library: bool = False) -> str:
    """The package, self-contained or built on the Modelica Standard Library."""
    port = network.port or (network.drive and network.drive.nodes)
    if not port:
        raise InputError("Modelica needs a port or a drive; name the port's two nodes with --port")
    own, standard = (
        (libraries.MECHANICAL, libraries.MSL_MECHANICAL)
        if network.mechanical
        else (libraries.ELECTRICAL, libraries.MSL_ELECTRICAL)
    )
    library, used = standard if standard_library else own, set[str]()
    models = [_network(network, port, library, used), _bench(network, port, library, used)]
    models += [_system(network, library, used)] if network.drive else []
    definitions = [library.base, *(c.definition for kind, c in library.components.items() if kind in used)]
    name = Namespace(_RESERVED).claim(_identifier(network.name))
    body = indent("\n\n".join(filter(None, definitions + models)), "  ")
    uses = '\n  annotation(uses(Modelica(version = "4.0.0")));' * standard_library
    return f'package {name} "Written by netsynth"\n{body}{uses}\nend {name};\n'


exporter = Exporter(write, "Modelica package, self-contained", (".mo",))
msl_exporter = Exporter(partial(write, standard_library=True), "Modelica package on the Standard Library", (".mo",))
