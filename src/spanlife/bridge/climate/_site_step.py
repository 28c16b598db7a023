"""Step `site_climate`: the site's gradients beside the code's, and the damage under other thermal keys and years."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, Self

import numpy as np
import pandas as pd

from spanlife._base._arrays import Floats
from spanlife._fast.life._model import Resolution
from spanlife.bridge._bridge import Bridge
from spanlife.bridge._inputs import GRADIENTS, MeasuredPart
from spanlife.bridge.climate._messages import Say
from spanlife.bridge.climate._temperature_step import LONG_RECORD_YEARS, whole_years
from spanlife.bridge.code_check._code_values import FREQUENT_FACTOR, characteristic_gradients_k
from spanlife.bridge.code_check._keys import GirderType
from spanlife.bridge.damage._life_models import in_phase, rows_of
from spanlife.bridge.damage._spectrum_method import spectrum_builder
from spanlife.fatigue._cycles import gradient_classes
from spanlife.report._notes import Notes
from spanlife.runner._step import Context, Resources, Tables, step
from spanlife.thermal._defaults import RANGE_DEVIATIONS
from spanlife.uncertainty._statistics import t_95

_RETURN_YEARS = 50
_FREQUENT_SHARE = 0.01  # of the time: EN 1990, 4.1.3
_MAXIMA_COV = 0.08  # of the yearly extremes, where the record is too short to tell; see docs/temperature.md
_CLASS_WIDTH_K, _QUICK = 0.1, Resolution(48, 12)
_MATTERS = 1.5  # times the damage


class ClimateInputs(MeasuredPart):
    bridge: Bridge
    girder_type: GirderType | None
    has_scatter: bool

    @classmethod
    def of(cls, case: Any, **given: Any) -> Self:
        girder_type = case.verification and case.verification.girder_type
        return super().of(case, girder_type=girder_type, has_scatter=case.uncertainty is not None)


@step(
    "site_climate",
    stage="damage",
    when=lambda case: case.temperature.weather,
    reads=["influence", "lorry_moments", "losses", "life", *GRADIENTS, "ensemble", "gradient_scatter", "updates"],
    writes=["site_gradients", "thermal_ranges", "damage_by_year"],
    resources=lambda work: Resources(0.2 * work.case.life_models),
)
def site_climate_tables(inputs: ClimateInputs, tables: Tables, context: Context) -> Tables:
    years = whole_years(tables["temperature"])
    ranges, by_year = [], []
    for name in inputs.bridge.joints:
        damage_under = _damage_function(inputs.bridge, name, tables)
        ranges.append(pd.DataFrame(_at_range_ends(damage_under, tables)).assign(joint=name))
        _note_band(name, ranges[-1].iloc[-1], context.notes, has_scatter=inputs.has_scatter)
        if len(years) >= LONG_RECORD_YEARS:
            by_year.append(_by_year(name, damage_under, years, context.notes))
    return {
        "site_gradients": _site_gradients(inputs, tables["temperature"], years),
        "thermal_ranges": pd.concat(ranges),
        "damage_by_year": pd.concat(by_year) if by_year else pd.DataFrame(columns=["joint", "year", "damage"]),
    }


def _damage_function(bridge: Bridge, name: str, tables: Tables) -> Callable[..., float]:
    """Return a function that gives the spectrum damage at the horizon for changed gradients or another record."""
    build = spectrum_builder(bridge, name, tables)
    horizon = np.array([float(bridge.horizon_years)])
    hours = [in_phase(tables, phase)["temperature"] for phase in range(len(bridge.phases) + 1)]

    def rough(mapped: Callable[[Floats], Floats] = np.asarray, record: pd.DataFrame = hours[0]) -> float:
        in_force = (table if "phase" in table else record for table in hours)
        classes = [gradient_classes(mapped(table["gradient_k"].to_numpy()), _CLASS_WIDTH_K) for table in in_force]
        return float(replace(build(classes), resolution=_QUICK).run(horizon).damage[-1, 0])

    reported = rows_of(tables["life"], name).query("method == 'spectrum'")["damage"].iloc[0]
    as_given = rough()
    return lambda **change: rough(**change) * (reported / as_given if as_given else 1.0)


def _at_range_ends(damage_under: Callable[..., float], tables: Tables) -> Iterator[dict[str, Any]]:
    """Yield a row for each thermal key, one for the weather, and the last for all together."""
    damage = damage_under()
    for key, rows in tables["ensemble"].groupby("key", sort=False):
        row = {"key": key, "assumed": rows["assumed"].iloc[0], "damage": damage}
        for end, member in rows.groupby("end", sort=False):
            row |= {end: member["value"].iloc[0], f"damage_at_{end}": damage_under(mapped=_as_in(member))}
        yield row
    scatter = tables["gradient_scatter"].iloc[0]
    together = np.hypot(scatter[["warm_cov", "cool_cov"]].to_numpy(float), scatter["weather_cov"])
    for key, covs in (("weather_record", [scatter["weather_cov"]] * 2), ("all", together)):
        row = {"key": key, "assumed": 1.0, "damage": damage}
        for end, sign in (("low", -1.0), ("high", 1.0)):
            log_std = np.sqrt(np.log1p(np.square(covs)))
            warm, cool = np.exp(log_std * (sign * RANGE_DEVIATIONS - log_std / 2))
            at_end = damage_under(mapped=lambda k, warm=warm, cool=cool: k * np.where(k > 0.0, warm, cool))
            row |= {end: warm, f"damage_at_{end}": at_end}
        yield row


def _as_in(member: pd.DataFrame) -> Callable[[Floats], Floats]:
    """Shift each gradient as this ensemble member shifts its quantile. Beyond the last one, shift in proportion."""
    known_k, shift_k = member["gradient_k"].to_numpy(), member["shift_k"].to_numpy()

    def mapped(gradient_k: Floats) -> Floats:
        within_k = np.clip(gradient_k, min(known_k[0], -1.0), max(known_k[-1], 1.0))
        beyond = np.divide(gradient_k, within_k, out=np.ones(len(within_k)), where=within_k != gradient_k)
        return gradient_k + beyond * np.interp(gradient_k, known_k, shift_k)

    return mapped


def _note_band(name: str, together: pd.Series, notes: Notes, *, has_scatter: bool) -> None:
    least, greatest = sorted(together[["damage_at_low", "damage_at_high"]])
    without_scatter = Say.band_left_out if greatest > _MATTERS * least else Say.band
    say = Say.band_included if has_scatter else without_scatter
    notes.add(say(least=least, greatest=greatest), name)


def _by_year(
    name: str, damage_under: Callable[..., float], years: dict[int, pd.DataFrame], notes: Notes
) -> pd.DataFrame:
    """Tabulate the damage at the horizon if all years had one year's weather, and fit its trend."""
    from scipy import stats  # slow to import

    year, damage = np.array(list(years)), np.array([damage_under(record=hours) for hours in years.values()])
    table = pd.DataFrame({"joint": name, "year": year, "damage": damage})
    trend, per_decade = np.full(len(year), np.nan), np.full(3, np.nan)
    if (np.isfinite(damage) & (damage > 0.0)).all():
        line = stats.linregress(year, np.log(damage))
        trend = np.exp(line.intercept + line.slope * year)
        per_decade = np.exp(10.0 * (line.slope + t_95(len(year) - 2) * line.stderr * np.array([0.0, -1.0, 1.0])))
        factor, low, high = per_decade
        say = Say.rising_trend if low > 1.0 else Say.no_trend
        notes.add(say(spread=damage.max() / damage.min(), trend=factor, low=low, high=high), name)
    ends = dict(zip(("per_decade", "per_decade_low", "per_decade_high"), per_decade, strict=True))
    return table.assign(trend=trend, **ends)


def _site_gradients(inputs: ClimateInputs, hourly: pd.DataFrame, years: dict[int, pd.DataFrame]) -> pd.DataFrame:
    """Tabulate the characteristic and frequent gradients.

    The yearly extremes have a Gumbel distribution, which is fitted by the method of moments.
    """
    reduced = -np.sqrt(6.0) / np.pi * (np.euler_gamma + np.log(-np.log1p(-1.0 / _RETURN_YEARS)))
    count = len(years)
    rows = []
    by_code = characteristic_gradients_k(inputs.bridge.section, inputs.girder_type)
    for top, sign, code_k in zip(("warmer", "cooler"), (1.0, -1.0), by_code, strict=True):
        frequent_k = (sign * hourly["gradient_k"]).quantile(1.0 - _FREQUENT_SHARE)
        rare_k = rare_error_k = frequent_error_k = np.nan
        if count:
            by_year = np.array(
                [(sign * y["gradient_k"]).quantile([1.0, 1.0 - _FREQUENT_SHARE]) for y in years.values()]
            )
            mean_k = by_year.mean(axis=0)
            if count >= LONG_RECORD_YEARS:
                std_k, wider = by_year.std(axis=0, ddof=1), np.sqrt(1.0 + 1.14 * reduced + 1.1 * reduced**2)
            else:
                std_k, wider = _MAXIMA_COV * np.abs(mean_k), 1.0 + reduced * _MAXIMA_COV
            rare_k = mean_k[0] + reduced * std_k[0]
            rare_error_k, frequent_error_k = std_k * [wider, 1.0] / np.sqrt(count)
        rows.append((top, "50-year", sign * rare_k, rare_error_k, code_k))
        rows.append((top, "frequent", sign * frequent_k, frequent_error_k, FREQUENT_FACTOR * code_k))
    return pd.DataFrame(rows, columns=["top", "value", "gradient_k", "standard_error_k", "code_k"]).assign(years=count)
