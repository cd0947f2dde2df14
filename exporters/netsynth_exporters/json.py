"""JSON, which keeps everything exactly."""

from __future__ import annotations

import json
from dataclasses import asdict
from fractions import Fraction
from typing import Any

from netsynth import Exporter, Network, format_value


def write(network: Network) -> str:
    """The network as one JSON object."""
    data: dict[str, Any] = {"netsynth": 1, "name": network.name, "port": network.port}
    data["elements"] = [
        {"name": e.name, "kind": e.kind, "nodes": e.nodes, **_value(e.value)}
        | ({"was_mass": True} if e.was_mass else {})
        for e in network.elements
    ]
    if network.couplings:
        data["couplings"] = [{"name": k.name, "inductors": k.inductors, **_value(k.value)} for k in network.couplings]
    if network.scale != (1, 1):
        data["scale"] = network.scale._asdict()
    if drive := network.drive:
        shape = {"shape": type(drive.waveform).__name__.lower()}
        data["drive"] = {
            "quantity": drive.quantity,
            "nodes": drive.nodes,
            "waveform": shape | {k: v for k, v in vars(drive.waveform).items() if v or k in ("amplitude", "delay")},
        }
    if network.outputs:
        data["outputs"] = [asdict(output) for output in network.outputs]
    if network.duration is not None:
        data["duration"] = network.duration
    return json.dumps(data, indent=2, default=_fraction) + "\n"


def _value(value: Fraction | float) -> dict[str, Any]:
    """`value` is always a number for any program to read, and `exact` keeps a Fraction."""
    return {"value": float(value)} | ({"exact": format_value(value)} if isinstance(value, Fraction) else {})


def _fraction(value: Fraction) -> int | str:
    return int(value) if value.denominator == 1 and abs(value) < 2**53 else format_value(value)


exporter = Exporter(write, "JSON, exact", (".json",))
