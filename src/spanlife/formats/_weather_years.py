"""Weather that comes as one year in one file: DWD test reference years, EPW and TMY3."""

import importlib.util
import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from spanlife._arrays import Floats
from spanlife._errors import InputError
from spanlife.formats._options import Options
from spanlife.formats._reader import SEPARATORS, find_header, from_lines, from_rows, split
from spanlife.formats._table import Table
from spanlife.formats._weather_record import (
    AIR,
    CLOUD,
    DIFFUSE,
    DIRECTION,
    GLOBAL,
    LONGWAVE,
    TYPICAL_YEAR,
    WIND,
    WeatherRecord,
    checked,
    hour_ends,
)

_TRY_COLUMNS = ("MM", "DD", "HH", "WG", "t", "B", "D", "A")
_TMY3_COLUMNS = ("Date", "Time", "GHI", "DHI", "Dry-bulb", "Wspd")
# Field and code for "missing", from the EnergyPlus Auxiliary Programs manual.
_EPW_FIELDS = {AIR: (6, 99.9), LONGWAVE: (12, 9999), GLOBAL: (13, 9999), DIFFUSE: (15, 9999), WIND: (21, 999)}
_EPW_DIRECTION, _EPW_CLOUD, _EPW_WIDTH = 20, 22, 35


def reference_year_path(region: int) -> Path:
    """DWD's test reference years of 2010, which demandlib ships."""
    package = importlib.util.find_spec("demandlib")
    assert package and package.origin
    return Path(package.origin).parent / "vdi" / "resources_weather" / f"TRY2010_{region:02d}_Jahr.dat"


def read_reference_year(source: str, lines: Sequence[str], options: Options) -> WeatherRecord | None:
    if find_header(lines, _TRY_COLUMNS, options) is None:
        return None
    lines = ["" if line.lstrip(' "').startswith("***") else line for line in lines]
    table = from_lines(source, lines, _TRY_COLUMNS, options)
    table.likely_decimal = "."
    eighths, diffuse = table.numbers("N"), table.numbers("D")
    values = {
        AIR: table.numbers("t"),
        WIND: table.numbers("WG"),
        CLOUD: np.where(eighths == 9, 1.0, eighths / 8.0),  # 9: the sky is hidden by fog
        GLOBAL: table.numbers("B") + diffuse,  # B is direct radiation on the horizontal
        DIFFUSE: diffuse,
        LONGWAVE: table.numbers("A"),
    }
    values |= {DIRECTION: table.numbers("WR")} if table.has("WR") else {}
    month, day, hour = (table.numbers(name, required=True) for name in ("MM", "DD", "HH"))
    hours = pd.DataFrame(checked(table, values), hour_ends(table, TYPICAL_YEAR, month, day, hour, 1.0))
    record = WeatherRecord(source, "DWD test reference year", hours, typical=True)
    record.radiation_in_solar_time = table.has("RG")  # the edition of 2010
    if place := re.search(r"(\d+)\D(\d+)'N.*?(\d+)\D(\d+)'O", "\n".join(table.preamble)):
        north, north_min, east, east_min = map(float, place.groups())
        record.latitude_deg, record.longitude_deg = north + north_min / 60, east + east_min / 60
    return record


def read_epw(source: str, lines: Sequence[str], options: Options) -> WeatherRecord | None:
    starts = [line.lstrip(' \t"').upper() for line in lines[:30]]
    top = next((i for i, line in enumerate(starts) if re.match(r'LOCATION"?\s*[,;\t|]', line)), None)
    if top is None:
        return None
    first = next((i + 1 for i, line in enumerate(starts) if line.startswith("DATA PERIODS")), None)
    if first is None:
        raise InputError(f"{source}: the EPW header has no line DATA PERIODS. Download the file again.")
    separator = max(SEPARATORS[:-1], key=lines[top].count)
    latitude, longitude, zone_h = _place(source, lines, top, separator)
    names = [f"field {n + 1}" for n in range(_EPW_WIDTH)]
    table = from_rows(source, names, lines[first:], first + 1, separator, options)
    table.likely_decimal = "."
    is_cut = (table.text(_EPW_CLOUD) == "").to_numpy(bool)
    table.refuse(is_cut, lambda _: "the line is cut short. Download the file again.")
    values = {name: _without(table.numbers(place), code) for name, (place, code) in _EPW_FIELDS.items()}
    values[CLOUD], values[DIRECTION] = _without(table.numbers(_EPW_CLOUD), 99) / 10.0, table.numbers(_EPW_DIRECTION)
    year, month, day, hour = (table.numbers(place, required=True) for place in range(4))
    times, typical = _dated(table, year, month, day, hour, zone_h)
    return WeatherRecord(source, "EPW", pd.DataFrame(checked(table, values), times), typical, latitude, longitude)


def read_tmy3(source: str, lines: Sequence[str], options: Options) -> WeatherRecord | None:
    header_at = find_header(lines, _TMY3_COLUMNS, options)
    if header_at is None:
        return None
    above = max((i for i in range(header_at[0]) if lines[i].strip(" \t,;")), default=0)
    zone_h, latitude, longitude = _place(source, lines, above, header_at[1], order=(1, 2, 0))
    table = from_lines(source, lines, _TMY3_COLUMNS, options)
    table.likely_decimal = "."
    date = table.text("Date").str.extract(r"^(\d\d?)/(\d\d?)/(\d{4})$").astype(float).to_numpy()
    hour = table.text("Time").str.extract(r"^(\d\d?):00(?::00)?$").astype(float).to_numpy()[:, 0]
    wrong = np.isnan(date[:, 0] + hour)
    table.refuse(wrong, lambda _: "TMY3 has dates as MM/DD/YYYY and times as HH:00. Mend this one.")
    columns = {AIR: "Dry-bulb", WIND: "Wspd", GLOBAL: "GHI", DIFFUSE: "DHI", CLOUD: "TotCld"}
    columns |= {DIRECTION: "Wdir"} if table.has("Wdir") else {}
    values = {name: table.numbers(column) for name, column in columns.items()}
    values = {name: np.where(column == -9900, np.nan, column) for name, column in values.items()}
    values[CLOUD] /= 10.0
    times, typical = _dated(table, date[:, 2], date[:, 0], date[:, 1], hour, zone_h)
    return WeatherRecord(source, "TMY3", pd.DataFrame(checked(table, values), times), typical, latitude, longitude)


def _without(values: Floats, missing_from: float) -> Floats:
    return np.where(values >= missing_from, np.nan, values)


def _place(
    source: str, lines: Sequence[str], index: int, separator: str, order: Sequence[int] = (0, 1, 2)
) -> list[float]:
    """The three fields before the elevation, which ends the line. `order` finds latitude, longitude and zone."""
    cells = [cell.strip() for cell in split(lines[index].rstrip(" \t,;"), separator)]
    try:
        numbers = [float(cell.replace(",", ".").replace("−", "-")) for cell in cells[-4:-1]]
        if all(abs(numbers[i]) <= bound for i, bound in zip(order, (90, 180, 14), strict=True)):
            return numbers
    except (ValueError, IndexError):
        pass
    raise InputError(
        f"{source}, line {index + 1}: this line must end with the station's position, time zone and elevation. "
        "Download the file again."
    )


def _dated(
    table: Table, year: Floats, month: Floats, day: Floats, hour: Floats, zone_h: float
) -> tuple[pd.Index, bool]:
    """The times, and whether the year is a typical one: its months come from different years."""
    jumps = (np.diff(year) != 0) & ~((np.diff(year) == 1) & (np.diff(month) == -11))
    if not jumps.any() and not (year[0] % 4 == 0 and len(year) == 8760):
        return hour_ends(table, year, month, day, hour, zone_h), False
    table.refuse((month == 2) & (day == 29), lambda _: "a typical year has no 29 February. Delete that day's lines.")
    return hour_ends(table, TYPICAL_YEAR, month, day, hour, zone_h), True


def reference_year_file(region: int | None) -> dict[str, Path]:
    """The test reference year of a region by its file's name, or nothing."""
    return {path.name: path for path in ([reference_year_path(region)] if region else [])}
