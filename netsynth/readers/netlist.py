"""The .netlist file, version 1. docs/formats.md defines it."""

from __future__ import annotations

import json
import re
from pathlib import Path
from typing import Any

from netsynth.errors import InputError, excerpt
from netsynth.network.drive import Drive, Output, Samples, Waveform
from netsynth.network.element import KINDS, Coupling, Element, as_positive
from netsynth.network.network import Network, Scale
from netsynth.network.table import Table
from netsynth.rational.numbers import read_value
from netsynth.readers.place import at
from netsynth.readers.waveform import read_waveform, settings

VERSION = 1

_FIELD = re.compile(r'"(?:[^"\\]|\\.)*"(?=\s|$)|#.*|\S+')
_PLACED = 50  # lines that refer to nodes or elements are checked one by one up to this many, to name the line
_STATEMENTS = (*KINDS, "port", "coupling", "scale", "drive", "sample", "output", "duration")


def is_netlist(text: str) -> bool:
    """Whether the first line that is not a comment is our heading."""
    return bool(re.match(r"(?:\s*+#.*+)*+\s*+netsynth[^\S\n]+[0-9]+[^\S\n]*(#.*)?$", text, re.I | re.M))


def read(text: str, path: Path) -> Network:
    """The network in the text of a .netlist file."""
    elements: list[Element] = []
    once: dict[str, Any] = {}
    lists: dict[str, list[Any]] = {"coupling": [], "output": [], "sample": []}
    seen: dict[str, int] = {}
    referring: list[tuple[int, dict[str, Any]]] = []  # lines that name nodes or elements, as arguments of Network
    for number, line in enumerate(text.split("\n"), 1):
        with at(f"{path}, line {number}"):
            words = _fields(line)
            if not words:
                continue
            keyword, rest = words[0].lower(), words[1:]
            if "netsynth" not in once:
                once["netsynth"] = _version(keyword, rest)
            elif keyword in KINDS:
                elements.append(_element(keyword, rest))
            elif keyword in lists:
                lists[keyword].append(_listed(keyword, rest))
            elif keyword in once:
                raise InputError(f"there is already a {keyword} line")
            else:
                once[keyword] = _single(keyword, rest)
            if keyword in ("port", "drive"):
                referring.append((number, {keyword: once["port"] if keyword == "port" else once["drive"][0]}))
            elif keyword in ("output", "coupling"):
                referring.append((number, {keyword + "s": lists[keyword][-1:]}))
            if (keyword in KINDS or keyword == "coupling") and seen.setdefault(rest[0], number) != number:
                raise InputError(f"the name {excerpt(rest[0])} is already used on line {seen[rest[0]]}")
    with at(path):
        table = Table.of(Network(elements).elements)
    for number, arguments in referring[:_PLACED]:
        with at(f"{path}, line {number}"):
            Network(table, **arguments)
    with at(path):
        return Network(
            elements,
            once.get("port"),
            path.stem,
            couplings=tuple(lists["coupling"]),
            scale=once.get("scale", Scale()),
            drive=_drive(once.get("drive"), lists["sample"]),
            outputs=tuple(lists["output"]),
            duration=once.get("duration"),
        )


def _fields(line: str) -> list[str]:
    words = []
    for word in _FIELD.findall(line):
        if word.startswith("#"):
            break
        if word.startswith('"'):
            try:
                word = json.loads(word)
            except ValueError:
                raise InputError(f"the quoted name {excerpt(word)} is not closed, or has a bad escape") from None
        words.append(word)
    return words


def _version(keyword: str, rest: list[str]) -> int:
    if keyword != "netsynth" or len(rest) != 1:
        raise InputError(f"a netlist begins with the line 'netsynth {VERSION}'")
    if rest[0] != str(VERSION):
        raise InputError(f"this is format version {excerpt(rest[0])}, and this netsynth reads {VERSION}; upgrade it")
    return VERSION


def _expect(rest: list[str], form: str) -> None:
    if len(rest) != len(form.split()) - 1:
        raise InputError(f"expected '{form}', but found {len(rest)} field{'s' * (len(rest) != 1)} after the keyword")


def _element(kind: str, rest: list[str]) -> Element:
    was_mass = kind == "capacitor" and len(rest) == 5 and rest[4].lower() == "mass"
    rest = rest[:4] if was_mass else rest
    _expect(rest, "mass NAME NODE VALUE" if kind == "mass" else f"{kind} NAME NODE NODE VALUE")
    return Element(rest[0], kind, tuple(rest[1:-1]), read_value(rest[-1]), was_mass)


def _listed(keyword: str, rest: list[str]) -> Any:
    if keyword == "coupling":
        _expect(rest, "coupling NAME INDUCTOR INDUCTOR VALUE")
        return Coupling(rest[0], tuple(rest[1:3]), read_value(rest[3]))
    if keyword == "sample":
        _expect(rest, "sample TIME VALUE")
        return tuple(map(read_value, rest))
    _expect(rest, "output QUANTITY NODE NODE" if len(rest) == 3 else "output QUANTITY NAME")
    return Output(rest[0].lower(), *rest[1:])


def _single(keyword: str, rest: list[str]) -> Any:
    if keyword == "port":
        _expect(rest, "port NODE NODE")
        return tuple(rest)
    if keyword == "duration":
        _expect(rest, "duration SECONDS")
        return as_positive(rest[0], "the duration")
    if keyword == "scale":
        return Scale(**settings(rest, Scale._fields))
    if keyword == "drive":
        _expect(rest[:4], "drive QUANTITY NODE NODE WAVEFORM")
        sampled = [word.lower() for word in rest[3:]] == ["samples"]
        drive = Drive(rest[0].lower(), tuple(rest[1:3]))
        return drive, None if sampled else read_waveform(rest[3:])
    raise InputError(f"{excerpt(keyword)} is not a keyword; they are {', '.join(_STATEMENTS)}")


def _drive(stated: tuple[Drive, Waveform | None] | None, samples: list[Any]) -> Drive | None:
    if samples and (stated is None or stated[1] is not None):
        raise InputError("sample lines need a drive line that ends in 'samples'")
    if stated is None:
        return None
    drive, waveform = stated
    return Drive(drive.quantity, drive.nodes, waveform or Samples(*(tuple(s[i] for s in samples) for i in (0, 1))))
