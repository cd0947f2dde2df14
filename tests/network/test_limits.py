"""The exact solver on networks that are large for it."""

import numpy as np
import pytest
from helpers import net, random_graph

import netsynth
from netsynth.network import elimination


def test_a_long_ladder_is_exact():
    text = ", ".join(f"R{i} n{i} n{i + 1} 1, C{i} n{i + 1} 0 1" for i in range(200))
    fibonacci = [0, 1]
    while len(fibonacci) < 402:
        fibonacci.append(fibonacci[-1] + fibonacci[-2])
    assert net(text, ("n0", "0")).impedance()(1) * fibonacci[400] == fibonacci[401]


@pytest.mark.parametrize(("nodes", "elements"), [(60, 1500), (1000, 1999), (80, 160)])
def test_what_would_take_too_long_is_refused_before_the_work(nodes, elements, monkeypatch):
    largest, clear = [0], elimination.clear

    def watched(rows, step):
        pivot = rows[step.row][step.unknown]
        largest.append(len(pivot) * pivot.height_bits())
        clear(rows, step)

    monkeypatch.setattr(elimination, "clear", watched)
    with pytest.raises(netsynth.InputError, match="too large to form; sweep it"):
        random_graph(np.random.default_rng(0), nodes, elements, 1, ("resistor", "inductor", "capacitor")).impedance()
    assert max(largest) < 10**5
