"""The catalogue, against published counts and an atlas of graphs."""

import numpy as np
from helpers import net

from netsynth.topology.catalogue import canonical, describe, networks


def test_published_counts():
    assert [len(networks(n)) for n in range(1, 7)] == [3, 6, 20, 90, 513, 3336]
    ladenheim = [
        [e for e in map(describe, networks(n)) if e.springs + e.inerters <= 2 and e.dampers < 5] for n in range(1, 6)
    ]
    assert list(map(len, ladenheim)) == [3, 6, 16, 38, 85]


def test_seven_elements_cover_every_two_connected_graph():
    """With its port, such a network is a 2-connected graph of eight edges. NetworkX's atlas has the simple ones."""
    import networkx as nx

    from netsynth.topology.structure import decompose

    listed, rng = set(networks(7)), np.random.default_rng(0)
    assert len(listed) == len(networks(7))
    graphs = [g for g in nx.graph_atlas_g() if g.number_of_edges() == 8 and nx.is_biconnected(g)]
    found = 0
    for graph in graphs:
        for port in graph.edges:
            edges = [edge for edge in graph.edges if edge != port]
            for kinds in rng.choice(list("ckb"), (8, 7)):
                text = ",".join(
                    f"{kind}{i} {u} {v} 1" for i, (kind, (u, v)) in enumerate(zip(kinds, edges, strict=True))
                )
                shape = canonical(decompose(net(text, port)))
                assert (shape in listed) != _has_like_neighbours(shape)
                found += shape in listed
    assert found > 200


def _has_like_neighbours(part):
    kinds = [p.kind for p in part.parts if not p.parts and part.op != "mesh"]
    return len(set(kinds)) < len(kinds) or any(map(_has_like_neighbours, part.parts))
