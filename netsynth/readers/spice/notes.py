"""What a reading has to tell its user, gathered so that a subcircuit's many instances say each thing once."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path

from netsynth.errors import InputError, warn
from netsynth.readers.place import at

_MOST_TOLD = 20  # past this, warnings scroll the result off the screen


class Notes:
    """Remarks on one file. `place` is the line being read, where a new remark is taken to arise.

    `unread` is the first reason why the file's transient cannot be run. It does not stop the file from loading,
    because the impedance does not depend on it.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self.place = str(path)
        self.unread: str | None = None
        self._places: dict[str, str] = {}

    def add(self, message: str, place: object = None) -> None:
        """Keep a remark, with the place where it first arose."""
        self._places.setdefault(message, str(place or self.place))

    def leave_unread(self, reason: str) -> None:
        """Keep a reason, which names its line, why the transient cannot be run."""
        self.unread = self.unread or reason

    @contextmanager
    def or_unread(self, place: str) -> Iterator[None]:
        """Read a line that only a simulation needs: an InputError in it leaves it unread."""
        self.place = place
        try:
            with at(place):
                yield
        except InputError as error:
            self.leave_unread(str(error))

    def __iter__(self) -> Iterator[str]:
        return (f"{place}: {message}" for message, place in self._places.items())

    def tell(self) -> None:
        """Issue them as warnings."""
        for note in islice(self, _MOST_TOLD):
            warn(note)
        if len(self._places) > _MOST_TOLD:
            warn(f"{self.path}: and {len(self._places) - _MOST_TOLD} more notes")
