"""Choosing the port of a circuit that does not state one."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TypeAlias

from netsynth.errors import InputError

Port: TypeAlias = tuple[str, ...] | None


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
