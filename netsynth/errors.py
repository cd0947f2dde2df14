"""The errors and the warning that netsynth raises."""

from __future__ import annotations

import warnings
from typing import Any


class NetsynthError(Exception):
    """Base of every error that netsynth raises."""


class InputError(NetsynthError, ValueError):
    """The input is malformed, unsupported or past a stated limit."""


class NotPositiveRealError(NetsynthError):
    """No passive network has this impedance. `verdict` holds the evidence."""

    def __init__(self, message: str, verdict: Any = None) -> None:
        super().__init__(message)
        self.verdict = verdict


class ImpossibleError(NetsynthError):
    """It is proved that no network meets the request."""


class NotFoundError(NetsynthError):
    """The search found no network that meets the request; one may still exist."""


class ToolMissingError(NetsynthError):
    """An outside tool is not installed. The message says how to install it."""


class NetsynthWarning(UserWarning):
    """The result stands, but there is something to know about it."""


def warn(message: str) -> None:
    """Issue a NetsynthWarning."""
    warnings.warn(message, NetsynthWarning, stacklevel=3)


def excerpt(text: object, limit: int = 60) -> str:
    """A user's text, quoted and cut short, fit for an error message."""
    text = str(text)
    return repr(text if len(text) <= limit else text[:limit] + "...")
