"""Hourly weather from daily records and cloud cover: sections 4.4.3 and 4.4.4 of the dissertation."""

import numpy as np
import pandas as pd

from spanlife._base._arrays import Floats, Integers
from spanlife.thermal._sun import Site, solar_time_offset_h, sun_direction

_WARMEST_H = 15.0


def air_temperature_c(
    dates: pd.DatetimeIndex, coldest_c: Floats, warmest_c: Floats, hour_ends: pd.DatetimeIndex, site: Site
) -> Floats:
    """Sanio (4-54): half cosines from each day's least value at sunrise to its greatest at 15 h of solar time.

    NaN where a day next to the hour is missing.
    """
    declination = 0.4093 * np.sin(2 * np.pi * (dates.day_of_year.to_numpy() + 284) / 365)  # Sanio (4-43)
    half_day_h = np.arccos(np.clip(-np.tan(np.radians(site.latitude_deg)) * np.tan(declination), -1, 1)) * 12 / np.pi
    midnight_h = dates.as_unit("s").asi8 / 3600.0 - solar_time_offset_h(dates, site.longitude_deg)
    knots_h = np.column_stack([midnight_h + 12.0 - half_day_h, midnight_h + _WARMEST_H]).ravel()
    values = np.column_stack([coldest_c, warmest_c]).ravel()
    # The first and the last day stand in for their missing neighbours.
    knots_h, values = np.r_[knots_h[1] - 24, knots_h, knots_h[-2] + 24], np.r_[values[1], values, values[-2]]
    time_h = hour_ends.as_unit("s").asi8 / 3600.0
    after = np.searchsorted(knots_h, time_h).clip(1, len(knots_h) - 1)
    length_h = knots_h[after] - knots_h[after - 1]
    along = (time_h - knots_h[after - 1]) / length_h
    air_c = values[after - 1] + (values[after] - values[after - 1]) * (1.0 - np.cos(np.pi * along)) / 2
    return np.where((length_h < 24.0) & (along >= 0.0) & (along <= 1.0), air_c, np.nan)


def spread_over_day(mean_w_m2: Floats, day: Integers, shape: Floats) -> Floats:
    """Hours in proportion to `shape`, which keep each day's mean. `day` numbers the day of each hour, from 0."""
    mean_shape = (np.bincount(day, shape) / np.bincount(day))[day]
    return mean_w_m2 * np.divide(shape, mean_shape, out=np.ones(len(day)), where=mean_shape > 0.0)


def sunshine_w_m2(cloud_cover: Floats, hour_ends: pd.DatetimeIndex, site: Site) -> tuple[Floats, Floats]:
    """Global and diffuse radiation, Sanio (4-46) to (4-53), with the turbidity of the German lowlands (Table 4.4)."""
    middle = hour_ends - pd.Timedelta(minutes=30)
    height, day = np.maximum(sun_direction(middle, site)[1], 0.0), middle.day_of_year.to_numpy()
    season = 2 * np.pi * (day + 13) / 365
    turbidity = 3.95 - 0.92 * np.cos(season) + 0.033 * np.sin(season)
    outside_w_m2 = (1356.5 + 48.5 * np.cos(2 * np.pi * (day - 2) / 365)) * height
    by_elevation = 2.0015 * (1.0 - 1e-4 * site.elevation_m)
    air_mass = 1.0 / (9.38076 * (height + np.sqrt(0.003 + height**2)) / by_elevation + 0.91202)
    passing = np.exp(-turbidity * air_mass)
    clouds = 1.0 - 0.55 * cloud_cover - 0.25 * cloud_cover**4
    diffuse = clouds * outside_w_m2 * np.maximum(0.81 + 0.10 * height - passing, 0.0) / 2
    return clouds * outside_w_m2 * passing + diffuse, diffuse
