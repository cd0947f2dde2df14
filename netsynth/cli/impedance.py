"""netsynth impedance"""

from __future__ import annotations

from argparse import Namespace

import netsynth
from netsynth.cli import analysis, inputs
from netsynth.cli.outputs import Outputs, Result
from netsynth.errors import InputError
from netsynth.network.network import Network
from netsynth.network.symbolic import symbolic_latex


def run(args: Namespace) -> int:
    outputs = Outputs(args, tabular=True)
    network = inputs.read(args.file, args)
    inputs.warn_of_sources(network, args.file)
    if args.sweep and (args.symbolic or args.latex):
        raise InputError("--sweep gives numbers, so it does not go with --symbolic or --latex")
    if args.sweep:
        hertz = inputs.frequencies(args)
        return analysis.finish(args, outputs, analysis.swept(network, hertz, {"Z": netsynth.sweep(network, hertz)}))
    data, text = _symbolic(network) if args.symbolic else analysis.described("Z", network.impedance())
    result = Result(network, lambda: netsynth.plot(network), data=data)
    return analysis.finish(args, outputs, result, data["latex"] if args.latex else text)


def _symbolic(network: Network) -> tuple[dict[str, str], str]:
    z = netsynth.symbolic_impedance(network)
    data = {"function": str(z), "latex": symbolic_latex(z)}
    return data, f"Z(s) = {data['function']}\nLaTeX: {data['latex']}"
