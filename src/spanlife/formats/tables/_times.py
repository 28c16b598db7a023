"""Dates and times as people and loggers write them. Neither the order of a date nor its zone is guessed."""

import datetime
import re
import zoneinfo
from contextlib import suppress

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from spanlife._base._arrays import Floats
from spanlife.formats.tables._messages import Say
from spanlife.formats.tables._table import Column, Table, matches

_GERMAN_TIME = ("zeitstempel", "datum_uhrzeit", "datum/uhrzeit", "zeit", "uhrzeit")
_UTC_TIME = ("time_utc", "timestamp_utc", "datetime_utc")
TIME = Column("time", None, ("timestamp", "datetime", "date_time", *_GERMAN_TIME, *_UTC_TIME))
DATE = Column("date", None, ("datum", "day"))

_MONTH_NAMES = (
    "jan january januar, feb february februar, mar march mär märz mrz, apr april, may mai, jun june juni, "
    "jul july juli, aug august, sep sept september, oct october okt oktober, nov november, dec december dez dezember"
)
_MONTH_NUMBERS = {name: n for n, names in enumerate(_MONTH_NAMES.split(", "), 1) for name in names.split()}
_MONTHS = "|".join(_MONTH_NUMBERS)
_ZONE = r"(?P<zone>z|utc|gmt|[+-]\d\d(?::?\d\d)?)?$"
_CLOCK = r"(?:(?:[ t_]|, | +)(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))?)? ?(?P<half>[ap]m)? ?"
_CLOCK += _ZONE
_ZONE_IN_NAME = re.compile(r"(?<![^\W_])(?:utc|gmt)(?: ?([+-]) ?(\d\d?(?::?\d\d)?) ?h?)?(?![^\W_])")
# A name that holds any other word, as "local time, not UTC" does, settles nothing.
_BESIDE_A_ZONE = re.compile(r"(?:[\W_]|date|time|stamp|datum|uhr|zeit|stempel|hour|stunde|valid|start|end|obs|in|ts)*")
_OTHER_THAN_UTC = re.compile(
    r"utc\W*\d|utc[\s_]*(?:[+−±]|plus|minus)|utc_\d|\d\s*(?:h|hours?|std)\b"
    r"|lo[ck]al|orts|legal|standard|summer|sommer|winter|daylight|solar|offset|ahead|behind|(?:europe|america|asia)/"
    r"|(?<![a-z])(?:not?|non|nicht|keine?|from|von|vs|[cmew]es?[tz]|[ecmp][sd]t|bst|lst|lt)(?![a-z])"
)
_FORMS = {
    "year first": r"^(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)" + _CLOCK,
    "points": r"^(?P<day>\d\d?)\. ?(?P<month>\d\d?)\. ?(?P<year>\d{4}|\d\d)" + _CLOCK,
    "slashes": r"^(?P<day>\d\d?)[-/](?P<month>\d\d?)[-/](?P<year>\d{4}|\d\d)" + _CLOCK,
    "day, name": rf"^(?P<day>\d\d?)\.?[ -](?P<month>{_MONTHS})\.?[ -](?P<year>\d{{4}}|\d\d)" + _CLOCK,
    "name, day": rf"^(?P<month>{_MONTHS})\.? (?P<day>\d\d?),? (?P<year>\d{{4}})" + _CLOCK,
    "digits": r"^(?P<year>(?:18|19|20|21)\d\d)(?P<month>\d\d)(?P<day>\d\d)"
    r"(?:[t:_ ]?(?P<hour>\d\d)(?::?(?P<minute>\d\d)(?::?(?P<second>\d\d))?)?)? ?" + _ZONE,
}
_OPEN_ORDER = ("year first", "points", "slashes")


def time_zone(name: str) -> datetime.tzinfo:
    """An IANA name, UTC, or an offset such as +01:00. Raises ValueError."""
    if name.upper() in ("CET", "MEZ", "EET", "WET", "MET"):
        raise ValueError(f"'{name}' may or may not have summer time. Write +01:00 or Europe/Berlin, for example.")
    if offset := re.fullmatch(r"(?:UTC|GMT)?([+-])(0?\d|1[0-4])(?::?([0-5]\d))?", name.upper()):
        size = datetime.timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0))
        return datetime.timezone(-size if offset[1] == "-" else size)
    try:
        return zoneinfo.ZoneInfo("UTC" if name.upper() == "UTC" else name)
    except (zoneinfo.ZoneInfoNotFoundError, ValueError, OSError):
        raise ValueError(f"'{name}' is no time zone. Write UTC, +01:00 or Europe/Berlin, for example.") from None


def stamps(table: Table) -> pd.Series:
    """The table's column of times, or its dates and its times of day joined."""
    if table.has(DATE) and table.has(TIME) and not is_dated(table.text(TIME).iloc[0]):
        return table.text(DATE).str.removesuffix(" 00:00:00") + " " + table.text(TIME)
    return table.text(TIME if table.has(TIME) else DATE)


def is_dated(cell: str) -> bool:
    return any(re.match(pattern, cell.lower()) for pattern in _FORMS.values())


def clock_times(table: Table, cells: pd.Series) -> tuple[pd.DatetimeIndex, Floats]:
    """What the clock showed, and its offset from UTC in hours, which is NaN where a stamp has none."""
    text = pa.array(cells.str.lower(), pa.large_string())
    first = text[0].as_py()
    form = next((name for name, pattern in _FORMS.items() if re.match(pattern, first)), "year first")
    fields = pc.extract_regex(text, _FORMS[form])
    example = "2024-05-31 14:30" if form == "year first" else cells.iloc[0]
    unmatched = fields.is_null().to_numpy(zero_copy_only=False)
    table.refuse(unmatched, lambda i: f"'{cells.iloc[i][:40]}' is no time like {example}. Correct it.")
    blanks = [""] * len(cells)
    present = {field.name for field in fields.type}

    def part(name: str) -> pd.Series:
        return pd.Series(pd.arrays.ArrowStringArray(pc.struct_field(fields, name)) if name in present else blanks)

    def number(name: str) -> Floats:
        values = part(name)
        if name == "month" and "name" in form:
            return values.map(_MONTH_NUMBERS).to_numpy(float)
        return values.str.replace(",", ".").replace("", "0").astype("float64[pyarrow]").to_numpy(float)

    year, month, day, hour, minute, second = map(number, ("year", "month", "day", "hour", "minute", "second"))
    year = np.where(year < 100, year + np.where(year < 50, 2000, 1900), year)
    is_swapped = _is_swapped(table, cells, form, day, month)
    if is_swapped:
        day, month = month, day
    half = part("half").to_numpy(str)
    is_mixed = ((half == "am") & (hour > 12)) | ((half == "pm") & (hour > 23))  # 13:00 PM leaves no doubt
    table.refuse(is_mixed, lambda i: f"'{cells.iloc[i]}' has both a 24-hour clock and AM or PM. Correct it.")
    hour = np.where(half == "", hour, hour % 12 + 12 * (half == "pm"))
    dates = pd.to_datetime(pd.DataFrame({"year": year.clip(1, 9999), "month": month, "day": day}), errors="coerce")
    wrong_clock = (hour * 60 + minute > 1440) | (minute > 59) | (second >= 61)
    wrong = dates.isna().to_numpy() | (year < 1800) | (year > 2200) | wrong_clock
    # Another order is a remedy only if it makes a date of every stamp.
    may_swap = form in _OPEN_ORDER and day.max() <= 12 < month.max()
    order = "month-first" if is_swapped == (form == "year first") else "day-first"
    remedy = f"Correct it, or: {table.options.remedy('date_order', order)}" if may_swap else "Correct it."
    table.refuse(wrong, lambda i: f"there is no such time as '{cells.iloc[i]}'. {remedy}")
    micros = np.round(1e6 * (3600 * hour + 60 * minute + second)).astype("timedelta64[us]")
    zone = part("zone")
    offsets = {
        z: time_zone(z if z[0] in "+-" else "UTC").utcoffset(None)
        for z in zone.unique()
        if re.fullmatch(r"\D+|[+-](0\d|1[0-4])(:?[0-5]\d)?", z)
    }
    unreal = (~zone.isin([*offsets, ""])).to_numpy(bool)
    table.refuse(unreal, lambda i: f"'{cells.iloc[i]}' has no real offset from UTC. Correct it.")
    hours = zone.map({z: (offset or datetime.timedelta()).total_seconds() / 3600 for z, offset in offsets.items()})
    return pd.DatetimeIndex(dates.to_numpy("datetime64[us]") + micros), hours.to_numpy(float, na_value=np.nan)


def _is_swapped(table: Table, cells: pd.Series, form: str, day: Floats, month: Floats) -> bool:
    """Whether the number that the form reads as the day is the month."""
    order = table.options.date_order
    if form in _OPEN_ORDER:
        table.options.applied.add("date_order")
    if form == "year first":
        return order == "day-first"
    if form not in ("points", "slashes") or order:
        return order == "month-first" and form in ("points", "slashes")
    if form == "points" or day.max() > 12 or (day == month).all():
        return False
    if month.max() > 12:
        return True
    row = int(np.argmax(day != month))
    remedy = table.options.remedy("date_order", "day-first", "month-first")
    raise table.fault(row, f"in '{cells.iloc[row]}' day and month could be either way round. {remedy}")


def has_summer_time(zone: str, times: pd.DatetimeIndex) -> bool:
    """Tell whether the zone's clocks change in the first or the last year of these times."""
    days = [datetime.datetime(year, month, 1) for year in (times.min().year, times.max().year) for month in (1, 7)]
    return len({time_zone(zone).utcoffset(day) for day in days}) > 1


def offset_name(hours: float) -> str:
    """Write an offset from UTC as the key `time_zone` takes it."""
    minutes = round(60 * abs(hours))
    return f"{'-' if hours < 0 else '+'}{minutes // 60:02d}:{minutes % 60:02d}"


def zone_of(table: Table, cells: pd.Series, zone: str | None = None) -> str | None:
    """The zone of stamps with no offset: the user's, else that in their column's name, else the format's `zone`."""
    places = {place for column in (TIME, DATE) for place in matches(table.names, column, table.options)}
    places = {cells.name} if isinstance(cells.name, int) else places
    labels = [label[place] for place in sorted(places) for label in (table.names, table.units) if label]
    return table.options.time_zone or next(filter(None, map(_zone_in, labels)), zone)


def _zone_in(name: str) -> str | None:
    words = re.sub(r"(?<=[a-z])(?=UTC|GMT)", " ", name).lower().replace("−", "-")
    named = _ZONE_IN_NAME.search(words)
    if named and _BESIDE_A_ZONE.fullmatch(words.replace(named[0], " ", 1)):
        zone = named[1] + named[2] if named[1] else "UTC"
        with suppress(ValueError):
            time_zone(zone)
            return zone
    return None


def _likely_utc(table: Table, cells: pd.Series) -> str | None:
    """Take UTC, with a warning, if the name of a column of times holds that word, and no word that suggests another."""
    places = {place for column in (TIME, DATE) for place in matches(table.names, column, table.options)}
    if isinstance(cells.name, int):
        places.add(cells.name)
    names = [table.names[place] for place in sorted(places)]
    in_utc = [name for name in names if "utc" in name.lower()]
    if not in_utc or any(_OTHER_THAN_UTC.search(name.lower()) for name in names):
        return None
    remedy = Say.add_zone_flag() if table.options.are_flags else Say.add_zone_key()
    doubt = Say.likely_utc(column=in_utc[0], remedy=remedy)
    if doubt not in table.options.doubts:
        table.options.doubts.append(doubt)
    return "UTC"


def utc_times(
    table: Table, cells: pd.Series, zone: str | None = None, after: pd.Timestamp | None = None
) -> pd.DatetimeIndex:
    """Parse stamps to UTC. `zone` is the format's own; `after` is the last time of the piece before this one."""
    return to_utc(table, cells, *clock_times(table, cells), zone, after)


def to_utc(
    table: Table,
    cells: pd.Series,
    clock: pd.DatetimeIndex,
    offset_h: Floats,
    zone: str | None = None,
    after: pd.Timestamp | None = None,
) -> pd.DatetimeIndex:
    """Turn what the clock showed into UTC, by the stamps' offsets or else by their zone."""
    if not np.isnan(offset_h).all():
        return _by_offsets(table, cells, clock, offset_h)
    table.options.applied.add("time_zone")
    zone = zone_of(table, cells, zone) or _likely_utc(table, cells)
    if zone is None:
        remedy = table.options.remedy("time_zone", "UTC", "+01:00", "Europe/Berlin")
        raise table.fault(0, f"'{cells.iloc[0]}' has no time zone. {remedy}")
    return _by_zone(table, cells, clock, zone, after)


def _by_offsets(table: Table, cells: pd.Series, clock: pd.DatetimeIndex, offset_h: Floats) -> pd.DatetimeIndex:
    no_offset = np.isnan(offset_h)
    table.refuse(no_offset, lambda i: f"'{cells.iloc[i]}' has no offset from UTC, though other lines do. Add it.")
    times = (clock - np.round(3600 * offset_h).astype("timedelta64[s]")).tz_localize("UTC")
    if zone := table.options.time_zone:
        # The moment of a change of clocks may bear either offset.
        ticks = pd.Timedelta(0), pd.Timedelta(1, "us")
        differs = [(times - tick).tz_convert(time_zone(zone)).tz_localize(None) + tick != clock for tick in ticks]
        is_other_zone = differs[0] & differs[1]
        if is_other_zone.any():
            example = cells.iloc[is_other_zone.argmax()]
            table.options.set_aside.setdefault("time_zone", Say.other_offset(example=str(example)))
    return times


def _by_zone(
    table: Table, cells: pd.Series, clock: pd.DatetimeIndex, zone: str, after: pd.Timestamp | None
) -> pd.DatetimeIndex:
    summer, winter = (
        clock.tz_localize(time_zone(zone), ambiguous=np.full(len(clock), flag), nonexistent="NaT").tz_convert("UTC")
        for flag in (True, False)
    )
    # The moment of the change in spring may be labelled by the old clock, as the end of its last hour.
    just_before = (clock - pd.Timedelta(1, "us")).tz_localize(time_zone(zone), ambiguous="NaT", nonexistent="NaT")
    summer = summer.where(summer.notna(), (just_before + pd.Timedelta(1, "us")).tz_convert("UTC"))
    remedy = "If the file has no summer time, give a fixed time_zone such as +01:00."
    table.refuse(summer.isna(), lambda i: f"the clocks of {zone} skipped '{cells.iloc[i]}'. {remedy}")
    # In autumn an hour comes twice: it is the second once the clock has gone back.
    times = summer.to_numpy("datetime64[us]").copy()
    twice = np.flatnonzero(winter.notna() & (winter != summer))
    later = winter.to_numpy("datetime64[us]")
    start = np.datetime64("1700-01-01", "us") if after is None else after.tz_localize(None).to_datetime64()
    if len(clock) > 1 and clock[0] > clock[-1] + pd.Timedelta(hours=1):  # newest first
        twice, step = twice[::-1], 1
    else:
        step = -1
    for row in twice:
        if times[row] <= (times[row + step] if 0 <= row + step < len(times) else start):
            times[row] = later[row]
    return pd.DatetimeIndex(times).tz_localize("UTC")
