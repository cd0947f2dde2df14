"""netsynth check"""

from __future__ import annotations

from argparse import Namespace
from typing import TYPE_CHECKING

import netsynth
from netsynth.checks.deck import check_deck
from netsynth.checks.run import TOOLS
from netsynth.cli import inputs
from netsynth.cli.console import as_json, say_table
from netsynth.cli.outputs import Outputs, Result, checks_data, verdict
from netsynth.drawing import tables
from netsynth.errors import InputError
from netsynth.network.network import Network
from netsynth.rational.coerce import as_impedance
from netsynth.readers.load import answer

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def run(args: Namespace) -> int:
    outputs = Outputs(args)
    file = inputs.requested(args.file, args)
    network = inputs.with_system(answer(file), args)
    if args.against is None and (args.admittance or args.tol is not None):
        raise InputError("--admittance and --tol describe the function of --against")
    against = None if args.against is None else inputs.function_or_file(args.against, args, with_flags=False)
    checks = netsynth.check(network, against, admittance=args.admittance, tol=args.tol, tools=args.tool)
    if file.format == "spice" and "ngspice" in (args.tool or TOOLS):
        checks += check_deck(file, required=bool(args.tool))

    def plot() -> Figure:
        from netsynth.drawing import plots

        z = against.impedance() if isinstance(against, Network) else against
        target = None if z is None else as_impedance(z, None, args.admittance).function
        return plots.impedance(network, target, checks) if network.port else plots.transient(netsynth.simulate(network))

    outputs.write(Result(network, plot, lambda: netsynth.report(network, checks)))
    if args.json:
        print(as_json({"checks": checks_data(checks)}), end="")
    elif not outputs.stdout:
        say_table(tables.checks(checks))
    return verdict(checks, args.tool)
