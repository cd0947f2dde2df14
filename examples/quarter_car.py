"""The paper's quarter car over a bump, with its five-element strut and with the best plain damper."""

from dataclasses import replace
from pathlib import Path

import netsynth

car = netsynth.load(Path(__file__).with_suffix(".netlist"))
problem = netsynth.quarter_car(ks=25e3)
strut = netsynth.Network([e for e in car.elements if e.name not in ("ms", "mu", "ks", "kt")], ("body", "wheel"))
damper = netsynth.optimize(problem, max_elements=1)[0].network

# The strut is the better on a rough road, which is what J1 measures, but not over this one bump.
for name, network in (("five-element strut", strut), ("plain damper", damper)):
    response = netsynth.simulate(replace(problem.install(network), drive=car.drive, duration=car.duration))
    peak = abs(response["acceleration(body)"]).max()
    print(f"{name}: J1 {problem.cost(network):.4f} m/s2, peak over the bump {peak:.2f} m/s2")
