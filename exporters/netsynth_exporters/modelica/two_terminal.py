"""The models Network, which is a component, and Bench, which drives it."""

from __future__ import annotations

from netsynth import Drive, Element, Network
from netsynth_exporters.modelica import start
from netsynth_exporters.modelica.diagram import icon
from netsynth_exporters.modelica.library import Component, Library
from netsynth_exporters.modelica.model import Model, renamed
from netsynth_exporters.names import Namespace
from netsynth_exporters.systems import connected_parts

_BOX = [[-0.5 + 0j, -0.35], [-0.35 + 0.2j, 0.35 + 0.2j, 0.35 - 0.2j, -0.35 - 0.2j, -0.35 + 0.2j], [0.35, 0.5 + 0j]]


def network_and_bench(network: Network, library: Library, definitions: dict[str, str]) -> list[str]:
    """The two models of a network that has a port and no drives."""
    port = network.port
    assert port
    fixed = {node: "0" for node, part in connected_parts(network, [port]).items() if not part & set(port)}
    if "0" in port and any("0" in e.nodes for e in network.elements):  # a terminal is its user's to fix
        fixed["0"] = Namespace(network.nodes).claim("ref")
    model = Model(renamed(network, fixed, port), library, definitions, list(library.terminals))
    model.add_terminals()
    model.add_elements({})
    # Which states are independent depends on what the port meets, so it is Bench that fixes their start values.
    starts = start.modifiers(network, lambda _: 0.0)
    at_rest = [f"\n  {model.components[name]}({', '.join(found)})" for name, found in starts.items() if found]
    text = model.finish("Network", network.name, icon(_BOX, library.colour, ["%name"]))
    return [text, _bench(network, at_rest, library, definitions)]


def _bench(network: Network, at_rest: list[str], library: Library, definitions: dict[str, str]) -> str:
    """The source is sin^3, which starts so gently that rest is a consistent state of every network."""
    port = network.port
    assert port
    fixed = "0" if "0" in network.nodes else _steadier(network, port)
    nodes = tuple("0" if node == fixed else node for node in port)
    kind, quantity = ("damper", "force") if network.mechanical else ("resistor", "current")
    drive = Drive(quantity, nodes, name="source")
    stand_in = Network([Element("network", kind, nodes, 1)], drive=drive)
    model = Model(stand_in, library, definitions, [])
    model.declarations.append('parameter Real omega(unit = "rad/s") = 1;')
    model.add(Component("Network", "", tuple(library.terminals)), "network", "network", nodes, at_rest)
    model.add_source(drive, "source", "sin(omega*time)^3")
    first, second = (f"network.{name}.{library.potential}" for name in library.terminals)
    model.declarations.append(f'output Real v(unit = "{"m/s" if network.mechanical else "V"}") "Across the port";')
    model.equations.append("v = -der(source.s_rel);" if network.mechanical else f"v = {first} - {second};")
    return model.finish("Bench", "The port, driven from rest", "experiment(StopTime = 20, Tolerance = 1e-8)")


def _steadier(network: Network, port: tuple[str, ...]) -> str:
    """The terminal to fix: the one tied to more nodes by elements other than springs.

    Either gives the same v, but a large group that floats on springs defeats some tools' index reduction.
    """
    import networkx as nx

    graph = nx.Graph([e.ends for e in network.elements if e.kind not in ("spring", "inductor")])
    graph.add_nodes_from(port)
    return max(port[::-1], key=lambda node: len(nx.node_connected_component(graph, node)))
