"""Traffic counts: BASt's hourly files, and plain tables by the hour or by the year."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from spanlife._base._errors import InputError
from spanlife.formats._options import Options
from spanlife.formats.tables._containers import read_lines
from spanlife.formats.tables._reader import find_header, from_lines
from spanlife.formats.tables._resampling import HOUR_S, row_steps_s
from spanlife.formats.tables._table import Column, Table
from spanlife.formats.tables._time_columns import TimeColumns, calendar_days, read_stamps
from spanlife.formats.tables._times import has_summer_time, time_zone, zone_of
from spanlife.formats.traffic._messages import Say

_BAST = ("Datum", "Stunde", "Lkw_R1")
_COUNTED, _UNUSABLE = ("-", "u", "s", "k", "z"), ("a", "d", "x")
_YEAR, _LORRIES = Column("year", None, ("jahr",)), Column("lorries", None, ("lkw", "trucks"))
_PER_YEAR, _PER_DAY = Column("lorries_per_year"), Column("lorries_per_day", None, ("dtv_sv", "aadtt"))
_TIMES = TimeColumns()


class Counts(NamedTuple):
    """Lorries counted by the hour or by the year; the other series is empty."""

    hourly: pd.Series  # by the start of the hour on a clock with no summer time; only usable hours
    yearly: pd.Series
    left_out: int = 0
    estimated: int = 0


def read_counts(path: Path, options: Options, direction: int | None = None, utc_offset_h: int | None = None) -> Counts:
    """Read lorry counts. `direction` is 1 or 2 for one of a BASt station's two, and None for both.

    Hours are moved to the clock with `utc_offset_h`, by default to the standard time of their own zone. Those of a
    table that names no zone are taken to be on that clock.
    """
    source, lines = read_lines(path, options)
    nothing = pd.Series(dtype=float)
    if find_header(lines, _BAST, options):
        return _bast(from_lines(source, lines, _BAST, options), direction, utc_offset_h)
    for column, days in ((_PER_YEAR, 1.0), (_PER_DAY, 365.0)):
        if find_header(lines, [_YEAR, column], options):
            table = from_lines(source, lines, [_YEAR, column], options)
            table.likely_decimal = None  # 12.500 lorries are more likely thousands
            lorries = days * table.within(column, 1, 2e7 / days, required=False)
            yearly = pd.Series(lorries, table.within(_YEAR, 1850, 2300))
            table.refuse(yearly.index.duplicated(), lambda _: "this year is there twice. Keep one line.")
            return Counts(nothing, yearly.dropna().sort_index(), int(yearly.isna().sum()))
    headers = ([time, _LORRIES] for time in (_TIMES.time, _TIMES.date, _TIMES.day_of_year, _TIMES.month))
    required = next((header for header in headers if find_header(lines, header, options)), None)
    if required is None:
        raise InputError(
            f"{source}: this is not a BASt file. It has neither the columns time and lorries, nor year and "
            "lorries_per_year or lorries_per_day. Rename them, or: "
            f"{options.remedy('columns', '{time: ITS NAME, lorries: ITS NAME}')}"
        )
    return _by_hour(from_lines(source, lines, required, options), utc_offset_h)


def _by_hour(table: Table, utc_offset_h: float | None) -> Counts:
    times = _on_the_traffics_clock(table, utc_offset_h)
    distinct_s, row = np.unique(times.as_unit("s").asi8, return_inverse=True)
    step_s = row_steps_s(distinct_s.astype(float))[row]
    # Among hourly rows, those further apart may count one hour or several. They are left out.
    is_hourly = np.abs(np.median(step_s) - HOUR_S) <= 0.05 * HOUR_S
    is_other = np.abs(step_s - HOUR_S) > (0.25 if is_hourly else 0.05) * HOUR_S
    is_unclear = is_other & (step_s > HOUR_S) & is_hourly
    remedy = "Give lorries by the hour, or by the year."
    table.refuse(is_other & ~is_unclear, lambda i: f"the rows here are {step_s[i] / 60:g} minutes apart. {remedy}")
    table.options.applied.add("stamps_at")
    lead = pd.Timedelta(minutes={"start": 0, "middle": 30}.get(table.options.stamps_at or "end", 60))
    lorries = table.within(_LORRIES, 0, 20_000, required=False)
    hourly = pd.Series(lorries, times - lead).mask(is_unclear)
    return Counts(hourly.dropna(), pd.Series(dtype=float), int(hourly.isna().sum()))


def _on_the_traffics_clock(table: Table, utc_offset_h: float | None) -> pd.DatetimeIndex:
    stamps = read_stamps(table, _TIMES)
    zone = zone_of(table, stamps.cells)
    is_moved = stamps.has_offsets or (zone and (utc_offset_h is not None or has_summer_time(zone, stamps.clock)))
    if not is_moved:
        return stamps.clock
    try:
        in_utc = stamps.utc(table).tz_localize(None)
    except InputError:
        if stamps.has_offsets:
            raise
        table.options.set_aside["time_zone"] = Say.skipped_time(zone=zone)
        return stamps.clock
    if utc_offset_h is None:
        if zone and "time_zone" not in table.options.set_aside:
            utc_offset_h = _standard_h(zone, stamps.clock)
        else:
            utc_offset_h = stamps.offset_h.min()
    return in_utc + pd.Timedelta(hours=utc_offset_h)


def _standard_h(zone: str, times: pd.DatetimeIndex) -> float:
    """The zone's offset from UTC without summer time, in either hemisphere."""
    offsets = (pd.Timestamp(times[0].year, month, 1, tz=time_zone(zone)).utcoffset() for month in (1, 7))
    return min(offsets) / pd.Timedelta(hours=1)


def _bast(table: Table, direction: int | None, utc_offset_h: float | None) -> Counts:
    """Read a BASt station's hours. `Lkw` is all heavy traffic: lorries with and without trailers, and buses."""
    table.options.applied.update(("direction", "time_zone"))
    date, hour = table.numbers("Datum", required=True), table.numbers("Stunde", required=True)
    year = date // 10_000
    year = year + np.select([year < 70, year < 100], [2000, 1900])
    days = calendar_days(table, year, date // 100 % 100, date % 100, table.text("Datum").array)
    table.refuse(~np.isin(hour, np.arange(1, 25)), lambda _: "BASt has hours from 1 to 24. Correct this line.")
    at_change = np.zeros(len(table), bool)
    lorries, usable, estimated = np.zeros(len(table)), np.ones(len(table), bool), np.zeros(len(table), bool)
    for way in [direction] if direction else [1, 2]:
        flag, count = table.text(f"K_Lkw_R{way}").str.lower(), table.numbers(f"Lkw_R{way}")
        unknown = ~flag.isin([*_COUNTED, *_UNUSABLE]).to_numpy(bool)
        table.refuse(unknown, lambda _: f"a flag of Lkw is none of {' '.join(_COUNTED + _UNUSABLE)}. Correct it.")
        at_change |= (flag == "z").to_numpy(bool)
        skipped = (flag == "z").to_numpy(bool) & (count == 0)  # the hour that the clock leaps in spring
        usable &= flag.isin(_COUNTED).to_numpy(bool) & (count >= 0) & ~skipped
        estimated |= flag.isin(["s", "k"]).to_numpy(bool)
        lorries += count
    # Every day has 24 lines on the legal clock. In autumn, the flagged one holds both hours from 2 to 3 o'clock.
    zone = table.options.time_zone or "Europe/Berlin"
    starts = days + (hour - 1).astype("timedelta64[h]")
    first, second = (
        starts.tz_localize(time_zone(zone), ambiguous=np.full(len(starts), is_summer), nonexistent="NaT")
        for is_summer in (True, False)
    )
    usable &= first.notna()
    doubled = usable & at_change & (first != second)
    lorries[doubled] /= 2
    hourly = pd.concat([pd.Series(lorries, first)[usable], pd.Series(lorries, second)[doubled]]).sort_index()
    ahead = pd.Timedelta(hours=_standard_h(zone, starts) if utc_offset_h is None else utc_offset_h)
    hourly.index = hourly.index.tz_convert(None) + ahead
    return Counts(hourly, pd.Series(dtype=float), int((~usable).sum()), int((usable & estimated).sum()))
