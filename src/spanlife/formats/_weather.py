"""Weather files, recognised by their content and merged into one hourly record."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from spanlife import _limits
from spanlife._errors import InputError
from spanlife.formats._containers import read_lines
from spanlife.formats._options import Options
from spanlife.formats._weather_record import TYPICAL_YEAR, WeatherRecord
from spanlife.formats._weather_years import read_epw, read_reference_year, read_tmy3


def read_weather(path: Path, options: Options) -> WeatherRecord:
    source, lines = read_lines(path, options)
    for reader in (read_epw, read_tmy3, read_reference_year):
        if record := reader(source, lines, options):
            record.hours = _every_hour(record.hours.sort_index().dropna(axis=1, how="all"), record.source)
            return record
    raise InputError(
        f"{path}: this is no weather format that spanlife knows. Use a DWD test reference year, EPW or TMY3."
    )


def merge(records: Sequence[WeatherRecord]) -> pd.DataFrame:
    """Typical years follow one another, in the years from 2001 that are no leap years. Others keep their dates."""
    typical = [record for record in records if record.typical]
    if typical and len(typical) < len(records):
        raise InputError(f"{typical[0].source}: a typical year cannot be merged with dated records. List one kind.")
    years = (year for year in range(TYPICAL_YEAR, 3000) if year % 4)
    merged = pd.DataFrame(index=records[0].hours.index[:0])
    for record in records:
        hours = record.hours
        if typical:
            hours = hours.set_axis(hours.index + (pd.Timestamp(next(years), 1, 1) - pd.Timestamp(TYPICAL_YEAR, 1, 1)))
        if len(merged) and (hours.index[0] - merged.index[0]) % pd.Timedelta(hours=1):
            raise InputError(
                f"{record.source}: its hours end at other minutes than those of the files before it. Leave it out."
            )
        _refuse_conflicts(merged, hours, record.source)
        merged = merged.combine_first(hours)
    return merged if typical else _every_hour(merged, records[-1].source)


def _every_hour(hours: pd.DataFrame, source: str) -> pd.DataFrame:
    if hours.index[-1].year - hours.index[0].year > _limits.WEATHER_YEARS:
        raise InputError(f"{source}: the weather spans more than {_limits.WEATHER_YEARS} years. Check the dates.")
    return hours.reindex(pd.date_range(hours.index[0], hours.index[-1], freq="h"))


def _refuse_conflicts(merged: pd.DataFrame, hours: pd.DataFrame, source: str) -> None:
    """Files of one station overlap and may differ by later corrections; then the one listed first holds."""
    ours, theirs = merged.align(hours, join="inner")
    for name in ours:
        difference = (ours[name] - theirs[name]).abs().dropna()
        if len(difference) and np.mean(difference > 0.05 * ours[name].abs().mean()) > 0.2:
            raise InputError(
                f"{source}: from {difference.index[0]:%Y-%m-%d %H:%M} UTC its {name} contradicts a file listed "
                "before it. List one station for each quantity and time."
            )
