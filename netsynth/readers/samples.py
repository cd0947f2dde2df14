"""A waveform from a CSV file of samples."""

from __future__ import annotations

import csv
import re
from pathlib import Path

from netsynth.errors import InputError
from netsynth.files import read_text
from netsynth.network.drive import Samples
from netsynth.rational.numbers import Value, read_value
from netsynth.readers.place import at

_STARTS_NUMBER = re.compile(r"[+\-−]?[.,]?[0-9]")
_TIME = re.compile(r"(t|time)(?![a-z])", re.I)
_OTHER_UNIT = re.compile(
    r"(?:^|[(\[_ /])([mµun]s(?:ec)?|(?:milli|micro)seconds|min|minutes|hours|[cmµu]m(?:/s)?|km/h|kN|[mµuk][VA])\b"
    r"|[(\[](h|in)\b"
)


def load_samples(path: str | Path) -> Samples:
    """Read a waveform from a table of two columns, time in seconds and value; a heading may say that time is second.

    Commas, semicolons, tabs or blanks part the columns. Lines above the numbers, empty lines and
    lines that start with # are passed over. Raises InputError, naming the line.
    """
    path = Path(path)
    times: list[Value] = []
    values: list[Value] = []
    order = 1
    for number, line in enumerate(read_text(path).split("\n"), 1):
        with at(f"{path}, line {number}"):
            cells = _cells(line.strip())
            # A row with a number in either column is data, even if a spreadsheet has put #N/A in the other.
            is_data = bool(cells) and (_is_number(cells[0]) or (len(cells) == 2 and _is_number(cells[1])))
            if not is_data and (not times or not cells or cells[0].startswith("#")):
                if len(cells) == 2 and not times:
                    order = -1 if _TIME.match(cells[1]) and not _TIME.match(cells[0]) else 1
                    if unit := _OTHER_UNIT.search(cells[0]) or _OTHER_UNIT.search(cells[1]):
                        raise InputError(
                            f"a column is in {unit[1] or unit[2]}; give seconds and SI units with no prefix"
                        )
                continue
            if len(cells) != 2:
                raise InputError(
                    f"expected two columns, time and value, but found {len(cells)}"
                    + "; remove the others, and write any decimal comma as a point" * (len(cells) > 2)
                )
            time, value = map(read_value, cells[::order])
            if times and time <= times[-1]:
                raise InputError(f"times must rise, but {cells[::order][0]} does not")
            times.append(time)
            values.append(value)
    with at(path):
        return Samples(tuple(times), tuple(values))


def _is_number(cell: str) -> bool:
    return bool(_STARTS_NUMBER.match(cell)) and not re.search(r"[^\W\deE]{2}|[0-9][-/:][0-9]+[-/:]", cell)


def _cells(line: str) -> list[str]:
    delimiter = next((mark for mark in ";\t|," if mark in line), " ")
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error as error:
        raise InputError(str(error)) from None
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells if any(cells) else []
