"""From hourly weather to the weather at each time step."""

import numpy as np
import pandas as pd

from spanlife._base._arrays import Booleans, Floats
from spanlife.thermal._exchange import Forcing, forced_convection_w_m2_k
from spanlife.thermal._sun import Site, mean_between, sun_direction

_GREATEST_BEAM_W_M2 = 1100.0
_LOWEST_SUN = 0.035  # sine of 2°: below it a horizontal reading says little about the beam
_HOUR = pd.Timedelta(hours=1)
_LONGEST_BRIDGED = pd.Timedelta(days=14)  # after a longer gap the field starts anew


def bridged(weather: pd.DataFrame) -> list[tuple[pd.DataFrame, Booleans]]:
    """Cut the weather at its long gaps, and fill each shorter one from the same hours of the days beside it.

    Each stretch comes with the mask of its recorded hours.
    """
    stretches = []
    for _, rows in weather.groupby((weather["time"].diff() > _LONGEST_BRIDGED).cumsum()):
        hours = rows.set_index("time").asfreq(_HOUR)
        recorded = hours.notna().all(axis=1).to_numpy()
        if not recorded.all():
            by_hour = hours.groupby(hours.index.hour)
            hours = by_hour.transform(lambda values: values.interpolate(limit_direction="both")).interpolate()
        stretches.append((hours.reset_index(), recorded))
    return stretches


def lagging(values: Floats, steps: float) -> Floats:
    """Follow a series with a time constant of so many steps, from its mean over the first such time."""
    from scipy.signal import lfilter  # slow to import

    kept = np.exp(-1.0 / steps)
    return lfilter([1.0 - kept], [1.0, -kept], values, zi=[kept * values[: max(round(steps), 24)].mean()])[0]


def step_forcing(weather: pd.DataFrame, site: Site, steps_per_hour: int, ground_lag_h: float = 0.0) -> Forcing:
    """Return the weather at each time step, from a table with the columns of weather.parquet and no gap.

    Air temperature and wind hold at the end of the hour; radiation is the mean over it. The ground follows
    the air with the time constant `ground_lag_h`.
    """
    hours, half_h = len(weather), 0.5 / steps_per_hour
    time_h = np.arange(hours * steps_per_hour + 1) / steps_per_hour
    times = weather["time"].iloc[0] + pd.to_timedelta(np.round(3600.0 * (time_h - 1.0)).astype(np.int64), unit="s")
    across, up = sun_direction(pd.DatetimeIndex(times), site)
    height = np.maximum(up, 0.0)
    hourly_height = ((height[1:] + height[:-1]) / 2).reshape(hours, -1).mean(axis=1)
    time_h, across, height = time_h[1:], across[1:], height[1:]

    hourly_global = weather["global_horizontal_w_m2"].to_numpy()
    hourly_direct = hourly_global - weather["diffuse_horizontal_w_m2"].to_numpy()
    hourly_beam = np.clip(hourly_direct / np.maximum(hourly_height, _LOWEST_SUN), 0.0, _GREATEST_BEAM_W_M2)
    hourly = (hourly_global, hourly_beam, weather["sky_longwave_w_m2"].to_numpy())
    global_w_m2, beam, sky = (mean_between(values, time_h - half_h, time_h + half_h) for values in hourly)
    # What the beam does not explain is diffuse, so the deck gets exactly the global radiation.
    beam = np.where(height > 0.0, np.minimum(beam, global_w_m2 / np.maximum(height, 1e-9)), 0.0)
    air_c = np.interp(time_h, np.arange(1, hours + 1), weather["air_temperature_c"])
    wind_m_s = np.interp(time_h, np.arange(1, hours + 1), weather["wind_speed_m_s"])
    return Forcing(
        air_c=air_c,
        forced_w_m2_k=forced_convection_w_m2_k(wind_m_s),
        sky_w_m2=sky,
        ground_c=lagging(air_c, ground_lag_h * steps_per_hour) if ground_lag_h else air_c,
        diffuse_w_m2=global_w_m2 - beam * height,
        beam_w_m2=beam * np.hypot(across, height),
        sun_angle=np.arctan2(height, across),
    )
