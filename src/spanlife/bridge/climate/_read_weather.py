"""`spanlife.thermal.read_weather`. It stands here because it reads files, which the model itself never does."""

import os
import warnings
from pathlib import Path
from typing import Any

import pandas as pd
from pydantic import ValidationError

from spanlife._base._errors import InputError
from spanlife.bridge.climate._weather_step import WeatherInputs, weather_table
from spanlife.case._base import blocks
from spanlife.case._yaml import dotted
from spanlife.report._notes import Notes


def read_weather(
    *files: str | os.PathLike[str] | dict[str, Any],
    latitude_deg: float,
    longitude_deg: float,
    elevation_m: float = 0.0,
    dwd_reference_year: int | None = None,
    wind_speed_m_s: float | None = None,
) -> pd.DataFrame:
    """Read weather files, and complete them to one hourly table, as a case does.

    Parameters
    ----------
    files
        Paths of files in any format of the manual's page on weather. The format is recognised from the content.
        To settle what a file leaves open, give a dict such as `{"file": "mast.csv", "time_zone": "UTC"}`.
    latitude_deg, longitude_deg, elevation_m
        The site. Its sun checks the files' clocks, and serves to model what they lack.
    dwd_reference_year
        Instead of files: the region, 1 to 15, of the German test reference years that come with spanlife.
    wind_speed_m_s
        The wind for hours in which the files have none.

    Returns
    -------
    pandas.DataFrame
        `time` in UTC at the end of each hour, `air_temperature_c`, `global_horizontal_w_m2`,
        `diffuse_horizontal_w_m2`, `sky_longwave_w_m2` and `wind_speed_m_s`.
        `attrs["notes"]` lists in words what was assumed and checked.

    Raises
    ------
    InputError
        If a file cannot be used. A doubt about a file is a Python warning.

    Notes
    -----
    The files need at least two days of air temperature, and of sunshine or cloud cover. Gaps of up to six hours are
    filled. Days with longer gaps are left out, up to a tenth of the record.

    References
    ----------
    Erbs, Klein and Duffie (1982), Solar Energy 28, for the diffuse share. Sanio's dissertation, (4-38) and (4-46) to
    (4-54), for the rest.

    Examples
    --------
    >>> weather = read_weather(dwd_reference_year=5, latitude_deg=51.2, longitude_deg=6.8)
    >>> len(weather), round(weather["air_temperature_c"].mean())
    (8760, 10)
    """
    site = {"latitude_deg": latitude_deg, "longitude_deg": longitude_deg, "elevation_m": elevation_m}
    entries = [file if isinstance(file, dict) else {"file": file} for file in files]
    weather = {
        "files": [entry | {"file": os.fspath(entry.get("file", ""))} for entry in entries] or None,
        "dwd_reference_year": dwd_reference_year,
        "fallback": {"wind_speed_m_s": wind_speed_m_s},
    }
    try:
        inputs = WeatherInputs.model_validate({"site": site | {"axis_azimuth_deg": 0.0}, "weather": weather})
    except ValidationError as error:
        problem = error.errors()[0]
        raise InputError(f"{dotted(problem['loc'][1:])}: {problem['msg'].removeprefix('Value error, ')}") from None
    for _, block in blocks(inputs):
        for fault in block.faults():
            raise InputError(f"read_weather: {fault.text}")
    notes = Notes()
    table = weather_table(inputs, Path(), notes)
    for note in notes:
        if note.kind == "warning":
            warnings.warn(str(note.message), stacklevel=2)
    table.attrs["notes"] = [str(note.message) for note in notes]
    return table
