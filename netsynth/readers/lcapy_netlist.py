"""Lcapy netlists, read without Lcapy, which would hand their values to SymPy's evaluator."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

from netsynth.errors import InputError, excerpt, warn
from netsynth.network.analogy import twin
from netsynth.network.element import GROUND, KINDS, Coupling, Element
from netsynth.network.network import Network
from netsynth.rational.numbers import UNSIGNED, Value, read_literal, reject_decimal_comma, tidy
from netsynth.readers.formula import Context, evaluate
from netsynth.readers.place import at
from netsynth.readers.ports import Port, choose_port
from netsynth.readers.shorts import merged

# Lcapy takes the longest prefix of a name as its type, so the types that we refuse are listed too.
_KINDS = {"R": "resistor", "NR": "resistor", "L": "inductor", "C": "capacitor"}
_KINDS |= {"r": "damper", "k": "spring", "m": "inerter"}
_SHORTS, _DRAWN = ("W", "AM"), ("O", "A", "VM")
_REFUSED = ("RV", "REL", "CPE", "Cable", "CCCS", "CCVS", "VCCS", "VCVS", "ADC", "ANT")
_TYPES = sorted((*_KINDS, *_SHORTS, *_DRAWN, *_REFUSED, "K", "P", "V", "I"), key=len, reverse=True)
_SUFFIXES = {"f": -15, "p": -12, "n": -9, "u": -6, "m": -3, "k": 3, "K": 3, "M": 6, "G": 9, "T": 12}
_NUMBER = re.compile(rf"({UNSIGNED})(\w*)")
_FIELD = re.compile(r'\{[^{}]*\}|"[^"]*"|[^\s(),]+(?:,[0-9]+\w*$)?')


def read(text: str, path: Path, port: Port, values: Mapping[str, Value]) -> Network:
    """The network in an Lcapy netlist. A part with no value takes that of the symbol with its name."""
    reader = _Reader(values)
    for number, line in enumerate(text.split("\n"), 1):
        with at(f"{path}, line {number}"):
            reader.line(line.strip())
    with at(path):
        if unused := set(values) - reader.used:
            raise InputError(f"the netlist has no symbol {excerpt(min(unused))} to set")
        return reader.network(path, port)


class _Reader:
    def __init__(self, values: Mapping[str, Value]) -> None:
        self.values, self.used = values, set[str]()
        self.parts: dict[str, Element | Coupling] = {}
        self.shorts: list[tuple[str, str]] = []
        self.ports: dict[str, tuple[str, str]] = {}
        self.sources: dict[str, tuple[str, str]] = {}
        self.notes: list[str] = []

    def number(self, token: str) -> Value:
        match = _NUMBER.fullmatch(token)
        if not match or (match[2] and match[2] not in _SUFFIXES):
            raise InputError(f"{excerpt(token)} is not a number to Lcapy, whose suffixes are {' '.join(_SUFFIXES)}")
        return read_literal(match[1]) * Fraction(10) ** _SUFFIXES.get(match[2], 0)

    def symbol(self, name: str) -> Value:
        if name in self.values:
            self.used.add(name)
            return self.values[name]
        if name == "pi":
            return math.pi
        raise InputError(f"the symbol {excerpt(name)} has no value; give one with --set {name}=VALUE")

    def value(self, name: str, rest: list[str]) -> Value:
        if not rest:
            return self.symbol(name)
        if not rest[0].startswith("{"):
            reject_decimal_comma(rest[0])
        value = evaluate(rest[0], Context(self.number, self.symbol, lambda _: None))
        return tidy(value) if isinstance(value, Fraction) else value

    def line(self, line: str) -> None:
        words = _FIELD.findall(line.partition(";")[0].strip())
        if not words or line[0] in "#%*":
            return
        name = words[0]
        prefix = next((t for t in _TYPES if name.startswith(t)), None)
        if prefix is None or prefix in _REFUSED:
            raise InputError(f"{excerpt(name)} cannot be modelled: netsynth reads R, L, C, K, r, k, m, W, P, V and I")
        if prefix in _DRAWN:
            return
        if len(words) < 3:
            raise InputError(f"{excerpt(name)} needs two {'inductors' if prefix == 'K' else 'nodes'}")
        nodes, rest = (words[1], words[2]), words[3:]
        if prefix in _SHORTS:
            self.shorts.append(nodes)
        elif prefix in ("P", "V", "I"):
            group = self.ports if prefix == "P" else self.sources
            group[name if name != prefix else f"{name}({nodes[0]},{nodes[1]})"] = nodes
        else:
            self.part(prefix, name, nodes, rest)

    def part(self, prefix: str, name: str, nodes: tuple[str, str], rest: list[str]) -> None:
        stores = prefix in ("L", "C", "k", "m")
        if len(rest) > 1 + stores:
            raise InputError(f"unexpected {excerpt(rest[1 + stores])} after the value of {excerpt(name)}")
        if len(rest) == 2:
            self.notes.append(f"the initial condition of {name} is ignored: networks start from rest")
        value = self.value(name, rest)
        if name == prefix + "?":
            name = f"{prefix}anon{len(self.parts) + 1}"
        if name in self.parts:
            self.notes.append(f"{name} is given twice; as in Lcapy, the later one replaces the earlier")
        if prefix == "K":
            self.parts[name] = Coupling(name, nodes, value)
        else:
            self.parts[name] = Element(name, _KINDS[prefix], nodes, value)

    def network(self, path: Path, wanted: Port) -> Network:
        same = merged(self.shorts)
        sources = {name: (same.get(p, p), same.get(n, n)) for name, (p, n) in self.sources.items()}
        port = choose_port(wanted, self.ports or self.sources)
        ends = {same.get(node, node) for node in port or ()}
        zeroed = [name for name, nodes in sources.items() if set(nodes) != ends]
        if zeroed:
            self.notes.append(f"sources are set to zero: {', '.join(zeroed)}")
        same = merged(self.shorts + [self.sources[name] for name in zeroed if name[0] == "V"], port or ())
        elements = [p for p in self.parts.values() if isinstance(p, Element)]
        mechanical = any(KINDS[e.kind].mechanical for e in elements)
        if mechanical and any(e.kind in ("resistor", "inductor") for e in elements):
            self.notes.append("the netlist mixes domains; its electrical parts are read as their mechanical twins")
        for i, e in enumerate(elements):
            nodes = tuple(same.get(node, node) for node in e.nodes)
            if e.kind == "inerter" and GROUND in nodes:
                elements[i] = Element(e.name, "mass", (nodes[nodes[0] == GROUND],), e.value)
            else:
                e = replace(e, nodes=nodes)
                elements[i] = twin(e) if mechanical and not KINDS[e.kind].mechanical else e
        for note in self.notes:
            warn(f"{path}: {note}")
        couplings = tuple(p for p in self.parts.values() if isinstance(p, Coupling))
        return Network(elements, port and tuple(same.get(n, n) for n in port), path.stem, couplings=couplings)
