"""The commands, with their flags and examples."""

from __future__ import annotations

import os
import re
import sys
from argparse import ArgumentParser, RawDescriptionHelpFormatter
from typing import Any

import netsynth
from netsynth.cli.flags import FLAGS

_READING = ("reading a file", "--subckt --port --set --from")
_SYSTEM = (
    "drives and outputs",
    "--drive --wave --column --time-column --decimal --add-drive --initial --start --measure --duration",
)
_SCALES = "--impedance-scale --frequency-scale"

# Each command's summary, examples, and groups of flags.
COMMANDS: dict[str, tuple[str, list[str], list[tuple[str, str]]]] = {
    "realize": (
        "find the smallest network with an impedance",
        [
            '"(16s^3+8s^2+13s+2)/(8s^3+13s^2+2s+1)" --check -o strut.netlist',
            '"1,1,1" "1,1,4" --electrical -o load.cir',
        ],
        [
            ("the function", "function denominator --admittance --tol"),
            (
                "synthesis",
                f"--max-elements --method --series-parallel --all --explain --check --electrical {_SCALES}",
            ),
            ("writing", "-o --to --deck --plot --json"),
            _READING,
        ],
    ),
    "check": (
        "have Lcapy and the simulators check a network",
        ['strut.netlist --against "(16s^3+8s^2+13s+2)/(8s^3+13s^2+2s+1)"'],
        [
            ("checking", "file --against --admittance --tol --tool"),
            ("writing", "-o --to --deck --plot --json"),
            _READING,
            _SYSTEM,
        ],
    ),
    "convert": (
        "turn a mechanical network into an electrical one, or back",
        ["strut.netlist --impedance-scale 1e6 -o twin.netlist", "strut.netlist --mechanical -o strut.mo"],
        [
            ("converting", f"file --electrical --mechanical {_SCALES}"),
            ("writing", "-o --to --deck --json"),
            _READING,
            _SYSTEM,
        ],
    ),
    "impedance": (
        "give a network's impedance: exact, symbolic or swept",
        ["strut.netlist --symbolic", "strut.netlist --sweep 0.01 10 -o z.csv --plot z.png"],
        [
            ("analysis", "file --symbolic --latex --sweep --points"),
            ("writing (also .csv)", "-o --to --deck --plot --json"),
            _READING,
        ],
    ),
    "simulate": (
        "give a system's transient or its transfer functions",
        [
            'strut.netlist --wave "bump duration=2" --measure "force(c1)" --duration 30 -o bump.csv',
            "strut.netlist --transfer",
        ],
        [
            ("analysis", "file --transfer --sweep --ac --points"),
            _SYSTEM,
            ("writing (also .csv)", "-o --to --deck --plot --json"),
            _READING,
        ],
    ),
    "design": (
        "find the network that makes a system behave best",
        [
            "quarter-car --ks 25e3 --max-elements 4 -o best.netlist",
            'building.netlist --between floor1 ground --measure "displacement(roof)" --norm hinf '
            "--max-value damper=1e5 --max-elements 2",
        ],
        [
            (
                "the search",
                "host --max-elements --case --min-value --max-value --max-count --top --starts --seed "
                "--jobs --scheduler --check",
            ),
            (
                "the quarter car",
                "--ks --ks-range --points --ms --mu --kt --speed --roughness --objective --weight",
            ),
            ("your own host", "--between --norm"),
            _SYSTEM,
            ("writing", "-o --to --deck --with-host --plot --json"),
            _READING,
        ],
    ),
    "draw": (
        "draw a network's schematic",
        ["strut.netlist -o strut.svg", "strut.netlist --electrical -o twin.png"],
        [
            ("drawing", "file --electrical --mechanical"),
            ("writing (with no -o, SVG goes to a pipe)", "-o --to"),
            _READING,
            _SYSTEM,
        ],
    ),
    "formats": ("list the installed exporters", [""], [("writing", "--json")]),
}


class _Parser(ArgumentParser):
    """It lets --measure take several outputs. With nargs="+" it would swallow a file's name after them too."""

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        words: list[str] = []
        for word in sys.argv[1:] if args is None else args:
            if words[-2:-1] == ["--measure"] and re.fullmatch(r"\w+\(.+\)", word) and not os.path.exists(word):
                words.append("--measure")
            words.append(word)
        return super().parse_known_args(words, namespace)


def build_parser() -> ArgumentParser:
    """The parser. Every flag has its default in every command, so that shared code can read any."""
    parser = _Parser(
        prog="netsynth",
        description="Passive network synthesis: dampers, springs and inerters, or R, L and C.",
        epilog="'netsynth COMMAND --help' gives a command's flags and examples. "
        "Exit status: 0 for success, 1 when the answer is no, 2 for bad input or a missing tool.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"netsynth {netsynth.__version__}")
    flags = {key.split()[0]: (key.split(), options) for key, options in FLAGS.items()}
    every = ArgumentParser(add_help=False)
    for names, options in flags.values():
        if names[0].startswith("-"):
            every.add_argument(*names, **options)
    parser.set_defaults(**vars(every.parse_args([])))
    commands = parser.add_subparsers(
        dest="command", required=True, metavar="COMMAND", title="commands", prog="netsynth"
    )
    for name, (summary, examples, groups) in COMMANDS.items():
        positional = [FLAGS[word] for word in groups[0][1].split() if not word.startswith("-")]
        command = commands.add_parser(
            name,
            help=summary,
            usage=" ".join(
                [
                    "%(prog)s",
                    *(f"[{p['metavar']}]" if "nargs" in p else p["metavar"] for p in positional),
                    "[options]",
                ]
            ),
            description=f"{summary[0].upper()}{summary[1:]}.",
            epilog="examples:\n" + "\n".join(f"  netsynth {name} {example}".rstrip() for example in examples),
            formatter_class=RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
        for title, words in groups:
            group = command.add_argument_group(title)
            for names, options in (flags[word] for word in words.split()):
                group.add_argument(*names, **options)
    return parser
