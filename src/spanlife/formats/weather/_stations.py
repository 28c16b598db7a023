"""Weather from DWD's stations: its hourly, 10-minute and daily products, and their clocks."""

import re
import zipfile
import zlib
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from spanlife._base import _limits
from spanlife._base._arrays import Floats
from spanlife._base._message import Message
from spanlife.formats.tables._table import Column, Table
from spanlife.formats.tables._text import decode, require_file
from spanlife.formats.tables._time_columns import TimeColumns
from spanlife.formats.weather._format import Field, Format
from spanlife.formats.weather._messages import Say
from spanlife.formats.weather._record import (
    AIR,
    CLOUD,
    COLDEST,
    DIFFUSE,
    DIRECTION,
    GLOBAL,
    LONGWAVE,
    WARMEST,
    WIND,
    WeatherRecord,
)

_EIGHTHS = Field(CLOUD, "1/8", codes={-1: 1.0, 9: 1.0})  # the sky is hidden by fog
_AIR, _WIND, _DIRECTION = Field(AIR, "°C"), Field(WIND, "m/s"), Field(DIRECTION)
_GLOBAL, _DIFFUSE, _LONGWAVE = (Field(name, "J/cm2") for name in (GLOBAL, DIFFUSE, LONGWAVE))
_PRODUCTS = {
    ("daily", 86_400.0): {"TNK": Field(COLDEST, "°C"), "TXK": Field(WARMEST, "°C"), "FM": _WIND, "NM": _EIGHTHS}
    | {"FG_STRAHL": _GLOBAL, "FD_STRAHL": _DIFFUSE},
    ("10-minute", 600.0): {"TT_10": _AIR, "FF_10": _WIND, "DD_10": _DIRECTION}
    | {"GS_10": _GLOBAL, "DS_10": _DIFFUSE, "LS_10": _LONGWAVE},
    ("hourly", 3600.0): {"TT_TU": _AIR, "F": Field(WIND, "m/s", "end"), "FF": _WIND, "V_N": _EIGHTHS}
    | {"D": _DIRECTION, "DD": _DIRECTION, "FG_LBERG": _GLOBAL, "FD_LBERG": _DIFFUSE, "ATMO_LBERG": _LONGWAVE},
}
Periods = list[tuple[int, int]]  # first and last days, as YYYYMMDD


class _Metadata(NamedTuple):
    periods: list[tuple[int, int, str, str]] = []  # with the column's name and the remarks
    latitude_deg: float | None = None
    longitude_deg: float | None = None


def dwd_format(path: Path) -> Format:
    """Describe DWD's products. `path` may be an archive, whose metadata say where and when the station read."""
    times = TimeColumns(time=Column("time", None, ("MESS_DATUM",)))
    form = Format("DWD", [("STATIONS_ID", "MESS_DATUM")], {}, times, "UTC", is_fixed=True, missing=[-999])
    return form.but(places=["STATIONS_ID"], describe=partial(_describe, path))


def _describe(path: Path, form: Format, table: Table) -> Format:
    """Choose the product, and set its clock as wetterdienst's docs/data/time_reference.md has measured it."""
    product = next((name for name, fields in _PRODUCTS.items() if any(map(table.has, fields))), None)
    if product is None:
        known = ", ".join(code for fields in _PRODUCTS.values() for code in fields)
        raise table.fault(None, f"this DWD product has none of the columns {known}. Leave it out.")
    (name, step_s), metadata = product, _metadata(path)
    form = form.but(kind=f"DWD {name} product", fields=_PRODUCTS[product], step_s=step_s)
    form = form.but(latitude_deg=metadata.latitude_deg, longitude_deg=metadata.longitude_deg)
    periods = [period for period in metadata.periods if period[2] in form.fields and table.has(period[2])]
    in_cet: Periods = []
    if name == "10-minute" and not table.options.time_zone:
        in_cet = _labelled(periods, r"^(?!.*\bUTC\b).*\bMEZ\b") if periods else [(0, 19991231)]
    elif name == "hourly" and not table.options.time_zone:
        # Only the East German service's series keep to their label. Under a plain MEZ, 98 % of months are in UTC.
        in_cet = _labelled(periods, r"\bMEZ ?\(MD\)")
        form = form.but(doubts=_doubts(table, periods) if table.has("TT_TU") else [])
    return form.but(delay_s=partial(_delay_s, in_cet, name == "hourly"))


def _labelled(periods: list[tuple[int, int, str, str]], label: str) -> Periods:
    return [(first, last) for first, last, _, remarks in periods if re.search(label, remarks)]


def _doubts(table: Table, periods: list[tuple[int, int, str, str]]) -> list[Message]:
    first_day = table.text("MESS_DATUM").min()[:8]
    if not periods and first_day < "1992":
        return [Say.east_german_clock()]
    unsure = _labelled(periods, r"\bMEZ\b(?! ?\(MD\))")
    last = max((last for _, last in unsure if str(last) >= first_day), default=0)
    return [Say.labelled_mez(year=last // 10_000)] if last else []


def _delay_s(in_cet: Periods, is_hourly: bool, times: pd.DatetimeIndex, quantity: str) -> Floats:
    day = (times.year * 10_000 + times.month * 100 + times.day).to_numpy()
    delay_s = np.zeros(len(day))
    for first, last in in_cet:
        delay_s[(first <= day) & (day <= last)] = -3600.0
    if is_hourly and quantity == AIR:  # the observation for the hour is taken before it
        delay_s -= np.select([day >= 20010401, day >= 19910101], [600.0, 1800.0])
    return delay_s


def read_dwd_description(path: Path) -> WeatherRecord | None:
    """Read an archive of a DWD station's metadata alone, which hold its place and no readings."""
    require_file(path)
    with suppress(zipfile.BadZipFile, zlib.error), zipfile.ZipFile(path) as archive:
        if archive.namelist() and all(name.startswith("Metadaten_") for name in archive.namelist()):
            _, latitude, longitude = _metadata(path)
            return WeatherRecord(str(path), "DWD station metadata", latitude_deg=latitude, longitude_deg=longitude)
    return None


def _metadata(path: Path) -> _Metadata:
    if not zipfile.is_zipfile(path):
        return _Metadata()
    with zipfile.ZipFile(path) as archive:
        small = [info.filename for info in archive.infolist() if 0 < info.file_size < _limits.CASE_BYTES]
        texts = {
            kind: [decode(archive.read(n), path) for n in small if re.search(rf"Metadaten_{kind}.*\.txt$", n)]
            for kind in ("Parameter", "Geographie")
        }
    rows = re.findall(r"(?m)^\s*\d+;(\d{8});(\d{8});[^;]*;(\w+);(.*)$", "\n".join(texts["Parameter"]))
    places = re.findall(r"(?m)^\s*\d+;[^;]*;\s*(-?\d+\.\d+);\s*(-?\d+\.\d+);", "\n".join(texts["Geographie"]))
    latitude, longitude = map(float, places[-1]) if places else (None, None)
    return _Metadata([(int(row[0]), int(row[1]), row[2], row[3]) for row in rows], latitude, longitude)
