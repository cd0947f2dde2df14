"""A waveform from a table of samples: which columns hold time and value, and in what units."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from pathlib import Path

from netsynth.errors import InputError, excerpt, warn
from netsynth.files import read_text
from netsynth.network.waveforms import Samples
from netsynth.rational.numbers import Value, show
from netsynth.readers.place import PlacedError, at
from netsynth.readers.tables.headings import Column
from netsynth.readers.tables.layout import DataTable, listed, read_table
from netsynth.readers.tables.notation import Notation, shown_by
from netsynth.readers.tables.units import SIGNALS, TIMES, is_unit, size_of

_TIME = re.compile(r"t$|(?:elapsed\W?|rel(?:ative)?\W?)?(?:time(?:stamp)?|zeit|temps|tiempo|tempo|tijd)(?![a-z])", re.I)
_COUNTER = re.compile(r"(?:index|idx|sequence|samples?|points?|row|n[or])(?:\W*(?:no|number|index))?\W*|#", re.I)
# Two units at once, a factor as in `1e-3 m`, or a micro sign that has met the wrong encoding.
_UNCLEAR_UNIT = re.compile(r".* or .*|[x×*]? ?[0-9][0-9.].*|[x×*]? ?1[eE].*|(?:[^ -~]|\?)+[mNVA](?:/s)?")
_NO_UNITS = ("", "-", "1", "value", "relative", "rel", "elapsed")
_CHOOSE_TIME = "choose the column of times with --time-column (time_column= in Python)"
# Some scopes give the units among their settings, as in `Horizontal Units,ms`.
_TIME_UNIT_SETTING = re.compile(r"\W*(?:horizontal|time|x)[ _]?units?(?:_label)?\b\W*(.*)", re.I)
_UNIT_IN_REMARK = re.compile(r"(?i:\bin|\bunits?|\beinheit)\W+(?!in\b)([\w/]+)")
_VALUE_UNIT_SETTING = re.compile(r"\W*(?:vertical|value|y)[ _]?units?(?:_label)?\b\W*(.*)", re.I)


def load_samples(
    path: str | os.PathLike[str],
    column: str | int | None = None,
    *,
    time_column: str | int | None = None,
    decimal: str | None = None,
) -> Samples:
    """Read a waveform from a table, as a spreadsheet or an oscilloscope saves it.

    Commas, semicolons, tabs or blanks part the columns, and numbers may have a decimal comma. Titles, settings and
    comments are passed over. Units in the headings, such as ms and mm, are converted to SI units. A record that
    starts before time 0 is moved to start at 0, with a warning.

    Parameters
    ----------
    path : str or path
        The file.
    column : str or int, optional
        The column of values, by its heading or its number from 1. It is needed only if there are several.
    time_column : str or int, optional
        The column of times. By default it is the one headed as time, or else the first.
    decimal : {"point", "comma"}, optional
        The decimal mark. It is needed only where every number that has a mark could be either, as 1,234 could.

    Returns
    -------
    Samples
        Times in seconds and values in SI units, exactly as the file has them.

    Raises
    ------
    InputError
        If a cell that is needed is no number, the times do not rise, or the file could be read in two ways. The
        message names the line, or the argument that settles it.

    Examples
    --------
    >>> import netsynth, pathlib
    >>> _ = pathlib.Path("road.csv").write_text("Run 3\\nt [ms];left [mm];right [mm]\\n0;0;0\\n250;12,5;11\\n")
    >>> road = netsynth.load_samples("road.csv", "left")
    >>> float(road.times[-1]), float(road.values[-1])
    (0.25, 0.0125)
    """
    table = read_table(read_text(Path(path)), Path(path), decimal)
    with at(table.path):
        chosen = None if column is None else table.column(column)
        time = _time_column(table, chosen) if time_column is None else table.column(time_column)
        times = _times(table, time)
        value = chosen or _value_column(table, time)
        if time == value:
            raise InputError(f"column {time} cannot hold both the times and the values")
        if late := next((i for i, row in enumerate(table.rows[:-1]) if row.cell(value.position)), 0):
            # Keysight's scopes leave a channel blank at the left edge of the screen.
            warn(f"{table.path}: column {value} has no value before line {table.rows[late].line}, so it starts there")
            table, times = replace(table, rows=table.rows[late:]), times[late:]
        values = _values(table, value)
        for row, (before, after) in zip(table.rows[1:], pairwise(times), strict=True):
            if after <= before:
                cell = row.cell(time.position)
                raise PlacedError(f"{table.path}, line {row.line}: times must rise, but {cell} does not")
        if (start := times[0]) < 0:
            warn(
                f"{table.path}: the record starts at {show(start)} s; it is moved {show(-start)} s later, to start at 0"
            )
            times = [t - start for t in times]
        return Samples(tuple(times), tuple(values))


def _counts_rows(table: DataTable, column: Column) -> bool:
    """Whether the column only numbers the rows: by its heading, or as the index that pandas leaves without one."""
    if column.position == 0 and not column.heading and len(table.columns) > 2 and table.columns[1].heading:
        return all(row.cells[0].isdigit() for row in table.rows)
    return any(_COUNTER.fullmatch(text) for text in (column.name, column.unit)) and all(
        row.cell(column.position).isdigit() for row in table.rows
    )


def _time_column(table: DataTable, value: Column | None) -> Column:
    others = [column for column in table.columns if column != value]
    candidates = [column for column in others if _TIME.match(column.name)]
    if not candidates and _clock(table):
        return table.columns[0]
    if not candidates:
        uncounted = [column for column in others if not _counts_rows(table, column)]
        timed = [column for column in uncounted if column.unit in TIMES]
        # Time is the first column, unless that has some other unit. A later one with a unit of time is only a
        # rival, since in `z_min` or `z_us` the unit may be part of the name.
        first = [column for column in uncounted[:1] if column not in timed and not (timed and column.unit)]
        candidates = first + timed
        if not candidates or (first and first[0] != table.columns[0]):
            raise InputError(f"no column is headed as time; {_CHOOSE_TIME}: {listed(table.columns)}")
    candidates = [column for column in candidates if column.is_numeric] or candidates[:1]
    if len(candidates) > 1:
        raise InputError(f"{_CHOOSE_TIME}: {listed(candidates)}")
    return candidates[0]


def _value_column(table: DataTable, time: Column) -> Column:
    others = [column for column in table.columns if column != time and not _counts_rows(table, column)]
    # A column of words is a remark, unless there is nothing else: then the error should show what is wrong with it.
    others = [column for column in others if column.is_numeric] or others[:1]
    if not others:
        raise InputError("a waveform needs at least two columns, time and value")
    if len(others) > 1:
        hint = ""
        if table.separator == "," and all(cell.lstrip("-").isdigit() for row in table.rows for cell in row.cells):
            hint = "; or, if some of the commas are decimal commas, part the columns by semicolons"
        raise InputError(f"choose the column of values with --column (column= in Python): {listed(others)}{hint}")
    return others[0]


def _clock(table: DataTable) -> tuple[Value, Value] | None:
    """The start and the step, in seconds, if the headings give them: Rigol's scopes number their samples."""
    for names, row in pairwise(table.preamble[-2:]):
        settings = {name.lower(): cell for name, cell in zip(names.cells, row.cells, strict=False)}
        if "start" in settings and "increment" in settings:
            start, step = (Notation(shown_by(settings[key]).mark).read(settings[key]) for key in ("start", "increment"))
            return start, step
    return None


def _times(table: DataTable, column: Column) -> list[Value]:
    if not column.is_numeric:
        raise PlacedError(
            f"{table.path}, line {table.rows[0].line}: {excerpt(table.rows[0].cell(column.position))} is not a number; "
            f"give times in seconds from the start, or {_CHOOSE_TIME}"
        )
    if _counts_rows(table, column) and (clock := _clock(table)):
        start, step = clock
        return [start + count * step for count in table.numbers(column)]
    unit = column.unit or _unit_setting(table, column, _TIME_UNIT_SETTING)
    if unit.lower() not in _NO_UNITS and size_of(unit, TIMES) is None:
        raise InputError(f"the times in column {column} are in {excerpt(unit)}; head them with a unit such as s or ms")
    return _in_si(table, column, unit, TIMES)


def _values(table: DataTable, column: Column) -> list[Value]:
    unit = column.unit or _unit_setting(table, column, _VALUE_UNIT_SETTING)
    if unit and size_of(unit, SIGNALS) is None and size_of(unit, TIMES) is None:
        if is_unit(unit.replace(" ", "")) or _UNCLEAR_UNIT.fullmatch(unit):
            raise InputError(f"the unit of column {column}, {excerpt(unit)}, is unclear; write one such as mV or um")
        if unit.lower() not in _NO_UNITS:
            warn(f"{table.path}: {excerpt(unit)} is not a known unit, so column {column} is taken to be in SI units")
    return _in_si(table, column, unit, SIGNALS)


def _in_si(table: DataTable, column: Column, unit: str, known: Mapping[str, Fraction]) -> list[Value]:
    for row in [] if unit else table.preamble:
        # Which column such a remark is about cannot be told, but to pass it over could be wrong by a thousand.
        for remarked in _UNIT_IN_REMARK.findall(" ".join(row.cells)):
            if known.get(remarked, 1) != 1:
                raise PlacedError(
                    f"{table.path}, line {row.line}: if column {column} is in {remarked}, "
                    f"head it with [{remarked}]; if not, head it with its own unit"
                )
    size = size_of(unit, known) or 1
    return table.numbers(column) if size == 1 else [number * size for number in table.numbers(column)]


def _unit_setting(table: DataTable, column: Column, setting: re.Pattern[str]) -> str:
    """The known unit that a setting gives: the one over the column, if it lists one for each, or else its first."""
    for row in table.preamble:
        if match := setting.fullmatch(row.cells[0]):
            return next(filter(is_unit, (row.cell(column.position), match[1], row.cell(1))), "")
    return ""
