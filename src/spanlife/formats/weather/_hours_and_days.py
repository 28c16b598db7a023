"""The one reader of weather: it turns a table, by the description of its format, into hours of UTC or into days.

A row's stamp is placed in three steps. Its offset, or else the zone, gives UTC. `stamps_at` says where the stamp lies
in the interval that a value is the mean of. The format's `delay_s` moves what was read at another time.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from spanlife._base import _limits
from spanlife._base._arrays import Floats
from spanlife.formats.tables import _resampling
from spanlife.formats.tables._resampling import DAY_S, HOUR_S, LONGEST_STEP_S, row_steps_s
from spanlife.formats.tables._table import Table, matches
from spanlife.formats.tables._time_columns import Stamps, read_stamps
from spanlife.formats.tables._times import has_summer_time, time_zone, zone_of
from spanlife.formats.weather._columns import (
    QUANTITIES,
    Source,
    checked,
    choose_columns,
    derive,
    overruled_units,
    read_column,
    without_faulty_extras,
)
from spanlife.formats.weather._format import Format, Header
from spanlife.formats.weather._messages import Say
from spanlife.formats.weather._record import (
    AIR,
    COLDEST,
    DIRECT,
    EASTWARD,
    GLOBAL,
    RADIATION,
    TYPICAL_YEAR,
    WARMEST,
    WIND,
    WeatherRecord,
)

_STEPS_TO_END = {"start": 1.0, "middle": 0.5, "end": 0.0}  # from the stamp to the end of its interval
_COARSE_SHARE = 0.25  # of a record, in which the global radiation may be more than an hour apart


def read_record(table: Table, form: Format) -> WeatherRecord:
    table.options = replace(table.options, invalid=(*table.options.invalid, *form.missing))
    if form.describe:
        form = form.describe(form, table)
    for place in (table.text(name) for name in form.places if table.has(name)):
        is_other = (place.str.lstrip("0") != place.iloc[0].lstrip("0")).to_numpy(bool)
        table.refuse(is_other, lambda _: "another station or place begins here. Keep the lines of one.")
    stamps = read_stamps(table, form.times)
    distances_s = np.diff(np.unique(stamps.clock.as_unit("s").asi8))
    usual_s = np.median(distances_s) if len(distances_s) else form.step_s or HOUR_S
    is_daily = form.step_s == DAY_S or ((form.step_s or usual_s) >= DAY_S - HOUR_S and usual_s < 2 * DAY_S)
    if not form.fields and (distances_s >= DAY_S - HOUR_S).all():  # a day's extremes mark days, however few
        is_daily |= all(table.has(column) for column in QUANTITIES if column.name in (COLDEST, WARMEST))
    if is_daily and stamps.clock.duplicated().mean() > 0.5:
        remedy = table.options.remedy("columns", "{hour: ITS NAME}")
        raise table.fault(None, f"each date has several lines, but no time of day is read. {remedy}")
    sources = choose_columns(table, form, is_daily)
    if not sources:
        remedy = table.options.remedy("columns", f"{{{AIR}: ITS NAME}}")
        problem = f"none of its columns is read: {', '.join(table.names[:60])}."
        raise table.fault(None, f"{problem} Leave the file out, or: {remedy}")
    is_sparse = not is_daily and usual_s > (3 * HOUR_S if form.step_s else LONGEST_STEP_S)
    # A fixed format says what each row stands for, however few they are. Old cloud series have three a day.
    if (is_daily and AIR in sources) or (is_sparse and not form.is_fixed):
        remedy = f"Give hours or less; or days, with the columns {COLDEST} and {WARMEST}."
        raise table.fault(None, f"its rows are {usual_s / HOUR_S:g} hours apart. {remedy}")
    record = WeatherRecord(table.source, form.kind, latitude_deg=form.latitude_deg, longitude_deg=form.longitude_deg)
    record.radiation_in_solar_time = form.radiation_in_solar_time
    record.doubts, record.assumptions = list(form.doubts), list(form.assumptions)
    if is_sparse:
        record.doubts.append(Say.hours_apart(hours=usual_s / HOUR_S))
    if is_daily and not form.step_s and usual_s >= 2 * DAY_S:
        record.doubts.append(Say.days_apart(days=usual_s / DAY_S))
    sources = without_faulty_extras(table, form, sources, is_daily, record.faulty_columns)
    if form.is_fixed:
        record.doubts += overruled_units(table, sources, form.kind)
    if is_daily:
        record.days = _days(table, form, stamps, sources)
    else:
        _read_hours(table, form, stamps, sources, record)
    record.doubts += table.options.doubts
    if wind := sources.get(WIND) or sources.get(EASTWARD):
        record.wind_kind = wind.field.remark
        if not wind.field.remark and wind.field.stamps_at in ("start", "end") and usual_s != 600:
            record.wind_kind = Say.mean_wind(minutes=usual_s / 60)
    if not form.is_fixed:
        read: Header = (*form.times, *form.places, *(source.column for source in sources.values()))
        places = {place for column in read for place in matches(table.names, column, table.options)}
        record.unread = [name for place, name in enumerate(table.names) if place not in places]
    return record


def _days(table: Table, form: Format, stamps: Stamps, sources: dict[str, Source]) -> pd.DataFrame:
    clock = stamps.clock
    names_days = (clock == clock.normalize()).all()  # a stamp at its own midnight is that day in any zone
    if stamps.has_offsets and not names_days and (zone := zone_of(table, stamps.cells, form.zone)):
        table.options.applied.add("time_zone")  # it says which day a moment falls on
        moments = (clock - pd.to_timedelta(np.nan_to_num(stamps.offset_h), unit="h")).tz_localize("UTC")
        clock = moments.tz_convert(time_zone(zone)).tz_localize(None)
    dates = (clock - pd.Timedelta(seconds=int(form.stamp_ends_day))).normalize()
    table.refuse(dates.duplicated(), lambda _: "this day is there twice. Give one line a day, or hours throughout.")
    values = {}
    for name, source in sources.items():
        column, is_sum = read_column(table, source)
        values[name] = checked(table, name, column / DAY_S if is_sum else column)
    if COLDEST in values or WARMEST in values:
        for name in {COLDEST, WARMEST} - set(values):
            remedy = table.options.remedy("columns", f"{{{name}: ITS NAME}}")
            raise table.fault(None, f"days need their least and their greatest temperature. Add {name}, or: {remedy}")
        remedy = "Correct the line. If most lines are like it, swap the columns."
        table.refuse(values[COLDEST] > values[WARMEST], lambda _: f"{COLDEST} is above {WARMEST}. {remedy}")
    return pd.DataFrame(derive(values), dates).sort_index()


def _read_hours(table: Table, form: Format, stamps: Stamps, sources: dict[str, Source], record: WeatherRecord) -> None:
    record.typical = bool(form.is_typical)
    if form.is_typical is None and (typical := _in_typical_year(stamps.clock, form)) is not None:
        is_leap_day = typical.isna()
        if is_leap_day.any():
            record.assumptions.append(Say.no_leap_day())
        table.cells = table.cells[~is_leap_day]
        record.typical = True
        stamps = Stamps(stamps.cells[~is_leap_day], typical[~is_leap_day], stamps.offset_h[~is_leap_day])
    times = stamps.utc(table, form.zone)
    if times.max().year - times.min().year > _limits.WEATHER_YEARS:
        raise table.fault(None, f"the weather spans more than {_limits.WEATHER_YEARS} years. Check the dates.")
    record.zone = None if stamps.has_offsets else zone_of(table, stamps.cells, form.zone) or "UTC"
    if form.has_own_clock and (times != stamps.clock.tz_localize(time_zone(form.zone or "UTC"))).any():
        record.own_zone = form.zone
    columns = {name: read_column(table, source) for name, source in sources.items()}
    rows = _rows_in_order(table, times, {name: values for name, (values, _) in columns.items()}, record.zone)
    table.cells, times = table.cells.iloc[rows], times[rows]
    stamp_s = times.as_unit("s").asi8.astype(float)
    first, last = (stamp_s[0] - 2 * HOUR_S) // HOUR_S, (stamp_s[-1] + 2 * HOUR_S) // HOUR_S
    ends_s = HOUR_S * np.arange(first, last + 1)
    values, windows = {}, {}
    for name, (column, is_sum) in columns.items():
        column = column[rows]
        position: str | None = sources[name].field.stamps_at
        if name in RADIATION and not form.is_fixed:
            table.options.applied.add("stamps_at")
            record.takes_stamps_at = True
            position = table.options.stamps_at or position
        position = position or (form.stamps_at if name in RADIATION else "middle")
        if is_sum and form.accumulates_daily and (hourly := _undo_accumulation(stamp_s, column)) is not None:
            column = hourly
            record.assumptions.append(Say.accumulated(quantity=name))
        length_s = _interval_lengths_s(form, stamp_s, ~np.isnan(column), position)
        if name in RADIATION and (length_s > LONGEST_STEP_S).any():
            length_s = _without_coarse_steps(table, name, length_s, is_sum, stamp_s, record)
        end_s = stamp_s + _STEPS_TO_END[position] * length_s
        values[name] = checked(table, name, column / length_s if is_sum else column)
        windows[name] = end_s + (form.delay_s(times, name) if form.delay_s else 0.0), length_s
    hours = _resampled(values, windows, ends_s)
    index = pd.to_datetime(ends_s.astype(np.int64), unit="s", utc=True).as_unit("us")
    frame = pd.DataFrame(derive(hours), index)
    if frame.first_valid_index() is None:
        record.faulty_columns.append(Say.no_whole_hour(quantities=list(sources)))
        return
    record.hours = frame.loc[frame.first_valid_index() : frame.last_valid_index()].dropna(axis=1, how="all")


def _in_typical_year(clock: pd.DatetimeIndex, form: Format) -> pd.DatetimeIndex | None:
    """Move the times into one year if their months come from different years. 29 February becomes NaT."""
    days = (clock - pd.Timedelta(seconds=int(form.is_fixed))).normalize()  # hour 24 belongs to the day before
    years, months = np.diff(days.year), np.diff(days.month)
    if not ((years != 0) & ~((np.abs(years) == 1) & (months == -11 * years))).any():
        return None
    parts = pd.DataFrame({"year": TYPICAL_YEAR, "month": days.month, "day": days.day})
    moved = pd.DatetimeIndex(pd.to_datetime(parts, errors="coerce")).as_unit("us") + (clock - days)
    return None if moved.dropna().duplicated().mean() > 0.1 else moved


def _rows_in_order(table: Table, times: pd.DatetimeIndex, values: dict[str, Floats], zone: str | None) -> np.ndarray:
    """List the rows by time, without those that repeat another or are empty repeats."""
    rows = pd.DataFrame(values).assign(time=times)
    is_empty = rows[list(values)].isna().all(axis=1).to_numpy()
    order = np.lexsort((is_empty, times.asi8))
    repeats = np.zeros(len(times), bool)
    repeats[order] = times[order].duplicated()
    remedy = "Keep one of the two lines."
    differs = repeats & ~rows.duplicated().to_numpy() & ~is_empty
    if zone and differs.any() and times[differs.argmax()].month in (3, 4, 9, 10, 11):
        if has_summer_time(zone, times):
            remedy += " If the clock has no summer time, give a fixed time_zone such as +01:00."
        else:
            remedy += " If the clock has summer time, give a time_zone such as Europe/Berlin."
    table.refuse(differs, lambda i: f"{times[i]:%Y-%m-%d %H:%M} UTC is there twice, with other values. {remedy}")
    return order[~repeats[order]]


def _undo_accumulation(stamp_s: Floats, sums: Floats) -> Floats | None:
    """Return each hour's sum if the values are running totals, which only grow from 01 to 24 UTC."""
    rise, is_restart = np.diff(sums, prepend=np.nan), stamp_s % DAY_S == HOUR_S
    within_day = rise[np.diff((stamp_s - 1) // DAY_S, prepend=np.nan) == 0]
    if len(within_day) < 23 or not -np.nansum(within_day.clip(max=0.0)) < 0.01 * np.nansum(within_day.clip(0.0)):
        return None
    return np.where(is_restart, sums, np.where(np.diff(stamp_s, prepend=np.nan) == HOUR_S, rise, np.nan))


def _interval_lengths_s(form: Format, stamp_s: Floats, known: np.ndarray, position: str) -> Floats:
    """The length of the interval that each row's value stands for."""
    length_s = np.full(len(stamp_s), form.step_s or HOUR_S)
    if not form.step_s:  # a column may be filled less often than the others
        at_s = stamp_s[known]
        length_s[known] = row_steps_s(-at_s[::-1])[::-1] if position == "start" else row_steps_s(at_s)
    return length_s


def _without_coarse_steps(
    table: Table, name: str, length_s: Floats, is_sum: bool, stamp_s: Floats, record: WeatherRecord
) -> Floats:
    """Take means of radiation that are over an hour apart as those of single rows, with gaps between them.

    Sums get no length, which leaves them out: their size depends on their interval. A global radiation that is
    largely so coarse is refused.
    """
    is_coarse = length_s > LONGEST_STEP_S
    is_much = length_s[is_coarse].sum() > _COARSE_SHARE * (stamp_s[-1] - stamp_s[0])
    if name in (GLOBAL, DIRECT) and is_much:
        remedy = "Delete these values, or give hours or less; days go in a file of their own."
        table.refuse(is_coarse, lambda i: f"the values of {name} are {length_s[i] / HOUR_S:g} hours apart. {remedy}")
    where = {"line": table.cells.index[is_coarse.argmax()], "count": is_coarse.sum(), "quantity": name}
    if is_sum:
        record.doubts.append(Say.coarse_sums(**where))
        return np.where(is_coarse, np.nan, length_s)
    record.doubts.append(Say.coarse_means(**where))
    return np.where(is_coarse, min(np.median(np.diff(stamp_s)), HOUR_S), length_s)


def _resampled(
    values: dict[str, Floats], windows: dict[str, tuple[Floats, Floats]], ends_s: Floats
) -> dict[str, Floats]:
    hours = {name: np.full(len(ends_s), np.nan) for name in values}
    for name, column in values.items():
        end_s, length_s = windows[name]
        centre_s = end_s - length_s / 2
        rows = np.flatnonzero(~np.isnan(column))
        rows = rows[np.unique(centre_s[rows], return_index=True)[1]]  # a change of clock may put one on another
        if len(rows) > 1 and name in RADIATION:
            hours[name] = _resampling.hour_means(end_s[rows], length_s[rows], column[rows], ends_s)
        elif len(rows) > 1:
            at_ends = _resampling.interpolated if name == AIR else _resampling.nearest
            hours[name] = at_ends(centre_s[rows], column[rows], ends_s)
    # The last row's sunshine may run on for up to an hour after its other readings, which then hold until its end.
    for last in np.flatnonzero(~np.isnan(hours.get(GLOBAL, hours.get(DIRECT, []))))[-1:]:
        for name in set(hours) - set(RADIATION):
            end_s, length_s = windows[name]
            if ends_s[last] > end_s[-1] - length_s[-1] / 2 and np.isnan(hours[name][last]):
                hours[name][last] = values[name][-1]
    return hours
