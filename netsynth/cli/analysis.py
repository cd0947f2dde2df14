"""What `impedance` and `simulate` share: showing a function or a sweep."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from netsynth.cli.console import as_json, say
from netsynth.cli.outputs import Outputs, Result, say_columns
from netsynth.network.network import Network
from netsynth.rational.function import RationalFunction, polynomials
from netsynth.rational.numbers import to_float
from netsynth.rational.positive_real import format_complex

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from netsynth.numerics.arrays import Complexes, Floats


def described(name: str, z: RationalFunction) -> tuple[dict[str, Any], str]:
    """A function with its poles and zeros, for JSON and for people."""
    numerator, denominator = ([to_float(c) for c in reversed(p.coeffs())] or [0.0] for p in polynomials(z))
    roots = {"poles": z.poles(), "zeros": z.zeros()}
    data = {"function": str(z), "latex": z.latex(), "numerator": numerator, "denominator": denominator}
    lines = [f"{key} (rad/s): {', '.join(map(format_complex, found)) or 'none'}" for key, found in roots.items()]
    pairs = {key: [[root.real, root.imag] for root in found] for key, found in roots.items()}
    return data | pairs, "\n".join([f"{'Z(s)' if name == 'Z' else name} = {z}", *lines])


def swept(network: Network, hertz: Floats, responses: Mapping[str, Complexes]) -> Result:
    """Frequency responses by name."""
    parts = {
        name: {
            "real": h.real.tolist(),
            "imag": h.imag.tolist(),
            "magnitude": abs(h).tolist(),
            "phase": np.angle(h, deg=True).tolist(),
        }
        for name, h in responses.items()
    }
    columns = {"frequency [Hz]": hertz.tolist()}
    for name, found in parts.items():
        columns |= {f"{part} {name}{' [deg]' * (part == 'phase')}": values for part, values in found.items()}

    def plot() -> Figure:
        from netsynth.drawing.plots import bode

        return bode([(name, hertz, h, {}) for name, h in responses.items()], "magnitude (SI units)")

    data = {"frequency": hertz.tolist(), **parts.get("Z", {"outputs": parts})}
    return Result(network, plot, data=data, columns=columns)


def finish(args: Namespace, outputs: Outputs, result: Result, text: str = "") -> int:
    """Write the files, and print the result unless it is a long table that has gone to a file."""
    outputs.write(result)
    if args.json:
        print(as_json(result.data), end="")
    elif text and not outputs.stdout:
        say(text)
    elif result.columns and not (outputs.stdout or outputs.files or outputs.plot):
        say_columns(result.columns)
    return 0
