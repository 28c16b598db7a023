"""What every weather reader returns."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from spanlife._arrays import Floats
from spanlife.formats._table import Table

AIR, WIND, CLOUD = "air_temperature_c", "wind_speed_m_s", "cloud_cover"
DIRECTION = "wind_from_deg"
COLDEST, WARMEST = "min_temperature_c", "max_temperature_c"
GLOBAL, DIFFUSE, LONGWAVE = "global_horizontal_w_m2", "diffuse_horizontal_w_m2", "sky_longwave_w_m2"

# Beyond these, a value is in another unit or is an unknown code for "missing".
_POSSIBLE = {
    **dict.fromkeys((AIR, COLDEST, WARMEST), (-70.0, 60.0)),
    WIND: (0.0, 75.0),
    DIRECTION: (0.0, 360.0),
    CLOUD: (0.0, 1.0),
    GLOBAL: (-30.0, 1600.0),
    DIFFUSE: (-30.0, 1200.0),
    LONGWAVE: (40.0, 700.0),
}
TYPICAL_YEAR = 2001  # stands in for a year that is pieced together from several


@dataclass
class WeatherRecord:
    """Hourly values by the end of their hour in UTC. Missing ones are NaN."""

    source: str
    kind: str
    hours: pd.DataFrame
    typical: bool = False
    latitude_deg: float | None = None
    longitude_deg: float | None = None
    radiation_in_solar_time: bool = False  # its hours are those of true solar time, though labelled CET
    days: pd.DataFrame = field(default_factory=pd.DataFrame)  # daily values, by date
    doubts: list[str] = field(default_factory=list)
    unread: list[str] = field(default_factory=list)  # columns of a plain table


def checked(table: Table, values: dict[str, Floats]) -> dict[str, Floats]:
    """Refuse impossible values. Pyranometers read a little below zero at night, which becomes zero."""
    if DIRECTION in values:  # its codes, such as 999, stand for calm or turning winds
        from_deg = values[DIRECTION]
        values = values | {DIRECTION: np.where((from_deg >= 0) & (from_deg <= 360), from_deg, np.nan)}
    remedy = "Check the unit, or name the code for a missing value with the key 'invalid'."
    for name, column in values.items():
        low, high = _POSSIBLE[name]
        bad = (column < low) | (column > high)
        table.refuse(bad, lambda i: f"{name} is {column[i]:g}, outside {low:g} to {high:g}. {remedy}")  # noqa: B023
    return {name: np.maximum(v, 0.0) if name in (GLOBAL, DIFFUSE) else v for name, v in values.items()}


def hour_ends(table: Table, year: Floats | int, month: Floats, day: Floats, hour: Floats, zone_h: float) -> pd.Index:
    """Return the ends of the hours in UTC, from dates and hours 1 to 24 in a fixed time zone."""
    parts = pd.DataFrame({"year": year, "month": month, "day": day})
    sane = ((parts % 1 == 0) & (parts > 0) & (parts < 2200)).all(axis=1)
    dates = pd.to_datetime(parts.where(sane, 0), errors="coerce", utc=True)
    wrong = dates.isna().to_numpy() | ~np.isin(hour, np.arange(1, 25))
    complaint = "is no date with an hour from 1 to 24. Mend it."
    table.refuse(wrong, lambda i: f"month {month[i]:g}, day {day[i]:g}, hour {hour[i]:g} {complaint}")
    times = pd.DatetimeIndex(dates + pd.to_timedelta(np.round(3600 * (hour - zone_h)).astype(np.int64), unit="s"))
    table.refuse(times.duplicated(), lambda _: "this hour is there twice. The file must have one line an hour.")
    return times.as_unit("us")
