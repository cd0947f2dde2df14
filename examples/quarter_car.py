"""The paper's quarter car over a bump, with its five-element strut and with the best plain damper."""

from dataclasses import replace
from pathlib import Path

import netsynth

car = netsynth.load(Path(__file__).with_suffix(".netlist"))
problem = netsynth.quarter_car(ks=25e3)
damper = netsynth.optimize(problem, max_elements=1)[0].network
plain = replace(problem.install(damper), drive=car.drive, outputs=car.outputs, duration=car.duration)

for name, system in (("five-element strut", car), ("plain damper", plain)):
    response = netsynth.simulate(system)
    print(f"{name}: peak body acceleration {abs(response['acceleration(body)']).max():.2f} m/s2")
