"""The sun's position, and the radiation that a weather file leaves out."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.constants import Stefan_Boltzmann, zero_Celsius

from spanlife._base._arrays import Floats


class Site(NamedTuple):
    latitude_deg: float
    longitude_deg: float
    elevation_m: float = 0.0
    axis_azimuth_deg: float = 0.0  # of +x; +y points 90° further clockwise


def sun_direction(times: pd.DatetimeIndex, site: Site) -> tuple[Floats, Floats]:
    """The parts of the unit vector to the sun that point along +y, and up."""
    from pvlib import solarposition  # slow to import

    sun = solarposition.ephemeris(times, site.latitude_deg, site.longitude_deg)
    elevation = np.radians(sun["apparent_elevation"].to_numpy())
    from_y = np.radians(sun["azimuth"].to_numpy() - site.axis_azimuth_deg - 90.0)
    return np.cos(elevation) * np.cos(from_y), np.sin(elevation)


def solar_time_offset_h(times: pd.DatetimeIndex, longitude_deg: float) -> Floats:
    """True solar time less UTC."""
    from pvlib import solarposition  # slow to import

    return longitude_deg / 15.0 + np.asarray(solarposition.equation_of_time_spencer71(times.day_of_year)) / 60.0


def mean_between(hourly: Floats, start_h: Floats, end_h: Floats) -> Floats:
    """Means over other intervals, from hourly means. Hour i runs from i to i + 1. Energy is conserved."""
    from scipy.interpolate import PchipInterpolator  # slow to import

    total = PchipInterpolator(np.arange(len(hourly) + 1), np.append(0.0, np.cumsum(hourly)))
    start_h, end_h = np.clip(start_h, 0.0, len(hourly) - 1e-3), np.clip(end_h, 1e-3, len(hourly))
    return np.maximum((total(end_h) - total(start_h)) / (end_h - start_h), 0.0)


def diffuse_w_m2(global_w_m2: Floats, hour_ends: pd.DatetimeIndex, site: Site) -> Floats:
    """The diffuse part by Erbs, Klein and Duffie (1982)."""
    from pvlib import irradiance  # slow to import

    middle = hour_ends - pd.Timedelta(minutes=30)
    zenith_deg = np.degrees(np.arccos(sun_direction(middle, site)[1]))
    return np.asarray(irradiance.erbs(global_w_m2, zenith_deg, middle.day_of_year.to_numpy())["dhi"])


def sky_longwave_w_m2(air_c: Floats, cloud_cover: Floats) -> Floats:
    """Return the sky's radiation by Sanio (4-38), at an emissivity from 0.82 (clear, 0) to 0.94 (overcast, 1)."""
    return (0.82 + 0.12 * cloud_cover) * Stefan_Boltzmann * (air_c + zero_Celsius) ** 4


def cloud_cover(global_w_m2: Floats, hour_ends: pd.DatetimeIndex, site: Site) -> Floats:
    """Estimate cloud cover from each day's global radiation, by inverting Kasten and Czeplak (1980)."""
    clear_w_m2 = np.maximum(910.0 * sun_direction(hour_ends - pd.Timedelta(minutes=30), site)[1] - 30.0, 0.0)
    day = pd.factorize((hour_ends + pd.Timedelta(hours=site.longitude_deg / 15.0)).floor("D"))[0]
    clearness = np.bincount(day, global_w_m2) / np.maximum(np.bincount(day, clear_w_m2), 1.0)
    return (np.clip((1.0 - clearness) / 0.75, 0.0, 1.0) ** (1 / 3.4))[day]


def radiation_lag_h(global_w_m2: Floats, hour_ends: pd.DatetimeIndex, site: Site) -> float:
    """How much later than true noon the radiation is centred. Weather alone moves it by a few minutes."""
    middle = hour_ends - pd.Timedelta(minutes=30)
    solar_h = middle.hour + middle.minute / 60.0 + solar_time_offset_h(middle, site.longitude_deg)
    turn = np.sum(global_w_m2 * np.exp(2j * np.pi * (np.asarray(solar_h) - 12.0) / 24.0))
    return float(np.angle(turn) * 24.0 / (2.0 * np.pi))
