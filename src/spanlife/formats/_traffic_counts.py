"""Traffic counts: BASt's hourly files, and plain tables by the hour or by the year."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from spanlife._errors import InputError
from spanlife.formats._containers import read_lines
from spanlife.formats._options import Options
from spanlife.formats._reader import find_header, from_lines
from spanlife.formats._table import Column, Table
from spanlife.formats._times import DATE, TIME, clock_times, stamps

_BAST = ("Datum", "Stunde", "Lkw_R1")
_COUNTED, _UNUSABLE = ("-", "u", "s", "k", "z"), ("a", "d", "x")
_YEAR, _LORRIES = Column("year", None, ("jahr",)), Column("lorries", None, ("lkw", "trucks"))
_PER_YEAR, _PER_DAY = Column("lorries_per_year"), Column("lorries_per_day", None, ("dtv_sv", "aadtt"))


class Counts(NamedTuple):
    """Lorries counted by the hour or by the year; the other series is empty."""

    hourly: pd.Series  # by the start of the hour on the local clock; only usable hours
    yearly: pd.Series
    left_out: int = 0
    estimated: int = 0


def read_counts(path: Path, options: Options, direction: int | None = None) -> Counts:
    """Read lorry counts. `direction` is 1 or 2 for one of a BASt station's two, and None for both."""
    source, lines = read_lines(path, options)
    nothing = pd.Series(dtype=float)
    if find_header(lines, _BAST, options):
        return _bast(from_lines(source, lines, _BAST, options), direction)
    for column, days in ((_PER_YEAR, 1.0), (_PER_DAY, 365.0)):
        if find_header(lines, [_YEAR, column], options):
            table = from_lines(source, lines, [_YEAR, column], options)
            table.likely_decimal = None  # 12.500 lorries are more likely thousands
            lorries = days * table.within(column, 1, 2e7 / days, required=False)
            yearly = pd.Series(lorries, table.within(_YEAR, 1850, 2300))
            table.refuse(yearly.index.duplicated(), lambda _: "this year is there twice. Keep one line.")
            return Counts(nothing, yearly.dropna().sort_index(), int(yearly.isna().sum()))
    required = next(([time, _LORRIES] for time in (TIME, DATE) if find_header(lines, [time, _LORRIES], options)), None)
    if required is None:
        raise InputError(
            f"{source}: this is no BASt file, and has neither the columns time and lorries, nor year and "
            "lorries_per_year or lorries_per_day. Rename them, or: "
            f"{options.remedy('columns', '{lorries: ITS NAME}')}"
        )
    table = from_lines(source, lines, required, options)
    times = clock_times(table, stamps(table))[0]
    step = np.median(np.diff(np.unique(times.as_unit("s").asi8))) if times.nunique() > 1 else 3600
    if step != 3600:
        raise table.fault(None, f"its rows are {step / 60:g} minutes apart. Give lorries by the hour, or by the year.")
    options.applied.add("stamps_at")
    lead = pd.Timedelta(minutes={"start": 0, "middle": 30}.get(options.stamps_at or "end", 60))
    hourly = pd.Series(table.within(_LORRIES, 0, 20_000, required=False), times - lead)
    return Counts(hourly.dropna(), nothing, int(hourly.isna().sum()))


def _bast(table: Table, direction: int | None) -> Counts:
    """Read a BASt station's hours. `Lkw` is all heavy traffic: lorries with and without trailers, and buses."""
    table.options.applied.add("direction")
    date, hour = table.numbers("Datum", required=True), table.numbers("Stunde", required=True)
    year = date // 10_000
    year = year + np.where(year < 70, 2000, 1900)
    parts = pd.DataFrame({"year": year, "month": date // 100 % 100, "day": date % 100})
    days = pd.to_datetime(parts.where(parts < 2200, 0), errors="coerce")
    wrong = days.isna().to_numpy() | ~np.isin(hour, np.arange(1, 25))
    table.refuse(wrong, lambda _: "BASt has dates as YYMMDD and hours from 1 to 24. Mend this line.")
    lorries, usable, estimated = np.zeros(len(table)), np.ones(len(table), bool), np.zeros(len(table), bool)
    for way in [direction] if direction else [1, 2]:
        flag, count = table.text(f"K_Lkw_R{way}").str.lower(), table.numbers(f"Lkw_R{way}")
        unknown = ~flag.isin([*_COUNTED, *_UNUSABLE]).to_numpy(bool)
        table.refuse(unknown, lambda _: "a flag of Lkw is not one of BASt's. Mend it.")
        skipped = (flag == "z").to_numpy(bool) & (count == 0)  # the hour that the clock leaps in spring
        usable &= flag.isin(_COUNTED).to_numpy(bool) & (count >= 0) & ~skipped
        estimated |= flag.isin(["s", "k"]).to_numpy(bool)
        lorries += count
    hourly = pd.Series(lorries, pd.DatetimeIndex(days + pd.to_timedelta(hour - 1, unit="h")))
    return Counts(hourly[usable], pd.Series(dtype=float), int((~usable).sum()), int((usable & estimated).sum()))
