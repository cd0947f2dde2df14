"""netsynth simulate"""

from __future__ import annotations

import re
from argparse import Namespace

import numpy as np

import netsynth
from netsynth.cli import analysis, inputs
from netsynth.cli.console import tell
from netsynth.cli.outputs import Outputs, Result
from netsynth.errors import InputError
from netsynth.network.network import Network
from netsynth.readers.load import answer
from netsynth.simulation.experiment import as_sweep, as_system, as_transient, drive_of
from netsynth.simulation.frequency import natural_frequencies, swept_outputs
from netsynth.simulation.transient import simulate_evenly

_OWN_TRANSIENT = re.compile(r"\* [^\n]*, written by netsynth\n(?>.*?\n\* bench:).*\n\.tran ", re.S)


def run(args: Namespace) -> int:
    outputs = Outputs(args, tabular=True)
    request = inputs.requested(args.file, args)
    stated = answer(request)
    network = inputs.with_system(stated, args)
    if args.transfer and (args.sweep or args.ac):
        raise InputError("choose one of --transfer, for exact functions, and --sweep, for their values")
    if args.ac and not (network.band or args.sweep):
        raise InputError("--ac runs the file's own sweep, and it states none; give --sweep LOW HIGH")
    in_time = network.duration or args.wave or args.add_drive or args.initial or args.start
    swept = args.sweep or args.ac or (network.band and not in_time and not args.transfer)
    completed = as_sweep if swept else as_system if args.transfer else as_transient
    system = completed(network, None, network.outputs if args.measure else None)
    if system.drive and system.drive != stated.drive and not (args.drive or args.wave):
        drive = system.drive
        if not (swept or args.transfer) and _OWN_TRANSIENT.match(request.text):
            raise InputError(
                f"{args.file}: its transient is stated after the '* bench:' line, which is not read back; "
                "simulate the file that it was written from, or give --drive or --wave"
            )
        tell(f"the drive is a unit {drive.quantity} at the port {' '.join(drive.nodes)}; see --drive and --wave")
    if args.transfer:
        return analysis.finish(args, outputs, *_transfer(system))
    if swept:
        return analysis.finish(args, outputs, _swept(system, args))
    if network.band and not (args.wave or args.duration):
        tell("this is the transient; --ac runs the file's sweep")
    return analysis.finish(args, outputs, _transient(system, args))


def _ratios(system: Network) -> list[str]:
    return [f"{output}/{drive_of(system).quantity}" for output in system.outputs]


def _swept(system: Network, args: Namespace) -> Result:
    hertz = inputs.frequencies(args, system.band)
    phasors = any(drive.ac is not None for drive in system.drives)
    names = list(map(str, system.outputs)) if phasors else _ratios(system)
    return analysis.swept(system, hertz, dict(zip(names, swept_outputs(system, hertz), strict=True)))


def _transient(system: Network, args: Namespace) -> Result:
    transient = simulate_evenly(system, None if args.points is None else inputs.points(args, 0))
    values = {name: row.tolist() for name, row in transient.items()}
    data = {
        "time": transient.time.tolist(),
        "outputs": values,
        "units": {str(o): o.unit for o in system.outputs},
    }
    columns = {"time [s]": transient.time.tolist()} | {f"{o} [{o.unit}]": values[str(o)] for o in system.outputs}
    return Result(system, lambda: netsynth.plot(transient), data=data, columns=columns)


def _transfer(system: Network) -> tuple[Result, str]:
    functions = dict(zip(_ratios(system), netsynth.transfer_functions(system, outputs=system.outputs), strict=True))
    described = {name: analysis.described(name, h) for name, h in functions.items()}
    hertz = natural_frequencies(system, max(functions.values(), key=lambda h: h.degree))
    plot = analysis.swept(system, hertz, {name: h(2j * np.pi * hertz) for name, h in functions.items()}).plot
    data = {"outputs": {name: entry for name, (entry, _) in described.items()}}
    return Result(system, plot, data=data), "\n\n".join(text for _, text in described.values())
