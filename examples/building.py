"""A shaken building with and without a tuned inerter damper, and the damper designed afresh."""

from dataclasses import replace
from pathlib import Path

import netsynth

building = netsynth.load(Path(__file__).with_suffix(".netlist"))
sway = netsynth.Output("displacement", "roof", "ground")
bare = replace(building, elements=[e for e in building.elements if e.name not in ("kd", "cd", "bd")], outputs=[sway])

for name, system in (("bare", bare), ("with the damper", building)):
    print(f"{name}: the roof sways {1000 * abs(netsynth.simulate(system)[sway]).max():.1f} mm")

# With no bounds the best network would make the storey rigid, so each kind is held to the damper's own size.
bounds = {"inerter": (None, 36e3), "damper": (None, 140e3), "spring": (None, 12e6)}
shaken = replace(bare, drive=netsynth.Drive("velocity", ("ground", "0")))
for design in netsynth.optimize(netsynth.Problem(shaken, ("floor1", "ground")), max_elements=3, bounds=bounds):
    print(f"H2 norm {design.cost:.4f}: {design.structure}")
