"""The crosswind study: characteristic wind curves, and what they depend on."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from scipy.interpolate import PchipInterpolator

from spanlife._base._errors import InputError
from spanlife.report._notes import Notes
from spanlife.runner._step import Context, Resources, Study, Tables, step
from spanlife.studies.crosswind import _estimators
from spanlife.studies.crosswind._case import CrosswindCase
from spanlife.studies.crosswind._gusts import Gust
from spanlife.studies.crosswind._messages import Say
from spanlife.studies.crosswind._route import KEYS, RISK_TABLES, Point, best_estimates, risk_tables, wind_hours
from spanlife.studies.crosswind._scenario import Scenario
from spanlife.studies.crosswind._screening import SCREENING_TABLES, screening_tables
from spanlife.studies.crosswind._ten_minutes import ten_minutes_table
from spanlife.studies.crosswind._vehicles import ANGLES_RAD, Vehicle
from spanlife.studies.crosswind._wind import Terrain, Wind
from spanlife.uncertainty._design_point import DesignPoint
from spanlife.uncertainty._estimate import Estimate
from spanlife.uncertainty._parameters import with_uncertain_parameters

_OF_ALL_POINTS = ("crosswind", "crosswind_curves", "critical_winds", "wind_spectra", "ten_minutes")
_OF_ONE_POINT = ("gust_response", "importance_factors", "index_derivatives", "other_laws")


def build_vehicle(case: CrosswindCase) -> Vehicle:
    vehicle = case.train or case.lorry
    assert vehicle
    tables = {name: np.array(rows).T for name, rows in vehicle.aerodynamics if rows}
    curves = {
        name: PchipInterpolator(*table)(np.minimum(np.degrees(ANGLES_RAD), table[0, -1]))
        for name, table in tables.items()
    }
    if case.train:
        kind: Any = "rail-dynamic" if case.train.suspension else "rail-static"
        return Vehicle(kind, vehicle.values(), curves, vehicle.roughness, case.train.smoothing)
    return Vehicle("lorry", vehicle.values(), curves, vehicle.roughness)


def build_scenario(case: CrosswindCase, name: Any, angle_deg: float, speed_km_h: float, wind_m_s: float) -> Scenario:
    vehicle, gusts = build_vehicle(case), case.wind
    wind = Wind(Terrain(gusts.height_m, gusts.roughness_m), wind_m_s, speed_km_h / 3.6, np.radians(angle_deg))
    variables = {key: (entry.build(vehicle.values[key]), entry.mirrored) for key, entry in case.variables.items()}
    gust = Gust(gusts.amplitudes, gusts.shape, gusts.gust_length_m)
    return Scenario(
        name,
        vehicle,
        wind,
        gust,
        case.coefficient_cov,
        variables,
        gusts.turbulence,
        gusts.exit_to_peak_s,
        case.deceleration_m_s2,
    )


@step(
    "crosswind",
    stage="stochastic",
    writes=[*_OF_ALL_POINTS, *_OF_ONE_POINT, *SCREENING_TABLES, *RISK_TABLES],
    resources=lambda work: Resources(110, 1000, 8),
    figures=["spanlife.studies.crosswind._page:FIGURES"],
    check=lambda case, context: case.risk and wind_hours(case.risk.climate, context.folder),
)
def crosswind_tables(case: CrosswindCase, earlier: Tables, context: Context) -> Tables:
    notes, vehicle = context.notes, case.train or case.lorry
    assert vehicle
    notes.add(Say.substitute() if vehicle.is_substitute else Say.no_conformity())
    _check_vehicle(case, notes)
    axes: list[list[Any]] = [
        list(dict.fromkeys(values))
        for values in (case.scenarios, case.wind_angles_deg, case.vehicle_speeds_km_h, sorted(case.wind_speeds_m_s))
    ]
    grid = list(product(*axes))

    with context.progress(len(grid), "points") as progress:
        curves, design_points = _estimated(case, grid, context.threads, progress)
    doubted = curves[curves["warnings"] != ""]
    first_clauses = doubted["warnings"].str.split(r"\. |\.$| \(| at a ").str[0]
    for (method, text), rows in doubted.assign(text=first_clauses).groupby(["method", "text"]):
        notes.add(Say.of_estimator(method=method, count=len(rows), points=len(grid), text=text.strip()))
    amplitude = case.wind.design_amplitude
    critical = [
        (name, angle, speed, _estimators.critical_wind_m_s(build_scenario(case, name, angle, speed, 10.0), amplitude))
        for name, angle, speed in product(*axes[:3])
        if name != "full-turbulence"
    ]
    first = curves[(curves["scenario"] == axes[0][0]) & (curves["wind_angle_deg"] == axes[1][0])]
    points = {key: point for key, point in design_points.items() if point and key[:3] == grid[0][:3]}
    tables = {
        "crosswind": first,
        "crosswind_curves": curves,
        "critical_winds": pd.DataFrame(critical, columns=KEYS),
        "wind_spectra": _spectra(build_scenario(case, *grid[len(axes[3]) // 2])),
        "ten_minutes": ten_minutes_table(case, curves, notes),
        **_at_one_point(case, points, notes),
        **_screened(case, curves),
        **risk_tables(case, curves, context, lambda keys: _estimated(case, keys, context.threads)[0]),
    }
    return {name: table.assign(substitute=vehicle.is_substitute) for name, table in tables.items()}


def _estimated(
    case: CrosswindCase, keys: Sequence[Point], threads: int, progress: Callable[[int], None] = lambda _: None
) -> tuple[pd.DataFrame, dict[Point, DesignPoint | None]]:
    """Estimate the failure probability at these points by each method. Also return their design points."""

    def compute(key: Point) -> tuple[list[Estimate], DesignPoint | None]:
        scenario = build_scenario(case, *key)
        rng = np.random.default_rng([case.seed, *repr(key).encode()])
        if scenario.name == "full-turbulence":
            estimates, point = _estimators.in_turbulence(scenario, case.records, rng), None
        else:
            methods: list[str] = list(dict.fromkeys(case.methods))
            estimates, point = _estimators.in_a_gust(scenario, methods, rng, case.target_cov, case.max_calls)
        progress(1)
        return estimates, point

    try:
        with ThreadPoolExecutor(threads) as pool:
            outcomes = dict(zip(keys, pool.map(compute, keys), strict=True))
    except FloatingPointError:
        raise InputError(
            "The vehicle's motion grows without bound. Check its stiffnesses, dampers and their units."
        ) from None
    columns = ["method", *KEYS, "failure_probability", "standard_error", "model_calls", "warnings"]
    rows = [
        (e.estimator, *key, e.probability, e.standard_error, e.model_calls, " ".join(e.warnings))
        for key, (estimates, _) in outcomes.items()
        for e in estimates
    ]
    return pd.DataFrame(rows, columns=columns), {key: point for key, (_, point) in outcomes.items()}


def _check_vehicle(case: CrosswindCase, notes: Notes) -> None:
    vehicle = build_vehicle(case)
    if vehicle.kind == "rail-static":
        return
    poles = vehicle.poles(case.vehicle_speeds_km_h[0] / 3.6)
    modes = [
        Say.mode(frequency_hz=pole.imag / (2 * np.pi), decay_per_s=-pole.real)
        for pole in sorted(poles[poles.imag > 0], key=abs)
    ]
    if case.lorry:
        notes.add(Say.lorry_modes(speed_km_h=case.vehicle_speeds_km_h[0], modes=modes))
    else:
        notes.add(Say.train_modes(modes=modes))
    for speed_km_h in case.vehicle_speeds_km_h:
        if vehicle.poles(speed_km_h / 3.6).real.max() > 0.0 or vehicle.fastest_per_s(speed_km_h / 3.6) > 3000.0:
            raise InputError(
                f"{'train' if case.train else 'lorry'}: at {speed_km_h:g} km/h it is unstable even without wind, or "
                "far too stiff. Check its data and their units."
            )
    if case.lorry:
        notes.add(Say.stable_up_to(speed_km_h=3.6 * vehicle.critical_speed_m_s()))


def _spectra(scenario: Scenario) -> pd.DataFrame:
    wind, frequency_hz = scenario.wind, np.geomspace(1 / 600, 4.0, 60)
    size = scenario.vehicle.values["length_m"], scenario.vehicle.values["height_m"]
    linear, quadratic = wind.force_spectra(frequency_hz, *size)
    spectra = {
        "at_rest_m2_s": Wind(wind.terrain, wind.mean_m_s).spectrum(frequency_hz),
        "moving_m2_s": wind.spectrum(frequency_hz),
    }
    forces = {"admittance": wind.admittance(frequency_hz, *size), "quadratic_over_linear": quadratic / linear}
    return pd.DataFrame({"wind_speed_m_s": wind.mean_m_s, "frequency_hz": frequency_hz, **spectra, **forces})


def _screened(case: CrosswindCase, curves: pd.DataFrame) -> Tables:
    """Screen the variables where the first curve of single gusts is nearest to one in a thousand."""
    best = best_estimates(curves[curves["scenario"] != "full-turbulence"])
    if best.empty:
        return dict.fromkeys(SCREENING_TABLES, pd.DataFrame())
    first = best[(best[KEYS[:3]] == best[KEYS[:3]].iloc[0]).all(axis=1)]
    where = first.loc[np.log(1e3 * first["failure_probability"].clip(lower=1e-300)).abs().idxmin(), KEYS]
    tables = screening_tables(build_scenario(case, *where), case.seed)
    return {name: table.assign(**where) for name, table in tables.items()}


def _at_one_point(case: CrosswindCase, points: dict[tuple[Any, ...], DesignPoint], notes: Notes) -> Tables:
    """Tabulate the response and sensitivities where the first curve is nearest to one in a thousand."""
    if not points:
        if {"form", "line"} & set(case.methods) and case.scenarios[0] != "full-turbulence":
            notes.add(Say.no_sensitivities())
        return dict.fromkeys(_OF_ONE_POINT, pd.DataFrame())
    key, point = min(points.items(), key=lambda item: abs(item[1].beta - 3.09))
    scenario = build_scenario(case, *key)
    where = dict(zip(KEYS, key, strict=True))
    u = np.pad(point.u, (0, scenario.dimensions - len(point.u)))[None]
    criteria = dict(zip(scenario.vehicle.criteria, scenario.utilisation(u)[0], strict=True))
    course = {
        "time_s": scenario.lag_s[:-1][scenario.watched],
        "felt_wind_m_s": scenario.felt(u).mean_m_s[0, :-1][scenario.watched],
    }
    derivatives = pd.DataFrame(
        _estimators.index_derivatives(scenario, point), columns=["kind", "parameter", "value", "derivative"]
    )
    scatter = derivatives[derivatives["parameter"].isin(["scale of the amplitudes", "coefficient_cov"])]
    variance = float(((scatter["value"] * scatter["derivative"]) ** 2).sum() / (2 * case.observations))
    laws = list(_estimators.under_other_laws(scenario, point, case.observations, np.random.default_rng([case.seed, 0])))
    if laws and not 0.5 < laws[0][1] / with_uncertain_parameters(point.beta, 0.0) < 2.0:
        notes.add(Say.no_other_distributions())
        laws = []
    local = with_uncertain_parameters(point.beta, variance) / with_uncertain_parameters(point.beta, 0.0)
    notes.add(Say.few_observations(observations=case.observations, wind_m_s=key[3], percent=100 * (local - 1)))
    tables = (
        pd.concat(
            pd.DataFrame(course | {"criterion": name, "utilisation": values}) for name, values in criteria.items()
        ),
        pd.DataFrame({"variable": scenario.names, "importance_factor": point.alpha**2}),
        derivatives,
        pd.DataFrame(laws, columns=["law", "failure_probability", "standard_error"]),
    )
    return {name: table.assign(**where) for name, table in zip(_OF_ONE_POINT, tables, strict=True)}


STUDY = Study(CrosswindCase, [crosswind_tables], "spanlife.studies.crosswind._page:crosswind_findings", "crosswind")
