"""The crosswind study: the risk of a route, and its speed limits."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from spanlife._base._arrays import Floats
from spanlife._base._errors import InputError
from spanlife._base._message import Severity
from spanlife.formats._options import Options
from spanlife.formats.weather._files import merge, read_weather
from spanlife.formats.weather._record import DIRECTION, WIND, WeatherRecord
from spanlife.formats.weather._years import reference_year_path
from spanlife.report._notes import Notes
from spanlife.runner._step import Context, Tables
from spanlife.studies.crosswind import _risk, _speeds
from spanlife.studies.crosswind._case import Climate, CrosswindCase, Risk, Stretch
from spanlife.studies.crosswind._messages import Say
from spanlife.studies.crosswind._wind import Terrain

KEYS = ["scenario", "wind_angle_deg", "vehicle_speed_km_h", "wind_speed_m_s"]  # of a point
RISK_TABLES = ("risk", "speed_limits", "wind_climate")
_TRUST = ("subset", "line", "monte-carlo", "form")  # from the estimator that assumes least
_COV = "ten_minute_cov"
_HOURLY_COV = 0.086  # KNMI's FF about FH at Maastricht, 2011 to 2020, from 10 m/s up, less their rounding
_ROUTE = "the whole route"
_COLUMNS = ["vehicle_speed_km_h", "where", "per", "failure_probability", "share_beyond_curve"]
_WIDEST_WIND_GAP_M_S = 4.0  # over which the shipped train's chord is up to about half the curve
Point = tuple[Any, ...]  # the values of KEYS
Estimator = Callable[[Sequence[Point]], pd.DataFrame]  # gives the rows of `crosswind_curves` at further points
Row = tuple[float, str, str, float, float]
Curves = dict[tuple[str, float], _risk.Curve]  # by scenario and vehicle speed in km/h
GustRate = Callable[[Floats], Floats]  # gusts per second, from the mean wind in m/s


def wind_hours(climate: Climate, folder: Path, notes: Notes | None = None) -> pd.DataFrame | None:
    """Return each hour's wind, its direction, and the scatter of its ten-minute means."""
    if climate.rayleigh_mode_m_s:
        return None
    notes = notes or Notes()
    records = [read_weather(folder / entry.file, entry.options()) for entry in climate.files or []]
    records = records or [read_weather(reference_year_path(climate.dwd_reference_year or 0), Options())]
    hours = merge(records)[0].reindex(columns=[WIND, DIRECTION]).dropna(subset=WIND)
    if len(hours) < 720 or not hours[WIND].any():
        causes = "".join(f" In {Path(each.source).name}: {text}" for each in records for text in each.faulty_columns)
        remedy = f"Give at least a month; better, decades.{causes}"
        raise InputError(f"{records[0].source}: there are {len(hours)} hours of wind. {remedy}")
    covs = [_ten_minute_cov(record, climate, notes) if WIND in record.hours else 0.0 for record in records]
    hours[_COV] = max(covs)  # it stays for typical years, which merging moves to other dates
    for record, cov in reversed(list(zip(records, covs, strict=True))):  # the first file that has an hour holds
        if WIND in record.hours and not record.typical:
            hours.loc[hours.index.intersection(record.hours[WIND].dropna().index), _COV] = cov
    for record in records:
        file = Path(record.source).name
        for doubt in (*record.doubts, *record.faulty_columns):
            notes.add(Say.of_weather_file(file=file, text=doubt))
        for assumption in record.assumptions:
            notes.add(Say.of_weather_file(file=file, text=assumption), severity=Severity.ASSUMPTION)
    return hours


def _ten_minute_cov(record: WeatherRecord, climate: Climate, notes: Notes) -> float:
    file, remark = Path(record.source).name, record.wind_kind
    minutes = remark.values.get("minutes", np.nan) if remark else np.nan
    is_smoother = bool(remark) and not minutes < 10.0
    cov = _HOURLY_COV * is_smoother if climate.ten_minute_cov is None else climate.ten_minute_cov
    if cov:
        template = Say.usual_scatter if climate.ten_minute_cov is None else Say.given_scatter
        notes.add(template(file=file, mean=remark or Say.hourly_mean(), percent=100 * cov))
    elif is_smoother:
        notes.add(Say.scatter_left_out(file=file, mean=remark))
    else:
        notes.add(Say.ten_minute_mean(file=file))
    if is_smoother and not minutes <= 60.0:
        notes.add(Say.misses_peaks(file=file, mean=remark))
    return cov


def wind_sectors(climate: Climate, terrain: Terrain, context: Context) -> list[_risk.Sector]:
    hours = wind_hours(climate, context.folder, context.notes)
    if hours is None:
        return _risk.rayleigh(climate.rayleigh_mode_m_s or 0.0)
    winds_m_s = terrain.profile * _risk.ten_minute_means(hours[WIND].to_numpy(), hours[_COV].to_numpy())
    sectors = _risk.fit_sectors(winds_m_s, hours[DIRECTION].to_numpy())
    context.notes.add(Say.wind_profile(factor=terrain.profile))
    if np.isnan(sectors[0].from_deg):
        context.notes.add(Say.no_directions())
    if len(hours) < 10 * 8760:
        context.notes.add(Say.short_record(hours=len(hours)))
    return sectors


def best_estimates(table: pd.DataFrame) -> pd.DataFrame:
    """Keep at each point the estimate that assumes least, and prefer one without a warning."""
    known = table[table["method"].isin(_TRUST)].dropna(subset="failure_probability")
    ranked = known.assign(doubted=known["warnings"] != "", order=known["method"].map(_TRUST.index))
    return ranked.sort_values(["doubted", "order"], kind="stable").drop_duplicates(KEYS).sort_index()


def _curves(table: pd.DataFrame, shift: float) -> Curves:
    """Build curves from the best estimates, raised by `shift` standard errors."""
    in_gusts = table[table["scenario"] != "full-turbulence"]
    ranked = best_estimates(in_gusts)
    ranked["value"] = (ranked["failure_probability"] + shift * ranked["standard_error"]).clip(0.0, 1.0)
    curves = {}
    for key, rows in ranked.groupby(["scenario", "vehicle_speed_km_h"]):
        wide = rows.groupby(["wind_angle_deg", "wind_speed_m_s"])["value"].first().unstack()
        if wide.size == wide.count().sum() == table.groupby(["wind_angle_deg", "wind_speed_m_s"]).ngroups:
            curves[key] = _risk.Curve(wide.columns.to_numpy(), np.radians(wide.index.to_numpy()), wide.to_numpy())
    if len(curves) < in_gusts.groupby(["scenario", "vehicle_speed_km_h"]).ngroups:
        raise InputError("methods: at some points none found a probability, so there is no risk. Add line or subset.")
    return curves


def _at_further_speed(
    case: CrosswindCase, speed_km_h: float, winds_m_s: Sequence[float], estimate: Estimator, notes: Notes
) -> pd.DataFrame | None:
    """Estimate what the route needs at a speed that is not listed. Return None if a point has no estimate."""
    assert case.risk
    has_exit = any(stretch.tunnel_exit for stretch in case.risk.route.values())
    scenarios = ["embankment", "tunnel-exit"] if has_exit else ["embankment"]
    points = list(product(scenarios, dict.fromkeys(case.wind_angles_deg), [speed_km_h], winds_m_s))
    best = best_estimates(estimate(points))
    if len(best) < len(points):
        notes.add(Say.none_between_speeds(speed_km_h=speed_km_h))
        return None
    if (best["warnings"] != "").any():
        notes.add(Say.doubt_between_speeds(speed_km_h=speed_km_h))
    return best


def _with_gaps_filled(case: CrosswindCase, table: pd.DataFrame, estimate: Estimator, notes: Notes) -> pd.DataFrame:
    """Add curves between listed speeds that are far apart."""
    assert case.risk
    widest_km_h = _speeds.WIDEST_GAP_AT_RANDOM_KM_H if case.risk.speed_km_h else _speeds.WIDEST_GAP_KM_H
    added_km_h = _speeds.speeds_between(np.unique(case.vehicle_speeds_km_h), widest_km_h)
    if added_km_h:
        notes.add(Say.speeds_added(speeds_km_h=added_km_h))
    winds_m_s = sorted(set(case.wind_speeds_m_s))
    added = (_at_further_speed(case, speed, winds_m_s, estimate, notes) for speed in added_km_h)
    return pd.concat([table, *(rows for rows in added if rows is not None)], ignore_index=True)


def risk_tables(case: CrosswindCase, table: pd.DataFrame, context: Context, estimate: Estimator) -> Tables:
    risk = case.risk
    if not risk:
        return dict.fromkeys(RISK_TABLES, pd.DataFrame())
    table = _with_gaps_filled(case, table, estimate, context.notes)
    terrain = Terrain(case.wind.height_m, case.wind.roughness_m)
    speeds = np.unique(table["vehicle_speed_km_h"])
    sectors = wind_sectors(risk.climate, terrain, context)
    winds = np.unique(case.wind_speeds_m_s)
    grid_rate = _risk.gust_rate_per_s(terrain, _risk.WINDS_M_S, both_ways=risk.gusts == "both-ways")
    curves = _curves(table, 0.0)

    def rate(wind_m_s: Floats) -> Floats:
        return np.interp(wind_m_s, _risk.WINDS_M_S, grid_rate)

    def risks_from(curves: Curves) -> pd.DataFrame:
        rows = [row for v in speeds for row in _rows(risk, curves, v, sectors, terrain, rate)]
        rows_at_random = list(_at_random_speed(risk, pd.DataFrame(rows, columns=_COLUMNS)))
        rows = [row for row in rows if row[0] in case.vehicle_speeds_km_h]
        is_random = [False] * len(rows) + [True] * len(rows_at_random)
        return pd.DataFrame(rows + rows_at_random, columns=_COLUMNS).assign(is_speed_random=is_random)

    risks, raised = risks_from(curves), risks_from(_curves(table, 1.0))
    risks["standard_error"] = raised["failure_probability"] - risks["failure_probability"]
    beyond = risks["share_beyond_curve"].max()
    if beyond > 0.25:
        template = Say.beyond_winds_or_speeds if risk.speed_km_h else Say.beyond_winds
        context.notes.add(template(percent=100 * beyond))
    widest_gap_m_s = np.diff(winds).max(initial=0.0)
    if widest_gap_m_s > _WIDEST_WIND_GAP_M_S:
        context.notes.add(Say.winds_far_apart(gap_m_s=widest_gap_m_s))
    if risk.gusts == "upward":
        context.notes.add(Say.upward_gusts())
    if not np.isnan(sectors[0].from_deg):
        context.notes.add(Say.beyond_angles())
    context.notes.add(Say.error_of_risk())
    angles = np.radians(np.unique(case.wind_angles_deg))
    if np.diff(angles).max(initial=0.0) > np.radians(30.1) or not angles[0] <= 0.0 <= angles[-1]:
        context.notes.add(Say.few_angles())

    def route_risk(curves: Curves, wind_m_s: float, speed_km_h: float) -> float:
        """Return the risk of one passage at the worst listed angle."""
        wind, stretches = np.array([wind_m_s]), risk.route.values()
        return max(
            _risk.in_series([_passage_risk(s, curves, speed_km_h, wind, angle_rad, rate)[0] for s in stretches])
            for angle_rad in angles
        )

    def further_risk(wind_m_s: float, speed_km_h: float) -> float:
        rows = _at_further_speed(case, speed_km_h, [wind_m_s], estimate, context.notes)
        return np.nan if rows is None else route_risk(_curves(rows, 0.0), wind_m_s, speed_km_h)

    def limit_in(wind_m_s: float) -> _speeds.SpeedLimit:
        computed = np.array([route_risk(curves, wind_m_s, speed) for speed in speeds])
        return _speeds.speed_limit(speeds, computed, risk.target_per_passage, partial(further_risk, wind_m_s))

    limits = pd.DataFrame(map(limit_in, winds.tolist()))
    limits.insert(0, "wind_speed_m_s", winds)
    limits["is_highest_computed"] = limits["speed_limit_km_h"] == speeds[-1]
    limits["target_per_passage"] = risk.target_per_passage
    return {"risk": risks, "speed_limits": limits, "wind_climate": pd.DataFrame(sectors)}


def _passage_risk(
    stretch: Stretch, curves: Curves, speed_km_h: float, wind_m_s: Floats, angle_rad: Floats | float, rate: GustRate
) -> Floats:
    at_exit = curves["tunnel-exit", speed_km_h](wind_m_s, angle_rad) if stretch.tunnel_exit else 0.0
    gusts = rate(wind_m_s) * stretch.length_m * 3.6 / speed_km_h
    return _risk.over_time(curves["embankment", speed_km_h](wind_m_s, angle_rad), gusts, at_exit)


def _rows(
    risk: Risk, curves: Curves, speed_km_h: float, sectors: list[_risk.Sector], terrain: Terrain, rate: GustRate
) -> Iterator[Row]:
    curve, passages = curves["embankment", speed_km_h], []

    def summed(parts: Floats, wind_m_s: Floats) -> tuple[float, float]:
        is_beyond = (wind_m_s < curve.winds_m_s[0]) | (wind_m_s > curve.winds_m_s[-1])
        return float(parts.sum()), float(parts[is_beyond].sum() / (parts.sum() or 1.0))

    for name, stretch in risk.route.items():
        wind_m_s, angle_rad, shares = _risk.met_winds(sectors, stretch.axis_azimuth_deg or 0.0, stretch.speed_up)
        by_wind = _passage_risk(stretch, curves, speed_km_h, wind_m_s, angle_rad, rate)
        passages.append(summed(shares * by_wind, wind_m_s))  # Wetzel (6.14)
        yield speed_km_h, name, "gust", *summed(shares * curve(wind_m_s, angle_rad), wind_m_s)  # Wetzel (7.36)
        yield speed_km_h, name, "passage", *passages[-1]
    probabilities, shares_beyond = zip(*passages, strict=True)
    for per, times in (("passage", 1.0), ("year", risk.passages_per_year)):
        yield speed_km_h, _ROUTE, per, _risk.in_series(probabilities, times), max(shares_beyond)
    if risk.storm:
        step_s = risk.storm.journey_m * 3.6 / speed_km_h / 2000
        storm = _risk.Storm(**risk.storm.model_dump(exclude={"journey_m"}))
        wind_m_s, angle_rad = storm.wind(step_s * (np.arange(2000) + 0.5), speed_km_h / 3.6, terrain)
        gusts, beyond = summed(step_s * rate(wind_m_s) * curve(wind_m_s, angle_rad), wind_m_s)  # Wetzel (6.13)
        yield speed_km_h, "the storm", "journey", float(-np.expm1(-gusts)), beyond


def _at_random_speed(risk: Risk, table: pd.DataFrame) -> Iterator[Row]:
    """Average the risks over the vehicles' speeds. Each vehicle keeps its speed all the way, whatever the wind."""
    if not risk.speed_km_h:
        return
    speeds, shares = risk.speed_km_h.classes()
    mean_km_h = round(float(shares @ speeds), 1)
    for (where, per), rows in table[table["per"] != "year"].groupby(["where", "per"], sort=False):
        listed = rows["vehicle_speed_km_h"].to_numpy()
        parts = shares * _risk.between_speeds(listed, rows["failure_probability"].to_numpy(), speeds)
        beyond = np.interp(speeds, listed, rows["share_beyond_curve"], left=1.0, right=1.0) @ parts / parts.sum()
        yield mean_km_h, where, per, float(parts.sum()), float(beyond)
        if where == _ROUTE:
            yield mean_km_h, where, "year", _risk.in_series([parts.sum()], risk.passages_per_year), float(beyond)
