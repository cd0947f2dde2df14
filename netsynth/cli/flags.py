"""Every flag, defined once for all the commands that take it."""

from __future__ import annotations

import math
import sys
from argparse import Action, ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path
from typing import Any


def number(text: str) -> float:
    """A finite number."""
    try:
        if math.isfinite(value := float(text)):
            return value
    except ValueError:
        pass
    raise ArgumentTypeError(f"{text.strip()!r} is not a number; write it as 25000 or 25e3, with a decimal point")


def setting(text: str) -> tuple[str, str]:
    """NAME=VALUE."""
    name, equals, value = text.partition("=")
    if not (name.strip() and equals and value.strip()):
        raise ArgumentTypeError(f"expected NAME=VALUE, not {text!r}")
    return name.strip(), value.strip()


class _Drive(Action):
    """The last one counts, as with any flag, but a user who gives two is likely to mean both."""

    def __call__(self, parser: ArgumentParser, namespace: Namespace, values: Any, *_: Any, **__: Any) -> None:
        if namespace.drive:
            print("warning: only the last --drive counts; give further ones with --add-drive", file=sys.stderr)
        namespace.drive = values


_PAIR = {"nargs": 2, "metavar": "NODE"}
_SETTINGS: dict[str, Any] = {"action": "append", "default": [], "type": setting}
_SWITCH = {"action": "store_true"}
FLAGS: dict[str, dict[str, Any]] = {
    "file": {"metavar": "FILE", "help": "a .netlist, JSON, SPICE or Lcapy file"},
    "function": {
        "metavar": "Z",
        "help": "an expression in s, the numerator's coefficients, or a netlist file",
    },
    "denominator": {
        "nargs": "?",
        "metavar": "DEN",
        "help": "the denominator's coefficients, highest power first",
    },
    "host": {"metavar": "HOST", "help": "quarter-car, or a netlist file of your own system"},
    # reading
    "--subckt": {"metavar": "NAME", "help": "the SPICE subcircuit to read"},
    "--port": {**_PAIR, "help": "the two nodes whose impedance is meant; 1+3 ties two nodes together"},
    "--set": {**_SETTINGS, "metavar": "NAME=VALUE", "help": "fill in a symbol or parameter; may repeat"},
    "--from": {
        "dest": "source",
        "metavar": "FORMAT",
        "help": "the file's format: netlist, json, spice or lcapy",
    },
    # systems
    "--drive": {
        "action": _Drive,
        "nargs": 3,
        "metavar": ("QUANTITY", "NODE", "NODE"),
        "help": "force, velocity or displacement (current or voltage), between two nodes; it acts alone",
    },
    "--wave": {
        "metavar": "WAVE",
        "help": "'step', 'sine frequency=2', 'bump amplitude=0.05 duration=0.2 delay=0.1', constant, pulse, "
        "exponential, or a CSV file",
    },
    "--add-drive": {
        "action": "append",
        "default": [],
        "nargs": 4,
        "metavar": ("QUANTITY", "NODE", "NODE", "WAVE"),
        "help": "one more drive, beside the others; may repeat",
    },
    "--column": {"metavar": "NAME", "help": "the column of values in the CSV file of --wave, by heading or number"},
    "--time-column": {"metavar": "NAME", "help": "its column of times (the one headed as time, else the first)"},
    "--decimal": {"choices": ("point", "comma"), "help": "its decimal mark, where the numbers do not show it"},
    "--initial": {
        **_SETTINGS,
        "metavar": "OUTPUT=VALUE",
        "help": "a value at time 0, as in 'displacement(body)=0.1', 'v(a)=5' or 'i(L1)=2'; may repeat",
    },
    "--start": {
        "choices": ("rest", "steady"),
        "help": "from rest and the initial values (SPICE's uic), or from the steady state (its operating point)",
    },
    "--measure": {
        "action": "append",
        "default": [],
        "metavar": "OUTPUT",
        "help": "displacement(NODE), velocity(NODE), acceleration(NODE), force(ELEMENT), stroke(ELEMENT), "
        "v(NODE), v(NODE,NODE), or i(ELEMENT or SOURCE); give one or several",
    },
    "--duration": {"metavar": "SECONDS", "help": "the length of a transient"},
    # writing
    "-o --output": {
        "action": "append",
        "default": [],
        "type": Path,
        "metavar": "FILE",
        "help": "a file to write, by its ending: .netlist .cir .lib .sch .mo .json .svg .png .html; may repeat",
    },
    "--to": {
        "metavar": "FORMAT",
        "help": "the format of -o, or with no -o of stdout; see 'netsynth formats'",
    },
    "--deck": {**_SWITCH, "help": "write SPICE as a complete deck, not a subcircuit"},
    "--plot": {"type": Path, "metavar": "FILE", "help": "write a plot, as .svg or .png"},
    "--json": {**_SWITCH, "help": "print the result as JSON"},
    # functions and synthesis
    "--admittance": {**_SWITCH, "help": "the function is 1/Z: force over velocity"},
    "--tol": {
        "type": number,
        "help": "the largest relative error (default: 1e-3 for decimals, else round-off)",
    },
    "--max-elements": {"type": int, "metavar": "N", "help": "use at most N elements; up to 7 are searched"},
    "--method": {"help": "paper, search, preamble, foster1, foster2, cauer1, cauer2, bott-duffin or pantell"},
    "--series-parallel": {**_SWITCH, "help": "rule out bridges"},
    "--all": {**_SWITCH, "help": "list every network of the smallest size that fits"},
    "--explain": {**_SWITCH, "help": "show the Bezoutian quantities and each of the paper's conditions"},
    "--check": {**_SWITCH, "help": "have Lcapy, ngspice, Gnucap and Rumoca check the network"},
    "--against": {"metavar": "Z", "help": "the impedance, or another netlist, that the network must match"},
    "--tool": {
        "action": "append",
        "metavar": "TOOL",
        "help": "run only this one, and require it; may repeat",
    },
    "--electrical": {**_SWITCH, "help": "give resistors, inductors and capacitors"},
    "--mechanical": {**_SWITCH, "help": "give dampers, springs, inerters and masses"},
    "--impedance-scale": {"metavar": "K", "help": "multiply the twin's impedance by K"},
    "--frequency-scale": {"metavar": "K", "help": "multiply the twin's frequencies by K"},
    # analysis
    "--symbolic": {**_SWITCH, "help": "give Z in the element names"},
    "--latex": {**_SWITCH, "help": "print only Z, as LaTeX"},
    "--transfer": {**_SWITCH, "help": "give the exact transfer functions"},
    "--sweep": {
        "nargs": 2,
        "type": number,
        "metavar": ("LOW", "HIGH"),
        "help": "sweep these frequencies, in Hz",
    },
    "--ac": {**_SWITCH, "help": "run the file's own sweep, though it states a transient too"},
    "--points": {"type": int, "metavar": "N", "help": "the number of frequencies, times or stiffnesses"},
    # design
    "--ks": {"type": number, "help": "the static stiffness in N/m (25e3)"},
    "--ks-range": {
        "nargs": 2,
        "type": number,
        "metavar": ("LOW", "HIGH"),
        "help": "compare the paper's cases over these",
    },
    "--ms": {"type": number, "help": "the sprung mass in kg (250)"},
    "--mu": {"type": number, "help": "the unsprung mass in kg (35)"},
    "--kt": {"type": number, "help": "the tyre's stiffness in N/m (150e3)"},
    "--speed": {"type": number, "help": "in m/s (25)"},
    "--roughness": {"type": number, "help": "the road's kappa in m/cycle (5e-7)"},
    "--objective": {
        "choices": ("comfort", "grip", "mix"),
        "help": "J1, the RMS tyre force, or a mix (comfort)",
    },
    "--weight": {"type": number, "help": "the share of grip in the mix, from 0 to 1 (0.5)"},
    "--between": {**_PAIR, "help": "where the network goes"},
    "--norm": {"choices": ("h2", "hinf"), "help": "the norm to minimize (h2)"},
    "--case": {
        "type": str.upper,
        "choices": ("A", "B"),
        "help": "A: five-element bicubics; B: any biquadratic",
    },
    "--min-value": {**_SETTINGS, "metavar": "KIND=VALUE", "help": "as in damper=500; may repeat"},
    "--max-value": {**_SETTINGS, "metavar": "KIND=VALUE", "help": "as in inerter=100; may repeat"},
    "--max-count": {**_SETTINGS, "metavar": "KIND=N", "help": "as in inerter=1; may repeat"},
    "--top": {"type": int, "default": 1, "metavar": "N", "help": "list the best N of each size (1)"},
    "--starts": {"type": int, "default": 12, "metavar": "N", "help": "starts for each network (12)"},
    "--seed": {"type": int, "default": 0, "help": "of the starts (0)"},
    "--jobs": {"type": int, "metavar": "N", "help": "the number of processes (one a core)"},
    "--scheduler": {"metavar": "ADDRESS", "help": "run on the Dask cluster at this address"},
    "--with-host": {**_SWITCH, "help": "write the whole system, not the network alone"},
}
