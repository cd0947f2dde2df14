"""A shaken building with and without a tuned inerter damper, and the damper designed afresh."""

from dataclasses import replace
from pathlib import Path

import netsynth

building = netsynth.load(Path(__file__).with_suffix(".netlist"))
sway = netsynth.Output("displacement", "roof", "ground")
bare = replace(building, elements=[e for e in building.elements if e.name not in ("kd", "cd", "bd")], outputs=[sway])

for name, system in (("bare", bare), ("with the damper", building)):
    print(f"{name}: the roof sways {1000 * abs(netsynth.simulate(system)[sway]).max():.1f} mm")

# A large enough plain damper beats any absorber, so the dampers are bounded as well as the inerter.
shaken = replace(bare, drive=netsynth.Drive("velocity", ("ground", "0")))
problem = netsynth.Problem(shaken, between=("floor1", "ground"))
for design in netsynth.optimize(problem, max_elements=3, bounds={"inerter": (None, 36e3), "damper": (None, 140e3)}):
    print(f"H2 norm {design.cost:.4f}: {design.structure}")
