"""Standard streams that never raise.

A command must run to its end whatever becomes of its output, since only then is its exit status known: a check that
disagrees still disagrees when `head` has closed the pipe. So a stream that fails drops the rest of what it is given,
and keeps the error for the end.
"""

from __future__ import annotations

import errno
import io
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import Any

from netsynth.files import STDERR, STDOUT


class Outlet:
    """Stands in for a stream, or for its binary buffer. `errors` holds what writing to either has met."""

    def __init__(self, stream: Any, errors: list[OSError]) -> None:
        self._stream, self.errors = stream, errors

    def __getattr__(self, name: str) -> Any:
        found = getattr(self._stream, name)
        return Outlet(found, self.errors) if name == "buffer" else found

    def write(self, data: str | bytes) -> int:
        """Write, or note why that failed."""
        self._attempt(lambda: self._stream.write(data))
        return len(data)

    def flush(self) -> None:
        """Flush, or note why that failed."""
        self._attempt(self._stream.flush)

    def _attempt(self, action: Callable[[], object]) -> None:
        try:
            action()
        except OSError as error:
            self.errors.append(error)
            # Python flushes once more as it exits, and would then complain and change the exit status.
            with suppress(OSError):
                _open_null(self._stream.fileno(), os.O_WRONLY)

    def failure(self) -> OSError | None:
        """Flush, and give the error by which output was lost. A reader that has had enough is no error."""
        self.flush()
        # Windows reports a closed pipe as an invalid argument.
        closed_pipe = (errno.EPIPE, errno.EINVAL) if os.name == "nt" else (errno.EPIPE,)
        return next((error for error in self.errors if error.errno not in closed_pipe), None)


def _open_null(descriptor: int, mode: int) -> None:
    """Point a descriptor at the null device."""
    if (null := os.open(os.devnull, mode)) != descriptor:
        os.dup2(null, descriptor)
        os.close(null)
    os.set_inheritable(descriptor, True)


def _outlet(stream: Any, descriptor: int) -> Outlet:
    if stream is None:
        # It was closed before Python started. The next file opened would take its number, and with it whatever a
        # simulator's library prints. Held open for reading only, it still fails as a closed one does.
        _open_null(descriptor, os.O_RDONLY)
        stream = open(descriptor, "w", closefd=False)  # noqa: SIM115 - it lasts as long as the process
    if isinstance(stream, io.TextIOWrapper):
        stream.reconfigure(errors="backslashreplace")
    return Outlet(stream, [])


@contextmanager
def outlets() -> Iterator[Outlet]:
    """Put Outlets in the place of stdout and stderr, and give that of stdout."""
    stdout, stderr = _outlet(sys.stdout, STDOUT), _outlet(sys.stderr, STDERR)
    with redirect_stdout(stdout), redirect_stderr(stderr):
        try:
            yield stdout
        finally:
            stdout.flush()
            stderr.flush()
