"""What `impedance` and `simulate` share: showing a function or a sweep."""

from __future__ import annotations

import sys
from argparse import Namespace
from collections.abc import Mapping
from decimal import Decimal
from typing import TYPE_CHECKING, Any

import numpy as np

from netsynth.cli.console import as_json, say
from netsynth.cli.outputs import Outputs, Result, say_columns
from netsynth.network.network import Network
from netsynth.rational.function import RationalFunction, polynomials
from netsynth.rational.numbers import Exact, to_float
from netsynth.rational.positive_real import format_complex

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from netsynth.numerics.arrays import Complexes, Floats


_MOST_ROOTS = 150  # certified roots take seconds at this degree, and the time grows with its cube or faster


def described(name: str, z: RationalFunction) -> tuple[dict[str, Any], str]:
    """A function with its poles and zeros, for JSON and for people."""
    numerator, denominator = (list(map(_coefficient, reversed(p.coeffs()))) or [0.0] for p in polynomials(z))
    data: dict[str, Any] = {"function": str(z), "latex": z.latex(), "numerator": numerator, "denominator": denominator}
    heading = f"{'Z(s)' if name == 'Z' else name} = {data['function']}"
    if z.degree > _MOST_ROOTS:
        note = f"poles and zeros are listed up to degree {_MOST_ROOTS}, and this has degree {z.degree}"
        return data | {"poles": None, "zeros": None}, f"{heading}\n{note}"
    roots = {"poles": z.poles(), "zeros": z.zeros()}
    lines = [f"{key} (rad/s): {', '.join(map(format_complex, found)) or 'none'}" for key, found in roots.items()]
    pairs = {key: [[root.real, root.imag] for root in found] for key, found in roots.items()}
    return data | pairs, "\n".join([heading, *lines])


def _coefficient(value: Exact) -> float | str:
    """A double, or text for a number past their range."""
    if not value or sys.float_info.min <= abs(to_float(value)) <= sys.float_info.max:
        return to_float(value)
    return f"{Decimal(int(value.p)) / int(value.q):.16e}"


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
