"""The command line. It parses arguments and prints; the maths is elsewhere."""

from __future__ import annotations

import io
import os
import re
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module

from netsynth.cli.console import tell
from netsynth.cli.parser import build_parser
from netsynth.errors import InputError, NetsynthError, NetsynthWarning, ToolMissingError


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command. Gives 0 for success, 1 when the answer is no, and 2 for bad input or a missing tool."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    # argparse would take an expression or a number that starts with a minus for a flag.
    words = [f" {w}" if re.match(r"-[0-9.(sS]", w) else w for w in (sys.argv[1:] if arguments is None else arguments)]
    args = build_parser().parse_args(words)
    told: set[str] = set()

    def show(message: Warning | str, *_: object, **__: object) -> None:
        if str(message) not in told:
            told.add(str(message))
            tell(f"warning: {message}")

    with warnings.catch_warnings():
        warnings.simplefilter("always", NetsynthWarning)
        warnings.showwarning = show
        try:
            status: int = import_module(f"netsynth.cli.{args.command}").run(args)
            sys.stdout.flush()
        except NetsynthError as error:
            tell(f"netsynth {args.command}: {error}")
            return 2 if isinstance(error, InputError | ToolMissingError) else 1
        except KeyboardInterrupt:
            tell(f"netsynth {args.command}: interrupted")
            return 130
        except BrokenPipeError:  # the reader of a pipe, such as head, has had enough
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return 0
    return status
