"""The public temperature field."""

import warnings
from collections.abc import Mapping
from itertools import islice

import numpy as np
import pandas as pd
import shapely

from spanlife._base._arguments import rows, within
from spanlife._base._arrays import Floats
from spanlife.structure._cross_section import Outlines, polygons
from spanlife.thermal._conduction import Material, linear_parts
from spanlife.thermal._defaults import GROUNDS, PUBLISHED, USUAL_CLEARANCE_M, possible, wind_range
from spanlife.thermal._exchange import Forcing, Properties, boundary
from spanlife.thermal._forcing import bridged, step_forcing
from spanlife.thermal._mesh import Mesh, build_mesh, joined
from spanlife.thermal._stepping import fields_c
from spanlife.thermal._sun import Site
from spanlife.thermal._surfaces import find_faces, find_views

_MESH_SIZE_M = 0.025
_STEPS_PER_HOUR = 2
_SPIN_UP_HOURS = 28 * 24
_WEATHER = {  # the bounds of each column
    "air_temperature_c": (-70.0, 70.0),
    "global_horizontal_w_m2": (0.0, 1500.0),
    "diffuse_horizontal_w_m2": (0.0, 1500.0),
    "sky_longwave_w_m2": (40.0, 700.0),
    "wind_speed_m_s": (0.0, 100.0),
}


def temperature_field(
    weather: pd.DataFrame,
    outlines_m: Outlines,
    surfacing_m: float,
    latitude_deg: float,
    longitude_deg: float,
    axis_azimuth_deg: float,
    *,
    clearance_m: float = USUAL_CLEARANCE_M,
    sensors_m: Mapping[str, tuple[float, float]] | None = None,
    properties: Mapping[str, float] | None = None,
    compiled: bool = True,
) -> pd.DataFrame:
    """Compute the temperatures of a concrete section under hourly weather.

    Parameters
    ----------
    weather
        Hourly rows with the columns that `read_weather` returns.
    outlines_m
        One outline for each part of the concrete, as points [y, z]. z runs down from the top of the concrete.
        For a part with holes, give a `shapely.Polygon`.
    surfacing_m
        The thickness of the asphalt.
    latitude_deg, longitude_deg
        The site. North and east are positive.
    axis_azimuth_deg
        The direction of +x along the bridge, clockwise from north. Seen along +x, +y is to the right.
    clearance_m
        The height of the soffit above the ground. It sets the shadow there, and the wind at the deck.
    sensors_m
        Points [y, z] by name, whose temperatures are wanted.
    properties
        Thermal keys in place of the defaults, named as in a case: for example `{"asphalt.absorptivity": 0.9}`.
        The manual's page on temperature lists them.
    compiled
        The compiled form takes about a second for a year. The plain form takes about a minute, and is there to be
        read and changed. Their gradients agree within 0.05 K.

    Returns
    -------
    pandas.DataFrame
        For each hour: `time`, `mean_temperature_c`, `gradient_k`, `lateral_gradient_k`, and `sensor.NAME_c`.
        A gradient is the linear part of the field, from edge to edge. It is positive if the top, or +y, is warmer.

    Notes
    -----
    Heat flows in the plane of the section. The faces exchange heat by convection, sunshine and long-wave radiation,
    with shadows and with the air in box cells. Rain and snow are left out. The ground is grass. The wind is taken as
    that of a station, at 10 m. A record shorter than a year starts from its own first week, repeated.

    References
    ----------
    Sanio's dissertation, (4-10) to (4-38) and (4-55) to (4-59).

    Examples
    --------
    >>> weather = read_weather(dwd_reference_year=5, latitude_deg=51.2, longitude_deg=6.8)
    >>> slab = [[[-5, 0], [5, 0], [5, 0.8], [-5, 0.8]]]
    >>> field = temperature_field(weather, slab, 0.08, 51.2, 6.8, axis_azimuth_deg=90)
    >>> round(field["gradient_k"].max())
    10
    """
    within("latitude_deg", latitude_deg, -90.0, 90.0)
    within("longitude_deg", longitude_deg, -180.0, 180.0)
    within("axis_azimuth_deg", axis_azimuth_deg, 0.0, 360.0)
    within("clearance_m", clearance_m, 0.1, 1000.0)
    site = Site(latitude_deg, longitude_deg, axis_azimuth_deg=axis_azimuth_deg)
    mesh = _mesh(outlines_m, surfacing_m)
    points_m = _points_within(mesh, sensors_m or {})
    keys = _thermal_keys(properties or {}, deck_height_m=clearance_m + mesh.nodes_m[:, 1].max())
    concrete, asphalt = [
        Material(*(keys[f"{name}.{key}"] for key in Material.__annotations__)) for name in ("concrete", "asphalt")
    ]
    exchange = Properties(
        concrete, asphalt, keys["ground_albedo"], keys["soffit_wind_share"], keys["convection_factor"]
    )

    local = _checked(weather)
    local[["global_horizontal_w_m2", "diffuse_horizontal_w_m2"]] *= keys["sunshine_factor"]
    local["wind_speed_m_s"] *= keys["wind_factor"]
    hourly = []
    for stretch, is_recorded in bridged(local):
        forcing = step_forcing(stretch, site, _STEPS_PER_HOUR)
        run = _compiled_run if compiled else _plain_run
        hourly.append(run(mesh, exchange, points_m, clearance_m, forcing)[is_recorded])
    columns = [
        "mean_temperature_c",
        "gradient_k",
        "lateral_gradient_k",
        *(f"sensor.{name}_c" for name in sensors_m or {}),
    ]
    return pd.concat([local["time"], pd.DataFrame(np.vstack(hourly), columns=columns)], axis=1)


def _mesh(outlines_m: Outlines, surfacing_m: float) -> Mesh:
    concrete_m = joined(polygons(outlines_m))
    if not isinstance(concrete_m, shapely.Polygon):
        raise ValueError("The parts in outlines_m must touch, so that they form one piece.")
    return build_mesh(concrete_m, float(within("surfacing_m", surfacing_m, 0.0, 0.6)), _MESH_SIZE_M)


def _points_within(mesh: Mesh, sensors_m: Mapping[str, tuple[float, float]]) -> list[tuple[float, float]]:
    for name, point_m in sensors_m.items():
        if not mesh.solid_m.distance(shapely.Point(point_m)) <= 1e-3:
            raise ValueError(f"The sensor {name} is in the air. Give a point in the concrete or the asphalt.")
    return list(sensors_m.values())


def _thermal_keys(given: Mapping[str, float], deck_height_m: float) -> dict[str, float]:
    ranges = PUBLISHED | {"ground_albedo": GROUNDS[None].albedo, "wind_factor": wind_range(deck_height_m)}
    keys = {key: each.value for key, each in ranges.items()} | {"concrete.emissivity": 0.9}
    for key, value in given.items():
        if key not in keys:
            raise ValueError(f"properties has no key {key!r}. Choose from: {', '.join(keys)}.")
        within(key, value, possible(key, -np.inf), possible(key, np.inf))
    return keys | dict(given)


def _checked(weather: pd.DataFrame) -> pd.DataFrame:
    """Return a copy of the weather's columns, and refuse times and values that cannot be meant."""
    values = pd.DataFrame(rows("weather", weather, tuple(_WEATHER)), columns=list(_WEATHER))
    for column, bounds in _WEATHER.items():
        within(column, values[column], *bounds)
    if values["global_horizontal_w_m2"].max() < 5.0:
        warnings.warn("The weather has next to no sunshine. Its unit must be W/m².", stacklevel=3)
    if "time" not in weather or not isinstance(weather["time"].dtype, pd.DatetimeTZDtype):
        raise ValueError("weather needs a column `time` with a time zone. Each time is the end of its hour.")
    time = weather["time"].dt.tz_convert("UTC").reset_index(drop=True)
    hours = time.diff().iloc[1:] / pd.Timedelta(hours=1)
    if len(time) < 48 or hours.min() != 1.0 or (hours % 1.0).any() or hours.isna().any():
        raise ValueError("weather must have at least two days of hourly rows, in the order of time.")
    return values.assign(time=time)


def _plain_run(
    mesh: Mesh, properties: Properties, points_m: list[tuple[float, float]], clearance_m: float, forcing: Forcing
) -> Floats:
    """Return the mean temperature, the two gradients and the sensors' temperatures, as [hour, column]."""
    faces = find_faces(mesh)
    surface = boundary(mesh, faces, find_views(mesh, faces, clearance_m), properties)
    # Before the record, its first year is taken to have come before; or, of a shorter record, its first week.
    hours = len(forcing.air_c) // _STEPS_PER_HOUR
    repeated_hours = 8760 if hours >= 8760 else min(hours, 24 * min(max(hours // 24, 1), 7))
    spin_up = np.arange(-_SPIN_UP_HOURS * _STEPS_PER_HOUR, 0) % (repeated_hours * _STEPS_PER_HOUR)
    whole = Forcing(*(np.append(values[spin_up], values) for values in forcing))
    fields = fields_c(mesh, surface, properties, whole, 3600.0 / _STEPS_PER_HOUR)
    weights = np.vstack([linear_parts(mesh), *map(mesh.interpolation, points_m)])
    at_whole_hours = islice(fields, len(spin_up) + _STEPS_PER_HOUR - 1, None, _STEPS_PER_HOUR)
    return np.array([weights @ field_c for field_c in at_whole_hours])


def _compiled_run(
    mesh: Mesh, properties: Properties, points_m: list[tuple[float, float]], clearance_m: float, forcing: Forcing
) -> Floats:
    from spanlife._fast.heat._field import SEAM_TOLERANCE_K, FieldModel  # it loads a kernel

    field = FieldModel(mesh, properties, points_m, _STEPS_PER_HOUR, clearance_m).run(forcing)
    if field.seam_error_k > SEAM_TOLERANCE_K:
        warnings.warn(f"The start of the field still shows by {field.seam_error_k:.2f} K.", stacklevel=3)
    return np.column_stack([field.mean_c, field.gradient_k, field.lateral_gradient_k, field.sensors_c])
