"""The times of a logger's rows, from its column of dates, of times of day, of seconds, or of running numbers."""

import re
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from spanlife._base._arrays import Booleans, Floats
from spanlife._base._errors import InputError
from spanlife.formats._options import Options
from spanlife.formats.loggers._findings import Findings
from spanlife.formats.loggers._messages import Say
from spanlife.formats.loggers._piece import Axis, choose_channel, find_channel
from spanlife.formats.tables import _numbers, _units
from spanlife.formats.tables._table import Column, Table, key, matches, split_unit
from spanlife.formats.tables._times import DATE, TIME, clock_times, is_dated, utc_times

SECONDS = Column("time_s", "s", ("time", "zeit", "t"))
_MORE_UNITS_S = dict.fromkeys(("secs", "second", "seconds", "sek", "sekunde", "sekunden"), 1.0)
_MORE_UNITS_S |= {"us": 1e-6, "μs": 1e-6, "ns": 1e-9}
_TIME_OF_DAY = r"^(?P<hour>\d+):(?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))? ?(?P<half>[AaPp]?)[Mm]?$"


def time_place(source: str, names: list[str], options: Options) -> int | None:
    """Find the column of times: the one that the case names, if it is there, or else one with a usual name."""
    for name in (TIME.name, SECONDS.name):
        wanted = options.columns.get(name)
        if wanted is None:
            continue
        if find_channel(names, wanted) or wanted.isdecimal():
            options.applied.add(f"columns.{name}")
            return choose_channel(source, names, wanted)
        options.set_aside["columns"] = Say.no_column(wanted=wanted, names=names[:60])
    return next(iter(matches(names, TIME, Options()) or matches(names, SECONDS, Options())), None)


def seconds_in(source: str, name: str, stated: str, options: Options, timed: bool) -> float:
    """Return the seconds in one unit of the times called `name`. The case's unit overrules the `stated` one.

    Unless they are `timed`, only their order matters, and any unit will do.
    """
    given = [k for k in options.units if k in (TIME.name, SECONDS.name) or matches([name], k, Options())]
    options.applied.update(f"units.{known}" for known in given)
    says_seconds = key(name) == SECONDS.name or SECONDS.name in options.columns or name.endswith("_s")
    stated = stated.strip(" -[]()") or split_unit(name)[1].strip("-") or ("s" if says_seconds else "")
    unit = options.units[given[0]] if given else stated
    conversion = _units.conversion(unit, "s")
    factor = conversion[0] if conversion else _MORE_UNITS_S.get(unit.casefold())
    if factor:
        return factor
    if not timed:
        return 1.0
    problem = f"has the unit '{unit}', which is not a unit of time" if unit else "has no unit"
    remedy = options.remedy("units", "{time: UNIT}")
    units = f"The units are: {_units.spellings('s')}, us, ns."
    raise InputError(f"{source}: the time in '{name}' {problem}. {remedy} {units}")


def loose_numbers(table: Table, place: int) -> Floats:
    """Read a rising column by the decimal mark that suits it best, since only its order matters. Text is NaN."""
    readings: list[tuple[int, int, int, Floats]] = []
    for mark in ",." if table.options.decimal == "," else ".,":
        values, is_bad = _numbers.parse(table.cells[place], mark)
        readings.append((is_bad.sum(), (np.diff(values) < 0).sum(), len(readings), values))
        if not any(readings[-1][:2]):
            break
    return min(readings)[-1]


class RowClock:
    """The times of a table that comes in pieces. Unless `timed`, they only order it, and need no zone or unit."""

    def __init__(self, table: Table, channels: list[int], timed: bool, findings: Findings, place: int | None) -> None:
        self._timed, self._findings = timed, findings
        self._last: tuple[str, float] | None = None  # the stamp and the time of the row before this piece
        self._latest: pd.Timestamp | None = None
        dates = matches(table.names, DATE, table.options)[:1]
        if place is not None and is_temperature(table.names[place], _unit(table, place), table.options):
            place = None
        choices = [dates] if place is None else [[place], [*dates, place]]
        self._places: list[int] = next((p for p in choices if p and _mostly_dated(_joined(table, p))), [])
        self.axis: Axis = "dates" if self._places else "seconds"
        if not self._places and place is not None:
            self._places = [place]
            self.axis = "counter" if dates and not timed else "seconds"  # they may begin anew each day
        elif not self._places and 0 not in channels:
            self._places = [0] if _mostly_dated(table.cells[0]) or _counts_up(loose_numbers(table, 0)) else []
            self.axis = "counter"
        if dates and dates[0] in self._places:
            table.options.applied.add(f"columns.{DATE.name}")
        first = _joined(table, self._places or [0])[:200]
        self._is_dated = _mostly_dated(first)
        self._is_time_of_day = _mostly(first.str.match(_TIME_OF_DAY).to_numpy(bool))
        if self._places and not (self._is_dated or self._is_time_of_day or _mostly(_numbers.is_number(first))):
            if timed and (first != "").any():
                raise table.fault(
                    int((first != "").to_numpy(bool).argmax()),
                    f"'{first[first != ''].iloc[0][:40]}' in column '{table.names[self._places[0]]}' is neither a time "
                    "like 2024-05-31 14:30:00 nor a number. Write the times so, or name another column with "
                    "columns: {time: NAME}.",
                )
            self._places = []

    def has_time(self, table: Table) -> Booleans | None:
        """Mark the rows whose time looks like one; return None if the table has no times."""
        if not self._places:
            return None
        if self._is_dated or self._is_time_of_day:
            starts = [table.cells[p].str.match(r"\d|[A-Za-zä]{3,9}\.? \d\d?,? \d{4}") for p in self._places]
            return np.logical_and.reduce([start.to_numpy(bool) for start in starts])
        return ~np.isnan(loose_numbers(table, self._places[0]))

    def times_s(self, table: Table) -> Floats | None:
        if not self._places:
            return None
        cells, place = _joined(table, self._places), self._places[0]
        needs_times = self._timed and self.axis != "counter"
        if self._is_dated and needs_times:
            times = utc_times(table, cells, after=self._latest)
            self._latest = times.max()
            return times.as_unit("us").asi8 / 1e6
        if self._is_dated or self._is_time_of_day:
            return self._by_steps(table, cells)
        factor = seconds_in(table.source, table.names[place], _unit(table, place), table.options, needs_times)
        if not needs_times:
            return factor * loose_numbers(table, place)
        return factor * replace(table, options=replace(table.options, invalid=())).numbers(place, required=True)

    def _by_steps(self, table: Table, cells: pd.Series) -> Floats | None:
        """Read stamps together with the last one before them, so that all pieces get one order of day and month."""
        if self._last:
            cells = pd.concat([pd.Series([self._last[0]], [cells.index[0]], cells.dtype), cells])
            table = replace(table, cells=cells.to_frame())
        time_s = _seconds_of_day(table, cells) if self._is_time_of_day else self._clock_s(table, cells)
        if time_s is None:
            return None
        if self._last:
            time_s = time_s[1:] + (self._last[1] - time_s[0])
        elif self._is_time_of_day and self._timed:
            time_s = time_s - time_s[0]
            self._findings.add(Say.no_dates())
        self._last = cells.iloc[-1], time_s[-1]
        return np.round(time_s, 6) if self._is_time_of_day else time_s

    def _clock_s(self, table: Table, cells: pd.Series) -> Floats | None:
        """What the clock showed, by whichever order of day and month makes it run on best."""
        with suppress(pa.ArrowInvalid):
            return pa.array(cells).cast(pa.timestamp("us")).cast(pa.int64()).to_numpy() / 1e6
        readings, line = [], int(cells.index[0])
        for order in (None, "day-first", "month-first"):
            try:
                clock, offset_h = clock_times(replace(table, options=Options(date_order=order)), cells)
            except InputError as error:
                line = max(line, int(re.findall(r"^, line (\d+)|$", str(error).removeprefix(table.source))[0] or 0))
                continue
            readings.append(clock.as_unit("us").asi8 / 1e6 - 3600 * np.nan_to_num(offset_h))
            if (np.diff(readings[-1]) >= 0).all():
                break
        if not readings:
            self._findings.add(Say.unreadable_time(), line)
            return None
        return min(readings, key=lambda time_s: np.abs(np.diff(time_s)).sum())


def _seconds_of_day(table: Table, cells: pd.Series) -> Floats:
    """Seconds since the first midnight. A step back by more than half a day is the next."""
    fields = pc.extract_regex(pa.array(cells), _TIME_OF_DAY)
    unmatched = fields.is_null().to_numpy(zero_copy_only=False)
    table.refuse(unmatched, lambda i: f"'{cells.iloc[i][:40]}' is not a time like 14:30:00. Correct it.")
    *digits, half = (pd.Series(pc.struct_field(fields, [i]), dtype="string[pyarrow]").str.upper() for i in range(4))
    hour, minute, second = (_numbers.parse("0" + part.str.replace(",", "."), ".")[0] for part in digits)
    hour = np.where((half == "").to_numpy(bool), hour, hour % 12 + 12 * (half == "P").to_numpy(bool))
    time_s = 3600 * hour + 60 * minute + second
    back_s = -np.diff(time_s, prepend=time_s[0])
    return time_s + 86_400 * np.cumsum(np.ceil(back_s / 86_400) * (back_s > 43_200))


def is_temperature(name: str, unit: str, options: Options) -> bool:
    """Whether a column is called T, has no unit of time, and is not named as the times either."""
    is_named = bool({TIME.name, SECONDS.name} & {*options.columns, *options.units})
    is_time = _units.conversion(options.units.get(name) or unit or split_unit(name)[1], "s")
    return name.startswith("T") and split_unit(name)[0] == "t" and not is_named and not is_time


def _unit(table: Table, place: int) -> str:
    return table.units[place] if table.units else ""


def _joined(table: Table, places: list[int]) -> pd.Series:
    cells = table.cells[places[-1]]
    return cells if len(places) == 1 else table.cells[places[0]].str.removesuffix(" 00:00:00") + " " + cells


def _mostly(marks: Booleans) -> bool:
    return 2 * marks.sum() >= len(marks) > 0


def _mostly_dated(cells: pd.Series) -> bool:
    return _mostly(np.array([is_dated(cell) for cell in cells[:200] if cell], bool))


def _counts_up(values: Floats) -> bool:
    """Whether most steps of a column are one and the same step up, as those of a running number or of seconds."""
    steps = np.diff(values[~np.isnan(values)])
    steps = steps[steps != 0]
    usual = np.median(steps) if len(steps) >= max(2, len(values) // 4) else 0.0
    return usual > 0 and np.mean(np.abs(steps - usual) < 0.1 * usual) >= 0.8
