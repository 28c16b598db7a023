"""How a weather service writes its files: what `_hours_and_days.py` must know to read them."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any, Literal, NamedTuple, Self

import numpy as np
import pandas as pd

from spanlife._base._arrays import Floats
from spanlife._base._message import Message
from spanlife.formats._options import Options
from spanlife.formats.tables._reader import SEPARATORS, split
from spanlife.formats.tables._table import Column, Table, key
from spanlife.formats.tables._time_columns import TimeColumns
from spanlife.formats.weather._messages import Say

Position = Literal["start", "middle", "end"]
Header = Sequence[Column | str]
MODELLED_WIND = Say.modelled_wind()


class Field(NamedTuple):
    """What one column of a service holds."""

    quantity: str
    unit: str = ""  # unless the file or the case states one
    stamps_at: Position | None = None  # where it departs from the format's; an instant has its stamp in the "middle"
    missing_from: float = np.inf
    codes: Mapping[float, float] = {}  # numbers that stand for another value, which is in spanlife's unit
    remark: Message | None = None  # what wind is, if it is not a mean at an anemometer


@dataclass(frozen=True)
class Format:
    """A service's files, and then one of them, once `describe` has added what its header says."""

    kind: str
    headers: Sequence[Header]  # a file is of this format if one line has all the names of one of these
    fields: Mapping[str, Field]  # by the column's name; of two for one quantity, the first is used
    times: TimeColumns = field(default_factory=TimeColumns)
    zone: str | None = None
    stamps_at: Position = "end"  # where the stamp lies in the interval that radiation is the mean of
    is_fixed: bool = False  # the case's `stamps_at` is ignored
    has_own_clock: bool = False  # a row for every hour of one zone, which the header or the format names
    step_s: float | None = None  # the length of that interval, if it is not the distance between the rows
    missing: Sequence[float] = ()
    places: Sequence[str] = ()  # columns that tell stations apart
    is_typical: bool | None = False  # None: if its months come from different years
    mark: str = ""  # a pattern that the top of the file must also hold
    cut: Callable[[str, Sequence[str], Options], Table | None] | None = None  # if it is not a table under one header
    describe: Callable[["Format", Table], "Format"] | None = None
    # Of each row, by its time and the quantity: how much later than the stamp says it was read, in seconds.
    delay_s: Callable[[pd.DatetimeIndex, str], Floats | float] | None = None

    latitude_deg: float | None = None
    longitude_deg: float | None = None
    radiation_in_solar_time: bool = False
    accumulates_daily: bool = False  # its sums of radiation may run on from midnight
    stamp_ends_day: bool = False  # a day's values are dated the midnight after it
    doubts: Sequence[Message] = ()
    assumptions: Sequence[Message] = ()

    def but(self, **changes: Any) -> Self:
        return replace(self, **changes)

    def with_units(self, units: Mapping[str, str]) -> Self:
        """Take over the units that a header states, by column."""
        return self.but(fields={name: f._replace(unit=units.get(name) or f.unit) for name, f in self.fields.items()})


def stated_number(table: Table, label: str, *, whole: bool = False) -> float | None:
    """Find the number that follows a label, which is a pattern, in the lines above the table."""
    number = r"\d+" if whole else r"[-+−]?\d+(?:[.,]\d+)?"
    found = re.search(rf'(?i){label}[ \t:,;"]*({number})', "\n".join(table.preamble))
    return float(found[1].replace(",", ".").replace("−", "-")) if found else None


def stated_pairs(table: Table, name: str) -> dict[str, str]:
    """Read a line of names above the table, which has `name` among them, with the line of values below it."""
    lines = [line for line in table.preamble if line.strip(" \t,;")]
    for names, values in pairwise(lines):
        separator = max(SEPARATORS[:-1], key=names.count)
        pairs = zip(split(names, separator), split(values, separator), strict=False)
        stated = {key(label): value.strip() for label, value in pairs}
        if key(name) in stated:
            return stated
    return {}


def stated_place(table: Table, stated: Mapping[str, str], name: str, bound: float) -> float | None:
    """Read a latitude, a longitude or a zone from `stated_pairs`."""
    if name not in stated:
        return None
    try:
        number = float(stated[name].replace(",", ".").replace("−", "-"))
        if abs(number) <= bound:
            return number
    except ValueError:
        pass
    raise table.fault(None, f"the header gives '{stated[name][:40]}' as {name}. Download the file again.")
