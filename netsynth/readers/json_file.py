"""Our JSON: what the json exporter writes, and what `realize --json` and `design --json` print."""

from __future__ import annotations

import json
import math
from dataclasses import fields
from pathlib import Path
from typing import Any

from netsynth.errors import InputError, excerpt, warn
from netsynth.network.drive import Drive, Output, Samples
from netsynth.network.element import Coupling, Element, as_value
from netsynth.network.network import Network, Scale
from netsynth.rational.numbers import Value, read_decimal
from netsynth.readers.place import at
from netsynth.readers.waveform import WAVEFORMS

VERSION = 1

_NETWORK = ("netsynth", "name", "port", "elements", "couplings", "scale", "drive", "outputs", "duration")


def read(text: str, path: Path) -> Network:
    """The network in JSON text; of a list of realizations or designs, the first."""
    with at(path):
        try:
            data = json.loads(text, parse_int=lambda digits: int(read_decimal(digits)), object_pairs_hook=_unique)
        except json.JSONDecodeError as error:
            raise InputError(f"line {error.lineno}, column {error.colno}: {error.msg}") from None
        except RecursionError:
            raise InputError("the JSON is nested too deeply") from None
        for key in ("realizations", "designs"):
            if isinstance(data, dict) and isinstance(results := data.get(key), list) and results:
                if len(results) > 1:
                    warn(f"{path} holds {len(results)} {key}; the first is used")
                first = results[0]
                data = {k: v for k, v in first.items() if k in _NETWORK} if isinstance(first, dict) else first
        return _network(_object(data, _NETWORK, ("elements",)), path)


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(found := dict(pairs)) < len(pairs):
        raise InputError(f"an object repeats a key: it has {excerpt(', '.join(key for key, _ in pairs))}")
    return found


def _object(data: Any, known: tuple[str, ...], needed: tuple[str, ...]) -> dict[str, Any]:
    if not isinstance(data, dict):
        raise InputError(f"expected an object with {', '.join(needed or known)}")
    for key in needed:
        if key not in data:
            raise InputError(f"{key!r} is missing")
    for key in data:
        if key not in known:
            raise InputError(f"unknown key {excerpt(key)}; the keys are {', '.join(known)}")
    return data


def _list(data: dict[str, Any], key: str) -> list[Any]:
    items = data.get(key, [])
    if not isinstance(items, list):
        raise InputError(f"{key!r} must be a list")
    return items


def _number(value: Any, what: str) -> Value:
    if isinstance(value, bool):
        raise InputError(f"{what} must be a number")
    return as_value(value, what)


def _value(item: dict[str, Any]) -> Value:
    """`exact` holds what a JSON number cannot, and must agree with `value`."""
    value = _number(item["value"], "the value")
    exact = _number(item.get("exact", value), "the exact value")
    if not math.isclose(exact, value, rel_tol=1e-14):
        raise InputError("'value' and 'exact' disagree; after changing one, remove 'exact'")
    return exact


def _network(data: dict[str, Any], path: Path) -> Network:
    if data.get("netsynth", VERSION) != VERSION:
        raise InputError(f"this is format version {excerpt(data['netsynth'])}, and this netsynth reads {VERSION}")
    elements, couplings, outputs = [], [], []
    for i, item in enumerate(_list(data, "elements")):
        with at(f"{path}, elements[{i}]"):
            needed = ("name", "kind", "nodes", "value")
            _object(item, (*needed, "exact", "was_mass"), needed)
            elements.append(
                Element(item["name"], item["kind"], item["nodes"], _value(item), item.get("was_mass") is True)
            )
    for item in _list(data, "couplings"):
        _object(item, ("name", "inductors", "value", "exact"), ("name", "inductors", "value"))
        couplings.append(Coupling(item["name"], item["inductors"], _value(item)))
    for item in _list(data, "outputs"):
        outputs.append(Output(**_object(item, ("quantity", "of", "reference"), ("quantity", "of"))))
    return Network(
        elements,
        data.get("port"),
        path.stem,
        couplings=tuple(couplings),
        scale=Scale(**_object(data.get("scale", {}), Scale._fields, ())),
        drive=None if data.get("drive") is None else _drive(data["drive"]),
        outputs=tuple(outputs),
        duration=data.get("duration"),
    )


def _drive(data: Any) -> Drive:
    keys = ("quantity", "nodes", "waveform")
    wave = _object(data, keys, keys)["waveform"]
    shape = wave.get("shape") if isinstance(wave, dict) else None
    if shape == "samples":
        _object(wave, ("shape", "times", "values"), ("times", "values"))
        return Drive(
            data["quantity"], data["nodes"], Samples(tuple(_list(wave, "times")), tuple(_list(wave, "values")))
        )
    if not isinstance(shape, str) or shape not in WAVEFORMS:
        raise InputError(f"a waveform's shape is one of {', '.join(WAVEFORMS)}, samples")
    _object(wave, ("shape", *(field.name for field in fields(WAVEFORMS[shape]))), ())
    return Drive(data["quantity"], data["nodes"], WAVEFORMS[shape](**{k: v for k, v in wave.items() if k != "shape"}))
