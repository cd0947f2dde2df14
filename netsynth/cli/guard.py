"""Refusing an output that would destroy an input, or another output.

Files are compared by identity, so the path or link that leads to one does not matter. An input is compared at
the moment it is read, which catches included files and waveforms, and comes before any work on them.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from pathlib import Path
from typing import NamedTuple

from netsynth.cli import in_place
from netsynth.errors import InputError
from netsynth.files import STDOUT, check_writable, identity


class Target(NamedTuple):
    """A file to write."""

    path: Path
    format: str


class Guard:
    """One command's outputs, which must be writable and distinct, and against which its inputs are held."""

    def __init__(self, targets: Sequence[Target], command: str, subckt: str | None) -> None:
        self._command, self._subckt = command, subckt
        self._may_rewrite = command in in_place.COMMANDS
        self._targets: dict[Hashable, Target] = {}
        for target in targets:
            check_writable(target.path)
            if (file := identity(target.path)) in self._targets:
                raise InputError(f"cannot write {target.path}: it is also the output {self._targets[file].path}")
            if file is not None:
                self._targets[file] = target

    def check_input(self, path: Path, text: str) -> None:
        """Raise InputError if an output would destroy this file, which has just been read."""
        # The file that the command names is read first; includes and waveforms follow.
        may_rewrite, self._may_rewrite = self._may_rewrite, False
        file = identity(path)
        if file is not None and file == identity(STDOUT):
            raise InputError(f"stdout goes to the input {path}; send it to another file")
        if file not in self._targets:
            return
        target = self._targets[file]
        if not (may_rewrite and in_place.reads_back(path, target.format)):
            raise InputError(f"cannot write {target.path}: that would destroy the input {path}; choose another name")
        if lost := in_place.loss(path, text, self._command, self._subckt):
            raise InputError(f"cannot write {target.path}: that would destroy {lost} in {path}; choose another name")
