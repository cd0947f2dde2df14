"""The command line. It parses arguments and prints; the maths is elsewhere."""

from __future__ import annotations

import re
import sys
import warnings
from argparse import Namespace
from collections.abc import Sequence
from contextvars import copy_context
from importlib import import_module

from netsynth.cli.console import tell
from netsynth.cli.parser import build_parser
from netsynth.cli.streams import outlets
from netsynth.errors import InputError, NetsynthError, NetsynthWarning, ToolMissingError
from netsynth.files import cause

_ANSWER_IS_NO = 1
_NO_ANSWER = 2
_INTERRUPTED = 130  # as shells report a program that Ctrl-C has ended


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command. Gives 0 for success, 1 when the answer is no, and 2 when there is no answer."""
    # argparse would take an expression or a number that starts with a minus for a flag.
    words = [f" {w}" if re.match(r"-[0-9.(sS]", w) else w for w in (sys.argv[1:] if arguments is None else arguments)]
    with outlets() as stdout:
        try:
            args = build_parser().parse_args(words)
        except SystemExit as stop:  # it has printed the help, the version or a mistake
            status = int(stop.code or 0)
        else:
            status = _run(args)
        if failure := stdout.failure():
            tell(f"netsynth: cannot write to stdout: {cause(failure)}")
            return status or _NO_ANSWER
    return status


def _run(args: Namespace) -> int:
    """The command's exit status. Each warning and any error becomes one line on stderr."""
    told: set[str] = set()

    def show(message: Warning | str, *_: object, **__: object) -> None:
        if str(message) not in told:
            told.add(str(message))
            tell(f"warning: {message}")

    with warnings.catch_warnings():
        warnings.simplefilter("always", NetsynthWarning)
        warnings.showwarning = show
        try:
            # In a context of its own, the guard on a command's outputs ends with the command.
            return int(copy_context().run(import_module(f"netsynth.cli.{args.command}").run, args))
        except NetsynthError as error:
            problem = str(error)
            status = _NO_ANSWER if isinstance(error, InputError | ToolMissingError) else _ANSWER_IS_NO
        except OSError as error:  # as when the disk that holds a simulator's scratch files is full
            problem, status = f"{error.filename}: {cause(error)}" if error.filename else cause(error), _NO_ANSWER
        except MemoryError:
            problem, status = "there is not enough memory", _NO_ANSWER
        except KeyboardInterrupt:
            problem, status = "interrupted", _INTERRUPTED
    tell(f"netsynth {args.command}: {problem}")
    return status
