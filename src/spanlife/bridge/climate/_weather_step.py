"""Step `weather`: the user's files become one complete hourly table."""

import math
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, Self

import numpy as np
import pandas as pd

from spanlife._base._errors import InputError
from spanlife._base._message import Severity
from spanlife.bridge.climate._keys import Site
from spanlife.bridge.climate._messages import Say
from spanlife.bridge.climate._weather_checks import check_against_sun, fits_sun_better
from spanlife.bridge.climate._weather_keys import Weather
from spanlife.case._base import CasePart
from spanlife.formats._options import Options
from spanlife.formats.weather._files import every_hour, merge, read_weather
from spanlife.formats.weather._record import (
    AIR,
    CLOUD,
    COLDEST,
    DIFFUSE,
    GLOBAL,
    LONGWAVE,
    WARMEST,
    WIND,
    WeatherRecord,
)
from spanlife.formats.weather._years import reference_year_path
from spanlife.report._notes import Notes
from spanlife.runner._step import Context, Tables, step
from spanlife.thermal import _daily, _sun

_SHORT_GAP_HOURS = 6
_LEFT_OUT_UNASKED = 0.1  # share of the record
_FAR_KM = 150.0


class WeatherInputs(CasePart):
    site: Site
    weather: Weather

    @classmethod
    def of(cls, case: Any, **given: Any) -> Self:
        return cls(site=case.site, weather=case.temperature.weather)


@step(
    "weather",
    stage="weather",
    when=lambda case: case.temperature.weather,
    writes=["weather"],
    check=lambda inputs, context: weather_table(inputs, context.folder, context.notes),
)
def weather_tables(inputs: WeatherInputs, tables: Tables, context: Context) -> Tables:
    return {"weather": weather_table(inputs, context.folder, context.notes)}


def weather_table(inputs: WeatherInputs, folder: Path, notes: Notes) -> pd.DataFrame:
    settings, site = inputs.weather, inputs.site.build()
    records = [_read_at_site(folder / entry.file, entry.options(), site) for entry in settings.files or []]
    if settings.dwd_reference_year:
        records = [_read_at_site(reference_year_path(settings.dwd_reference_year), Options(), site)]
    for record in records:
        _note_record(record, site, notes)
    source = ", ".join(record.source for record in records)
    hours, modelled = _from_days_and_cloud(*merge(records), site, source, notes)
    for name in (AIR, GLOBAL):
        if name not in hours or hours[name].isna().all():
            raise InputError(
                f"{source}: there is no {name}. Add a file that has it (or, for sunshine, the cloud cover) to the "
                f"weather's files.{_among_unread(name, records)}"
            )
    known = hours[[AIR, GLOBAL]].dropna()
    if len(known) < 48:
        spans = " and ".join(
            f"{hours[name].first_valid_index():%Y-%m-%d} to {hours[name].last_valid_index():%Y-%m-%d}"
            for name in (AIR, GLOBAL)
        )
        raise InputError(
            f"{source}: air temperature and radiation overlap for less than two days; they run from {spans}. Give a "
            "longer record of both."
        )
    check_against_sun(records, settings, site, notes)
    hours = hours.loc[known.index[0] : known.index[-1]].reindex(columns=[AIR, GLOBAL, DIFFUSE, LONGWAVE, WIND, CLOUD])
    hours = _fill_short_gaps(hours.rename_axis("time"), site, notes)
    hours = _leave_out_long_gaps(hours, settings, source, notes)
    hours = _model_what_is_missing(hours, settings, site, records, notes)
    if site.elevation_m and not len(modelled):
        notes.add(Say.unused_elevation())
    _note_coverage(hours, records, notes)
    return hours.drop(columns=CLOUD).reset_index()


def _read_at_site(path: Path, options: Options, site: _sun.Site) -> WeatherRecord:
    """Read a file. If the case's time zone contradicts the file's own, the sun decides between them."""
    record = read_weather(path, options, (site.latitude_deg, site.longitude_deg))
    if record.radiation_in_solar_time:
        _move_to_clock_time(record, site)
    if record.own_zone is None:
        return record
    in_own_zone = _read_at_site(path, replace(options, time_zone=None), site)
    conflict = partial(Say.zone_conflict, own_zone=record.own_zone, zone=options.time_zone)
    if fits_sun_better(in_own_zone, record, site):
        in_own_zone.doubts.append(conflict(outcome=Say.zone_of_file_fits()))
        return in_own_zone
    outcome = Say.zone_of_case_fits() if fits_sun_better(record, in_own_zone, site) else Say.zone_undecided()
    record.doubts.append(conflict(outcome=outcome))
    return record


def _move_to_clock_time(record: WeatherRecord, site: _sun.Site) -> None:
    times = pd.DatetimeIndex(record.hours.index)
    start_h = np.arange(len(times)) + _sun.solar_time_offset_h(times, site.longitude_deg) - 1.0
    for column in record.hours.columns.intersection([GLOBAL, DIFFUSE]):
        values = record.hours[column]
        moved = _sun.mean_between(values.fillna(0.0).to_numpy(), start_h, start_h + 1.0)
        record.hours[column] = np.where(values.isna(), np.nan, moved)


def _among_unread(name: str, records: list[WeatherRecord]) -> str:
    if faulty := [f"In {Path(record.source).name}: {text}" for record in records for text in record.faulty_columns]:
        return " " + " ".join(faulty)
    unread = ", ".join([column for record in records for column in record.unread][:30])
    return f" If it is one of {unread}: {Options().remedy('columns', f'{{{name}: ITS NAME}}')}" if unread else ""


def _note_record(record: WeatherRecord, site: _sun.Site, notes: Notes) -> None:
    name = Path(record.source).name
    if record.latitude_deg is not None and record.longitude_deg is not None:
        longitude_gap_deg = (record.longitude_deg - site.longitude_deg + 180) % 360 - 180
        east_deg = longitude_gap_deg * np.cos(np.radians(site.latitude_deg))
        distance_km = 111.2 * np.hypot(record.latitude_deg - site.latitude_deg, east_deg)
        if distance_km > _FAR_KM:
            notes.add(Say.far_station(file=name, distance_km=distance_km))
    for doubt in (*record.doubts, *record.faulty_columns):
        notes.add(Say.file_doubt(file=name, doubt=doubt))
    for assumption in record.assumptions:
        notes.add(Say.file_assumption(file=name, assumption=assumption))
    if record.unread:
        notes.add(Say.unused_columns(file=name, columns=record.unread[:30]))
    if record.radiation_in_solar_time:
        notes.add(Say.solar_time(file=name))


def _from_days_and_cloud(
    hours: pd.DataFrame, days: pd.DataFrame, site: _sun.Site, source: str, notes: Notes
) -> tuple[pd.DataFrame, pd.Index]:
    """Fill in hours from daily records, and sunshine from cloud. Also return the hours of modelled sunshine."""
    from_sums = hours.index[:0]
    if len(days):
        dates = pd.DatetimeIndex(days.index)
        zone = pd.Timedelta(hours=math.ceil(site.longitude_deg / 15))
        ends = pd.DatetimeIndex([dates[0] + pd.Timedelta(hours=1), dates[-1] + pd.Timedelta(days=1)]) - zone
        times = pd.DatetimeIndex(every_hour(pd.DataFrame(index=ends.tz_localize("UTC")), source).index)
        local_day = (times.tz_localize(None) + zone - pd.Timedelta(minutes=30)).normalize()
        from_days = days.reindex(local_day, columns=[WIND, CLOUD]).set_axis(times)
        if COLDEST in days and WARMEST in days:
            from_days[AIR] = _daily.air_temperature_c(
                dates, days[COLDEST].to_numpy(), days[WARMEST].to_numpy(), times, site
            )
        if GLOBAL in days:
            # Cloud only scales the modelled sunshine, so every day has the shape of a clear day.
            shapes = _daily.sunshine_w_m2(np.zeros(len(times)), times, site)
            for name, shape in zip((GLOBAL, DIFFUSE), shapes, strict=True):
                mean_w_m2 = days.reindex(local_day, columns=[name])[name].to_numpy()
                from_days[name] = _daily.spread_over_day(mean_w_m2, pd.factorize(local_day)[0], shape)
            is_measured = hours.reindex(times, columns=[GLOBAL])[GLOBAL].notna()
            from_days.loc[is_measured, [GLOBAL, DIFFUSE]] = np.nan
            from_sums = times[from_days[GLOBAL].notna()]
            if len(from_sums):
                notes.add(Say.sunshine_from_sums(hours=len(from_sums)))
        before = hours.count().get(AIR, 0)
        hours = every_hour(hours.combine_first(from_days).dropna(axis=1, how="all"), source)
        modelled = hours.count().get(AIR, 0) - before
        if modelled:
            notes.add(Say.air_from_extremes(hours=modelled))
    if CLOUD not in hours:
        return hours, from_sums
    hours = hours.reindex(columns=hours.columns.union([GLOBAL, DIFFUSE]))
    has_cloud = hours[CLOUD].interpolate(limit=_SHORT_GAP_HOURS).notna()
    lacking = _gap_lengths(hours[GLOBAL]).gt(_SHORT_GAP_HOURS) & has_cloud
    if lacking.any():
        cloud, times = hours[CLOUD].interpolate()[lacking].to_numpy(), pd.DatetimeIndex(hours.index[lacking])
        hours.loc[lacking, [GLOBAL, DIFFUSE]] = np.column_stack(_daily.sunshine_w_m2(cloud, times, site))
        severity = Severity.WARNING if lacking.mean() > _LEFT_OUT_UNASKED else Severity.ASSUMPTION
        notes.add(Say.sunshine_from_cloud(hours=lacking.sum()), severity=severity)
    return hours.dropna(axis=1, how="all"), hours.index[lacking].union(from_sums)


def _gap_lengths(values: pd.Series) -> pd.Series:
    """Return the length of the gap that each value lies in, which is zero where it is not missing."""
    missing = values.isna()
    return missing.groupby((~missing).cumsum()).transform("sum").where(missing, 0)


def _fill_short_gaps(hours: pd.DataFrame, site: _sun.Site, notes: Notes) -> pd.DataFrame:
    """Fill short gaps with straight lines; for sunshine, with those of its ratio to the height of the sun."""
    if not hours.dropna(axis=1, how="all").isna().any(axis=None):
        return hours
    height = np.maximum(_sun.sun_direction(pd.DatetimeIndex(hours.index) - pd.Timedelta(minutes=30), site)[1], 0.0)
    for name in hours.dropna(axis=1, how="all"):
        short = _gap_lengths(hours[name]).between(1, _SHORT_GAP_HOURS)
        if name in (GLOBAL, DIFFUSE):
            filled = (hours[name] / np.where(height > 0.1, height, np.nan)).interpolate(limit_direction="both") * height
        else:
            filled = hours[name].interpolate(limit_direction="both")
        hours[name] = hours[name].mask(short, filled)
        if short.any() and name != CLOUD:
            notes.add(Say.short_gaps(hours=short.sum(), quantity=name, gap_hours=_SHORT_GAP_HOURS))
    return hours


def _leave_out_long_gaps(hours: pd.DataFrame, settings: Weather, source: str, notes: Notes) -> pd.DataFrame:
    """Drop the days that have long gaps. Whole days go, so that all hours of the day stay equally frequent."""
    missing = hours[[AIR, GLOBAL]].isna().any(axis=1).to_numpy()
    if not missing.any():
        return hours
    day = np.arange(len(hours)) // 24
    left_out = np.isin(day, day[missing])
    text = f"{left_out.sum()} of {len(hours)} hours lie on days with a gap of more than {_SHORT_GAP_HOURS} hours"
    start = hours.index[missing.argmax()]
    first = f"The first gap starts on {start:%Y-%m-%d at %H:%M} UTC."
    allowed = {"refuse": 0.0, "leave-out": 1.0, None: _LEFT_OUT_UNASKED}[settings.long_gaps]
    if (~left_out).sum() < 48:
        raise InputError(f"{source}: {text}, which leaves less than two days. {first} Add the data.")
    if left_out.mean() > allowed:
        raise InputError(f"{source}: {text}. {first} Add the data, or set temperature.weather.long_gaps: leave-out.")
    counts = {"hours": left_out.sum(), "all_hours": len(hours), "gap_hours": _SHORT_GAP_HOURS}
    notes.add(Say.long_gaps(**counts, day=f"{start:%Y-%m-%d}", time=f"{start:%H:%M}"))
    return hours[~left_out]


def _model_what_is_missing(
    hours: pd.DataFrame, settings: Weather, site: _sun.Site, records: list[WeatherRecord], notes: Notes
) -> pd.DataFrame:
    source = ", ".join(record.source for record in records)
    times, global_w_m2 = pd.DatetimeIndex(hours.index), hours[GLOBAL].to_numpy()
    missing = hours.isna().sum()
    if missing[WIND]:
        wind_m_s = settings.fallback.wind_speed_m_s
        are_many = missing[WIND] > _LEFT_OUT_UNASKED * len(hours)
        if wind_m_s is None and are_many:
            raise InputError(
                f"{source}: {missing[WIND]} hours have no wind speed. Add a file that has it, or give the site's "
                f"mean as temperature.weather.fallback.wind_speed_m_s.{_among_unread(WIND, records)}"
            )
        wind_m_s = hours[WIND].mean() if wind_m_s is None else wind_m_s
        hours[WIND] = hours[WIND].fillna(wind_m_s)
        severity = Severity.WARNING if are_many else Severity.ASSUMPTION
        notes.add(Say.no_wind(hours=missing[WIND], wind_m_s=wind_m_s), severity=severity)
    elif settings.files and settings.fallback.wind_speed_m_s is not None:
        notes.add(Say.unused_fallback())
    if missing[DIFFUSE]:
        hours[DIFFUSE] = hours[DIFFUSE].fillna(pd.Series(_sun.diffuse_w_m2(global_w_m2, times, site), times))
        notes.add(Say.modelled_diffuse(hours=missing[DIFFUSE]))
    if missing[LONGWAVE]:
        cloud = hours[CLOUD].fillna(pd.Series(_sun.cloud_cover(global_w_m2, times, site), times))
        hours[LONGWAVE] = hours[LONGWAVE].fillna(_sun.sky_longwave_w_m2(hours[AIR], cloud))
        notes.add(Say.modelled_longwave(hours=missing[LONGWAVE]))
    hours[DIFFUSE] = np.minimum(hours[DIFFUSE], hours[GLOBAL])
    return hours


def _note_coverage(hours: pd.DataFrame, records: list[WeatherRecord], notes: Notes) -> None:
    years = len(hours) / 8760
    files = [f"{Path(record.source).name} ({record.kind})" for record in records]
    radiation_kwh_m2 = hours[GLOBAL].sum() / 1000 / years
    notes.add(Say.coverage(files=files, hours=len(hours), air_c=hours[AIR].mean(), radiation_kwh_m2=radiation_kwh_m2))
    by_month = np.bincount(pd.DatetimeIndex(hours.index).month - 1, minlength=12)
    if by_month.min() < 0.7 * by_month.max():
        notes.add(Say.uneven_seasons())
