"""Printing: results to stdout, messages and progress to stderr."""

from __future__ import annotations

import json
import re
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING, Any

from netsynth.files import encoded

if TYPE_CHECKING:
    from rich.progress import Progress, TaskID

_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")
_PATIENCE = 1.0  # seconds before a progress bar appears


def _harmless(text: str) -> str:
    """Text in which no name can be a command to the terminal."""
    return _CONTROL.sub(lambda mark: repr(mark[0])[1:-1], text)


def say(text: str = "") -> None:
    """Print a result."""
    print(_harmless(text))


def say_file(content: str | bytes) -> None:
    """Print a file's content as the bytes that the file would hold, whatever the encoding of stdout."""
    sys.stdout.flush()
    if hasattr(sys.stdout, "buffer"):
        sys.stdout.buffer.write(encoded(content))
    else:  # a notebook's stdout takes only text
        sys.stdout.write(encoded(content).decode(errors="replace"))


def tell(text: str) -> None:
    """Print a message."""
    print(_harmless(text), file=sys.stderr)


def say_table(rows: Sequence[Sequence[str]]) -> None:
    """Print rows in aligned columns."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    say("\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows))


def as_json(data: Any) -> str:
    """Strict JSON, with null for numbers that are not finite."""
    # json writes such numbers as bare words and has no hook for them, but it has one for reading them back.
    return json.dumps(json.loads(json.dumps(data), parse_constant=lambda _: None), indent=2) + "\n"


@contextmanager
def progress_bar() -> Iterator[Callable[[str, int, int], None]]:
    """A progress callback. Its bar appears only if the work takes a while."""
    started = time.monotonic()
    shown: tuple[Progress, TaskID] | None = None
    with ExitStack() as stack:

        def update(what: str, done: int, total: int) -> None:
            nonlocal shown
            if not shown and time.monotonic() - started > _PATIENCE:
                from rich.console import Console  # slow to load, and a quick command never needs it
                from rich.progress import MofNCompleteColumn, Progress

                console = Console(stderr=True)
                columns = (*Progress.get_default_columns()[:2], MofNCompleteColumn())
                bar = Progress(*columns, console=console, transient=console.is_terminal, redirect_stdout=False)
                shown = stack.enter_context(bar), bar.add_task(what)
            if shown:
                bar, task = shown
                bar.update(task, description=what, completed=done, total=total)

        yield update
