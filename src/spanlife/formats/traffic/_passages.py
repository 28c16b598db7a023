"""When, in which lane and how fast each weighed vehicle passed. Lanes count from 1, and a missing speed is NaN."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from spanlife._base._errors import InputError
from spanlife.formats.tables._table import Column, Table
from spanlife.formats.tables._time_columns import TimeColumns, read_stamps

_LANE = Column("lane", None, ("spur", "fahrstreifen"))
_SPEED = Column("speed_km_h", "km/h", ("speed", "geschwindigkeit"))
_FASTEST_KM_H = 250.0


class PassageLayout(NamedTuple):
    """The places of these fields in a fixed-width record."""

    day: int  # then come the month, the year, the hour, the minute and the second
    year_digits: int
    second_digits: int  # two for the whole seconds, and then the decimals
    speed: slice
    speed_m_s: float  # of one unit
    direction: int
    lane: int


MON = PassageLayout(9, 4, 5, slice(36, 39), 1 / 3.6, direction=45, lane=44)
CASTOR = PassageLayout(4, 2, 4, slice(18, 21), 0.1, direction=29, lane=30)
BEDIT = PassageLayout(4, 2, 4, slice(18, 21), 0.1, direction=30, lane=31)
DITIS = PassageLayout(4, 4, 4, slice(20, 23), 0.1, direction=32, lane=33)


def from_fixed(source: str, lines: Mapping[int, str], layout: PassageLayout) -> pd.DataFrame:
    """Read the lines, which are given by their numbers. The lanes are numbered by direction, and then by lane."""
    text = pd.Series(lines)

    def field(start: int, width: int) -> pd.Series:
        return pd.to_numeric(text.str[start : start + width].str.replace(" ", "0"), errors="coerce")

    year = field(layout.day + 4, layout.year_digits)
    if layout.year_digits == 2:
        year += np.where(year < 50, 2000, 1900)
    hour_at = layout.day + 4 + layout.year_digits
    hour, minute = field(hour_at, 2), field(hour_at + 2, 2)
    second = field(hour_at + 4, layout.second_digits) / 10 ** (layout.second_digits - 2)
    parts = pd.DataFrame({"year": year, "month": field(layout.day + 2, 2), "day": field(layout.day, 2)})
    time = pd.to_datetime(parts.fillna(0), errors="coerce") + pd.to_timedelta(3600 * hour + 60 * minute + second, "s")
    speed_m_s = layout.speed_m_s * field(layout.speed.start, 3)
    carriageway = 10 * field(layout.direction, 1) + field(layout.lane, 1)
    is_wrong = time.isna() | (hour > 23) | (minute > 59) | (second > 60) | carriageway.isna()
    if is_wrong.any():
        raise InputError(f"{source}, line {is_wrong.idxmax()}: its date, time or lane cannot be right. Correct it.")
    speed_m_s = speed_m_s.where(speed_m_s.between(0.1, _FASTEST_KM_H / 3.6))
    return pd.DataFrame({"time": time, "lane": carriageway.rank(method="dense").astype(int), "speed_m_s": speed_m_s})


def has_times(table: Table) -> bool:
    columns = TimeColumns()
    return any(table.has(column) for column in (columns.time, columns.date, columns.year))


def from_table(table: Table) -> pd.DataFrame:
    """Read a table's columns. A time with no zone stays as the clock showed it. Without a column, the lane is 0."""
    stamps = read_stamps(table, TimeColumns())
    time = stamps.utc(table) if stamps.has_offsets or table.options.time_zone else stamps.clock
    lane = table.within(_LANE, 1, 20) if table.has(_LANE) else np.zeros(len(table))
    table.refuse(lane % 1 != 0, lambda i: f"there is no lane {lane[i]:g}. Number the lanes from 1.")
    speed_km_h = table.within(_SPEED, 1, _FASTEST_KM_H, required=False) if table.has(_SPEED) else np.nan
    return pd.DataFrame({"time": time, "lane": lane.astype(int), "speed_m_s": speed_km_h / 3.6})
