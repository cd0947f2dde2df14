"""netsynth's own netlist, which keeps everything exactly."""

from __future__ import annotations

import json
from collections.abc import Iterator
from fractions import Fraction

from netsynth import Drive, Exporter, Network, Samples, format_value
from netsynth_exporters.versions import run_settings, stated, version

_AC_AND_DC = {"ac": "ac", "phase": "ac_phase", "dc": "dc"}  # a sine has a phase of its own


def write(network: Network) -> str:
    """The text of a .netlist file."""
    lines = [f"netsynth {version(network)}"]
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
    for keyword, value in run_settings(network).items():
        lines.append(_line(keyword, value if isinstance(value, str) else format_value(value)))
    if band := network.band:
        lines.append(_line("band", format_value(band.low), format_value(band.high), str(band.points), band.spacing))
    lines += [f"{_line('initial', i.quantity, i.of)} {format_value(i.value)}" for i in network.initial]
    if network.drive:
        lines += _drive("drive", network.drive)
    for source in network.sources:
        lines += _drive("source", source)
    return "\n".join(lines) + "\n"


def _line(keyword: str, *names: str) -> str:
    def word(name: str) -> str:
        return name if name.isprintable() and " " not in name and name[0] not in '"#' else json.dumps(name)

    return " ".join([keyword, *map(word, names)])


def _value(value: Fraction | float, mark: str = "") -> str:
    text = format_value(value)
    return text + mark + f"  # {float(value):.6g}" * ("/" in text and len(text) > 12)


def _settings(values: dict[str, Fraction | float]) -> str:
    return " ".join(
        f"{name}={value if isinstance(value, int) else format_value(value)}" for name, value in values.items()
    )


def _drive(keyword: str, drive: Drive) -> Iterator[str]:
    wave = drive.waveform
    numbers = {name: value for name, value in stated(wave).items() if not isinstance(value, tuple)}
    numbers |= {key: value for field, key in _AC_AND_DC.items() if (value := stated(drive).get(field)) is not None}
    words = [_line(keyword, drive.quantity, *drive.nodes), type(wave).__name__.lower(), _settings(numbers)]
    yield " ".join(filter(None, [*words, drive.name and _line("as", drive.name)]))
    if isinstance(wave, Samples):
        for time, value in zip(wave.times, wave.values, strict=True):
            yield f"sample {format_value(time)} {format_value(value)}"


exporter = Exporter(write, "netsynth's own netlist, exact", (".netlist",))
