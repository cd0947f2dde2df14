"""netsynth draw"""

from __future__ import annotations

import sys
from argparse import Namespace
from pathlib import Path

from netsynth.cli import inputs
from netsynth.cli.outputs import Outputs, Result
from netsynth.errors import InputError


def run(args: Namespace) -> int:
    if not args.output and not args.to:
        if sys.stdout.isatty():
            raise InputError(f"say where the picture goes, as in: -o {Path(args.file).stem}.svg")
        args.to = "svg"
    Outputs(args).write(Result(inputs.in_domain(inputs.read(args.file, args), args, flip=False)))
    return 0
