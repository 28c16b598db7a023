"""From the probability that one gust overturns a vehicle to the risk of a journey."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import stats
from scipy.interpolate import CubicSpline, PchipInterpolator

from spanlife._base._arrays import Floats
from spanlife.studies.crosswind._wind import Terrain, Wind

WINDS_M_S = np.arange(0.05, 70.0, 0.1)
_SECTORS, _FEW_HOURS = 12, 300
_EARTH_RAD_S = 7.292e-5


@dataclass(frozen=True)
class Curve:
    """One gust's failure probability at one vehicle speed.

    ln P is straight between the points. Beyond them it runs to fixed end values, as in Wetzel (6.40).
    """

    winds_m_s: Floats
    angles_rad: Floats
    probabilities: Floats  # [angle, wind]

    def __call__(self, wind_m_s: Floats, angle_rad: Floats | float = 0.0) -> Floats:
        """Interpolate the probability at these winds and angles. Beyond the computed angles the nearest holds."""
        knots = [0.0, *self.winds_m_s, max(30.0, self.winds_m_s[-1] + 5.0)]
        logs = [
            np.interp(wind_m_s, knots, np.log([1e-100, *np.maximum(row, 1e-100), 1.0])) for row in self.probabilities
        ]
        if len(logs) == 1:
            return np.exp(logs[0])
        # ln P is rounded about the worst angle, and straight lines would pass well below it.
        weights = CubicSpline(self.angles_rad, np.eye(len(logs)))(np.clip(angle_rad, *self.angles_rad[[0, -1]]))
        return np.exp(np.minimum((weights * np.transpose(logs)).sum(axis=-1), 0.0))


class Sector(NamedTuple):
    """The wind from one direction, with a Weibull distribution, Wetzel (4.3)."""

    from_deg: float  # clockwise from north; NaN stands for a wind that is always square to the track
    share: float
    scale_m_s: float
    shape: float


def rayleigh(mode_m_s: float) -> list[Sector]:
    """Return Rayleigh's wind climate as one sector, always square to the track: Wetzel (4.5)."""
    return [Sector(np.nan, 1.0, np.sqrt(2.0) * mode_m_s, 2.0)]


def ten_minute_means(hourly_m_s: Floats, cov: Floats) -> Floats:
    """Spread each hour's wind into six means, as [hour, mean]: normal scores with that mean and this scatter."""
    if not cov.any():
        return hourly_m_s[:, None]
    scores = stats.norm.ppf((np.arange(6) + 0.5) / 6)
    return hourly_m_s[:, None] * (1.0 + np.outer(cov, scores / scores.std()))


def fit_sectors(speed_m_s: Floats, from_deg: Floats) -> list[Sector]:
    """Fit a Weibull distribution to each sector.

    The fit is a line on Weibull paper through the upper half of the winds, which is what matters. A sector with
    few hours takes the shape of all. `speed_m_s` has a row for each hour.
    """

    def line(values: Floats, shape: float | None = None) -> tuple[float, float]:
        above = np.geomspace(0.5, min(3.0 / len(values), 0.4), 30)
        x, y = np.log(-np.log(above)), np.log(np.maximum(np.quantile(values, 1.0 - above), 0.1))
        shape = shape or 1.0 / max(np.polyfit(x, y, 1)[0], 0.1)
        return float(np.exp(np.mean(y - x / shape))), float(shape)

    known, pooled = np.isfinite(from_deg), line(speed_m_s)
    if known.mean() < 0.5:
        return [Sector(np.nan, 1.0, *pooled)]
    sector = np.round(from_deg[known] * _SECTORS / 360.0) % _SECTORS
    groups = {360.0 * n / _SECTORS: speed_m_s[known][sector == n] for n in np.unique(sector)}
    return [
        Sector(deg, len(winds_m_s) / known.sum(), *line(winds_m_s, pooled[1] if len(winds_m_s) < _FEW_HOURS else None))
        for deg, winds_m_s in groups.items()
    ]


def gust_rate_per_s(terrain: Terrain, wind_m_s: Floats, *, both_ways: bool) -> Floats:
    """Return the rate of gusts: upward ones, as Wetzel's (6.9) is printed, or both ways, as the dissertation's tables
    count."""
    grid = np.geomspace(0.5, 80.0, 200)
    return (1.0 + both_ways) * np.interp(
        np.log(np.maximum(wind_m_s, 0.5)), np.log(grid), [0.5 / Wind(terrain, u).gust_duration_s for u in grid]
    )


def over_time(per_gust: Floats, gusts: Floats, at_exit: Floats | float = 0.0) -> Floats:
    """Return the probability of failure in an expected number of gusts, or at a tunnel's exit, Wetzel (6.9)."""
    with np.errstate(divide="ignore"):
        return -np.expm1(np.log1p(-np.minimum(at_exit, 1.0)) - gusts * per_gust)


def in_series(probabilities: Sequence[float], times: float = 1.0) -> float:
    """Return the probability that any of these independent events, each met `times`, occurs: Wetzel (6.15) and
    (6.41)."""
    return float(-np.expm1(times * np.log1p(-np.minimum(probabilities, 1.0 - 1e-16)).sum()))


def met_winds(sectors: Sequence[Sector], azimuth_deg: float, speed_up: float) -> tuple[Floats, Floats, Floats]:
    """Return the winds that vehicles going either way meet, with their angles and probabilities. An embankment
    speeds up only the part across the track."""
    parts = []
    for sector in sectors:
        exceeded = stats.weibull_min.sf(np.append(WINDS_M_S - 0.05, 70.0), sector.shape, scale=sector.scale_m_s)
        shares = sector.share / 2 * -np.diff(exceeded)
        bearing = np.pi / 2 if np.isnan(sector.from_deg) else np.radians(sector.from_deg - azimuth_deg)
        across, head = speed_up * abs(np.sin(bearing)), np.cos(bearing)
        parts += [
            (WINDS_M_S * np.hypot(across, head), np.full(len(shares), np.arctan2(way * head, across)), shares)
            for way in (1, -1)
        ]
    wind_m_s, angle_rad, shares = map(np.concatenate, zip(*parts, strict=True))
    return wind_m_s, angle_rad, shares


@dataclass(frozen=True)
class Storm:
    """A moving storm, Wetzel (6.36) to (6.39). The vehicle starts `ahead_m` before its eye, `aside_m` beside its
    path."""

    shape: float
    radius_m: float
    pressure_drop_pa: float
    aside_m: float
    ahead_m: float
    latitude_deg: float
    course_deg: float
    speed_m_s: float

    def wind(self, time_s: Floats, speed_m_s: float, terrain: Terrain) -> tuple[Floats, Floats]:
        course = np.radians(self.course_deg)
        x = self.aside_m - speed_m_s * time_s * np.sin(course)
        y = self.ahead_m + (speed_m_s * np.cos(course) - self.speed_m_s) * time_s
        distance_m = np.maximum(np.hypot(x, y), 1.0)
        q = (self.radius_m / distance_m) ** self.shape
        turning = distance_m * _EARTH_RAD_S * abs(np.sin(np.radians(self.latitude_deg)))
        gradient_m_s = 0.865 * (
            np.sqrt(self.shape * q * self.pressure_drop_pa * np.exp(-q) / 1.225 + turning**2) - turning
        )
        return terrain.profile * gradient_m_s, np.arcsin(np.sin(np.arctan2(x, y) + course))


def between_speeds(listed: Floats, risks: Floats, speeds: Floats) -> Floats:
    """Interpolate a risk's logarithm between the listed speeds. Beyond them it goes on rising, but never falls."""
    logs, within = np.log(np.maximum(risks, 1e-300)), np.clip(speeds, listed[0], listed[-1])
    slopes = np.diff(logs) / np.diff(listed)
    rise = np.where(speeds < within, slopes[0], slopes[-1]) * (speeds - within)
    return np.exp(np.minimum(PchipInterpolator(listed, logs)(within) + np.maximum(rise, 0.0), 0.0))
