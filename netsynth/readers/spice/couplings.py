"""K lines."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import combinations
from typing import NamedTuple

from netsynth.errors import InputError, excerpt
from netsynth.network.coupling import MAX_COUPLED
from netsynth.network.element import Coupling
from netsynth.readers.spice.instance import Instance
from netsynth.readers.spice.words import split_named


class Inductor(NamedTuple):
    """An L line that a K line may name."""

    name: str
    is_zero: bool = False
    is_multiplied: bool = False


def read_couplings(text: str, instance: Instance, inductors: Mapping[str, Inductor]) -> list[Coupling]:
    """One coupling for each pair of the inductors on the line; `inductors` is keyed by full names in lower case."""
    (name, *words), settings = split_named(text)
    words += [settings[key] for key in ("k", "coefficient") if key in settings]
    if len(words) < 3 or settings.keys() - {"k", "coefficient"}:
        raise InputError(f"{excerpt(name)} needs two or more inductors and a factor, and nothing else")
    *wanted, formula = words
    if len(wanted) > MAX_COUPLED:
        raise InputError(f"more than {MAX_COUPLED} inductors are coupled in one group")
    coupled = []
    for word in wanted:
        inductor = inductors.get((instance.prefix + word).lower())
        if inductor is None:
            raise InputError(f"{excerpt(name)} names {excerpt(word)}, which is not an inductor here")
        if inductor.is_multiplied:
            instance.scope.notes.add(f"the m= of {word} divides its mutual inductance too; in ngspice it does not")
        if not inductor.is_zero:  # the mutual inductance is then zero too
            coupled.append(inductor.name)
    name, factor = instance.circuit.claim(instance.prefix + name), instance.scope.evaluate(formula)
    pairs = list(combinations(coupled, 2))
    return [Coupling(name + f".{i}" * (len(pairs) > 1), pair, factor) for i, pair in enumerate(pairs, 1)]
