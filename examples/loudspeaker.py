"""A loudspeaker's circuit, turned into the mechanical network with the same impedance."""

from pathlib import Path

import netsynth

circuit = netsynth.load(Path(__file__).with_suffix(".cir"), subckt="woofer")
mechanical = netsynth.convert(circuit)
print(netsynth.export(mechanical, "netlist"))
print(f"|Z| at 40 Hz: {abs(netsynth.sweep(circuit, 40)):.2f} ohm, or {abs(netsynth.sweep(mechanical, 40)):.2f} m/(N s)")
