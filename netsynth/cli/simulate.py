"""netsynth simulate"""

from __future__ import annotations

from argparse import Namespace

import numpy as np

import netsynth
from netsynth.cli import analysis, inputs
from netsynth.cli.console import tell
from netsynth.cli.outputs import Outputs, Result
from netsynth.errors import InputError
from netsynth.network.network import Network
from netsynth.simulation.experiment import as_system, drive_of
from netsynth.simulation.frequency import natural_frequencies
from netsynth.simulation.transient import simulate_evenly


def run(args: Namespace) -> int:
    outputs = Outputs(args, tabular=True)
    network = inputs.read(args.file, args)
    system = as_system(network)
    if network.drive is None:
        drive = drive_of(system)
        tell(f"the drive is a unit {drive.quantity} at the port {' '.join(drive.nodes)}; see --drive and --wave")
    if args.sweep and args.transfer:
        raise InputError("choose one of --transfer, for exact functions, and --sweep, for their values")
    names = [f"{output}/{drive_of(system).quantity}" for output in system.outputs]
    if args.sweep:
        hertz = inputs.frequencies(args)
        rows = netsynth.frequency_response(system, hertz)
        return analysis.finish(args, outputs, analysis.swept(system, hertz, dict(zip(names, rows, strict=True))))
    if args.transfer:
        return analysis.finish(args, outputs, *_transfer(system, names))
    transient = simulate_evenly(system, None if args.points is None else inputs.points(args, 0))
    values = {name: row.tolist() for name, row in transient.items()}
    data = {
        "time": transient.time.tolist(),
        "outputs": values,
        "units": {str(o): o.unit for o in system.outputs},
    }
    columns = {"time [s]": transient.time.tolist()} | {f"{o} [{o.unit}]": values[str(o)] for o in system.outputs}
    return analysis.finish(args, outputs, Result(system, lambda: netsynth.plot(transient), data=data, columns=columns))


def _transfer(system: Network, names: list[str]) -> tuple[Result, str]:
    functions = dict(zip(names, netsynth.transfer_functions(system), strict=True))
    described = {name: analysis.described(name, h) for name, h in functions.items()}
    hertz = natural_frequencies(system, max(functions.values(), key=lambda h: h.degree))
    plot = analysis.swept(system, hertz, {name: h(2j * np.pi * hertz) for name, h in functions.items()}).plot
    data = {"outputs": {name: entry for name, (entry, _) in described.items()}}
    return Result(system, plot, data=data), "\n\n".join(text for _, text in described.values())
