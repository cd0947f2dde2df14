"""netsynth convert"""

from __future__ import annotations

from argparse import Namespace

from netsynth.cli import inputs
from netsynth.cli.outputs import Outputs, Result


def run(args: Namespace) -> int:
    outputs = Outputs(args)
    if args.json or not args.output:
        outputs.stdout = "json" if args.json else args.to or "netlist"
    outputs.write(Result(inputs.in_domain(inputs.read(args.file, args), args, flip=True)))
    return 0
