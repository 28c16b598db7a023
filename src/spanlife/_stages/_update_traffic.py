"""Counts update the case's traffic."""

from dataclasses import asdict

import numpy as np
import pandas as pd

from spanlife._stages._update import Update
from spanlife.case._monitoring import Counts
from spanlife.formats._counts import read_counts
from spanlife.monitoring._counts import fit_profile, fit_trend, yearly_totals
from spanlife.monitoring._samples import Estimate

_TREND_YEARS = 4


def counts(given: Counts, update: Update) -> None:
    files = [
        (entry, name) for entry in given.files for name in ["yearly_counts", "hourly_counts"][: 1 + entry.is_synthetic]
    ]
    records = [read_counts(update.context.path(entry, name), entry.options(), given.direction) for entry, name in files]
    update.source(max(given.files, key=lambda entry: entry.is_synthetic))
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
        update.notes.check(
            f"The traffic profile comes from {len(hourly)} counted hours, of which {estimated} are estimates; "
            f"{left_out} unusable ones were left out."
        )
        if partial:
            update.notes.warn(
                f"The counts of {', '.join(map(str, partial))} cover only part of the year, and were scaled up to "
                "all of it."
            )
    if not sum(map(len, yearly)):
        raise ValueError("the counts cover no year, nor a week within one")
    lorries = pd.concat(yearly)
    lorries = lorries[~lorries.index.duplicated()].sort_index()
    middle_year, bridge = lorries.index.to_numpy(float) + 0.5, update.bridge
    volume, shown = bridge.traffic.build_volume(bridge.opened), bridge.opened + np.arange(bridge.horizon_years + 1.0)
    update.plot("counts", "readings", middle_year, lorries)
    update.plot("counts", "before", shown, volume.at(shown - bridge.opened))
    if len(lorries) < _TREND_YEARS:
        _scale_to(lorries.to_numpy(), middle_year, shown, update)
        return
    trend = fit_trend(middle_year, lorries.to_numpy(), exponential=given.trend == "exponential")
    factor = trend.factor_95 if given.curve == "95" else 1.0
    key, slope_factor = ("growth_rate", 1.0) if trend.is_exponential else ("growth_per_year", factor)
    update.tell(
        f"Lorries a year in {trend.year:.0f}",
        volume.at(np.array([trend.year - bridge.opened]))[0],
        trend.lorries,
        len(lorries),
    )
    update.tell(
        "Growth a year",
        volume.growth if volume.exponential == trend.is_exponential else np.nan,
        trend.growth,
        len(lorries),
    )
    update.set(
        ["traffic", "lorries_per_year"],
        {"in_year": [trend.year, factor * trend.lorries.value], key: float(slope_factor * trend.growth.value)},
    )
    update.scatter("traffic_growth", "normal", std=slope_factor * trend.growth.std)
    update.scatter("traffic_volume", "lognormal", cov=trend.lorries.std / trend.lorries.value)
    update.plot("counts", "fitted", shown, trend.at(shown))
    update.plot("counts", "95 % curve", shown, trend.factor_95 * trend.at(shown))
    update.notes.check(
        f"The counts scatter about their {given.trend} trend by {100 * trend.relative_error:.1f} % (5-13), with an "
        f"autocorrelation of {trend.autocorrelation:.2f} (5-11). The 95 % curve is {trend.factor_95:.3f} times the "
        f"trend; the {'95 % curve' if factor > 1 else 'trend'} is used."
    )
    if shown[-1] - middle_year[-1] > 2 * np.ptp(middle_year):
        update.notes.warn(
            f"A trend from {len(lorries)} years of counts is carried {shown[-1] - middle_year[-1]:.0f} years ahead. "
            "Its scatter does not cover a change of trend."
        )
    if not trend.at(shown).all():
        update.notes.warn(
            "The trend of the counts reaches zero lorries within the service life, which flatters the life. Try "
            "'trend: exponential'."
        )


def _scale_to(lorries: np.ndarray, middle_year: np.ndarray, shown: np.ndarray, update: Update) -> None:
    """Too few years for a trend: the case's own course is scaled to them."""
    bridge = update.bridge
    volume = bridge.traffic.build_volume(bridge.opened)
    expected = volume.at(middle_year - bridge.opened).sum()
    if not expected:
        raise ValueError("the case has no lorries in the counted years, so its traffic cannot be scaled to them")
    factor = float(lorries.sum() / expected)
    update.tell("Factor on the lorries of all years", 1.0, Estimate(factor, np.nan, np.nan), len(lorries))
    rows = [
        [bridge.opened + years, factor * n]
        for years, n in zip(volume.service_years.tolist(), volume.lorries_per_year.tolist(), strict=True)
    ]
    if len(rows) > 1:
        update.set(
            ["traffic", "lorries_per_year"],
            {"table": [[max(int(year), 1850), n] for year, n in rows], "stepped": volume.stepped},
        )
    else:
        growth = {"growth_rate": volume.growth} if volume.exponential else {"growth_per_year": factor * volume.growth}
        update.set(["traffic", "lorries_per_year"], {"in_year": rows[0], **growth})
    update.plot("counts", "fitted", shown, factor * volume.at(shown - bridge.opened))
    update.notes.assume(
        f"With fewer than {_TREND_YEARS} years of counts, the case's growth and its scatter stay, and only the level "
        "is fitted."
    )
