"""Counts update the case's traffic."""

import math
from dataclasses import asdict, replace

import numpy as np
import pandas as pd

from spanlife._base._arrays import Floats
from spanlife.bridge.evidence._case_update import CaseUpdate
from spanlife.bridge.evidence._logger_channels import record_path
from spanlife.bridge.evidence._readings import Estimate
from spanlife.bridge.evidence._weighing import is_weighed
from spanlife.bridge.evidence.counts._keys import Counts
from spanlife.bridge.evidence.counts._messages import Say
from spanlife.bridge.evidence.counts._trend import (
    TREND_YEARS,
    TrafficScatter,
    Trend,
    counts_model,
    fit_profile,
    fit_trend,
    yearly_totals,
)
from spanlife.formats.traffic._counts import read_counts
from spanlife.traffic._volume import Volume

_AGREES = 0.15  # about twice the scatter of yearly counts


def counts(tally: Counts, update: CaseUpdate) -> None:
    """Update the lorries from the first counted year on. The years before it stay as the case has them."""
    lorries, bridge = _counted_years(tally, update), update.bridge
    volume, counted = bridge.build_volume(), lorries.index.to_numpy(int) - bridge.opened
    if counted[-1] < 0:
        raise ValueError(f"the counts end in {lorries.index[-1]}, before the bridge was opened")
    if tally.direction and len({lane.direction for lane in bridge.traffic.lanes if lane.share}) > 1:
        update.notes.add(Say.one_direction())
    middle = np.arange(max(counted[-1] + 1, math.ceil(volume.service_years[-1])) + 1) + 0.5  # of each service year
    shown = np.arange(bridge.horizon_years + 1.0)
    update.plot("counts", "readings", bridge.opened + counted + 0.5, lorries)
    update.plot("counts", "before", bridge.opened + shown, volume.at(shown))

    # A case that states years after the counts has a forecast of its own, which no trend overrules.
    has_forecast = len(volume.service_years) > 1 and volume.service_years[-1] > counted[-1] + 1
    trend = _trend(tally, lorries, update) if len(lorries) >= TREND_YEARS else None
    weighed = _weighed_course(tally, lorries, update, with_growth=not has_forecast)
    update.taken["counts"] = len(lorries)
    if weighed:
        trend, future = weighed
    else:
        future = trend if trend and not has_forecast else _scaled_course(lorries.iloc[1 - TREND_YEARS :], update)
    by_year = np.where(middle > counted[-1] + 1, future.at(middle), (trend or future).at(middle))
    by_year = np.where(middle < counted[0], volume.at(middle), by_year)
    by_year = by_year[: None if has_forecast else counted[-1] + 2]
    by_year[-1] = future.at(np.array([len(by_year) - 1.0]))[0]  # the growth goes on from the start of the last row
    growth = {"growth_rate" if future.exponential else "growth_per_year": float(future.growth)}
    table = [[bridge.opened + years, float(number)] for years, number in enumerate(by_year)]
    update.set(["traffic", "lorries_per_year"], {"table": table, "stepped": True, **growth})
    update.plot("counts", "fitted", bridge.opened + shown, update.bridge.build_volume().at(shown))
    if trend and not weighed:
        _replace_scatter(tally, lorries, by_year[: counted[-1] + 1], update, with_growth=not has_forecast)
    if trend and not has_forecast:
        _note_reach(lorries, future, update)
    if counted[0] > 0:
        _note_past(lorries.iloc[: TREND_YEARS - 1], volume, update)


def _counted_years(tally: Counts, update: CaseUpdate) -> pd.Series:
    """Read the counted lorries by calendar year. Hourly counts also set the traffic's profile."""
    records = [
        read_counts(record_path(entry, name, update.context), entry.options(), tally.direction, update.inputs.clock_h)
        for entry in tally.files
        for name in ["yearly_counts", "hourly_counts"][: 1 + entry.is_synthetic]
    ]
    update.source(max(tally.files, key=lambda entry: entry.is_synthetic))
    yearly = [record.yearly for record in records if len(record.yearly)]
    if hours := [record.hourly for record in records if len(record.hourly)]:
        hourly = pd.concat(hours)
        if hourly.index.duplicated().mean() > 0.01 or len(hourly) < 7 * 24 * 0.9 or not hourly.any():
            raise ValueError("hourly counts must hold lorries, cover at least a week, and have no hour twice")
        profile = fit_profile(hourly)
        totals, partial = yearly_totals(hourly, profile)
        yearly.append(totals)
        for name, values in asdict(profile).items():
            update.set(["traffic", "history", name], values)
            update.set(["profile", name], values)
            update.plot(f"profile:{name}", "fitted", np.arange(len(values)) + (name != "hourly"), values)
        left_out, estimated = (sum(getattr(record, name) for record in records) for name in ("left_out", "estimated"))
        update.notes.add(Say.profile(hours=len(hourly), estimated=estimated, left_out=left_out))
        if partial:
            update.notes.add(Say.partial_years(years=partial))
    if not sum(map(len, yearly)):
        raise ValueError("the counts cover neither a year nor a week within one year")
    lorries = pd.concat(yearly)
    return lorries[~lorries.index.duplicated()].sort_index().rename(index=int)


def _fitted_trend(tally: Counts, lorries: pd.Series) -> tuple[Trend, float]:
    """Fit the trend of the counts, and return it with the factor on it that the case asks for."""
    trend = fit_trend(lorries.index.to_numpy() + 0.5, lorries.to_numpy(), exponential=tally.trend == "exponential")
    return trend, trend.factor_95 if tally.curve == "95" else 1.0


def _trend(tally: Counts, lorries: pd.Series, update: CaseUpdate) -> Volume:
    (trend, factor), bridge = _fitted_trend(tally, lorries), update.bridge
    volume, at = bridge.build_volume(), np.array([trend.year - bridge.opened])
    update.record(f"Lorries a year in {trend.year:.0f}", volume.at(at)[0], trend.lorries, len(lorries))
    before = volume.growth if volume.exponential == trend.is_exponential else np.nan
    update.record("Growth a year", before, trend.growth, len(lorries))
    shown = np.arange(lorries.index[0], bridge.opened + bridge.horizon_years + 1.0)
    update.plot("counts", "95 % curve", shown, trend.factor_95 * trend.at(shown))
    fit = {"percent": 100 * trend.relative_error, "autocorrelation": trend.autocorrelation, "factor": trend.factor_95}
    shape = Say.exponential() if trend.is_exponential else Say.linear()
    update.notes.add(Say.trend(shape=shape, used=Say.upper_curve_used() if factor > 1 else Say.trend_used(), **fit))
    growth = trend.growth.value * (1.0 if trend.is_exponential else factor)
    return Volume(at, np.array([factor * trend.lorries.value]), growth=growth, exponential=trend.is_exponential)


def _scaled_course(lorries: pd.Series, update: CaseUpdate) -> Volume:
    """Scale the case's own history of the traffic to the level of these counts."""
    volume = update.bridge.build_volume()
    expected = volume.at(lorries.index.to_numpy() + 0.5 - update.bridge.opened).sum()
    if not expected:
        raise ValueError("the case has no lorries in the counted years, so its traffic cannot be scaled to them")
    factor = float(lorries.sum() / expected)
    quantity = f"Factor on the lorries from {lorries.index[0]} on"
    update.record(quantity, 1.0, Estimate(factor, np.nan, np.nan), len(lorries))
    update.notes.add(Say.level_only(years=TREND_YEARS))
    return _scaled(volume, factor)


def _weighed_course(
    tally: Counts, lorries: pd.Series, update: CaseUpdate, *, with_growth: bool
) -> tuple[Volume | None, Volume] | None:
    """Make a Bayesian update with the counts. Return their trend, if they have one, and the traffic after them."""
    volume, years = update.bridge.build_volume(), lorries.index.to_numpy() + 0.5 - update.bridge.opened
    volume_cov, past_cov = (update.prior_std(name, 1.0) or 0.0 for name in ("traffic_volume", "past_traffic"))
    growth_std = update.prior_std("traffic_growth", volume.growth) or 0.0
    expected = volume.at(years).mean()
    trend, cautious = _fitted_trend(tally, lorries) if len(lorries) >= TREND_YEARS else (None, 1.0)
    model = counts_model(volume, years, TrafficScatter(volume_cov, growth_std, past_cov), trend)
    surprise = None
    if not (expected and lorries.sum()):
        return None
    level = math.log((trend.lorries.value if trend else lorries.mean()) / expected)
    factor = math.exp(model.level_weight * level)
    # Growths are compared as shares of the level, so that a trend of either kind can be combined with the case's.
    per_share = 1.0 if volume.exponential else factor * expected
    own = volume.growth if volume.exponential else volume.growth / expected
    fitted = own if trend is None else trend.growth.value / (1.0 if trend.is_exponential else trend.lorries.value)
    if volume_cov or growth_std or past_cov:
        of_level = abs(level) / math.hypot(model.level_std, model.level_error) * bool(model.level_std)
        of_growth = abs(fitted - own) * per_share / math.hypot(growth_std, model.growth_error) * bool(growth_std)
        surprise = max(of_level, of_growth * with_growth)
    if not is_weighed(update, tally, Say.subject(), Say.variables(), surprise):
        return None
    error = model.level_std * math.sqrt(1.0 - model.level_weight) or model.level_error
    estimate = Estimate.of(math.log(factor), error, math.inf, std=factor * error, is_log=True)
    quantity = "Factor on the counted years' lorries, weighed with the case"
    update.record(quantity, 1.0, estimate._replace(alone=math.exp(level)), len(lorries), model.level_std)
    for name, cov in (("traffic_volume", model.volume_cov), ("past_traffic", model.past_cov)):
        if cov or name in update.declared():
            update.scatter(name, "lognormal", cov=cov)
    if trend is None:
        return None, _scaled(volume, factor)
    share = own + (model.growth_weight if growth_std else 1.0) * (fitted - own)
    at = np.array([years.mean()])
    is_exponential, middle = volume.exponential if growth_std else trend.is_exponential, cautious * factor * expected
    line = Volume(
        at, np.array([middle]), growth=share * (1.0 if is_exponential else middle), exponential=is_exponential
    )
    if not with_growth:
        last = years[1 - TREND_YEARS :]
        return line, _scaled(volume, line.at(last).sum() / (volume.at(last).sum() or 1.0))
    if growth_std:
        left = Estimate.of(share * per_share, model.growth_std_left, math.inf, std=model.growth_std_left)
        quantity = "Growth a year, weighed with the case"
        update.record(quantity, volume.growth, left._replace(alone=fitted * per_share), len(lorries), growth_std)
        update.scatter("traffic_growth", "normal", std=left.std)
    else:
        update.scatter("traffic_growth", "normal", std=trend.growth.std * (1.0 if is_exponential else cautious))
    return line, line


def _scaled(volume: Volume, factor: float) -> Volume:
    growth = volume.growth * (1.0 if volume.exponential else factor)
    return replace(volume, lorries_per_year=factor * volume.lorries_per_year, growth=growth)


def _replace_scatter(
    tally: Counts, lorries: pd.Series, so_far: Floats, update: CaseUpdate, *, with_growth: bool
) -> None:
    """Set the scatter that a trend leaves. `so_far` are the lorries of each year up to the last count."""
    (trend, factor), bridge = _fitted_trend(tally, lorries), update.bridge
    slope_cov = trend.growth.std / (1.0 if trend.is_exponential else trend.lorries.value)
    counted_cov = np.hypot(trend.lorries.std / trend.lorries.value, slope_cov * (lorries.index[-1] + 1 - trend.year))
    # One variable scales all years, and those that nobody counted are known no better than before.
    uncounted = so_far[: max(lorries.index[0] - bridge.opened, 0)].sum() / (so_far.sum() or 1.0)
    prior_cov = update.prior_std("traffic_volume", 1.0) or counted_cov
    update.scatter("traffic_volume", "lognormal", cov=uncounted * prior_cov + (1.0 - uncounted) * counted_cov)
    if with_growth:
        update.scatter("traffic_growth", "normal", std=trend.growth.std * (1.0 if trend.is_exponential else factor))


def _note_reach(lorries: pd.Series, trend: Volume, update: CaseUpdate) -> None:
    bridge = update.bridge
    ahead = bridge.opened + bridge.horizon_years - lorries.index[-1]
    if ahead > 2 * (lorries.index[-1] - lorries.index[0]):
        update.notes.add(Say.far_ahead(years=len(lorries), ahead=ahead))
    if not trend.at(np.array([float(bridge.horizon_years)]))[0]:
        update.notes.add(Say.falls_to_zero())


def _note_past(first: pd.Series, volume: Volume, update: CaseUpdate) -> None:
    expected = volume.at(first.index.to_numpy() + 0.5 - update.bridge.opened).mean()
    year = first.index[0]
    if abs(first.mean() - expected) <= _AGREES * first.mean():
        update.notes.add(Say.past_stays(year=year))
    else:
        update.notes.add(Say.past_differs(year=year, counted=first.mean(), expected=expected))
