"""Traffic counts: their trend over the years, by Sanio (5-10) to (5-14), and their profile within the year."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from spanlife._base._arrays import Floats
from spanlife.bridge.evidence._readings import Estimate
from spanlife.traffic._profile import Profile
from spanlife.traffic._volume import Volume

TREND_YEARS = 4  # of counts: the fewest to which a trend is fitted
_WHOLE_YEAR_HOURS = 0.8 * 8760
_YEARLY_COV, _STATION_TO_BRIDGE = 0.1, 0.03  # assumed: a year's count about the trend, and the error that all share


class Trend(NamedTuple):
    """A traffic trend about the middle year of the counts, where level and growth are uncorrelated."""

    year: float
    lorries: Estimate
    growth: Estimate  # lorries a year, or for an exponential trend a share
    is_exponential: bool
    relative_error: float  # Sanio (5-13)
    autocorrelation: float  # phi of Sanio (5-11)

    def at(self, year: Floats) -> Floats:
        if self.is_exponential:
            return self.lorries.value * (1.0 + self.growth.value) ** (year - self.year)
        return np.maximum(self.lorries.value + self.growth.value * (year - self.year), 0.0)

    @property
    def factor_95(self) -> float:
        """The factor from the trend to its 95 % curve: Sanio (5-14)."""
        return 1.0 + 1.645 * self.relative_error


def fit_trend(year: Floats, lorries: Floats, *, exponential: bool) -> Trend:
    """Fit a trend to yearly counts. Autocorrelated errors count as fewer independent ones."""
    from scipy import stats  # slow to import

    middle, count = float(year.mean()), len(year)
    line = stats.linregress(year - middle, np.log(lorries) if exponential else lorries)
    fitted = line.intercept + line.slope * (year - middle)
    errors = lorries / (np.exp(fitted) if exponential else np.maximum(fitted, 1.0)) - 1.0  # Sanio (5-10)
    following = np.diff(year) == 1
    phi = 0.0
    if following.any() and errors.any():
        phi = float(errors[:-1][following] @ errors[1:][following] / following.sum() / np.mean(errors**2))
    # Fitting a line takes about (2 + 4 phi) / n off the true value.
    kept = np.clip((count * phi + 2.0) / max(count - 4, 1), 0.0, 0.9)
    wider, freedom = np.sqrt((1 + kept) / (1 - kept)), max((count - 2) * (1 - kept) / (1 + kept), 2.0)
    # Not SciPy's errors, which are NaN for counts that are all alike.
    scatter = wider * np.linalg.norm((np.log(lorries) if exponential else lorries) - fitted) / np.sqrt(count - 2)
    level_error, slope_error = scatter / np.sqrt(count), scatter / np.linalg.norm(year - middle)
    level = Estimate.of(line.intercept, level_error, freedom, is_log=exponential)
    growth = Estimate.of(line.slope, slope_error, freedom, std=slope_error)
    if exponential:
        growth = Estimate(*np.expm1(growth[:3]))._replace(std=slope_error)
    level = level._replace(std=level_error * (level.value if exponential else 1.0))
    return Trend(middle, level, growth, exponential, float(np.sqrt((errors**2).sum() / (count - 1))), phi)


def fit_profile(hourly: pd.Series) -> Profile:
    """Hour, weekday and month as three factors, fitted in turn. Those that were never counted get the mean."""
    times, lorries = pd.DatetimeIndex(hourly.index), hourly.to_numpy(float)
    keys = [times.hour.to_numpy(), times.day_of_week.to_numpy(), times.month.to_numpy() - 1]
    factors = [np.ones(size) for size in (24, 7, 12)]
    for turn in range(30):
        fitted = turn % 3
        others = np.prod([factors[i][keys[i]] for i in range(3) if i != fitted], axis=0)
        counted, expected = (np.bincount(keys[fitted], values, len(factors[fitted])) for values in (lorries, others))
        ratio = np.divide(counted, expected, out=np.full(len(counted), np.nan), where=expected > 0)
        factors[fitted] = np.nan_to_num(ratio / np.nanmean(ratio), nan=1.0)
    return Profile(*(tuple(np.round(values, 4).tolist()) for values in factors))


def yearly_totals(hourly: pd.Series, profile: Profile) -> tuple[pd.Series, list[int]]:
    """Each year's lorries, with the hours that were not counted filled in by the profile; and the years that are
    mostly filled in. A year with less than a week is left out."""
    times = pd.DatetimeIndex(hourly.index)
    flow = profile.flow(times.hour.to_numpy(), times.day_of_week.to_numpy(), times.month.to_numpy() - 1)
    sums = pd.DataFrame({"lorries": hourly.to_numpy(), "flow": flow, "hours": 1}).groupby(times.year.to_numpy()).sum()
    sums = sums[sums["hours"] >= 7 * 24 * 0.9]
    return 8760.0 * sums["lorries"] / sums["flow"], list(sums.index[sums["hours"] < _WHOLE_YEAR_HOURS])


class Counted(NamedTuple):
    """The errors of yearly counts, and the case's scatter. Levels are logarithms. Growth is in the case's unit."""

    level_std: float  # of the case's lorries in the counted years
    level_error: float  # of the counts
    growth_std: float
    growth_error: float
    volume_cov: float = 0.0  # what remains after the counts, for all years
    past_cov: float = 0.0  # and in addition for the past years, since not all were counted

    @property
    def level_weight(self) -> float:
        """The weight of the counts in the updated level. A level without scatter is replaced."""
        return _weight(self.level_std, self.level_error) if self.level_std else 1.0

    @property
    def growth_weight(self) -> float:
        return _weight(self.growth_std, self.growth_error)

    @property
    def growth_std_left(self) -> float:
        return self.growth_std * float(np.sqrt(1.0 - self.growth_weight))


def _weight(std: float, error: float) -> float:
    return std**2 / (std**2 + error**2)


def _per_growth(volume: Volume, service_years: Floats) -> float:
    """The relative change of the lorries of all these years for one unit of growth."""
    lorries, since = volume.at(service_years), np.maximum(service_years - volume.known_years, 0.0)
    return float(
        (since * lorries / (1.0 + volume.growth) if volume.exponential else since).sum() / (lorries.sum() or np.inf)
    )


class TrafficScatter(NamedTuple):
    volume_cov: float
    growth_std: float
    past_cov: float

    def total_cov(self, volume: Volume, service_years: Floats) -> float:
        """The coefficient of variation of the lorries of all these years."""
        lorries = volume.at(service_years)
        past = lorries[service_years < volume.known_years].sum() / (lorries.sum() or 1.0)
        parts = [self.volume_cov, self.growth_std * _per_growth(volume, service_years), self.past_cov * past]
        return float(np.linalg.norm(parts))


def counts_model(volume: Volume, service_years: Floats, prior: TrafficScatter, trend: Trend | None = None) -> Counted:
    """Model the counts of these years. Their error is that of `trend`, but at least the usual one."""
    lorries, apart = float(volume.at(service_years).mean()), np.linalg.norm(service_years - service_years.mean())
    level_error = _YEARLY_COV / np.sqrt(len(service_years))
    slope_error = _YEARLY_COV / apart if len(service_years) >= TREND_YEARS else np.inf
    if trend:
        level_error = max(level_error, trend.lorries.std / trend.lorries.value)
        slope_error = max(slope_error, trend.growth.std / (1.0 if trend.is_exponential else trend.lorries.value))
    per_slope = 1.0 if volume.exponential else max(lorries, 1.0)
    level_std, level_error = prior.total_cov(volume, service_years), float(np.hypot(level_error, _STATION_TO_BRIDGE))
    found = Counted(level_std, level_error, prior.growth_std, slope_error * per_slope)
    by_slope = found.growth_std_left / per_slope * (service_years[-1] + 0.5 - service_years.mean())
    at_last_count = min(np.hypot(level_std * np.sqrt(1.0 - found.level_weight), by_slope), level_std)
    so_far = np.arange(0.5, service_years[-1] + 0.1)
    before = so_far[so_far < service_years[0]]  # nobody counted these, so they are known no better than they were
    uncounted = volume.at(before).sum() / (volume.at(so_far).sum() or 1.0)
    past_variance = (uncounted * prior.total_cov(volume, before)) ** 2 - (uncounted * at_last_count) ** 2
    return found._replace(volume_cov=float(at_last_count), past_cov=float(np.sqrt(max(past_variance, 0.0))))
