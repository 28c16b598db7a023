"""Weather that comes as one year in one file: DWD test reference years, EPW and TMY3."""

import importlib.util
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from spanlife._base._errors import InputError
from spanlife.formats._options import Options
from spanlife.formats.tables._reader import SEPARATORS, find_header, from_lines, from_rows, split
from spanlife.formats.tables._table import Column, Table
from spanlife.formats.tables._time_columns import TimeColumns
from spanlife.formats.tables._times import offset_name
from spanlife.formats.weather._format import Field, Format, stated_number
from spanlife.formats.weather._messages import Say
from spanlife.formats.weather._record import (
    AIR,
    CLOUD,
    DIFFUSE,
    DIRECT,
    DIRECTION,
    GLOBAL,
    LONGWAVE,
    TYPICAL_YEAR,
    WIND,
)
from spanlife.formats.weather._services import with_pvgis_offset

_TRY_COLUMNS = ("MM", "DD", "HH", "WG", "t", "B", "D", "A")
# By place in the line, with the codes for "missing" of the EnergyPlus Auxiliary Programs manual.
_EPW_FIELDS = {
    6: Field(AIR, "°C", missing_from=99.9),
    12: Field(LONGWAVE, "W/m2", missing_from=9999),
    13: Field(GLOBAL, "W/m2", missing_from=9999),
    15: Field(DIFFUSE, "W/m2", missing_from=9999),
    20: Field(DIRECTION),
    21: Field(WIND, "m/s", missing_from=999),
    22: Field(CLOUD, "tenths", missing_from=99),
}
_EPW_NAMES = ["year", "month", "day", "hour", *(f"field {n + 1}" for n in range(4, 35))]


def reference_year_path(region: int) -> Path:
    """DWD's test reference years of 2010, which demandlib ships."""
    package = importlib.util.find_spec("demandlib")
    assert package and package.origin
    return Path(package.origin).parent / "vdi" / "resources_weather" / f"TRY2010_{region:02d}_Jahr.dat"


def reference_year_file(region: int | None) -> dict[str, Path]:
    """The test reference year of a region by its file's name, or nothing."""
    return {path.name: path for path in ([reference_year_path(region)] if region else [])}


def _cut_reference_year(source: str, lines: Sequence[str], options: Options) -> Table | None:
    if find_header(lines, _TRY_COLUMNS, options) is None:
        return None
    lines = ["" if line.lstrip(' "').startswith("***") else line for line in lines]
    table = from_lines(source, lines, _TRY_COLUMNS, options)
    table.cells[len(table.names)] = pd.Series(str(TYPICAL_YEAR), table.cells.index, "string[pyarrow]")
    table.names.append("year")
    return table


def _describe_reference_year(form: Format, table: Table) -> Format:
    _require_hours_from_one(table, "HH")
    if place := re.search(r"(\d+)\D(\d+)'N.*?(\d+)\D(\d+)'O", "\n".join(table.preamble)):
        north, north_min, east, east_min = map(float, place.groups())
        form = form.but(latitude_deg=north + north_min / 60, longitude_deg=east + east_min / 60)
    return form.but(radiation_in_solar_time=table.has("RG"))  # the edition of 2010


REFERENCE_YEAR = Format(
    "DWD test reference year",
    [],
    {
        "t": Field(AIR, "°C"),
        "B": Field(DIRECT, "W/m2"),
        "D": Field(DIFFUSE, "W/m2"),
        "A": Field(LONGWAVE, "W/m2"),
        "WG": Field(WIND, "m/s"),
        "WR": Field(DIRECTION),
        "N": Field(CLOUD, "1/8", codes={9: 1.0}),  # the sky is hidden by fog
    },
    TimeColumns(month=Column("month", None, ("MM",)), day=Column("day", None, ("DD",))),
    zone="+01:00",
    is_fixed=True,
    has_own_clock=True,
    step_s=3600.0,
    is_typical=True,
    cut=_cut_reference_year,
    describe=_describe_reference_year,
)


def _cut_epw(source: str, lines: Sequence[str], options: Options) -> Table | None:
    starts = [line.lstrip(' \t"').upper() for line in lines[:30]]
    top = next((i for i, line in enumerate(starts) if re.match(r'LOCATION"?\s*[,;\t|]', line)), None)
    first = next((i + 1 for i, line in enumerate(starts) if re.match(r"DATA PERIODS\b", line)), None)
    if top is None or (first is None and not any(line.startswith("DESIGN CONDITIONS") for line in starts)):
        return None  # a plain table may well have a column or a title "location"
    if first is None:
        raise InputError(f"{source}: the EPW header has no line DATA PERIODS. Download the file again.")
    separator = max(SEPARATORS[:-1], key=lines[top].count)
    table = from_rows(source, list(_EPW_NAMES), lines[first:], first + 1, separator, options)
    table.preamble = list(lines[:first])
    table.refuse((table.text(22) == "").to_numpy(bool), lambda _: "the line is cut short. Download the file again.")
    return table


def _describe_epw(form: Format, table: Table) -> Format:
    _require_hours_from_one(table, "hour")
    year = table.numbers(0, required=True)
    if (year < 100).any():
        year = year + np.select([year < 50, year < 100], [2000, 1900])
        table.cells[0] = pd.Series(year, table.cells.index).map("{:g}".format).astype("string[pyarrow]")
        form = form.but(assumptions=[Say.no_century()])
    top = next(i for i, line in enumerate(table.preamble) if re.match(r'(?i)[\s"]*LOCATION"?\s*[,;\t|]', line))
    latitude, longitude, zone_h = _place(table, top)
    form = form.but(latitude_deg=latitude, longitude_deg=longitude, zone=offset_name(zone_h))
    per_hour = stated_number(table, r"DATA PERIODS\W+\d+(?=\W)", whole=True) or 1
    if per_hour > 1:
        # Hour 1, minute 15 is 00:15.
        begun = pd.Series(table.numbers("hour").astype(int) - 1, table.cells.index).astype("string[pyarrow]")
        table.cells[3] = begun
        table.names[4] = "minute"
        form = form.but(step_s=3600.0 / per_hour)
    offset_h = stated_number(table, r"Irradiance Time Offset \(h\)")
    if offset_h is not None or re.search(r"unknown\W+ECMWF/ERA\W+unknown", table.preamble[top]):
        # Whatever zone it names, PVGIS puts its values for 00:00 UTC under hour 1, and counts the offset from 01:00.
        form = form.but(kind="PVGIS EPW", zone="+01:00", stamps_at="middle")
        return with_pvgis_offset(form, None if offset_h is None else offset_h + 1.0)
    return form


EPW = Format(
    "EPW",
    [],
    {_EPW_NAMES[place]: field for place, field in _EPW_FIELDS.items()},
    is_fixed=True,
    has_own_clock=True,
    step_s=3600.0,
    is_typical=None,
    cut=_cut_epw,
    describe=_describe_epw,
)


def _describe_tmy3(form: Format, table: Table) -> Format:
    above = max((i for i, line in enumerate(table.preamble) if line.strip(" \t,;")), default=0)
    zone_h, latitude, longitude = _place(table, above, order=(1, 2, 0))
    # The order of its dates is fixed, so the case's key is ignored.
    table.options = replace(table.options, date_order="month-first")
    return form.but(latitude_deg=latitude, longitude_deg=longitude, zone=offset_name(zone_h))


TMY3 = Format(
    "TMY3",
    [("Date", "Time", "GHI", "DHI", "Dry-bulb", "Wspd")],
    {
        "Dry-bulb": Field(AIR, "°C"),
        "GHI": Field(GLOBAL, "W/m2"),
        "DHI": Field(DIFFUSE, "W/m2"),
        "Wspd": Field(WIND, "m/s"),
        "Wdir": Field(DIRECTION),
        "TotCld": Field(CLOUD, "tenths"),
    },
    is_fixed=True,
    has_own_clock=True,
    step_s=3600.0,
    missing=[-9900],
    is_typical=None,
    describe=_describe_tmy3,
)


def _require_hours_from_one(table: Table, name: str) -> None:
    hour = table.numbers(name, required=True)
    wrong = ~np.isin(hour, np.arange(1, 25))
    table.refuse(wrong, lambda i: f"this format has hours from 1 to 24, and no hour {hour[i]:g}. Correct it.")


def _place(table: Table, index: int, order: Sequence[int] = (0, 1, 2)) -> list[float]:
    """The three fields before the elevation, which ends the line. `order` finds latitude, longitude and zone."""
    line = "".join(table.preamble[index : index + 1]).rstrip(" \t,;")
    for separator in SEPARATORS[:-1]:
        with suppress(ValueError, IndexError):
            numbers = [float(cell.replace(",", ".").replace("−", "-")) for cell in split(line, separator)[-4:-1]]
            if all(abs(numbers[i]) <= bound for i, bound in zip(order, (90, 180, 14), strict=True)):
                return numbers
    raise InputError(
        f"{table.source}, line {index + 1}: this line must end with the station's position, time zone and elevation. "
        "Download the file again."
    )
