"""What any simulator needs beyond the elements: outputs, a duration, and a node to fix in each part."""

from __future__ import annotations

from dataclasses import replace

from netsynth import Network, simulate


def with_defaults(network: Network) -> Network:
    """The driven system, with the outputs and duration that simulate() takes where it names none."""
    if network.outputs and network.duration is not None:
        return network
    defaults = simulate(network)
    return replace(network, outputs=defaults.outputs, duration=network.duration or float(defaults.time[-1]))


def connected_parts(network: Network, port: tuple[str, ...]) -> dict[str, set[str]]:
    """The nodes of each part, with the port joined, under the one to fix: node 0, the port's second, or the first."""
    import networkx as nx

    graph = nx.Graph([(port[1], port[1]), port, *(e.ends for e in network.elements)])
    order = {node: i for i, node in enumerate(graph)} | {"0": -1}
    return {min(part, key=order.__getitem__): part for part in nx.connected_components(graph)}
