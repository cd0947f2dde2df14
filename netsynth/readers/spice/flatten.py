"""Expanding a subcircuit and all that it calls into one list of elements."""

from __future__ import annotations

import re
from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations
from operator import itemgetter
from typing import NamedTuple

from netsynth.errors import InputError, excerpt
from netsynth.network.coupling import MAX_COUPLED
from netsynth.network.element import GROUND, Coupling, as_positive
from netsynth.rational.numbers import Value
from netsynth.readers.place import at
from netsynth.readers.spice import passives
from netsynth.readers.spice.cards import Card, tokenize
from netsynth.readers.spice.commands import check_command
from netsynth.readers.spice.library import MAX_NESTING, Subcircuit, node_names, split
from netsynth.readers.spice.scope import Scope
from netsynth.readers.spice.values import quick_floats

MAX_ELEMENTS = 1_000_000

_KIND_OF = passives.KINDS | {letter.upper(): kind for letter, kind in passives.KINDS.items()}
_DEVICES = {"d": "a diode", "b": "a behavioural source", "t": "a transmission line"}
_DEVICES |= dict.fromkeys("qmjz", "a transistor") | dict.fromkeys("efgh", "a controlled source")
_DEVICES |= dict.fromkeys("sw", "a switch")


class Source(NamedTuple):
    """An independent source."""

    name: str
    nodes: tuple[str, str]
    voltage: bool
    signal: bool  # whether it has an AC value or a waveform
    zero: bool
    top: bool


class _Instance(NamedTuple):
    definition: Subcircuit
    scope: Scope
    prefix: str
    pins: dict[str, str]
    copies: Value  # how many are in parallel


def count_elements(definition: Subcircuit, known: dict[Subcircuit, int], path: tuple[Subcircuit, ...] = ()) -> int:
    """How many lines a subcircuit expands to, found without expanding it. Raises InputError past the limit."""
    if definition not in known:
        total = 0
        for card in definition.body:
            total += card.text.count("\n") if card.run else 1
            if card.text[0] in "xX":
                with at(card.place):
                    called = callee(definition, card)[0]
                    if called is definition or called in path:
                        raise InputError(f"subcircuit {excerpt(called.name)} calls itself")
                    if len(path) >= MAX_NESTING:
                        raise InputError(f"subcircuits are nested deeper than the limit of {MAX_NESTING}")
                    total += count_elements(called, known, (*path, definition))
            if total > MAX_ELEMENTS:
                with at(card.place):
                    raise InputError(f"the circuit would expand to more than the limit of {MAX_ELEMENTS} elements")
        known[definition] = total
    return known[definition]


def callee(definition: Subcircuit, card: Card) -> tuple[Subcircuit, list[str], dict[str, str]]:
    """The subcircuit that an X line calls, its nodes and its settings."""
    words, settings = split(card.tokens()[1:])
    words = node_names(words)
    called = definition.find(words[-1]) if words else None
    if called is None:
        missing = [c.text for s in definition.outward() for c in s.body if c.keyword in (".lib", ".inc", ".include")]
        hint = f", and the file of {excerpt(missing[0])} was not found" if missing else ""
        raise InputError(f"subcircuit {excerpt(words[-1] if words else '')} is not defined{hint}")
    return called, words[:-1], settings


def define_all(scope: Scope, definition: Subcircuit) -> None:
    """Add a definition's .param and .func lines to a scope."""
    for card in definition.body:
        if card.text[0] == "." and card.keyword in (".param", ".func"):
            with at(card.place):
                scope.define_card(card)


def _lowered(names: Sequence[str]) -> Sequence[str]:
    text = " ".join(names)
    return names if text.islower() else text.lower().split()


class Flat:
    """The expanded circuit, as columns. A value that is text is a plain number that has not been read yet."""

    def __init__(self, top: Subcircuit) -> None:
        self.names: list[str] = []
        self.kinds: list[str] = []
        self.ends: list[str] = []
        self.floats: list[float] = []
        self.values: list[Value | str] = []
        self.shorts: list[tuple[str, str]] = []
        self.sources: list[Source] = []
        self.couplings: list[Coupling] = []
        self.spelling = {"0": GROUND, "gnd": GROUND}  # SPICE ignores case; the first spelling is kept
        self.inductors_without_rser = False
        self._used: set[str] = set()
        commands = [card.text.lower().replace("=", " ").split() for card in top.body if card.text[0] == "."]
        self._globals = {"0", "gnd", *(node for words in commands if words[0] == ".global" for node in words[1:])}

    def expand(self, definition: Subcircuit, scope: Scope) -> None:
        """Add the elements of the chosen subcircuit or of the top level, under their own names."""
        self._nodes(definition.header()[0], root := _Instance(definition, scope, "", {}, Fraction(1)))
        self._expand(root)

    def _expand(self, instance: _Instance) -> None:
        couplings = []
        inductors: dict[str, str] = {}
        first = len(self.names)
        for block in instance.definition.body:
            if block.run and self._run(block, instance):
                continue
            for card in block.lines() if block.run else (block,):
                if card.text[0] in "kK":
                    couplings.append(card)
                    continue
                instance.scope.record.place = card.place
                with at(card.place):
                    self._card(card, instance)
        if couplings:
            inductors = {
                n.lower(): n for n, k in zip(self.names[first:], self.kinds[first:], strict=True) if k == "inductor"
            }
        for card in couplings:
            with at(card.place):
                self._coupling(card, instance, inductors)

    def _nodes(self, names: Sequence[str], instance: _Instance) -> list[str]:
        if instance.prefix:
            names = [
                name
                if (key := name.lower()) in self._globals or key.startswith("$g_")
                else instance.pins.get(key) or instance.prefix + name
                for name in names
            ]
        return list(map(self.spelling.setdefault, _lowered(names), names))

    def _claim(self, name: str) -> str:
        if name.lower() in self._used:
            raise InputError(f"the name {excerpt(name)} is used twice")
        self._used.add(name.lower())
        return name

    def _run(self, card: Card, instance: _Instance) -> bool:
        """Add a block of plain lines at once. False if one of them needs a closer look."""
        words = card.text.split()
        names, values = words[::4], words[3::4]
        kinds = list(map(_KIND_OF.__getitem__, map(itemgetter(0), names)))
        names = [instance.prefix + name for name in names] if instance.prefix else names
        floats, keys = quick_floats(values), set(_lowered(names))
        if instance.copies != 1 or not 1e-150 < min(floats) <= max(floats) < 1e150:
            return False
        if len(keys) < len(names) or not keys.isdisjoint(self._used):
            return False
        del words[::4], words[2::3]
        self._used |= keys
        self.names += names
        self.kinds += kinds
        self.ends += self._nodes(words, instance)
        self.floats += floats
        self.values += values
        self.inductors_without_rser |= "inductor" in kinds
        return True

    def _card(self, card: Card, instance: _Instance) -> None:
        letter, keyword = card.text[0].lower(), card.keyword
        if letter in passives.KINDS:
            self._passive(card, instance)
        elif letter == "x":
            self._call(card, instance)
        elif letter in "vi":
            self._source(card, instance)
        elif keyword in (".lib", ".ic", ".step"):
            reasons = {
                ".lib": "its file was not found",
                ".ic": "networks start from rest",
                ".step": "no value is stepped",
            }
            instance.scope.record.note(f"{excerpt(card.text)} is passed over: {reasons[keyword]}")
        elif keyword in (".inc", ".include"):
            raise InputError(f"the file of {excerpt(card.text)} was not found")
        elif letter != ".":
            what = f"{_DEVICES[letter]}, which is" if letter in _DEVICES else "of a kind that is"
            raise InputError(
                f"{excerpt(card.text.split()[0])} is {what} not modelled; netsynth reads R, L, C, K, V, I and X"
            )
        else:
            check_command(card)

    def _two_nodes(self, card: Card, instance: _Instance) -> tuple[str, list[str], list[str], dict[str, str]]:
        """The name and nodes of a two-terminal line, its other words and its settings."""
        text = re.sub(r"^(\S+)\s+\(\s*([^\s,()]+)[\s,]+([^\s,()]+)\s*\)", r"\1 \2 \3 ", card.text)
        text = re.sub(r"^((?:\S+\s+){4})(.*?)(?<!\S)\$.*", r"\1\2", text)  # past the nodes, $ starts a comment
        words, settings = split(tokenize(text))
        if len(words) < 3 or any(re.search(r"[\s{']", word) for word in words[:3]):
            raise InputError(f"{excerpt(card.keyword)} needs two nodes")
        nodes = self._nodes([word.strip(",") or word for word in words[1:3]], instance)
        return self._claim(instance.prefix + words[0]), nodes, words[3:], settings

    def _passive(self, card: Card, instance: _Instance) -> None:
        name, nodes, words, settings = self._two_nodes(card, instance)
        short_name = name[len(instance.prefix) :]
        found, count = passives.branches(short_name, words, settings, instance.scope, instance.definition)
        self.inductors_without_rser |= short_name[0] in "lL" and "rser" not in settings
        inner = max(max(branch.nodes) for branch in found) - 1
        nodes += self._nodes([f"{short_name}#{i + 1}" for i in range(inner)], instance)
        self._add(name, found, nodes, count * instance.copies, instance)

    def _add(
        self, name: str, found: list[passives.Branch], nodes: list[str], count: Value, instance: _Instance
    ) -> None:
        for suffix, letter, (i, j), value in found:
            if not value:
                instance.scope.record.note(f"{name} is zero, and is taken as {'open' if letter == 'c' else 'a short'}")
                self.shorts += [(nodes[i], nodes[j])] * (letter != "c")
                continue
            if count != 1:
                value = value * count if letter == "c" else value / count
            self.floats.append(float(as_positive(value, f"the value of {excerpt(name)}")))
            self.names.append(self._claim(name + suffix) if suffix else name)
            self.kinds.append(passives.KINDS[letter])
            self.ends += [nodes[i], nodes[j]]
            self.values.append(value)

    def _source(self, card: Card, instance: _Instance) -> None:
        name, nodes, words, settings = self._two_nodes(card, instance)
        for key in settings.keys() - {"dc", "ac", "acmag", "acphase", "r", "td", "rser", "m"}:
            if key != "cpar" or instance.scope.evaluate(settings.pop(key)):
                raise InputError(f"{excerpt(name)} has the attribute {excerpt(key)}, which is not modelled")
        text = " ".join([*words, *(f"{key} {value}" for key, value in settings.items() if key != "rser")]).lower()
        if "rser" in settings:  # LTspice's own resistance stays when the source is removed or zeroed
            instance.scope.record.note(f"the Rser of {name} is kept as part of the network")
            inner = self._nodes([name[len(instance.prefix) :] + "#1"], instance)
            resistance = passives.Branch(".rser", "r", (0, 1), instance.scope.evaluate(settings["rser"]))
            self._add(name, [resistance], [nodes[0], *inner], instance.copies, instance)
            nodes[0] = inner[0]
        signal = bool(re.search(r"\b(ac(mag)?\b(?!\s+0(\.0*)?[a-z]*(\s|$))|sine?|pulse|pwl|exp|sffm)", text))
        zero = bool(re.fullmatch(r"((dc|ac|0(\.0*)?[va]?)\s*)*", text))
        self.sources.append(Source(name, (nodes[0], nodes[1]), card.text[0] in "vV", signal, zero, not instance.prefix))

    def _call(self, card: Card, caller: _Instance) -> None:
        called, nodes, settings = callee(caller.definition, card)
        pins, defaults = called.header()
        name = self._claim(caller.prefix + card.tokens()[0])
        if len(nodes) != len(pins):
            raise InputError(f"{excerpt(name)} has {len(nodes)} nodes, but {called.name} has {len(pins)} pins")
        count = caller.copies
        if "m" in settings and "m" not in defaults:
            count *= as_positive(caller.scope.evaluate(settings.pop("m")), f"the m= of {excerpt(name)}")
        scope = Scope(caller.scope.record, caller.scope)
        scope.define(defaults, called.card.place if called.card else "")
        define_all(scope, called)
        body = " ".join(c.text for c in called.body).lower() if settings.keys() - defaults.keys() else ""
        for key in settings.keys() - defaults.keys():
            if not re.search(rf"\b{re.escape(key)}\b", body):
                raise InputError(f"subcircuit {called.name} has no parameter {excerpt(key)}")
        if any(
            re.search(rf"(?i)\b{re.escape(key)}\b", text)
            for key in settings
            for k, text in settings.items()
            if k != key
        ):
            scope.record.note(f"the settings of {name} read the caller's parameters; in ngspice they read one another")
        scope.define(settings, card.place, caller.scope)
        tied: dict[str, str] = {}
        for pin, node in zip(pins, self._nodes(nodes, caller), strict=True):
            first = (
                self._nodes([pin], caller)[0] if pin.lower() in self._globals else tied.setdefault(pin.lower(), node)
            )
            if first != node:
                raise InputError(
                    f"the pin {excerpt(pin)} of {called.name} is global or repeated, but meets {node} here"
                )
        self._expand(_Instance(called, scope, name + ".", tied, count))

    def _coupling(self, card: Card, instance: _Instance, inductors: dict[str, str]) -> None:
        words, settings = split(card.tokens())
        words += [settings.pop(key) for key in ("k", "coefficient") if key in settings]
        if len(words) < 4 or settings:
            raise InputError(f"{excerpt(words[0])} needs two or more inductors and a factor, and nothing else")
        for word in words[1:-1]:
            if (instance.prefix + word).lower() not in inductors:
                raise InputError(f"{excerpt(words[0])} names {excerpt(word)}, which is not an inductor here")
        name, factor = self._claim(instance.prefix + words[0]), instance.scope.evaluate(words[-1])
        if len(words[1:-1]) > MAX_COUPLED:
            raise InputError(f"more than {MAX_COUPLED} inductors are coupled in one group")
        pairs = list(combinations((inductors[(instance.prefix + word).lower()] for word in words[1:-1]), 2))
        self.couplings += [Coupling(name + f".{i}" * (len(pairs) > 1), pair, factor) for i, pair in enumerate(pairs, 1)]
