"""netsynth formats"""

from __future__ import annotations

from argparse import Namespace

from netsynth.cli.console import as_json, say_table
from netsynth.plugins import formats


def run(args: Namespace) -> int:
    if args.json:
        found = [
            {"name": name, "extensions": e.extensions, "description": e.description} for name, e in formats().items()
        ]
        print(as_json({"formats": found}), end="")
    else:
        rows = [(name, " ".join(e.extensions), e.description) for name, e in formats().items()]
        say_table([("format", "endings", "description"), *rows])
    return 0
