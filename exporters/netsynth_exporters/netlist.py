"""netsynth's own netlist, which keeps everything exactly."""

from __future__ import annotations

import json
from collections.abc import Iterator
from fractions import Fraction

from netsynth import Drive, Exporter, Network, Samples, format_value


def write(network: Network) -> str:
    """The text of a .netlist file."""
    lines = ["netsynth 1"]
    if network.port:
        lines.append(_line("port", *network.port))
    if network.scale != (1, 1):
        lines.append(f"scale {_settings(network.scale._asdict())}")
    width = max(len(e.kind) for e in network.elements)
    for e in network.elements:
        lines.append(f"{_line(e.kind.ljust(width), e.name, *e.nodes)} {_value(e.value, ' mass' * e.was_mass)}")
    lines += [f"{_line('coupling', k.name, *k.inductors)} {_value(k.value)}" for k in network.couplings]
    lines += [_line("output", o.quantity, o.of, *filter(None, [o.reference])) for o in network.outputs]
    if network.duration is not None:
        lines.append(f"duration {format_value(network.duration)}")
    if network.drive:
        lines += _drive(network.drive)
    return "\n".join(lines) + "\n"


def _line(keyword: str, *names: str) -> str:
    def word(name: str) -> str:
        return name if name.isprintable() and " " not in name and name[0] not in '"#' else json.dumps(name)

    return " ".join([keyword, *map(word, names)])


def _value(value: Fraction | float, mark: str = "") -> str:
    text = format_value(value)
    return text + mark + f"  # {float(value):.6g}" * ("/" in text and len(text) > 12)


def _settings(values: dict[str, Fraction | float]) -> str:
    return " ".join(f"{name}={format_value(value)}" for name, value in values.items())


def _drive(drive: Drive) -> Iterator[str]:
    wave, start = drive.waveform, _line("drive", drive.quantity, *drive.nodes)
    if isinstance(wave, Samples):
        yield f"{start} samples"
        for time, value in zip(wave.times, wave.values, strict=True):
            yield f"sample {format_value(time)} {format_value(value)}"
    else:
        stated = {k: v for k, v in vars(wave).items() if v or k in ("amplitude", "delay")}
        yield f"{start} {type(wave).__name__.lower()} {_settings(stated)}"


exporter = Exporter(write, "netsynth's own netlist, exact", (".netlist",))
