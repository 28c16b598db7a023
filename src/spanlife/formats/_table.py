"""The one reader of tables. It finds the header and the separator, and knows each cell's line."""

import csv
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from spanlife._arrays import Booleans, Floats
from spanlife._errors import InputError
from spanlife.formats import _numbers, _units
from spanlife.formats._text import read_text

SEPARATORS = ("\t", ";", ",", "|", " ")
HEADER_WITHIN_LINES = 200
_UNIT_IN_NAME = re.compile(r"(.+?)\s*(?:\[(.*)\]|\((.*)\))")


@dataclass(frozen=True)
class Options:
    """What a case may say of a file to settle what the file leaves open."""

    decimal: str | None = None


@dataclass(frozen=True)
class Column:
    """`name` ends in the unit, as in `position_m`. A file may also write `position [mm]`, or a row of units."""

    name: str
    unit: str | None = None
    aliases: tuple[str, ...] = ()


def key(name: str) -> str:
    """Letter case, padding and the kind of gap between words do not matter in names."""
    return re.sub(r"[\s_\-]+", "_", name.strip().strip("#\"'\ufeff").strip().casefold())


def split_unit(name: str) -> tuple[str, str]:
    found = _UNIT_IN_NAME.fullmatch(name.strip())
    return (key(found[1]), found[2] or found[3] or "") if found else (key(name), "")


def split(lines: Sequence[str], separator: str) -> Iterator[list[str]]:
    """One row a line: a stray quote must not swallow the lines after it."""
    for line in lines:
        if separator == " " and '"' not in line:
            yield re.findall(r"\S+(?:\s+[\[(][^\])]*[\])])?", line) if line[:1].isalpha() else line.split()
        elif '"' in line:
            text = line.strip() if separator == " " else line
            yield next(csv.reader([text[: csv.field_size_limit()]], delimiter=separator, skipinitialspace=True))
        else:
            yield line.split(separator)


@dataclass
class Table:
    """Cells as text. Their index is the line in the file, from 1."""

    source: str
    names: list[str]
    cells: pd.DataFrame
    options: Options = field(default_factory=Options)
    likely_decimal: str | None = None  # if no cell proves either mark
    units: list[str] = field(default_factory=list)
    preamble: list[str] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.cells)

    def fault(self, row: int | None, text: str) -> InputError:
        line = "" if row is None else f", line {self.cells.index[row]}"
        return InputError(f"{self.source}{line}: {text}")

    def refuse(self, bad: Booleans, text: Callable[[int], str]) -> None:
        if bad.any():
            others = f" ({bad.sum() - 1} more lines are like it.)" if bad.sum() > 1 else ""
            raise self.fault(int(bad.argmax()), text(int(bad.argmax())) + others)

    def find(self, column: Column | str) -> int | None:
        places = matches(self.names, column)
        if len(places) > 1:
            raise self.fault(None, f"the column '{self.names[places[1]]}' is there twice. Remove or rename one.")
        return places[0] if places else None

    def text(self, column: Column | str | int) -> pd.Series:
        return self.cells[self._place(column)]

    def numbers(self, column: Column | str | int, *, required: bool = False) -> Floats:
        """In the column's unit. Missing values are NaN unless they are `required`."""
        place = self._place(column)
        cells, name = self.cells[place], self.names[place]
        values, bad = _numbers.parse(cells, self.decimal(cells))
        self.refuse(bad, lambda i: f"'{cells.iloc[i][:40]}' in column '{name}' is not a number. Correct it.")
        if required:
            self.refuse(np.isnan(values), lambda _: f"column '{name}' has no value. Fill it in or delete the line.")
        if isinstance(column, Column) and column.unit:
            return values * self._factor(place, column)
        return values

    def unit(self, column: Column | str | int) -> str:
        place = self._place(column)
        return (self.units[place] if self.units else "") or split_unit(self.names[place])[1]

    def decimal(self, cells: pd.Series) -> str:
        if self.options.decimal:
            return self.options.decimal
        own = _numbers.marks_seen([cells])
        if "." in own and "," in own:
            (line, cell), (other_line, other) = own["."], own[","]
            raise InputError(
                f"{self.source}, line {max(line, other_line)}: '{cell}' (line {line}) and '{other}' "
                f"(line {other_line}) use different decimal marks. Use one throughout."
            )
        if "?" not in own or len(own) > 1:
            return "," if "," in own else "."
        proven = [mark for mark in ".," if mark in self._marks]
        if len(proven) == 1:
            return proven[0]
        if self.likely_decimal and not proven:
            return self.likely_decimal
        line, cell = own["?"]
        raise InputError(
            f"{self.source}, line {line}: the mark in '{cell}' may be a decimal or a thousands mark. "
            'Name the decimal mark beside the file in the case: decimal: "." or decimal: ",".'
        )

    @cached_property
    def _marks(self) -> dict[str, tuple[int, str]]:
        return _numbers.marks_seen(self.cells[place] for place in self.cells)

    def _place(self, column: Column | str | int) -> int:
        place = column if isinstance(column, int) else self.find(column)
        if place is None:
            name = column.name if isinstance(column, Column) else column
            raise self.fault(None, f"there is no column '{name}'. The columns are: {', '.join(self.names)}.")
        return place

    def _factor(self, place: int, column: Column) -> float:
        assert column.unit
        stated = self.unit(place)
        factor = _units.factor(stated, column.unit) if stated.strip(" -[]") else 1.0
        if factor is None:
            known = _units.spellings(column.unit)
            raise self.fault(None, f"column '{self.names[place]}' has the unit '{stated}'. Use one of: {known}.")
        if factor != 1.0 and split_unit(self.names[place])[0] == key(column.name):
            raise self.fault(None, f"the name of column '{column.name}' contradicts its unit '{stated}'. Mend one.")
        return factor


def matches(names: Sequence[str], column: Column | str) -> list[int]:
    wanted = {key(n) for n in ([column] if isinstance(column, str) else [column.name, *column.aliases])}
    exact = [i for i, name in enumerate(names) if key(name) in wanted]
    return exact or [i for i, name in enumerate(names) if split_unit(name)[0] in wanted]


def find_header(lines: Sequence[str], required: Sequence[Column | str]) -> tuple[int, str] | None:
    """The index of the line that names all required columns, and its separator."""
    for index, line in enumerate(lines[:HEADER_WITHIN_LINES]):
        for separator in SEPARATORS:
            names = next(split([line], separator))
            if all(matches(names, column) for column in required):
                return index, separator
    return None


def from_rows(source: str, names: Sequence[str], rows: Iterator[list[str]], first_line: int, options: Options) -> Table:
    """Empty rows and comments are passed over. A row of units directly below the header is kept apart."""
    names = [name.strip() for name in names]
    while names and not names[-1]:
        names.pop()
    width, kept, lines = len(names), [], []
    for line, row in enumerate(rows, first_line):
        if not any(map(str.strip, row)) or row[0].lstrip().startswith("#"):
            continue
        if len(row) > width and any(map(str.strip, row[width:])):
            raise InputError(
                f"{source}, line {line}: {len(row)} values, but {width} columns. "
                "Is the separator also used as a decimal mark, or are two lines joined?"
            )
        kept.append(row[:width] if len(row) >= width else row + [""] * (width - len(row)))
        lines.append(line)
    columns = zip(*kept, strict=True) if kept else [()] * width
    cells = pd.DataFrame({i: pd.array(c, "string[pyarrow]") for i, c in enumerate(columns)}, index=lines)
    table = Table(source, names, cells.apply(lambda column: column.str.strip()) if kept else cells, options)
    if kept and not table.cells.iloc[0].str.match(r"[+\-−.,]?[0-9]+($|[^/0-9])").any():
        table.units, table.cells = list(table.cells.iloc[0]), table.cells.iloc[1:]
    if not len(table):
        raise InputError(f"{source}: there are no rows below the header. Export the file again.")
    return table


def from_lines(source: str, lines: Sequence[str], required: Sequence[Column | str], options: Options) -> Table:
    found = find_header(lines, required)
    if found is None:
        wanted = ", ".join(column if isinstance(column, str) else column.name for column in required)
        raise InputError(f"{source}: no line near the top names the columns {wanted}. Add such a header.")
    index, separator = found
    names = next(split([lines[index]], separator))
    table = from_rows(source, names, split(lines[index + 1 :], separator), index + 2, options)
    table.preamble = list(lines[:index])
    table.likely_decimal = "." if separator == "," else None
    return table


def read_table(path: Path, required: Sequence[Column | str], options: Options) -> Table:
    return from_lines(str(path), read_text(path).split("\n"), required, options)
