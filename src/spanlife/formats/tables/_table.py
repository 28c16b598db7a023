"""A table of text cells that knows each cell's line, and turns columns into numbers in known units."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from spanlife._base._arrays import Booleans, Floats
from spanlife._base._errors import InputError
from spanlife.formats._options import Options
from spanlife.formats.tables import _numbers, _units

_UNIT_IN_NAME = re.compile(r"(.{1,200}?)\s*(?:\[(.*)\]|\((.*)\)| in (\S+))")


@dataclass(frozen=True)
class Column:
    """A column to look for, whose `name` ends in its unit, as in `position_m`. Under another name, the file or
    the case must give the unit: as in `position [mm]`, in a row of units, or with the key `units`."""

    name: str
    unit: str | None = None
    aliases: tuple[str, ...] = ()


def key(name: str) -> str:
    """Return a name without what does not matter in it: letter case, padding and the kind of gap between words."""
    return re.sub(r"[\s_\-]+", "_", name.strip().strip("#\"'\ufeff").strip().casefold())


def split_unit(name: str) -> tuple[str, str]:
    match = _UNIT_IN_NAME.fullmatch(name.strip())
    return (key(match[1]), match[2] or match[3] or match[4] or "") if match else (key(name), "")


def matches(names: Sequence[str], column: Column | str, options: Options) -> list[int]:
    """Return a column's places by the closest match: exact, then ignoring case and gaps, then without the unit."""
    spellings = [column] if isinstance(column, str) else [column.name, *column.aliases]
    if spellings[0] in options.columns:
        spellings = [options.columns[spellings[0]]]
    for spelling in spellings:
        wanted = key(spelling)
        places = (
            [i for i, name in enumerate(names) if name.strip() == spelling]
            or [i for i, name in enumerate(names) if key(name) == wanted]
            or [i for i, name in enumerate(names) if split_unit(name)[0] == wanted]
        )
        if places:
            return places
    return []


@dataclass
class Table:
    """A file's cells as text. The index of `cells` is the line in the file, from 1."""

    source: str
    names: list[str]
    cells: pd.DataFrame
    options: Options = field(default_factory=Options)
    likely_decimal: str | None = None  # if no cell proves either mark
    units: list[str] = field(default_factory=list)
    preamble: list[str] = field(default_factory=list)
    noun: str = "line"  # what the index counts

    def __len__(self) -> int:
        return len(self.cells)

    def copy_with(self, options: Options) -> "Table":
        """Return a table with other options, which a reader may change without touching this one."""
        cells = self.cells.copy(deep=False)
        return replace(self, names=list(self.names), cells=cells, options=options, units=list(self.units))

    def fault(self, row: int | None, text: str) -> InputError:
        line = "" if row is None else f", {self.noun} {self.cells.index[row]}"
        return InputError(f"{self.source}{line}: {text}")

    def refuse(self, bad: Booleans, text: Callable[[int], str]) -> None:
        if bad.any():
            others = f" ({bad.sum() - 1} more lines are like it.)" if bad.sum() > 1 else ""
            raise self.fault(int(bad.argmax()), text(int(bad.argmax())) + others)

    def has(self, column: Column | str) -> bool:
        return bool(matches(self.names, column, self.options))

    def place(self, column: Column | str | int) -> int:
        if isinstance(column, int):
            return column
        places = matches(self.names, column, self.options)
        name = column if isinstance(column, str) else column.name
        if not places:
            remedy = "Name one." if isinstance(column, str) else self.options.remedy("columns", f"{{{name}: ITS NAME}}")
            names = ", ".join(self.names[:40])
            raise self.fault(None, f"there is no column '{name}'. The columns are: {names}. {remedy}")
        if len(places) > 1:
            raise self.fault(None, f"the column '{self.names[places[1]]}' is there twice. Remove or rename one.")
        self.options.applied.add(f"columns.{name}")
        return places[0]

    def text(self, column: Column | str | int) -> pd.Series:
        return self.cells[self.place(column)]

    def numbers(self, column: Column | str | int, *, required: bool = False) -> Floats:
        """Return a column's numbers in its unit. Missing values are NaN unless they are `required`."""
        place = self.place(column)
        cells, name = self.cells[place], self.names[place]
        self.options.applied.update(("decimal", "invalid"))
        decimal = self.decimal(cells)
        values, bad = _numbers.parse(cells, decimal or ".")
        self.refuse(bad, lambda i: f"'{cells.iloc[i][:40]}' in column '{name}' is not a number. Correct it.")
        values[np.isin(values, self.options.invalid)] = np.nan
        if required:
            self.refuse(np.isnan(values), lambda _: f"column '{name}' has no value. Fill it in or delete the line.")
        if isinstance(column, Column) and column.unit:
            factor, offset = self._conversion(place, column, column.unit)
            return values * factor + offset
        return values

    def within(self, column: Column, low: float, high: float, *, required: bool = True) -> Floats:
        """Numbers with bounds that catch a wrong unit."""
        values = self.numbers(column, required=required)
        unit = f" {column.unit}" if column.unit else ""
        complaint = f"outside {low:g} to {high:g}. Check the value and its unit."
        self.refuse((values < low) | (values > high), lambda i: f"{column.name} is {values[i]:g}{unit}, {complaint}")
        return values

    def unit(self, column: Column | str | int) -> str:
        """Return a column's unit as the case states it, or else the file; empty if neither does."""
        place = self.place(column)
        known_as = [column.name] if isinstance(column, Column) else []
        for name, unit in self.options.units.items():
            if name in known_as or place in matches(self.names, name, Options()):
                self.options.applied.add(f"units.{name}")
                return unit
        stated = (self.units[place] if self.units else "") or split_unit(self.names[place])[1]
        return stated if stated.strip(" -[]()") else ""

    def decimal(self, cells: pd.Series) -> str | None:
        """The decimal mark of these cells, or None if they have none."""
        if self.options.decimal:
            return self.options.decimal
        marks = _numbers.marks_seen([cells])
        if "." in marks and "," in marks:
            (line, cell), (other_line, other) = marks["."], marks[","]
            raise InputError(
                f"{self.source}, line {max(line, other_line)}: '{cell}' (line {line}) and '{other}' "
                f"(line {other_line}) use different decimal marks. Use one throughout."
            )
        if set(marks) != {"?"}:
            return next((mark for mark in ".," if mark in marks), None)
        proven = [mark for mark in ".," if mark in self._marks]
        if len(proven) == 1:
            return proven[0]
        line, cell = marks["?"]
        if self.likely_decimal == "." and "." in cell and not proven:
            return "."
        remedy = self.options.remedy("decimal", '"."', '","')
        problem = f"the mark in '{cell}' may be a decimal or a thousands mark."
        raise InputError(f"{self.source}, line {line}: {problem} {remedy}")

    @cached_property
    def _marks(self) -> dict[str, tuple[int, str]]:
        return _numbers.marks_seen(self.cells[place] for place in self.cells)

    def _conversion(self, place: int, column: Column, wanted: str) -> tuple[float, float]:
        name, stated = self.names[place], self.unit(column)
        says_unit = split_unit(name)[0] == key(column.name)
        if not stated and says_unit:
            return 1.0, 0.0
        conversion = _units.conversion(stated, wanted)
        if conversion is None:
            unknown = f"the unit '{stated}' of column '{name}' is not known"
            problem = unknown if stated else f"column '{name}' has no unit"
            remedy = self.options.remedy("units", f"{{{column.name}: UNIT}}")
            raise self.fault(None, f"{problem}. {remedy} The units are: {_units.spellings(wanted)}.")
        if conversion != (1.0, 0.0) and says_unit and column.name not in self.options.units:
            raise self.fault(None, f"the name of column '{column.name}' contradicts its unit '{stated}'. Correct one.")
        return conversion
