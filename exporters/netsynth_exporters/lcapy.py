"""Lcapy netlists, with every value as an exact rational."""

from __future__ import annotations

import re
from fractions import Fraction

from netsynth import Exporter, Network
from netsynth_exporters.names import Namespace, plain, quoted

_LETTERS = {
    "damper": "r",
    "spring": "k",
    "inerter": "C",
    "mass": "m",
    "resistor": "R",
    "inductor": "L",
    "capacitor": "C",
}
_OTHER_PARTS = re.compile(r"RV|REL|CPE|Cable|CCCS|CCVS")  # Lcapy reads these as other parts


def write(network: Network) -> str:
    """The netlist. P1 marks the port; a drive is not written."""
    nodes = Namespace().claim_all(
        {node: plain(node) if plain(node) != "0" else "n0" for node in network.nodes if node != "0"}
    )
    nodes["0"] = "0"
    letters = {e.name: _LETTERS[e.kind] for e in network.elements} | {k.name: "K" for k in network.couplings}
    names = Namespace(nodes.values()).claim_all({name: _part_name(name, letter) for name, letter in letters.items()})
    lines = [f"# {quoted(network.name)}, written by netsynth"]
    if any(e.kind == "inerter" for e in network.elements):
        lines.append("# Lcapy has no inerter: a capacitor stands in for each.")
    lines += [f"{names[e.name]} {nodes[e.ends[0]]} {nodes[e.ends[1]]} {_value(e.value)}" for e in network.elements]
    lines += [f"{names[k.name]} {' '.join(names[n] for n in k.inductors)} {_value(k.value)}" for k in network.couplings]
    if network.port:
        lines.append(f"P1 {nodes[network.port[0]]} {nodes[network.port[1]]}")
    return "\n".join(lines) + "\n"


def _part_name(name: str, letter: str) -> str:
    wanted = plain(name) if plain(name).startswith(letter) else letter + plain(name)
    return f"{letter}_{wanted}" if _OTHER_PARTS.match(wanted) else wanted


def _value(value: Fraction | float) -> str:
    exact = Fraction(value)
    return str(exact) if exact.denominator == 1 else f"{{{exact}}}"


exporter = Exporter(write, "Lcapy netlist, exact", (".sch",))
