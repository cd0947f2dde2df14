"""A port as users name it, perhaps with nodes tied together; and choosing one where a circuit states none."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import NamedTuple, TypeAlias

from netsynth.errors import InputError, excerpt

Port: TypeAlias = tuple[str, ...] | None
Finder: TypeAlias = Callable[[str], str | None]  # gives the node that a name means, if there is one

MAX_TIED = 200


class Sides(NamedTuple):
    """The nodes at each side of a port. Those of one side are tied together, and go by the first one's name."""

    first: tuple[str, ...]
    second: tuple[str, ...]

    @classmethod
    def of(cls, port: tuple[str, ...], find: Finder) -> Sides:
        """Read a port such as ("1+3", "2+4"). A name that is a node's own stays whole, plus signs and all."""
        first, second = (_tied(name, find) for name in port)
        if shared := set(first) & set(second):
            raise InputError(f"the port needs two different nodes, but both its sides have {excerpt(min(shared))}")
        return cls(first, second)

    @property
    def port(self) -> tuple[str, str]:
        return self.first[0], self.second[0]

    @property
    def ties(self) -> list[tuple[str, str]]:
        return [(side[0], node) for side in self for node in side[1:]]


def _tied(name: str, find: Finder) -> tuple[str, ...]:
    if (whole := find(name)) or "+" not in name:
        return (whole or name,)  # the network refuses a node that it lacks, and lists its own
    pieces = name.split("+")
    if len(pieces) > MAX_TIED:
        raise InputError(f"a port ties at most {MAX_TIED} nodes together")
    # ways[i] has the ways to read the first i pieces as nodes; two are enough to know that the name is ambiguous.
    ways: list[list[tuple[str, ...]]] = [[()]]
    for end in range(1, len(pieces) + 1):
        last = [(start, node) for start in range(end) if (node := find("+".join(pieces[start:end])))]
        ways.append([(*way, node) for start, node in last for way in ways[start]][:2])
    if not ways[-1]:
        unknown = pieces[max(i for i, found in enumerate(ways) if found)]
        raise InputError(f"the port names {excerpt(name)}, but neither that nor its part {excerpt(unknown)} is a node")
    if len(ways[-1]) > 1:
        either = " or ".join(" and ".join(way) for way in ways[-1])
        raise InputError(f"the port's {excerpt(name)} could tie {either}; name the nodes in another order")
    return ways[-1][0]


def choose_port(wanted: Port, candidates: Mapping[str, tuple[str, str]]) -> Port:
    """The port that was asked for, else the one place that the candidates mark, else None if there are none."""
    if wanted or not candidates:
        return wanted
    if len({frozenset(nodes) for nodes in candidates.values()}) > 1:
        listed = [f"{' '.join(nodes)} ({name})" for name, nodes in candidates.items()]
        raise InputError(
            "there are several possible ports; choose one with --port: "
            + ", ".join(listed[:20])
            + ", ..." * (len(listed) > 20)
        )
    return next(iter(candidates.values()))
