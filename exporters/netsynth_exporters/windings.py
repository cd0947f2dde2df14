"""Perfect coupling, which makes the inductance matrix singular, and which simulators need help with."""

from __future__ import annotations

from netsynth import Network

_PERFECT = 1e-12  # a winding whose leakage is less than this share of its inductance has none, as in simulate


def ties(network: Network) -> dict[str, dict[str, float]]:
    """Each winding that has no flux of its own, with the shares a_j in its v / sqrt(L) = sum a_j v_j / sqrt(L_j).

    The matrix of coupling factors is a Gram matrix, and a tied winding's vector lies in the span of earlier ones.
    """
    if not network.couplings:
        return {}
    import networkx as nx
    import numpy as np

    graph = nx.Graph([(*k.inductors, {"weight": float(k.value)}) for k in network.couplings])
    found = {}
    for group in nx.connected_components(graph):
        names = [name for name in graph if name in group]
        factors = nx.to_numpy_array(graph, names) + np.eye(len(names))
        free = [0]
        for i in range(1, len(names)):
            shares = np.linalg.solve(factors[np.ix_(free, free)], factors[free, i])
            if 1 - shares @ factors[free, i] > _PERFECT:
                free.append(i)
            else:
                found[names[i]] = {names[j]: a for j, a in zip(free, shares.tolist(), strict=True) if abs(a) > _PERFECT}
    return found
