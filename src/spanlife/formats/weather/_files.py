"""Weather files, recognised by their content and merged into one record."""

import re
import zipfile
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import combinations, pairwise
from pathlib import Path

import numpy as np
import pandas as pd

from spanlife._base import _limits
from spanlife._base._arrays import Floats
from spanlife._base._errors import InputError
from spanlife._base._message import Message
from spanlife.formats._options import Options
from spanlife.formats.tables._containers import open_data
from spanlife.formats.tables._reader import HEADER_WITHIN_LINES, find_header, from_lines, split
from spanlife.formats.tables._table import Table, matches
from spanlife.formats.tables._text import decode
from spanlife.formats.tables._time_columns import TimeColumns, is_stamp
from spanlife.formats.weather._binary import NETCDF_MARKS, Place, netcdf_table, pvgis_table
from spanlife.formats.weather._columns import QUANTITIES
from spanlife.formats.weather._format import Format
from spanlife.formats.weather._hours_and_days import read_record
from spanlife.formats.weather._masts import TOA5
from spanlife.formats.weather._messages import Say
from spanlife.formats.weather._record import AIR, COLDEST, DIRECTION, GLOBAL, TYPICAL_YEAR, WARMEST, WeatherRecord
from spanlife.formats.weather._services import ERA5, KNMI, NASA_POWER, NSRDB, OPEN_METEO, PVGIS
from spanlife.formats.weather._stations import dwd_format, read_dwd_description
from spanlife.formats.weather._years import EPW, REFERENCE_YEAR, TMY3

# The first format that fits is used. DWD's stations come before them all, and the plain table after.
FORMATS = [EPW, TMY3, REFERENCE_YEAR, TOA5, KNMI, NASA_POWER, NSRDB, PVGIS, OPEN_METEO, ERA5]
_FOOTER_LINES = 30
_TIMES = TimeColumns()
_DATING = (_TIMES.time, _TIMES.date, _TIMES.day_of_year, _TIMES.day)
_PLAIN = Format("table", [(time, column) for time in _DATING for column in QUANTITIES], {})


def read_weather(path: Path, options: Options, site: Place | None = None) -> WeatherRecord:
    """Read a weather file of any format. Of a grid, the point nearest to `site` is taken."""
    if description := read_dwd_description(path):
        return description
    members = [] if options.member else _era5_members(path)
    if len(members) < 2:
        return _read_one(path, options, site)
    parts = [_read_one(path, replace(options, member=member), site) for member in members]
    hours, days = merge(parts)
    assumptions = [assumption for part in parts for assumption in part.assumptions]
    wind_kind = next((part.wind_kind for part in parts if part.wind_kind), None)
    return replace(parts[0], source=str(path), hours=hours, days=days, assumptions=assumptions, wind_kind=wind_kind)


def _era5_members(path: Path) -> list[str]:
    """List the files of an archive from Copernicus, which packs sums and instants apart."""
    with suppress(zipfile.BadZipFile), zipfile.ZipFile(path) as archive:
        if all(re.fullmatch(r".*\.nc|reanalysis-era5.*\.csv", name) for name in archive.namelist()):
            return archive.namelist()
    return []


def _read_one(path: Path, options: Options, site: Place | None) -> WeatherRecord:
    with path.open("rb") as file:
        if file.read(4) in NETCDF_MARKS:  # only one point of it is read, so its size does not matter
            return read_record(netcdf_table(str(path), str(path), options, site), ERA5)
    with open_data(path, options) as (source, inner):
        content = inner.read()
    if content[:4] in NETCDF_MARKS:
        return read_record(netcdf_table(source, content, options, site), ERA5)
    if content[:4] == b"GRIB":
        raise InputError(f"{source}: GRIB is not read. Download the weather as NetCDF or CSV.")
    text = decode(content, source)
    if re.match(r'\s*\[?\s*\{\s*"', text):
        return read_record(pvgis_table(source, text, options), PVGIS)
    lines = text.split("\n")
    del content, text
    for form in (dwd_format(path), *FORMATS, _PLAIN):
        table, remarks = (form.cut(source, lines, options), []) if form.cut else _cut(source, lines, options, form)
        if table is not None:
            del lines
            if form is not _PLAIN:
                table.likely_decimal = "."
            record = _read_as_its_format_says(table, form) if form.is_fixed else read_record(table, form)
            record.assumptions += remarks
            return record
    kinds = ", ".join(form.kind for form in (dwd_format(path), *FORMATS))
    raise InputError(
        f"{source}: this is none of {kinds}, and no table with columns such as time, {AIR} and {GLOBAL}. "
        f"Rename its columns, or: {options.remedy('columns', f'{{time: ITS NAME, {AIR}: ITS NAME}}')}"
    )


def _read_as_its_format_says(table: Table, form: Format) -> WeatherRecord:
    """Read a file whose format leaves nothing open. Options with which it cannot be read are set aside."""
    options = table.options
    overruling = ("columns", "units", "time_zone") if form.has_own_clock else ("columns", "units")
    given = [name for name in overruling if getattr(options, name)]
    errors = []
    for size in range(len(given) + 1):
        for left_out in combinations(given, size):
            defaults = {name: getattr(Options(), name) for name in left_out}
            tried = replace(options, applied=set(), **defaults)
            try:
                record = read_record(table.copy_with(tried), form)
            except InputError as error:
                errors.append(error)
                continue
            options.applied.update(tried.applied)
            options.set_aside.update(dict.fromkeys(left_out, Say.read_as_prescribed(kind=record.kind)))
            return record
    raise errors[0]


def _begins_as_plain_table(lines: list[str]) -> bool:
    """Tell whether the first line has spanlife's own names. Then a spare column may bear the name of a service's."""
    return any(find_header(lines[:1], names, Options()) for names in ((AIR, GLOBAL), (COLDEST, WARMEST)))


def _cut(source: str, lines: list[str], options: Options, form: Format) -> tuple[Table | None, list[Message]]:
    """Cut out the table if the lines are of this format, and say which lines below it are not part of it."""
    if not re.search(form.mark, "\n".join(lines[:HEADER_WITHIN_LINES])):
        return None, []
    # What the case says of columns does not change which service wrote the file.
    named = options if form is _PLAIN else Options()
    for header in form.headers:
        if header_at := find_header(lines, header, named):
            break
    else:
        return None, []
    if form is not _PLAIN and not form.is_fixed and _begins_as_plain_table(lines):
        return None, []
    lines, remarks = (lines, []) if form is _PLAIN else _longest_block(lines, *header_at)
    index, separator = find_header(lines, header, named) or header_at
    names = split(lines[index], separator)
    place = next((places[0] for column in form.times if (places := matches(names, column, options))), 0)

    def is_row(line: str) -> bool:
        cells = split(line, separator)
        is_total = bool(re.fullmatch(r"(?i)total|sum|summe|mean|mittel|min|max", "".join(cells[:1]).strip(" :")))
        return not is_total and len(cells) > max(place, 1) and is_stamp(cells[place].strip())

    end = next((n + 1 for n in range(len(lines) - 1, index, -1) if is_row(lines[n])), len(lines))
    if len(lines) - end > _FOOTER_LINES:  # such lines are rows with a fault, which reading them will name
        end = len(lines)
    table = from_lines(source, lines[:end], header, named)
    table.options = options
    if footer := [number for number, line in enumerate(lines[end:], end + 1) if line.strip(" \t,;")]:
        remarks.append(Say.footer(line=footer[0]))
    return table, remarks


def _longest_block(lines: list[str], index: int, separator: str) -> tuple[list[str], list[Message]]:
    """Blank all but the longest of several tables, as when Open-Meteo appends its days to its hours."""
    first = lines[index].partition(separator)[0] + separator
    after_blank = (n + 1 for n in range(index + 1, len(lines) - 1) if not lines[n].strip(" \t,;"))
    tops = [index, *(n for n in after_blank if lines[n].startswith(first) and lines[n] != lines[index])]
    if len(tops) == 1 or len(first) < 3:
        return lines, []
    top, end = max(pairwise([*tops, len(lines)]), key=lambda block: block[1] - block[0])
    if top >= HEADER_WITHIN_LINES:
        return lines, []
    remark = Say.several_tables(count=len(tops), line=top + 1)
    return [*lines[:index], *[""] * (top - index), *lines[top:end]], [remark]


def merge(records: Sequence[WeatherRecord]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The hours and the days. Typical years follow one another, in the years from 2001 that are not leap years."""
    typical = [record for record in records if record.typical]
    if typical and len(typical) < len(records):
        raise InputError(f"{typical[0].source}: a typical year cannot be merged with dated records. List one kind.")
    years = (year for year in range(TYPICAL_YEAR, 3000) if year % 4)
    frames = [record.hours for record in records]
    if typical:
        later = (pd.Timestamp(year, 1, 1) - pd.Timestamp(TYPICAL_YEAR, 1, 1) for year in years)
        frames = [frame.set_axis(frame.index + by) for frame, by in zip(frames, later, strict=False)]
    sources = [record.source for record in records]
    hours, days = _joined(frames, sources), _joined([record.days for record in records], sources)
    return hours if typical else every_hour(hours, records[-1].source), days


def every_hour(hours: pd.DataFrame, source: str) -> pd.DataFrame:
    if not len(hours):
        return hours
    if hours.index[-1].year - hours.index[0].year > _limits.WEATHER_YEARS:
        raise InputError(f"{source}: the weather spans more than {_limits.WEATHER_YEARS} years. Check the dates.")
    return hours.reindex(pd.date_range(hours.index[0], hours.index[-1], freq="h", unit="us"))


def _joined(frames: Sequence[pd.DataFrame], sources: Sequence[str]) -> pd.DataFrame:
    """Join files of one station, which may overlap and differ by later corrections. The first listed is used."""
    indices = [frame.index for frame in frames if not frame.empty]
    if not indices:
        return frames[0]
    index = indices[0].append(indices[1:]).unique().sort_values()
    columns: dict[str, Floats] = defaultdict(lambda: np.full(len(index), np.nan))
    for frame, source in zip(frames, sources, strict=True):
        for name in () if frame.empty else frame:
            rows = index.get_indexer(frame.index)
            earlier = pd.Series(columns[name][rows], frame.index)
            difference = (earlier - frame[name]).abs().dropna()
            if name != DIRECTION and len(difference) > 24 and np.mean(difference > 0.25 * earlier.std()) > 0.2:
                raise InputError(
                    f"{source}: from {difference.index[0]:%Y-%m-%d} its {name} contradicts a file listed before it. "
                    "List one station for each quantity and time."
                )
            columns[name][rows] = earlier.fillna(frame[name])
    return pd.DataFrame(columns, index)
