"""Writing what -o, --to and --plot ask for."""

from __future__ import annotations

import csv
import io
import json
import sys
from argparse import Namespace
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import netsynth
from netsynth.checks.result import FAILED, Check
from netsynth.cli.console import as_json, say_table, tell
from netsynth.errors import InputError, excerpt
from netsynth.files import write_atomically
from netsynth.network.network import Network
from netsynth.plugins import export, format_of, formats

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_PICTURES = ("svg", "png")


@dataclass
class Result:
    """What a command has made. With `data`, it is numbers: JSON then holds those, and a picture plots them."""

    network: Network | None
    plot: Callable[[], Figure] | None = None
    report: Callable[[], str] | None = None
    data: Any = None
    columns: Mapping[str, Sequence[float]] | None = None


class Outputs:
    """The files to write. Their formats and folders are checked at once, before any long work."""

    def __init__(self, args: Namespace, tabular: bool = False) -> None:
        self.deck = args.deck
        self.own = (*_PICTURES, "html", *(["csv"] if tabular else []))
        if args.to and args.to not in (*self.own, *formats()):
            raise InputError(
                f"there is no format {excerpt(args.to)}; the formats are {', '.join((*formats(), *self.own))}"
            )
        self.stdout: str | None = args.to if not args.output else None
        if self.stdout and args.json:
            raise InputError("--to and --json both print to stdout; give -o FILE for one of them")
        self.files = [(path, self._format(path, args.to, len(args.output))) for path in args.output]
        self.plot: Path | None = args.plot
        if self.plot and self.plot.suffix.lower()[1:] not in _PICTURES:
            raise InputError(f"{self.plot}: a plot is written as .svg or .png")
        for path in filter(None, [*args.output, self.plot]):
            if path.is_dir() or not path.parent.is_dir():
                raise InputError(
                    f"cannot write {path}: {'it is a folder' if path.is_dir() else 'its folder does not exist'}"
                )

    def _format(self, path: Path, wanted: str | None, count: int) -> str:
        """Among several files, --to decides only where the ending is its own or is unknown."""
        ending = path.suffix.lower()
        if wanted and (count == 1 or (wanted in formats() and ending in formats()[wanted].extensions)):
            return wanted
        if ending[1:] in self.own:
            return ending[1:]
        try:
            return format_of(path)
        except InputError as error:
            if wanted:
                return wanted
            raise InputError(str(error).replace(", or give", f" .{' .'.join(self.own)}, or give")) from None

    def wants(self, name: str) -> bool:
        """Whether any output has this format."""
        return self.stdout == name or any(format == name for _, format in self.files)

    def write(self, result: Result) -> None:
        """Make every file's content first, so that an error leaves none of them changed."""
        contents = [(path, self._content(result, format, path.stem)) for path, format in self.files]
        if self.plot and result.plot:
            contents.append((self.plot, _picture(result.plot(), self.plot.suffix.lower()[1:])))
        for path, content in contents:
            write_atomically(path, content)
            tell(f"wrote {path}")
        if self.stdout:
            content = self._content(result, self.stdout, result.network.name if result.network else "")
            sys.stdout.buffer.write(content) if isinstance(content, bytes) else sys.stdout.write(content)

    def _content(self, result: Result, format: str, name: str) -> str | bytes:
        if result.data is not None and format == "json":
            return as_json(result.data)
        if result.data is not None and result.plot and format in _PICTURES:
            return _picture(result.plot(), format)
        if format == "csv":
            if result.columns is None:
                raise InputError("CSV holds a sweep or a transient; add --sweep LOW HIGH")
            buffer = io.StringIO()
            csv.writer(buffer, lineterminator="\n").writerows(
                [result.columns, *zip(*result.columns.values(), strict=True)]
            )
            return buffer.getvalue()
        if result.network is None:
            raise InputError(f"a range has no one network to write as {format}; write .csv, .json, .svg or .png")
        if format in _PICTURES:
            return _picture(netsynth.draw(result.network), format)
        if format == "html":
            return result.report() if result.report else netsynth.report(result.network)
        return export(replace(result.network, name=name), format, deck=self.deck)


def _picture(figure: Figure, format: str) -> str | bytes:
    from netsynth.drawing import images

    return images.svg(figure) if format == "svg" else images.png(figure)


def say_columns(columns: Mapping[str, Sequence[float]], digits: int = 10) -> None:
    """Print columns of numbers under their headings."""
    say_table(
        [
            list(columns),
            *([f"{x + 0.0:.{digits}g}" for x in row] for row in zip(*columns.values(), strict=True)),
        ]
    )


def network_data(network: Network) -> dict[str, Any]:
    """A network's part of a --json result, which `load` reads back."""
    data = json.loads(export(network, "json"))
    return {key: value for key, value in data.items() if key not in ("netsynth", "name")}


def checks_data(checks: Sequence[Check]) -> list[dict[str, Any]]:
    """The checks' part of a --json result."""
    return [{key: value for key, value in vars(c).items() if key != "points"} for c in checks]


def verdict(checks: Sequence[Check]) -> int:
    """The exit status that the checks call for."""
    failed = [f"{c.tool} {c.test}" for c in checks if c.status == FAILED]
    if failed:
        tell(f"checks that disagree: {', '.join(failed)}")
    return 1 if failed else 0
