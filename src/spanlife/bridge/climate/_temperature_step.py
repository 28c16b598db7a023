"""Steps `temperature` and `climates`: the field of the section under the weather, reduced to hourly gradients."""

from typing import Any, Self

import numpy as np
import pandas as pd

from spanlife._base import _limits
from spanlife._fast.heat._field import SEAM_TOLERANCE_K, Field
from spanlife.bridge.climate._field_model import FieldInputs, run_field
from spanlife.bridge.climate._messages import Say
from spanlife.bridge.climate._weather_keys import Weather
from spanlife.bridge.climate._weather_step import WeatherInputs, weather_table
from spanlife.runner._step import Context, Resources, Tables, Workload, step
from spanlife.thermal._mesh import Mesh

LONG_RECORD_YEARS = 5  # from this length on, the scatter between years is estimated from the record
_WHOLE_YEAR_HOURS = 8300
_CLASS_WIDTH_K = 0.25
_BYTES_PER_YEAR = 100_000  # of a zipped station product, which is the densest form of weather


class ClimateInputs(FieldInputs):
    weather: dict[int, Weather]  # by phase

    @classmethod
    def of(cls, case: Any, **given: Any) -> Self:
        return super().of(case, weather={n: phase.weather for n, phase in enumerate(case.phases, 1) if phase.weather})


def weather_years(work: Workload, *weather: Any) -> int:
    """About how many years the case's weather files hold, together with those of other blocks."""
    return min(1 + work.bytes_of(work.case.temperature.weather, *weather) // _BYTES_PER_YEAR, _limits.WEATHER_YEARS)


def _resources(work: Workload) -> Resources:
    years = weather_years(work, work.case.phases)
    return Resources(0.2 * years, 20 * years, min(years, 8))


@step(
    "temperature",
    stage="temperature",
    when=lambda case: case.temperature.weather,
    reads=["weather", "calibration"],
    writes=["temperature", "gradients", "gradients_by_year", "field"],
    resources=_resources,
    figures=["spanlife.bridge.climate._figures:FIGURES"],
)
def temperature_tables(inputs: FieldInputs, tables: Tables, context: Context) -> Tables:
    weather = tables["weather"]
    sensors_m = inputs.thermal.sensors_m
    mesh = inputs.mesh()
    with context.progress(len(weather), "hours") as progress:
        field = run_field(inputs, weather, list(sensors_m.values()), context.threads, progress)
    gradient_k, seam_k = field.gradient_k, field.seam_error_k
    columns = {"mean_temperature_c": field.mean_c, "gradient_k": gradient_k}
    columns["lateral_gradient_k"] = field.lateral_gradient_k
    columns |= {f"sensor.{name}_c": field.sensors_c[:, i] for i, name in enumerate(sensors_m)}
    hourly = pd.DataFrame({"time": weather["time"], **columns})
    gradients = {"least_k": gradient_k.min(), "greatest_k": gradient_k.max(), "mean_k": gradient_k.mean()}
    errors = {"start_k": seam_k, "balance_per_cent": 100 * field.energy_error}
    context.notes.add(Say.field_checked(nodes=len(mesh.nodes_m), hours=field.spin_up_hours, **errors, **gradients))
    if seam_k > SEAM_TOLERANCE_K:
        context.notes.add(Say.start_remembered(start_k=seam_k))
    if len(hourly) < LONG_RECORD_YEARS * _WHOLE_YEAR_HOURS:
        context.notes.add(Say.short_record())
    return {
        "temperature": hourly,
        "gradients": _histogram(hourly["gradient_k"]),
        "gradients_by_year": _histograms_by_year(hourly),
        "field": _extreme_fields(mesh, field),
    }


@step(
    "climates",
    stage="temperature",
    when=lambda case: any(phase.weather for phase in case.phases),
    reads=["calibration"],
    writes=["climates"],
    resources=_resources,
)
def climate_tables(inputs: ClimateInputs, tables: Tables, context: Context) -> Tables:
    """Compute the hourly gradients of the phases that have their own weather."""
    phases = []
    for phase, source in inputs.weather.items():
        weather = weather_table(WeatherInputs(site=inputs.site, weather=source), context.folder, context.notes)
        hourly = temperature_tables(inputs, {"weather": weather}, context)["temperature"]
        phases.append(hourly[["time", "gradient_k"]].assign(phase=phase))
    return {"climates": pd.concat(phases)}


def _histogram(gradient_k: pd.Series) -> pd.DataFrame:
    hours = ((gradient_k / _CLASS_WIDTH_K).round() * _CLASS_WIDTH_K + 0.0).value_counts().sort_index()
    return pd.DataFrame({"gradient_k": hours.index, "hours": hours.to_numpy(), "share": hours.to_numpy() / hours.sum()})


def _years_of(hourly: pd.DataFrame) -> pd.Series:
    """Give each hour its year. A local year keeps its few hours that fall into another year in UTC."""
    year = hourly["time"].dt.year
    year = year.where(year.groupby(year).transform("size") >= 24)
    earlier = hourly["time"].dt.month == 12
    return year.fillna(hourly["time"].dt.year + np.where(earlier, 1, -1)).astype(int).rename("year")


def whole_years(hourly: pd.DataFrame) -> dict[int, pd.DataFrame]:
    """Split hours by their year, and keep the years that have few gaps."""
    return {year: hours for year, hours in hourly.groupby(_years_of(hourly)) if len(hours) >= _WHOLE_YEAR_HOURS}


def _histograms_by_year(hourly: pd.DataFrame) -> pd.DataFrame:
    tables = {label: _histogram(values) for label, values in hourly["gradient_k"].groupby(_years_of(hourly))}
    return pd.concat(tables, names=["year"]).reset_index("year")


def _extreme_fields(mesh: Mesh, field: Field) -> pd.DataFrame:
    """Tabulate the temperatures at the greatest and the least gradient, in three rows for each triangle."""
    greatest, least = field.extreme_fields_c
    node = mesh.triangles.ravel()
    return pd.DataFrame(
        {
            "triangle": np.arange(len(node)) // 3,
            "material": np.repeat(np.where(mesh.is_asphalt, "asphalt", "concrete"), 3),
            "y_m": mesh.nodes_m[node, 0],
            "z_m": mesh.nodes_m[node, 1],
            "at_greatest_gradient_c": greatest[node],
            "at_least_gradient_c": least[node],
        }
    )
