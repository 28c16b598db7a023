"""Stage `temperature`: the field of the section under the weather, reduced to hourly gradients."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from spanlife._errors import InputError
from spanlife.bridge.case._temperature import FieldInputs
from spanlife.runner._job import Context, Tables
from spanlife.thermal._conduction import Material
from spanlife.thermal._exchange import Forcing, Properties
from spanlife.thermal._field import SEAM_TOLERANCE_K, Field, FieldModel
from spanlife.thermal._forcing import step_forcing
from spanlife.thermal._mesh import Mesh, build_mesh, joined

_CLASS_WIDTH_K = 0.25


def field_model(inputs: FieldInputs) -> FieldModel:
    thermal = inputs.thermal
    mesh = build_mesh(joined([part.shape() for part in inputs.outlines]), inputs.surfacing_m, thermal.mesh_size_m)
    properties = Properties(
        Material(**dict(thermal.concrete)), Material(**dict(thermal.asphalt)), thermal.ground_albedo
    )
    return FieldModel(mesh, properties, list(thermal.sensors_m.values()), thermal.steps_per_hour)


def forcing(inputs: FieldInputs, weather: pd.DataFrame) -> Forcing:
    thermal = inputs.thermal
    factors = dict.fromkeys(("global_horizontal_w_m2", "diffuse_horizontal_w_m2"), thermal.sunshine_factor)
    local = {
        name: weather[name] * factor for name, factor in (factors | {"wind_speed_m_s": thermal.wind_factor}).items()
    }
    return step_forcing(weather.assign(**local), inputs.site.build(), thermal.steps_per_hour)


def unbroken(weather: pd.DataFrame) -> list[pd.DataFrame]:
    return [stretch for _, stretch in weather.groupby((weather["time"].diff() != pd.Timedelta(hours=1)).cumsum())]


def temperature_tables(inputs: FieldInputs, weather: pd.DataFrame, context: Context) -> Tables:
    model = field_model(inputs)
    with context.progress(len(weather), "hours") as progress:
        try:
            fields = [model.run(forcing(inputs, stretch), context.threads, progress) for stretch in unbroken(weather)]
        except ArithmeticError as error:
            raise InputError(f"temperature.steps_per_hour: {error}.") from None
    mean_c, gradient_k, lateral_k, sensors_c = (np.concatenate([field[i] for field in fields]) for i in range(4))
    hourly = pd.DataFrame(
        {
            "time": weather["time"],
            "mean_temperature_c": mean_c,
            "gradient_k": gradient_k,
            "lateral_gradient_k": lateral_k,
            **{f"sensor.{name}_c": sensors_c[:, i] for i, name in enumerate(inputs.thermal.sensors_m)},
        }
    )
    seam_k = max(field.seam_error_k for field in fields)
    context.notes.check(
        f"Temperature field: {len(model.mesh.nodes_m)} nodes; spin-up of {max(f.spin_up_hours for f in fields)} hours, "
        f"after which the start still shows by {seam_k:.3f} K; heat balance closed to "
        f"{100 * max(f.energy_error for f in fields):.3f} %. Gradients from {gradient_k.min():.2f} to "
        f"{gradient_k.max():.2f} K, mean {gradient_k.mean():.2f} K."
    )
    if seam_k > SEAM_TOLERANCE_K:
        context.notes.warn(f"The temperature field has not forgotten its start: it still shows by {seam_k:.2f} K.")
    return {
        "temperature": hourly,
        "gradients": _histogram(hourly["gradient_k"]),
        "gradients_by_year": _histograms_by_year(hourly),
        "field": _extreme_fields(model.mesh, fields),
    }


def climate_table(inputs: FieldInputs, weather: Mapping[int, pd.DataFrame], context: Context) -> pd.DataFrame:
    """The hourly gradients of the phases that have their own weather."""
    tables = {phase: temperature_tables(inputs, own, context)["temperature"] for phase, own in weather.items()}
    return pd.concat(table[["time", "gradient_k"]].assign(phase=phase) for phase, table in tables.items())


def _histogram(gradient_k: pd.Series) -> pd.DataFrame:
    hours = ((gradient_k / _CLASS_WIDTH_K).round() * _CLASS_WIDTH_K + 0.0).value_counts().sort_index()
    return pd.DataFrame({"gradient_k": hours.index, "hours": hours.to_numpy(), "share": hours.to_numpy() / hours.sum()})


def _histograms_by_year(hourly: pd.DataFrame) -> pd.DataFrame:
    """The few hours by which a local year overhangs the year in UTC stay with it."""
    year = hourly["time"].dt.year
    year = year.where(year.groupby(year).transform("size") >= 24)
    earlier = hourly["time"].dt.month == 12
    year = year.fillna(hourly["time"].dt.year + np.where(earlier, 1, -1)).astype(int)
    tables = {label: _histogram(values) for label, values in hourly["gradient_k"].groupby(year)}
    return pd.concat(tables, names=["year"]).reset_index("year")


def _extreme_fields(mesh: Mesh, fields: list[Field]) -> pd.DataFrame:
    """Three rows for each triangle."""
    greatest = max(fields, key=lambda field: field.gradient_k.max()).extreme_fields_c[0]
    least = min(fields, key=lambda field: field.gradient_k.min()).extreme_fields_c[1]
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
