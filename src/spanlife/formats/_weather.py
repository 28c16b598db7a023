"""Weather files, recognised by their content and merged into one record."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from spanlife import _limits
from spanlife._errors import InputError
from spanlife.formats._containers import read_lines
from spanlife.formats._options import Options
from spanlife.formats._weather_record import AIR, DIRECTION, GLOBAL, TYPICAL_YEAR, WeatherRecord
from spanlife.formats._weather_stations import read_dwd, read_dwd_description, read_plain
from spanlife.formats._weather_years import read_epw, read_reference_year, read_tmy3


def read_weather(path: Path, options: Options) -> WeatherRecord:
    if description := read_dwd_description(path):
        return description
    source, lines = read_lines(path, options)
    record = read_epw(source, lines, options) or read_tmy3(source, lines, options)
    record = record or read_reference_year(source, lines, options)
    record = record or read_dwd(path, source, lines, options) or read_plain(source, lines, options)
    if record is None:
        raise InputError(
            f"{source}: this is no DWD, EPW or TMY3 file, and no table with columns such as time, {AIR} and {GLOBAL}. "
            f"Rename its columns, or: {options.remedy('columns', f'{{time: ITS NAME, {AIR}: ITS NAME}}')}"
        )
    record.hours = every_hour(record.hours.sort_index().dropna(axis=1, how="all"), source)
    return record


def merge(records: Sequence[WeatherRecord]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The hours and the days. Typical years follow one another, in the years from 2001 that are no leap years."""
    typical = [record for record in records if record.typical]
    if typical and len(typical) < len(records):
        raise InputError(f"{typical[0].source}: a typical year cannot be merged with dated records. List one kind.")
    years = (year for year in range(TYPICAL_YEAR, 3000) if year % 4)
    hours, days = pd.DataFrame(index=records[0].hours.index[:0]), pd.DataFrame(index=pd.DatetimeIndex([]))
    for record in records:
        new = record.hours
        if typical:
            new = new.set_axis(new.index + (pd.Timestamp(next(years), 1, 1) - pd.Timestamp(TYPICAL_YEAR, 1, 1)))
        if len(hours) and len(new) and (new.index[0] - hours.index[0]) % pd.Timedelta(hours=1):
            raise InputError(
                f"{record.source}: its hours end at other minutes than those of the files before it. Leave it out."
            )
        hours, days = _joined(hours, new, record.source), _joined(days, record.days, record.source)
    return hours if typical else every_hour(hours, records[-1].source), days


def every_hour(hours: pd.DataFrame, source: str) -> pd.DataFrame:
    if not len(hours):
        return hours
    if hours.index[-1].year - hours.index[0].year > _limits.WEATHER_YEARS:
        raise InputError(f"{source}: the weather spans more than {_limits.WEATHER_YEARS} years. Check the dates.")
    return hours.reindex(pd.date_range(hours.index[0], hours.index[-1], freq="h", unit="us"))


def _joined(earlier: pd.DataFrame, new: pd.DataFrame, source: str) -> pd.DataFrame:
    """Join files of one station, which may overlap and differ by later corrections; the one listed first holds."""
    if new.empty or earlier.empty:
        return earlier if new.empty else new
    ours, theirs = earlier.align(new, join="inner")
    for name in ours.columns.difference([DIRECTION]):
        difference = (ours[name] - theirs[name]).abs().dropna()
        if len(difference) > 24 and np.mean(difference > 0.25 * ours[name].std()) > 0.2:
            raise InputError(
                f"{source}: from {difference.index[0]:%Y-%m-%d} its {name} contradicts a file listed before it. "
                "List one station for each quantity and time."
            )
    return earlier.combine_first(new)
