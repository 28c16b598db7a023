"""Weather that is not a text table: ERA5 in NetCDF, and PVGIS in JSON. Each is laid out as its service's CSV is."""

import io
import json
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from spanlife._base import _limits
from spanlife._base._errors import InputError
from spanlife.formats._options import Options
from spanlife.formats.tables._table import Table
from spanlife.formats.weather._services import ERA5_FIELDS

NETCDF_MARKS = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")
Place = tuple[float, float]  # latitude and longitude in degrees


def netcdf_table(source: str, content: str | bytes, options: Options, site: Place | None) -> Table:
    """Read the point of the grid that is nearest to the site. `content` is a path, or a member of an archive."""
    try:
        import netCDF4
    except ImportError:
        remedy = "Run: pip install 'spanlife[netcdf]'. Or download the series as CSV."
        raise InputError(f"{source}: NetCDF needs the package netCDF4, which is not installed. {remedy}") from None
    try:
        with netCDF4.Dataset(content) if isinstance(content, str) else netCDF4.Dataset("-", memory=content) as data:
            variables = data.variables
            time = next((variables[name] for name in ("valid_time", "time") if name in variables), None)
            names = [name for name in ERA5_FIELDS if name in variables]
            if time is None or time.ndim != 1 or not names or not {"latitude", "longitude"} <= set(variables):
                raise InputError(
                    f"{source}: this is not ERA5, which has valid_time, latitude, longitude and some of "
                    f"{', '.join(ERA5_FIELDS)}. It has {', '.join(list(variables)[:30])}. Export it as a table."
                )
            if time.size > _limits.WEATHER_YEARS * 8784:
                raise InputError(f"{source}: it has more hours than {_limits.WEATHER_YEARS} years have. Split it.")
            calendar = getattr(time, "calendar", "standard")
            as_python = {"only_use_cftime_datetimes": False, "only_use_python_datetimes": True}
            origin, next_one = np.ravel(netCDF4.num2date([0, 1], time.units, calendar, **as_python))  # type: ignore[arg-type]
            seconds = np.round(np.asarray(time[:], float) * (next_one - origin).total_seconds())
            times = np.datetime64(origin, "s") + seconds.astype("timedelta64[s]")
            point, place = _nearest_point(source, variables, site)
            point[time.dimensions[0]] = slice(None)
            columns = {name: _series(source, variables[name], point) for name in names}
            units = [str(getattr(variables[name], "units", "")) for name in names]
    except InputError:
        raise
    except (OSError, RuntimeError, ValueError, AttributeError, IndexError) as error:
        raise InputError(f"{source}: the NetCDF file cannot be read ({error}). Download it again.") from None
    if all(np.isnan(values).all() for values in columns.values()):
        problem = f"it has no values at {place[0]:g}° N, {place[1]:g}° E, as ERA5-Land has none at sea"
        raise InputError(f"{source}: {problem}. Download one point on land.")
    position = {name: np.full(len(times), value) for name, value in zip(("latitude", "longitude"), place, strict=True)}
    table = _as_table(source, times, columns | position, options)
    table.units = ["", *units, "", ""]
    return table


def _nearest_point(source: str, variables: Mapping[str, Any], site: Place | None) -> tuple[dict[str, Any], Place]:
    point: dict[str, Any] = {}
    place = []
    for axis, name in enumerate(("latitude", "longitude")):
        degrees = np.asarray(variables[name][...], float).ravel()
        if variables[name].ndim > 1 or (site is None and len(degrees) > 1):
            raise InputError(f"{source}: it holds several places, and none can be chosen. Download one point.")
        at = int(np.argmin(np.abs((degrees - site[axis] + 180) % 360 - 180))) if site else 0
        point |= dict.fromkeys(variables[name].dimensions, at)
        place.append(round(float(degrees[at]), 4))
    return point, (place[0], place[1])


def _series(source: str, variable: Any, point: Mapping[str, Any]) -> np.ndarray:
    sizes = dict(zip(variable.dimensions, variable.shape, strict=True))
    for name in set(sizes) - {*point, "expver"}:
        if sizes[name] > 1:
            problem = f"{variable.name} has {sizes[name]} values along '{name}' for each time"
            raise InputError(f"{source}: {problem}. Download the reanalysis on single levels, and no ensemble.")
    index = {name: point.get(name, slice(None) if name == "expver" else 0) for name in sizes}
    values = np.ma.filled(variable[tuple(index.values())].astype(float), np.nan)
    if "expver" in sizes:  # the last months are preliminary, and stand in a layer of their own
        kept = [name for name, at in index.items() if isinstance(at, slice)]
        values = np.fmax.reduce(values, axis=kept.index("expver"))
    return values


def pvgis_table(source: str, text: str, options: Options) -> Table:
    """Read PVGIS's JSON with pvlib. Other services' JSON is refused."""
    from pvlib import iotools

    try:
        content = json.loads(text)
        inputs, is_typical = content["inputs"], "tmy_hourly" in content["outputs"]
        read = iotools.read_pvgis_tmy if is_typical else iotools.read_pvgis_hourly
        rows = read(io.StringIO(text), pvgis_format="json", map_variables=False)[0].astype(float)
        place, plane = inputs["location"], inputs.get("mounting_system", {}).get("fixed", {})
        preamble = [f"{name} (decimal degrees): {place[name]}" for name in ("latitude", "longitude")]
        preamble.append(f"Irradiance Time Offset (h): {place.get('irradiance_time_offset')}")
        preamble.append(f"Slope: {plane.get('slope', {}).get('value')}")
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise InputError(
            f"{source}: of JSON, only PVGIS's whole files are read. Download the weather as CSV."
        ) from None
    times = rows.index.tz_localize(None).to_numpy("datetime64[s]")
    table = _as_table(source, times, {name: rows[name].to_numpy() for name in rows}, options)
    table.preamble = preamble
    return table


def _as_table(source: str, times: np.ndarray, columns: Mapping[str, np.ndarray], options: Options) -> Table:
    """Lay out series as text, so that they pass the same checks. A message's line is the number of the time step."""
    if not len(times):
        raise InputError(f"{source}: it holds no time step. Download it again.")
    texts = [pa.array(values).cast(pa.string()) for values in (times, *columns.values())]
    cells = pd.DataFrame({place: pd.arrays.ArrowStringArray(text) for place, text in enumerate(texts)})
    cells.index += 1
    return Table(source, ["time", *columns], cells, options, likely_decimal=".")
