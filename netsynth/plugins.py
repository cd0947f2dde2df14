"""Exporters, which are found by entry point."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from netsynth.errors import InputError, excerpt, warn
from netsynth.files import write_atomically
from netsynth.network.network import Network

GROUP = "netsynth.exporters"


@dataclass(frozen=True)
class Exporter:
    """A file format. Register one in the entry-point group `netsynth.exporters`, under the format's name.

    `write` gives a network's text. `extensions` are the file endings that choose this format.
    `write_deck`, if the format has one, gives a complete input that a simulator runs as it stands.
    """

    write: Callable[[Network], str]
    description: str = ""
    extensions: tuple[str, ...] = ()
    write_deck: Callable[[Network], str] | None = None


@cache
def _discover() -> dict[str, Exporter]:
    from importlib.metadata import entry_points

    found: dict[str, Exporter] = {}
    # Our own distribution goes first, so that installing a plug-in never changes what a name or ending means.
    for point in sorted(entry_points(group=GROUP), key=lambda p: (not p.dist or p.dist.name != "netsynth", p.name)):
        try:
            exporter = point.load()
            if not isinstance(exporter, Exporter):
                raise TypeError(f"{point.value} is not a netsynth.Exporter")
            if point.name in found:
                raise ValueError("another exporter has that name")
        except Exception as error:  # whatever a stranger's code raises, the other exporters must load
            warn(f"the exporter {point.name!r} was not loaded: {type(error).__name__}: {error}")
        else:
            found[point.name] = exporter
    return found


def formats() -> dict[str, Exporter]:
    """The installed exporters by name. One that fails to load is left out, with a warning."""
    return dict(_discover())


def export(network: Network, format: str, *, deck: bool = False) -> str:
    """The network as text in one of `formats()`. With `deck`, SPICE is a complete deck, not a subcircuit."""
    exporters = formats()
    if format not in exporters:
        raise InputError(f"there is no format {excerpt(format)}; the formats are {', '.join(exporters)}")
    if not isinstance(network, Network):
        raise InputError(f"expected a Network, not a {type(network).__name__}; a result has its own as .network")
    exporter = exporters[format]
    return (exporter.write_deck if deck and exporter.write_deck else exporter.write)(network)


def format_of(path: Path) -> str:
    """The format that a file's ending chooses."""
    endings = {ending: name for name, exporter in reversed(formats().items()) for ending in exporter.extensions}
    if path.suffix.lower() not in endings:
        raise InputError(f"{path}: the ending names no format; use {' '.join(sorted(endings))}, or give --to")
    return endings[path.suffix.lower()]


def save(network: Network, path: str | os.PathLike[str], format: str | None = None, *, deck: bool = False) -> None:
    """Export to a file, atomically, in the format that its ending chooses. The network takes the file's name."""
    file = Path(path)
    write_atomically(file, export(replace(network, name=file.stem), format or format_of(file), deck=deck))
