"""A recorded ground acceleration: PEER's AT2, or a plain table with or without a header."""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from spanlife._base._arrays import Floats
from spanlife._base._errors import InputError
from spanlife.formats._options import Options
from spanlife.formats.structures._number_rows import COMMENT, first_numbers, number_rows
from spanlife.formats.structures._stated_units import in_stated_unit, unit_factor
from spanlife.formats.tables._containers import read_lines
from spanlife.formats.tables._reader import find_header, from_lines
from spanlife.formats.tables._table import Column, Table

G_M_S2 = 9.80665
_M_S2 = {"g": G_M_S2, "m/s2": 1.0, "cm/s2": 0.01, "gal": 0.01, "mm/s2": 0.001, "in/s2": 0.0254, "ft/s2": 0.3048}
_TIME = Column("time_s", "s", ("time", "t", "zeit"))
_NAMES = (*(f"acceleration_{unit.replace('/', '_')}" for unit in _M_S2), "accel", "acc", "beschleunigung")
_ACCELERATION = Column("acceleration", aliases=_NAMES)
_NUMBER = r"[+\-]?(?:\d+\.?\d*|\.\d+)(?:[eEdD][+\-]?\d+)?"
_AT2_SIZES = (  # both forms are in PEER's databases
    re.compile(rf"NPTS\s*=\s*(\d+)[\s,]*DT\s*=\s*({_NUMBER})\s*(?:SEC|S\b|,|$)", re.IGNORECASE),
    re.compile(rf"^\s*(\d+)\s+({_NUMBER})\s+NPTS\s*,\s*DT", re.IGNORECASE),
)
_AT2_KIND = re.compile(r"(\w+) TIME (?:SERIES|HISTORY) IN UNITS OF ([^\s.,]+)", re.IGNORECASE)
_MOST_G = 5.0  # the strongest on record are about 4 g


class Accelerogram(NamedTuple):
    acceleration_m_s2: Floats
    step_s: float
    start_s: float = 0.0


def read_accelerogram(path: Path, options: Options, rate_hz: float | None = None) -> Accelerogram:
    """Read a record. `rate_hz` is for a file with no times."""
    source, lines = read_lines(path, options)
    sizes_at = next((i for i, line in enumerate(lines[:20]) if any(p.search(line) for p in _AT2_SIZES)), None)
    if sizes_at is None:
        record = _from_table(_table(source, lines, options), rate_hz)
    else:
        record = _from_at2(source, lines, sizes_at, options)
    if not 1e-5 <= record.step_s <= 0.1:
        raise InputError(f"{source}: the time step is {record.step_s:g} s, outside 1e-05 to 0.1 s. Check its unit.")
    if (peak_g := np.abs(record.acceleration_m_s2).max() / G_M_S2) > _MOST_G:
        raise InputError(f"{source}: the peak is {peak_g:.3g} g, beyond any earthquake's. Check the unit.")
    if not np.ptp(record.acceleration_m_s2):
        raise InputError(f"{source}: the acceleration never changes. Is it the right file, and the right column?")
    return record


def _from_at2(source: str, lines: list[str], sizes_at: int, options: Options) -> Accelerogram:
    kind = _AT2_KIND.search(" ".join(" ".join(lines[:sizes_at]).split()))
    if kind and kind[1].lower() != "acceleration":
        raise InputError(f"{source}: this is a record of {kind[1].lower()}. Give the AT2 file, of the acceleration.")
    options.applied.add("units.acceleration")
    factor = unit_factor(options.units.get("acceleration") or (kind[2] if kind else ""), _M_S2)
    if factor is None:
        remedy = options.remedy("units", "{acceleration: UNIT}")
        raise InputError(f"{source}: no known unit is stated. {remedy} The units are: {', '.join(_M_S2)}.")
    count, step_s = next(sizes for pattern in _AT2_SIZES if (sizes := pattern.search(lines[sizes_at]))).groups()
    values: list[float] = []
    for number, line in enumerate(lines[sizes_at + 1 :], sizes_at + 2):
        # In fixed columns a minus sign may touch the number before it.
        for word in re.sub(r"(?<=\d)-", " -", line).split():
            if not re.fullmatch(_NUMBER, word):
                raise InputError(f"{source}, line {number}: '{word[:40]}' is not a number. Download the file again.")
            values.append(_float(word))
    if len(values) < max(int(count), 2) or any(values[int(count) :]):  # the last line may be filled up with zeros
        raise InputError(
            f"{source}, line {sizes_at + 1}: {count} values are announced, but {len(values)} follow. Download it again."
        )
    return Accelerogram(factor * np.array(values[: int(count)]), _float(step_s))


def _float(word: str) -> float:
    return float(word.lower().replace("d", "e"))


def _table(source: str, lines: list[str], options: Options) -> Table:
    start = first_numbers(lines)
    for required in ([_TIME, _ACCELERATION], [_ACCELERATION]):
        if find_header(lines, required, options):
            return from_lines(source, lines, required, options)
    if start is None or any(line.strip() and not COMMENT.match(line) for line in lines[:start]):
        return from_lines(source, lines, [_ACCELERATION], options)  # which says what header is missing
    table = number_rows(source, lines, start, options)
    if len(table.names) > 2:
        raise table.fault(0, f"there are {len(table.names)} columns. Add a header that names time and acceleration.")
    table.names = ["time", "acceleration"][-len(table.names) :]
    return table


def _from_table(table: Table, rate_hz: float | None) -> Accelerogram:
    acceleration_m_s2 = in_stated_unit(table, _ACCELERATION, _M_S2)
    if len(table) < 2:
        raise table.fault(None, "there is only one value. Export the whole record.")
    if not table.has(_TIME):
        if rate_hz is None:
            remedies = table.options.remedy("rate_hz", "RATE"), table.options.remedy("columns", "{time_s: ITS NAME}")
            raise table.fault(None, "there is no column of times. {} Or, if it has one: {}".format(*remedies))
        table.options.applied.add("rate_hz")
        return Accelerogram(acceleration_m_s2, 1.0 / rate_hz)
    time_s = table.numbers(_TIME, required=True)
    steps_s = np.diff(time_s)
    usual_s = np.median(steps_s)
    # Times may be rounded, as those of 256 Hz are to milliseconds.
    is_uneven = np.r_[False, (np.abs(steps_s - usual_s) > 0.3 * usual_s) | (steps_s <= 0.0)]
    table.refuse(
        is_uneven, lambda i: f"the time goes from {time_s[i - 1]:g} to {time_s[i]:g} s. Give it in even, rising steps."
    )
    even_s = np.linspace(time_s[0], time_s[-1], len(time_s))
    table.refuse(np.abs(time_s - even_s) > usual_s / 2, lambda _: "the time step changes. Resample the record evenly.")
    return Accelerogram(acceleration_m_s2, float(steps_s.mean()), float(time_s[0]))
