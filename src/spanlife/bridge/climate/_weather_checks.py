"""Each weather file's sunshine and air temperature, checked against the sun at the site."""

import math
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from spanlife._base._errors import InputError
from spanlife._base._message import Message, Severity
from spanlife.bridge.climate._messages import Say
from spanlife.bridge.climate._weather_keys import Weather
from spanlife.formats.tables._times import has_summer_time, offset_name, time_zone
from spanlife.formats.weather._record import AIR, GLOBAL, WeatherRecord
from spanlife.report._notes import Notes
from spanlife.thermal import _sun
from spanlife.thermal._air_peak import daily_wave

_SUN_WARNED_H, _SUN_REFUSED_H = 0.4, 0.7
# After true noon. DWD's 15 reference years, and years at six other stations inland, lie within these.
_AIR_PEAK_H = (2.4, 3.4)
_MARITIME_K = 1.3  # under this amplitude the air follows the sea, and peaks up to an hour sooner
_AIR_REFUSED_H = 3.0  # beyond that band. Hills, coasts and weather models move the peak by up to about two hours.
_LIKELY_MISTAKE_H = 1.5
_LEAST_HOURS = 48
_SHORT_FILE_HOURS = 28 * 24
_SEASON_HOURS = 1300
_POLAR_NIGHT = 0.05  # the sine of the sun's greatest height
_TWILIGHT_W_M2 = 50.0


class _Finding(NamedTuple):
    text: Message
    late_h: float  # how much later it is than it should be
    is_doubtful: bool
    is_wrong: bool


class _Season(NamedTuple):
    is_summer: bool
    year: int | None  # only in a record of more than a year

    def name(self) -> Message:
        months = Say.summer() if self.is_summer else Say.winter()
        return Say.season_of_year(season=months, year=self.year) if self.year else months


Judge = Callable[[pd.Series, _sun.Site], _Finding | None]


def check_against_sun(records: Sequence[WeatherRecord], settings: Weather, site: _sun.Site, notes: Notes) -> None:
    """Check each file by itself, and then its seasons, since one wrong clock would hide in the mean of many."""
    may_refuse = settings.sun_check == "refuse"
    sunshines = [_values(record, GLOBAL) for record in records]
    of_several = sum(not sunshine.empty for sunshine in sunshines) > 1
    is_whole_in_step = of_several and _is_in_step_together(sunshines, site)
    for record, sunshine in zip(records, sunshines, strict=True):
        _check_amount(record, may_refuse, of_several, site, notes)
        has_sunshine = len(sunshine) >= _LEAST_HOURS and sunshine.any()
        # Within a short file, a few cloudy mornings move the sunshine as far as a wrong clock does.
        is_excused = is_whole_in_step and len(sunshine) < _SHORT_FILE_HOURS
        if has_sunshine and _check_clock(sunshine, _sunshine, record, may_refuse and not is_excused, site, notes):
            continue
        # The air keeps the time of the place where it was measured. Sunshine must fit the bridge's sun.
        station = site if record.longitude_deg is None else site._replace(longitude_deg=record.longitude_deg)
        air = _values(record, AIR)
        if len(air) >= _LEAST_HOURS:
            _check_clock(air, _air, record, may_refuse, station, notes, is_clock_right=has_sunshine)


def fits_sun_better(first: WeatherRecord, second: WeatherRecord, site: _sun.Site) -> bool:
    """Tell whether the first of two readings of a file is more in step with the sun: by its sunshine, else its air."""
    for name, judge in ((GLOBAL, _sunshine), (AIR, _air)):
        values = _values(first, name), _values(second, name)
        if min(map(len, values)) >= _LEAST_HOURS:
            of_first, of_second = (judge(each, site) for each in values)
            if of_first and of_second:
                return abs(of_first.late_h) < abs(of_second.late_h)
    return False


def _values(record: WeatherRecord, name: str) -> pd.Series:
    return record.hours.get(name, pd.Series()).dropna()


def _is_in_step_together(sunshines: Sequence[pd.Series], site: _sun.Site) -> bool:
    whole = pd.concat([sunshine for sunshine in sunshines if not sunshine.empty])
    finding = _sunshine(whole[~whole.index.duplicated()].sort_index(), site)
    return finding is None or not finding.is_wrong


def _check_amount(record: WeatherRecord, may_refuse: bool, of_several: bool, site: _sun.Site, notes: Notes) -> None:
    if GLOBAL in record.days:
        by_day = record.days[GLOBAL].dropna()
        times = pd.DatetimeIndex(by_day.index).repeat(24) + np.tile(np.arange(1, 25), len(by_day)).astype("m8[h]")
        values = pd.Series(by_day.to_numpy().repeat(24), times.tz_localize("UTC"))
    else:
        values = _values(record, GLOBAL)
    if len(values) < _LEAST_HOURS:
        return
    height = _sun.sun_direction(pd.DatetimeIndex(values.index) - pd.Timedelta(minutes=30), site)[1]
    if height.max() < _POLAR_NIGHT and values.max() < _TWILIGHT_W_M2:
        return
    clearness = values.sum() / max(1361.0 * np.maximum(height, 0.0).sum(), 1.0)
    if not 0.05 < clearness < 0.9 or (clearness < 0.25 and len(values) > 4000):
        text = Say.odd_radiation(per_cent=100 * clearness)
        may_be_a_winter = of_several and len(values) < 8000 and 0.15 < clearness < 0.25
        if (may_refuse and len(values) > 4000 and not may_be_a_winter) or not 0.02 < clearness < 1.5:
            raise InputError(f"{record.source}: {text}")
        notes.add(Say.in_file(file=Path(record.source).name, finding=text))


def _sunshine(global_w_m2: pd.Series, site: _sun.Site) -> _Finding | None:
    if not global_w_m2.any():  # a polar night
        return None
    times = pd.DatetimeIndex(global_w_m2.index)
    lag_h = _sun.radiation_lag_h(global_w_m2.to_numpy(), times, site)
    by_hour = np.bincount(times.hour, minlength=24)
    if by_hour.min() < 0.9 * by_hour.max():  # gaps at certain hours would move the centre of a clear sky too
        height = np.maximum(_sun.sun_direction(times - pd.Timedelta(minutes=30), site)[1], 0.0)
        lag_h -= float(np.clip(_sun.radiation_lag_h(height, times, site), -2.0, 2.0))
    excess_h = abs(lag_h) - 5.0 / math.sqrt(len(global_w_m2))  # weather alone moves a short record by more
    say = Say.sunshine_late if lag_h > 0 else Say.sunshine_early
    return _Finding(say(minutes=abs(lag_h) * 60), lag_h, excess_h > _SUN_WARNED_H, excess_h > _SUN_REFUSED_H)


def _air(air_c: pd.Series, site: _sun.Site) -> _Finding | None:
    peak_h, amplitude_k = daily_wave(air_c, site.longitude_deg)
    # The daily cycle must stand out from the changes of weather, which are a few kelvin.
    if amplitude_k < max(0.7, 30.0 / math.sqrt(len(air_c))):
        return None
    early_h, late_h = _AIR_PEAK_H[0] - (amplitude_k < _MARITIME_K), _AIR_PEAK_H[1]
    excess_h = max(early_h - peak_h, peak_h - late_h) - 22.0 / math.sqrt(len(air_c))
    say = Say.air_peaks_after if peak_h > 0 else Say.air_peaks_before
    text = say(hours=abs(peak_h), early_h=early_h, late_h=late_h)
    return _Finding(text, peak_h - (early_h + late_h) / 2, excess_h > 0.0, excess_h > _AIR_REFUSED_H)


def _check_clock(
    values: pd.Series,
    judge: Judge,
    record: WeatherRecord,
    may_refuse: bool,
    site: _sun.Site,
    notes: Notes,
    *,
    is_clock_right: bool = False,
) -> bool:
    """Refuse or report values that are out of step with the sun. Return whether there are any.

    If the file's sunshine has shown that its clock is right, it is not refused, and no other time zone is advised.
    """
    name = Path(record.source).name
    whole = judge(values, site)
    if whole is None:
        return False
    seasons = [(season, found) for season, part in _seasons(values) if (found := judge(part, site))]
    # The air says less than the sunshine: only a summer counts, which is also out of step with the whole.
    odd = [
        (season, found)
        for season, found in seasons
        if found.is_doubtful and (judge is _sunshine or (season.is_summer and abs(found.late_h - whole.late_h) > 0.5))
    ]
    remedy = _remedy(record, values, whole.late_h, [found.late_h for _, found in seasons], judge is _sunshine)
    if is_clock_right:
        remedy = [Say.check_thermometer()]
    elif whole.is_wrong and may_refuse:
        advice = " ".join(map(str, remedy))
        raise InputError(
            f"{record.source}: the {whole.text}. {advice} If hills or a coast cause it, set sun_check: warn."
        )
    if whole.is_doubtful:
        is_likely_mistake = whole.is_wrong or (abs(whole.late_h) > _LIKELY_MISTAKE_H and not is_clock_right)
        severity = Severity.ALARM if is_likely_mistake else Severity.WARNING
        notes.add(Say.clock_out_of_step(file=name, finding=whole.text, remedy=remedy), severity=severity)
    elif odd:
        season, found = max(odd, key=lambda item: abs(item[1].late_h))
        of_season = Say.check_thermometer() if is_clock_right else Say.split_file()
        notes.add(Say.season_out_of_step(file=name, season=season.name(), finding=found.text, remedy=of_season))
    else:
        notes.add(Say.clock_in_step(file=name, finding=whole.text))
    return whole.is_doubtful or bool(odd)


def _seasons(values: pd.Series) -> Iterator[tuple[_Season, pd.Series]]:
    """Yield the months in which no country changes its clocks, year by year."""
    times = pd.DatetimeIndex(values.index)
    for months, year in (((5, 6, 7, 8), times.year), ((11, 12, 1, 2), times.year + (times.month > 10))):
        within = times.month.isin(months)
        for number, part in values[within].groupby(np.asarray(year)[within]):
            if len(part) >= _SEASON_HOURS:
                yield _Season(7 in months, number if len(values) > 8784 else None), part


def _remedy(
    record: WeatherRecord, values: pd.Series, late_h: float, seasons_h: list[float], is_sun: bool
) -> list[Message]:
    stamps_at = [Say.check_stamps()] if is_sun and record.takes_stamps_at and abs(late_h) < 1.5 else []
    if record.zone is None:
        return [Say.check_longitude(), Say.check_offsets(), *stamps_at]
    times = pd.DatetimeIndex(values.index)
    if has_summer_time(record.zone, times):
        zone = Say.give_fixed_zone()
    elif seasons_h and max(seasons_h) - min(seasons_h) > 0.6 and is_sun:
        zone = Say.give_summer_time()
    else:
        zone_h = times[0].tz_convert(time_zone(record.zone)).utcoffset() / pd.Timedelta(hours=1)
        fitting_h = (zone_h + (round(late_h) or math.copysign(1, late_h)) + 11) % 24 - 11
        zone = Say.fitting_zone(zone=offset_name(fitting_h))
    return [Say.check_longitude(), Say.read_in_zone(zone=record.zone), zone, *stamps_at]
