"""Naming the file and line in errors."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from netsynth.errors import InputError


class PlacedError(InputError):
    """An InputError that already names its place."""


@contextmanager
def at(place: object) -> Iterator[None]:
    """Put the place before the message of any InputError that has none."""
    try:
        yield
    except PlacedError:
        raise
    except InputError as error:
        raise PlacedError(f"{place}: {error}") from None
