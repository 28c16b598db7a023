"""Weather from stations: DWD's hourly, 10-minute and daily products, and plain tables."""

import re
import zipfile
import zlib
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.interpolate import PchipInterpolator

from spanlife import _limits
from spanlife._arrays import Floats
from spanlife.formats import _units
from spanlife.formats._options import Options
from spanlife.formats._reader import find_header, from_lines
from spanlife.formats._table import Column, Table
from spanlife.formats._text import decode, require_file
from spanlife.formats._times import DATE, TIME, clock_times, stamps, utc_times
from spanlife.formats._weather_record import (
    AIR,
    CLOUD,
    COLDEST,
    DIFFUSE,
    DIRECTION,
    GLOBAL,
    LONGWAVE,
    WARMEST,
    WIND,
    WeatherRecord,
    checked,
)

_RADIATION = (GLOBAL, DIFFUSE, LONGWAVE)
_DWD = ("STATIONS_ID", "MESS_DATUM")
_DWD_SOLAR = {"FG_LBERG": GLOBAL, "FD_LBERG": DIFFUSE, "ATMO_LBERG": LONGWAVE}
_DWD_HOURLY = {"TT_TU": AIR, "F": WIND, "FF": WIND, "D": DIRECTION, "DD": DIRECTION, "V_N": CLOUD, **_DWD_SOLAR}
_DWD_10_MIN = {"TT_10": AIR, "FF_10": WIND, "DD_10": DIRECTION, "GS_10": GLOBAL, "DS_10": DIFFUSE, "LS_10": LONGWAVE}
_DWD_DAILY = {"TNK": COLDEST, "TXK": WARMEST, "FM": WIND, "NM": CLOUD}
_COLUMNS = (
    Column(AIR, "°C", ("air_temperature", "temperature", "lufttemperatur")),
    Column(GLOBAL, "W/m2", ("global_horizontal", "global_radiation", "ghi", "globalstrahlung")),
    Column(DIFFUSE, "W/m2", ("diffuse_horizontal", "diffuse_radiation", "dhi")),
    Column(LONGWAVE, "W/m2", ("sky_longwave", "longwave")),
    Column(WIND, "m/s", ("wind_speed", "wind", "windgeschwindigkeit")),
    Column(DIRECTION, None, ("wind_direction", "windrichtung")),
    Column(CLOUD, "share", ("cloud",)),
    Column(COLDEST, "°C", ("min_temperature",)),
    Column(WARMEST, "°C", ("max_temperature",)),
)
_HOUR_S, _DAY_S = 3600.0, 86_400.0


def read_dwd(path: Path, source: str, lines: Sequence[str], options: Options) -> WeatherRecord | None:
    if find_header(lines, _DWD, options) is None:
        return None
    table = from_lines(source, lines, _DWD, options)
    table.likely_decimal = "."
    product = next((p for p in (_DWD_DAILY, _DWD_10_MIN, _DWD_HOURLY) if any(map(table.has, p))), None)
    if product is None:
        known = ", ".join([*_DWD_HOURLY, *_DWD_10_MIN, *_DWD_DAILY])
        raise table.fault(None, f"this DWD product has none of the columns {known}. Leave it out.")
    station = table.text("STATIONS_ID").str.lstrip("0")
    is_other = (station != station.iloc[0]).to_numpy(bool)
    table.refuse(is_other, lambda _: "another station begins here. Give one station a file.")
    step_s, values = 600.0 if product is _DWD_10_MIN else _HOUR_S, {}
    for code in filter(table.has, product):
        column = table.numbers(code)
        column[column == -999] = np.nan
        if product[code] == CLOUD:  # in eighths; -1 is a sky hidden by fog
            column = np.where(column == -1, 1.0, np.minimum(column / 8.0, 1.0))
        values[product[code]] = column * 1e4 / step_s if product[code] in _RADIATION else column  # from J/cm²
    values = checked(table, values)
    if product is _DWD_DAILY:
        return _daily(table, "DWD daily product", table.text("MESS_DATUM"), values)
    times = utc_times(table, table.text("MESS_DATUM"), "UTC")
    record = WeatherRecord(source, f"DWD {'10-minute' if step_s < _HOUR_S else 'hourly'} product", pd.DataFrame())
    periods, record.latitude_deg, record.longitude_deg = _dwd_metadata(path, list(product))
    if options.time_zone is None:
        if periods is None and product is _DWD_10_MIN:
            periods = [(0, 19991231)]  # DWD's rule for all 10-minute series
        elif periods is None and times.min().year < 1997 and GLOBAL not in values:
            record.doubts.append(
                "Some of DWD's older hourly series are in CET, not UTC. Give the zip, whose metadata say so, or a "
                "time_zone."
            )
        day = (times.year * 10_000 + times.month * 100 + times.day).to_numpy()
        in_cet = np.any([(start <= day) & (day <= end) for start, end in periods or []], axis=0)
        times = times - pd.to_timedelta(np.zeros(len(day), int) + in_cet, unit="h")
    record.hours = _hourly(table, times, values, step_s)
    return record


def read_dwd_description(path: Path) -> WeatherRecord | None:
    """Read an archive of a DWD station's metadata alone, which hold its place and no readings."""
    require_file(path)
    with suppress(zipfile.BadZipFile, zlib.error), zipfile.ZipFile(path) as archive:
        if archive.namelist() and all(name.startswith("Metadaten_") for name in archive.namelist()):
            _, latitude, longitude = _dwd_metadata(path, [])
            hours = pd.DataFrame(index=pd.DatetimeIndex([], tz="UTC"))
            return WeatherRecord(str(path), "DWD station metadata", hours, False, latitude, longitude)
    return None


def _dwd_metadata(path: Path, codes: Sequence[str]) -> tuple[list[tuple[int, int]] | None, float | None, float | None]:
    """From the archive, if the file is one: the periods whose stamps are in CET, and the station's place."""
    if not zipfile.is_zipfile(path):
        return None, None, None
    with zipfile.ZipFile(path) as archive:
        small = [info.filename for info in archive.infolist() if 0 < info.file_size < _limits.CASE_BYTES]
        texts = {
            kind: [decode(archive.read(n), path) for n in small if re.search(rf"Metadaten_{kind}.*\.txt$", n)]
            for kind in ("Parameter", "Geographie")
        }
    rows = re.findall(r"(?m)^\s*\d+;(\d{8});(\d{8});[^;]*;(\w+);(.*)$", "\n".join(texts["Parameter"]))
    in_cet = [row for row in rows if row[2] in codes and "MEZ" in row[3] and "UTC" not in row[3]]
    periods = [(int(start), int(end)) for start, end, _, _ in in_cet]
    places = re.findall(r"(?m)^\s*\d+;[^;]*;\s*(-?\d+\.\d+);\s*(-?\d+\.\d+);", "\n".join(texts["Geographie"]))
    latitude, longitude = map(float, places[-1]) if places else (None, None)
    return periods if any(row[2] in codes for row in rows) else None, latitude, longitude


def read_plain(source: str, lines: Sequence[str], options: Options) -> WeatherRecord | None:
    required = next(([t, c] for t in (TIME, DATE) for c in _COLUMNS if find_header(lines, [t, c], options)), None)
    if required is None:
        return None
    table = from_lines(source, lines, required, options)
    present = [column for column in _COLUMNS if table.has(column)]
    for name in set(options.columns) - {column.name for column in (*present, TIME, DATE)}:
        problem = f"'columns' names {name}: {options.columns[name]}, which is not there."
        raise table.fault(None, f"{problem} Its columns are: {', '.join(table.names)}.")
    if table.has(_COLUMNS[-1]) or table.has(_COLUMNS[-2]):
        daily = [column for column in {*present, *_COLUMNS[-2:]} if column.name not in (AIR, *_RADIATION)]
        values = {column.name: table.numbers(column) for column in daily}
        return _daily(table, "daily table", stamps(table), checked(table, values))
    times = utc_times(table, stamps(table))
    steps_s = np.diff(np.unique(times.as_unit("s").asi8))
    step_s = float(np.median(steps_s)) if len(steps_s) else _HOUR_S
    if step_s > 1.05 * _HOUR_S:
        remedy = f"Give hours or less; or days, with {COLDEST} and {WARMEST}."
        raise table.fault(None, f"its rows are {step_s / 3600:g} hours apart. {remedy}")
    values = {}
    for column in present:
        energy = _units.conversion(table.unit(column), "J/m2") if column.name in _RADIATION else None
        values[column.name] = (
            table.numbers(table.place(column)) * energy[0] / step_s if energy else table.numbers(column)
        )
    options.applied.add("stamps_at")
    lead_s = {"start": step_s, "middle": step_s / 2}.get(options.stamps_at or "end", 0.0)
    record = WeatherRecord(source, "table", _hourly(table, times, checked(table, values), step_s, lead_s))
    read = {table.place(column) for column in (*present, TIME, DATE) if table.has(column)}
    record.unread = [name for place, name in enumerate(table.names) if place not in read]
    return record


def _daily(table: Table, kind: str, cells: pd.Series, values: dict[str, Floats]) -> WeatherRecord:
    days = pd.DataFrame(values, clock_times(table, cells)[0].normalize())
    table.refuse(days.index.duplicated(), lambda _: "this day is there twice. Keep one line.")
    if COLDEST in days and WARMEST in days:
        swapped = (days[COLDEST] > days[WARMEST]).to_numpy()
        table.refuse(swapped, lambda _: "the least temperature is above the greatest. Swap the columns?")
    return WeatherRecord(table.source, kind, pd.DataFrame(index=pd.DatetimeIndex([], tz="UTC")), days=days.sort_index())


def _hourly(
    table: Table, times: pd.DatetimeIndex, values: dict[str, Floats], step_s: float, lead_s: float = 0.0
) -> pd.DataFrame:
    """Resample to hours. Radiation is the mean of a step that ends `lead_s` after its stamp; the rest holds at it."""
    rows = pd.DataFrame(values, times)
    repeats = times.duplicated()
    differs = repeats & ~rows.reset_index().duplicated().to_numpy() & rows.notna().any(axis=1).to_numpy()
    remedy = "If the clock has summer time, give a time_zone such as Europe/Berlin."
    table.refuse(differs, lambda i: f"{times[i]:%Y-%m-%d %H:%M} UTC is there twice, with other values. {remedy}")
    rows = rows[~repeats].sort_index()
    time_s = pd.DatetimeIndex(rows.index).as_unit("s").asi8.astype(float)
    if time_s[-1] - time_s[0] > _limits.WEATHER_YEARS * 366 * _DAY_S:
        raise table.fault(None, f"the weather spans more than {_limits.WEATHER_YEARS} years. Check the dates.")
    ends_s = _HOUR_S * np.arange(np.ceil(time_s[0] / _HOUR_S), (time_s[-1] + lead_s) // _HOUR_S + 1)
    hours = {}
    for name in rows:
        known = rows[name].notna().to_numpy()
        if known.sum() > 1:
            at_s, column = time_s[known], rows[name].to_numpy()[known]
            hours[name] = (
                _hour_means(at_s + lead_s, column, step_s, ends_s) if name in _RADIATION else _at(at_s, column, ends_s)
            )
    if DIRECTION in hours:  # between 350 and 10 degrees lies north
        east, north = (_at(time_s, part(np.radians(rows[DIRECTION].to_numpy())), ends_s) for part in (np.sin, np.cos))
        hours[DIRECTION] = np.degrees(np.arctan2(east, north)) % 360.0
    return pd.DataFrame(hours, pd.to_datetime(ends_s.astype(np.int64), unit="s", utc=True).as_unit("us"))


def _at(time_s: Floats, values: Floats, ends_s: Floats) -> Floats:
    """Interpolate at the ends of the hours, but only between readings that are at most an hour apart."""
    after = np.searchsorted(time_s, ends_s).clip(1, len(time_s) - 1)
    is_near = (time_s[after] - time_s[after - 1] <= 1.05 * _HOUR_S) | np.isin(ends_s, time_s)
    return np.where(is_near, np.interp(ends_s, time_s, values, np.nan, np.nan), np.nan)


def _hour_means(time_s: Floats, values: Floats, step_s: float, ends_s: Floats) -> Floats:
    """Average over whole hours of UTC through the running sum of energy, from minutes or hours of solar time."""
    since_s = np.diff(time_s, prepend=-np.inf)
    after_gap = since_s > 1.5 * step_s
    length_s, gaps = np.where(after_gap, step_s, since_s), np.flatnonzero(after_gap)
    knots_s = np.insert(time_s, gaps, time_s[gaps] - step_s)
    energy, covered_s = (np.cumsum(np.insert(part, gaps, 0.0)) for part in (values * length_s, length_s))
    edges_s = np.clip(np.append(ends_s[:1] - _HOUR_S, ends_s), knots_s[0], knots_s[-1])
    in_hour_s = np.diff(np.interp(edges_s, knots_s, covered_s))
    hourly_energy = np.diff(PchipInterpolator(knots_s, energy)(edges_s)).clip(0.0)
    return hourly_energy / np.where(in_hour_s > 0.8 * _HOUR_S, in_hour_s, np.nan)
