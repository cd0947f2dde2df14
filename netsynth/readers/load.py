"""load(): one way in for every format."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from netsynth.errors import InputError, excerpt
from netsynth.files import read_text
from netsynth.network.element import as_names, as_value
from netsynth.network.network import Network
from netsynth.rational.numbers import Value
from netsynth.readers import json_file, lcapy_netlist, netlist
from netsynth.readers.place import at
from netsynth.readers.spice import reader as spice

FORMATS = ("netlist", "json", "spice", "lcapy")

_BY_EXTENSION = {".netlist": "netlist", ".json": "json", ".sch": "lcapy"}
_BY_EXTENSION |= dict.fromkeys((".cir", ".lib", ".sp", ".spi", ".spice", ".ckt", ".sub", ".mod", ".inc"), "spice")
_UNREAD = {".mo": "Modelica is written but not read", ".asc": "export a SPICE netlist from the schematic"}
_UNREAD[".kicad_sch"] = _UNREAD[".asc"]


def load(
    path: str | os.PathLike[str],
    subckt: str | None = None,
    port: Sequence[str] | None = None,
    *,
    values: Mapping[str, Value | str] | None = None,
    format: str | None = None,
) -> Network:
    """Read a network from our netlist or JSON, from SPICE, or from an Lcapy netlist.

    `subckt` picks a SPICE subcircuit and `port` names two nodes; neither is needed where there is
    one obvious choice. `values` fills in symbols or overrides parameters. The format is told from
    the extension and the text, unless `format` names it. Raises InputError with the file and line.
    Whatever is set aside, such as a source that is zeroed, is told in a NetsynthWarning.
    """
    return load_driven(Path(path), subckt, port, values, format, None)


def load_driven(
    file: Path,
    subckt: str | None,
    port: Sequence[str] | None,
    values: Mapping[str, Value | str] | None,
    format: str | None,
    driven: Sequence[str] | None,
) -> Network:
    """Like load. In a circuit with sources of its own, the nodes to be `driven` are the default port."""
    text = read_text(file)
    with at(file):
        if not text.strip():
            raise InputError("the file is empty")
        format = format or _detect(text, file.suffix.lower())
        if format not in FORMATS:
            raise InputError(f"cannot read the format {excerpt(format)}; the formats are {', '.join(FORMATS)}")
        port = driven if port is None and format in ("spice", "lcapy") else port
        nodes = None if port is None else as_names(port, 2, "the port")
        if subckt is not None and format != "spice":
            raise InputError("only SPICE files have subcircuits to choose")
        if format == "spice":
            return spice.read(text, file, subckt, nodes, values or {})
        if format == "lcapy":
            numbers = {name: as_value(value, f"the value of {name}") for name, value in (values or {}).items()}
            return lcapy_netlist.read(text, file, nodes, numbers)
        if values:
            raise InputError("only SPICE and Lcapy netlists have symbols to set")
        network = netlist.read(text, file) if format == "netlist" else json_file.read(text, file)
        return replace(network, port=nodes) if nodes else network


def _detect(text: str, extension: str) -> str:
    if netlist.is_netlist(text):
        return "netlist"
    if extension in _BY_EXTENSION:
        return _BY_EXTENSION[extension]
    if extension in _UNREAD:
        raise InputError(f"{extension} files cannot be read: {_UNREAD[extension]}")
    if text.lstrip().startswith("{"):
        return "json"
    if re.search(r"^[ \t]*(\.(subckt|end|title|param|inc|lib|model|ac|tran|op)|\*)", text, re.I | re.M):
        return "spice"
    if re.search(r"^[WP]\w* +\S+ +\S+ *(;|$)|; *(right|left|up|down)\b", text, re.M):
        return "lcapy"
    # The two disagree on whether the first line is a title, and on whether 1M is large or small.
    raise InputError("cannot tell whether this is SPICE or an Lcapy netlist; say which with --from (format= in Python)")
