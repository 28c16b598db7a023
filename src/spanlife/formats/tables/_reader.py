"""The one reader of tables: it finds the header and the separator, and cuts lines into cells."""

import csv
import io
import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv as arrow_csv

from spanlife._base import _limits
from spanlife._base._errors import InputError
from spanlife.formats._options import Options
from spanlife.formats.tables._containers import read_lines
from spanlife.formats.tables._table import Column, Table, key, matches

SEPARATORS = ("\t", ";", ",", "|", " ")
HEADER_WITHIN_LINES = 200
_STARTS_WITH_NUMBER = re.compile(r"[+\-−.,]?[0-9]+($|[^/0-9e]|/[0-9]+/|e[+\-]?[0-9]+$)")
# Between blanks, a name keeps its unit in brackets, and a date keeps its time.
_WORD = re.compile(r'"([^"]*)"|(\d+[-./]\d+[-./]\d+ \d\d?:\d\d\S*(?: [AP]M)?|[^\s\[(]\S*(?: [\[(][^\])]*[\])])?|\S+)')


def split(line: str, separator: str) -> list[str]:
    """Cut one line into cells, so that a stray quote cannot swallow the lines after it."""
    if separator == " ":
        return [quoted or word for quoted, word in _WORD.findall(line)]
    if '"' in line:
        return next(csv.reader([line[: csv.field_size_limit()]], delimiter=separator, skipinitialspace=True))
    return line.split(separator)


def find_header(lines: Sequence[str], required: Sequence[Column | str], options: Options) -> tuple[int, str] | None:
    """The index of the line that names all required columns, and its separator.

    A title may hold the same words, so of several such lines the last before the numbers is taken.
    """
    header_at = None
    spellings = [_spellings(column, options) for column in required]
    for index, line in enumerate(lines[:HEADER_WITHIN_LINES]):
        if header_at and _STARTS_WITH_NUMBER.match(line.lstrip(' "')):
            break
        words = key(line.replace('"', ""))
        if not all(any(spelling in words for spelling in choice) for choice in spellings):
            continue  # skip most lines without trying the five separators
        rows = {s: split(line[: _limits.LINE_CHARACTERS], s) for s in SEPARATORS}
        fitting = [s for s, names in rows.items() if all(matches(names, column, options) for column in required)]
        # A line that is not cut at all fits any separator; blanks are the last resort.
        fitting.sort(key=lambda s: (len(rows[s]) == 1, s == " "))
        if fitting and not (header_at and (fitting[0] == " " != header_at[1] or _is_unit_row(lines, header_at, index))):
            header_at = index, fitting[0]
    return header_at


def _spellings(column: Column | str, options: Options) -> list[str]:
    names = [column] if isinstance(column, str) else [column.name, *column.aliases]
    return [
        key(name.replace('"', "")) for name in ([options.columns[names[0]]] if names[0] in options.columns else names)
    ]


def _is_unit_row(lines: Sequence[str], header: tuple[int, str], index: int) -> bool:
    above, separator = header
    width = len(split(lines[above], separator))
    return index == above + 1 and lines[index] != lines[above] and len(split(lines[index], separator)) == width > 1


def cut(source: str, names: Sequence[str], lines: Sequence[str], first_line: int, separator: str) -> pd.DataFrame:
    """Cells by line number. Empty rows, comments and repeats of the header are skipped."""
    cells = _cut_quickly(lines, separator, len(names))
    if cells is None:
        cells = _cut_line_by_line(source, lines, first_line, separator, len(names))
    cells = pd.DataFrame({place: cells[place].str.strip() for place in cells})
    cells.index = first_line + np.arange(len(cells))
    empty = (cells == "").all(axis=1) if len(names) > 1 else False  # alone in a row, an empty cell is a gap
    repeats = (cells[0] == names[0]) & (cells[len(names) - 1] == names[-1]) & (names[0] != "")
    # Neither a spreadsheet's error, such as #DIV/0!, nor a number, such as #1, starts a comment.
    comments = cells[0].str.match(r"#($|\s|#+\s)")
    return cells[~(empty | repeats | comments)]


def _cut_quickly(lines: Sequence[str], separator: str, width: int) -> pd.DataFrame | None:
    """Cut the usual file, whose rows all have the header's width, with Arrow; return None for any other."""
    text = "\n".join(lines)
    if separator == " " or ' "' in text:
        return None
    names = [str(place) for place in range(width)]
    try:
        table = arrow_csv.read_csv(
            io.BytesIO(text.encode()),
            arrow_csv.ReadOptions(column_names=names, use_threads=False),
            arrow_csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
            arrow_csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
        )
    except pa.ArrowInvalid:
        return None
    if len(table) != len(lines):
        return None
    return pd.DataFrame({place: pd.arrays.ArrowStringArray(table.column(place)) for place in range(width)})


def _cut_line_by_line(source: str, lines: Sequence[str], first_line: int, separator: str, width: int) -> pd.DataFrame:
    rows = []
    for number, line in enumerate(lines, first_line):
        row = [] if line.lstrip().startswith("# ") else split(line, separator)
        # Between blanks, a cell that is left out would shift its neighbours.
        if any(map(str.strip, row[width:])) or (separator == " " and 0 < len(row) < width and number > first_line):
            raise InputError(
                f"{source}, line {number}: {len(row)} values, but {width} columns. Is the separator also used "
                "within a value, is a value missing, or are two lines joined?"
            )
        rows.append(row[:width] if len(row) >= width else row + [""] * (width - len(row)))
    columns = zip(*rows, strict=True) if rows else [()] * width
    return pd.DataFrame({place: pd.array(column, "string[pyarrow]") for place, column in enumerate(columns)})


def header_names(line: str, separator: str) -> list[str]:
    names = [name.strip() for name in split(line, separator)]
    while len(names) > 1 and not names[-1]:
        names.pop()
    return names


def from_rows(
    source: str, names: list[str], lines: Sequence[str], first_line: int, separator: str, options: Options
) -> Table:
    """Build a table from the lines below a header. A first row with no number in it is a row of units."""
    end = len(lines)
    while end and not lines[end - 1].strip():
        end -= 1
    table = Table(source, names, cut(source, names, lines[:end], first_line, separator), options)
    table.likely_decimal = "." if separator == "," else None
    first = list(table.cells.iloc[0]) if len(table) else []
    if any(cell.lower() not in ("", "nan") for cell in first) and not any(map(_STARTS_WITH_NUMBER.match, first)):
        table.units, table.cells = first, table.cells.iloc[1:]
    if not len(table):
        raise InputError(f"{source}: there are no rows of numbers below the header. Export the file again.")
    return table


def from_lines(source: str, lines: Sequence[str], required: Sequence[Column | str], options: Options) -> Table:
    header_at = find_header(lines, required, options)
    if header_at is None:
        wanted = [column if isinstance(column, str) else column.name for column in required]
        remedy = options.remedy("columns", f"{{{wanted[-1]}: ITS NAME}}")
        raise InputError(
            f"{source}: no line near the top names the columns {', '.join(wanted)}. Add such a header, or: {remedy}"
        )
    index, separator = header_at
    names = header_names(lines[index], separator)
    row = next((line for line in lines[index + 1 :] if line.strip() and not line.startswith("#")), "")
    if separator == " " and names[0] in ("#", "%") and len(split(row, " ")) < len(names):
        del names[0]  # NumPy writes its header as a comment
    table = from_rows(source, names, lines[index + 1 :], index + 2, separator, options)
    table.preamble = list(lines[:index])
    if len(table.names) == 1:  # an empty row is a gap only in a logger file
        table.cells = table.cells[table.cells[0] != ""]
    return table


def read_table(path: Path, required: Sequence[Column | str], options: Options) -> Table:
    return from_lines(*read_lines(path, options), required, options)
