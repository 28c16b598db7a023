"""The times of a table's rows, in whichever columns and numbers it keeps them."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from spanlife._base._arrays import Floats
from spanlife.formats.tables._table import Column, Table
from spanlife.formats.tables._times import DATE, TIME, clock_times, is_dated, stamps, to_utc

_NUMBER = re.compile(r"-?\d+(?:[.,]\d+)?(?:[eE]\+?\d+)?")
_SPREADSHEET_DAYS = (10_000, 80_000)  # 1927 to 2119


class TimeColumns(NamedTuple):
    """What a format calls the parts of a time. A table has a few of them."""

    time: Column = TIME  # a whole stamp; or, beside a date, the time of day
    date: Column = DATE
    year: Column = Column("year", None, ("jahr", "yyyy", "yr"))
    month: Column = Column("month", None, ("monat", "mo"))
    day: Column = Column("day", None, ("tag", "dy"))
    day_of_year: Column = Column("day_of_year", None, ("doy",))
    hour: Column = Column("hour", None, ("stunde", "hr", "hh", "hhmm"))
    minute: Column = Column("minute")


class Stamps(NamedTuple):
    cells: pd.Series  # as written, for messages
    clock: pd.DatetimeIndex  # what the clock showed
    offset_h: Floats  # from UTC; NaN where a stamp states none

    @property
    def has_offsets(self) -> bool:
        return not np.isnan(self.offset_h).all()

    def utc(self, table: Table, zone: str | None = None) -> pd.DatetimeIndex:
        """The times in UTC. `zone` is the format's own."""
        return to_utc(table, self.cells, self.clock, self.offset_h, zone)


def read_stamps(table: Table, columns: TimeColumns) -> Stamps:
    """Read each row's time: from one stamp, from a date and a time of day, or from year, month, day and so on."""
    has_time = table.has(columns.time)
    dates = _whole_stamps(table, columns.time) or _whole_stamps(table, columns.date)
    if dates is None and table.has(columns.year) and (table.has(columns.day_of_year) or table.has(columns.month)):
        dates = _from_parts(table, columns)
    if dates is None:  # this refuses the first cell, with an example
        return _as_text(table, table.text(columns.date if table.has(columns.date) else columns.time))
    if (dates.clock != dates.clock.normalize()).any():
        return dates
    is_day_time = has_time and dates.cells.name != table.place(columns.time)
    if not is_day_time and not table.has(columns.hour):
        return dates
    if is_day_time and table.has(DATE) and re.search(r":\d\d.*[^\d:]", table.text(columns.time).iloc[0]):
        return _as_text(table, stamps(table))  # with AM or PM, or an offset
    of_day = columns.time if is_day_time else columns.hour
    seconds = _seconds_of_day(table, of_day, columns.minute)
    cells = (dates.cells + " " + table.text(of_day)).rename(table.place(of_day))
    return Stamps(cells, dates.clock + np.round(seconds).astype("timedelta64[s]"), dates.offset_h)


def is_stamp(cell: str) -> bool:
    """Tell whether a cell may hold a time, or a part of one."""
    return bool(_NUMBER.fullmatch(cell) or re.match(r"\d\d?:\d\d", cell)) or is_dated(cell)


def calendar_days(table: Table, year: Floats, month: Floats, day: Floats, written: Sequence[str]) -> pd.DatetimeIndex:
    """Join years, months and days to dates. `written` is each row's text, for messages."""
    parts = pd.DataFrame({"year": year, "month": month, "day": day})
    is_sane = ((parts % 1 == 0) & (parts > 0) & (parts <= [2200, 12, 31])).all(axis=1) & (parts["year"] >= 1800)
    dates = pd.DatetimeIndex(pd.to_datetime(parts.where(is_sane, 0), errors="coerce")).as_unit("us")
    table.refuse(dates.isna(), lambda i: f"there is no such date as '{written[i]}'. Correct it.")
    return dates


def _as_text(table: Table, cells: pd.Series) -> Stamps:
    return Stamps(cells, *clock_times(table, cells))


def _whole_stamps(table: Table, column: Column) -> Stamps | None:
    """Read a column of dates or stamps, of Unix times, or of a spreadsheet's days. Return None for any other."""
    if not table.has(column):
        return None
    cells = table.text(column)
    if not _NUMBER.fullmatch(cells.iloc[0]):
        return _as_text(table, cells) if is_dated(cells.iloc[0]) else None
    cells = cells.str.replace(r"[.,]0+$", "", regex=True)
    # 2021060112 is both a date with its hour and a Unix time; but of Unix times, few are also dates.
    if cells.str.fullmatch(r"(18|19|20|21)\d\d(0[1-9]|1[0-2])([0-2]\d|3[01])(([01]\d|2[0-4])\d*)?").mean() > 0.5:
        return _as_text(table, cells)
    values = table.numbers(column, required=True)
    size = np.median(np.abs(values))
    if size >= 5e7:
        seconds, offset_h = values / (1000 if size > 1e10 else 1), 0.0
    elif (
        _SPREADSHEET_DAYS[0] < size < _SPREADSHEET_DAYS[1]
        and np.mean(np.abs(np.diff(values, append=values[-1])) <= 1) > 0.5
    ):
        seconds, offset_h = 86_400 * (values - 25_569), np.nan
        minutes = 60 * np.round(seconds / 60)
        seconds = minutes if np.abs(seconds - minutes).max() < 5 else seconds  # days are saved with few decimals
    else:
        return None
    table.refuse((seconds < -5.3e9) | (seconds > 7.2e9), lambda i: f"'{cells.iloc[i]}' is no time. Correct it.")
    clock = pd.DatetimeIndex(np.round(seconds).astype("datetime64[s]")).as_unit("us")
    return Stamps(cells, clock, np.full(len(cells), offset_h))


def _from_parts(table: Table, columns: TimeColumns) -> Stamps:
    by_month = table.has(columns.month) and (table.has(columns.day) or not table.has(columns.day_of_year))
    parts = [columns.year, columns.month, columns.day] if by_month else [columns.year, columns.day_of_year]
    year, *others = (table.numbers(part, required=True) for part in parts)
    cells = table.text(columns.year).str.cat([table.text(part) for part in parts[1:]], sep="-").rename(None)
    table.refuse(year < 100, lambda i: f"the year {year[i]:g} lacks its century. Write years in four digits.")
    if by_month:
        dates = calendar_days(table, year, others[0], others[1], cells.array)
    else:
        new_year = calendar_days(table, year, np.ones(len(year)), np.ones(len(year)), cells.array)
        wrong = (others[0] % 1 != 0) | (others[0] < 1) | (others[0] > 365 + new_year.is_leap_year)
        table.refuse(wrong, lambda i: f"{year[i]:g} has no day {others[0][i]:g}. Correct it.")
        dates = new_year + (others[0] - 1).astype("timedelta64[D]")
    return Stamps(cells, dates, np.full(len(cells), np.nan))


def _seconds_of_day(table: Table, column: Column, minute: Column) -> Floats:
    """Read times of day that are written as 14:30, as 1430, as hours and perhaps minutes, or as a share of the day."""
    cells = table.text(column)
    if ":" in cells.iloc[0]:
        fields = cells.str.extract(r"^(\d\d?):([0-5]\d)(?::([0-5]\d))?$").astype(float)
        hours = (fields[0] + fields[1] / 60 + fields[2].fillna(0.0) / 3600).to_numpy()
    else:
        hours = table.numbers(column, required=True)
        if np.median(hours) >= 100:
            hours = np.where(hours % 100 < 60, hours // 100 + hours % 100 / 60, np.nan)
        elif hours.max() <= 1 and (hours % 1).any():
            hours = np.round(1440 * hours) / 60
        elif table.has(minute):
            minutes = table.numbers(minute, required=True)
            table.refuse((minutes < 0) | (minutes > 60), lambda i: f"there is no minute {minutes[i]:g}. Correct it.")
            hours = hours + minutes / 60
    wrong = ~((hours >= 0) & (hours <= 24))
    table.refuse(wrong, lambda i: f"'{cells.iloc[i][:40]}' is no time of day from 0 to 24 h. Correct it.")
    return 3600 * hours
