"""The errors and the warning that netsynth raises."""

from __future__ import annotations

import warnings
from typing import Any


class NetsynthError(Exception):
    """The base of every error that netsynth raises.

    Examples
    --------
    >>> import netsynth
    >>> try:
    ...     netsynth.realize("0")
    ... except netsynth.NetsynthError as error:
    ...     print(error)
    the function is zero: ...
    """


class InputError(NetsynthError, ValueError):
    """The input is malformed, unsupported or past a stated limit.

    Examples
    --------
    >>> import netsynth
    >>> try:
    ...     netsynth.realize("s+x")
    ... except netsynth.InputError as error:
    ...     print(error)
    column 3: unknown name 'x'; the only variable is s
      s+x
        ^
    """


class NotPositiveRealError(NetsynthError):
    """No passive network has this impedance.

    Parameters
    ----------
    message : str
        The reason, in words.
    verdict : Verdict
        The evidence. It stays on the error under this name.

    Examples
    --------
    >>> import netsynth
    >>> try:
    ...     netsynth.realize("(s-1)/(s+1)")
    ... except netsynth.NotPositiveRealError as error:
    ...     print(error)
    not positive-real, so no passive network has it: Re Z < 0 from 0 to 1 rad/s ...
    """

    def __init__(self, message: str, verdict: Any = None) -> None:
        super().__init__(message)
        self.verdict = verdict


class ImpossibleError(NetsynthError):
    """It is proved that no network meets the request.

    Examples
    --------
    >>> import netsynth
    >>> try:
    ...     netsynth.realize("(s+1)/(s+2)", max_elements=2)
    ... except netsynth.ImpossibleError as error:
    ...     print(error)
    proved: no network of at most 2 elements has this impedance, since ...
    """


class NotFoundError(NetsynthError):
    """The search found no network that meets the request; one may still exist.

    Examples
    --------
    >>> import netsynth
    >>> try:
    ...     netsynth.realize("(s^2+s+1)/(s^2+s+4)", method="bott-duffin", max_elements=6)
    ... except netsynth.NotFoundError as error:
    ...     print(error)
    not found by the method bott-duffin: no network of at most 6 elements came within tol ...
    """


class ToolMissingError(NetsynthError):
    """An outside tool is not installed. The message says how to install it.

    Examples
    --------
    >>> import netsynth
    >>> try:
    ...     checks = netsynth.check(netsynth.realize("s+1").network, tools=["gnucap"])
    ... except netsynth.ToolMissingError:
    ...     checks = []
    """


class NetsynthWarning(UserWarning):
    """The result stands, but there is something to know about it.

    Examples
    --------
    >>> import netsynth, warnings
    >>> with warnings.catch_warnings(record=True) as caught:
    ...     warnings.simplefilter("always", netsynth.NetsynthWarning)
    ...     result = netsynth.realize("(s^2+s+1)/(s^2+s+4.002)")
    >>> print(caught[0].message)
    As given, the function is not positive-real: ...
    """


def warn(message: str) -> None:
    """Issue a NetsynthWarning."""
    warnings.warn(message, NetsynthWarning, stacklevel=3)


def excerpt(text: object, limit: int = 60) -> str:
    """A user's text, quoted and cut short, fit for an error message."""
    text = str(text)
    return repr(text if len(text) <= limit else text[:limit] + "...")
