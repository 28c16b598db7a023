"""Weigh-in-motion records, in the fixed-width formats of BTLS or as a table."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from spanlife._base import _limits
from spanlife._base._arrays import Floats
from spanlife._base._errors import InputError
from spanlife.formats._options import Options
from spanlife.formats.tables._containers import read_lines
from spanlife.formats.tables._reader import from_lines
from spanlife.formats.tables._table import Column
from spanlife.formats.traffic import _passages
from spanlife.formats.traffic._passages import PassageLayout

_KN_PER_KG = 9.80665e-3
_LORRY_KN = 3500 * _KN_PER_KG
_MOST_AXLES = 30
_DIGITS = re.compile(r"[ \d-]{40,}")


class _Layout(NamedTuple):
    """A fixed-width format: a head, then the same fields for each axle. Fields touch, so only their place counts."""

    name: str
    axles: slice
    gross: slice
    head: int
    load: slice  # within an axle's fields, the last of which is its gap
    gap: slice
    kg: float  # in a unit of load
    per_metre: float  # units of gap
    passage: PassageLayout


# As Caprani's Bridge Traffic Load Simulation (BTLS) writes them.
_LAYOUTS = (
    _Layout("MON", slice(26, 28), slice(30, 36), 50, slice(0, 5), slice(5, 10), 1.0, 1000.0, _passages.MON),
    _Layout("CASTOR", slice(28, 29), slice(21, 25), 34, slice(0, 3), slice(3, 5), 100.0, 10.0, _passages.CASTOR),
    _Layout("BeDIT", slice(28, 30), slice(21, 25), 35, slice(0, 3), slice(3, 6), 100.0, 10.0, _passages.BEDIT),
    _Layout("DITIS", slice(30, 32), slice(23, 27), 37, slice(0, 3), slice(6, 9), 100.0, 10.0, _passages.DITIS),
)


class _Weighed(NamedTuple):
    """All vehicles of a file, before they are judged."""

    loads_kn: Floats
    gaps_m: Floats
    gross_kn: Floats
    lines: Sequence[int]
    passages: Callable[[], pd.DataFrame] | None  # reads the times, if the file has them


class VehicleRecords(NamedTuple):
    """The axles of weighed lorries, in rows that are filled up with zeros."""

    loads_kn: Floats  # [vehicle, axle]
    gaps_m: Floats  # from each axle to the next
    cars: int  # left out, as lighter than 3.5 t
    implausible: int  # left out
    has_times: bool
    passages: pd.DataFrame | None  # each lorry's `time`, `lane` and `speed_m_s`, if they were asked for


def read_vehicle_records(path: Path, options: Options, *, with_times: bool = False) -> VehicleRecords:
    source, lines = read_lines(path, options)
    top = [line for line in lines[:200] if line.strip()]
    is_fixed = 2 * sum(bool(_DIGITS.fullmatch(line)) for line in top) > len(top)
    is_fixed &= not options.columns and not any(re.search(r"(?i)(load|axle)[ _]?1", line) for line in top)
    weighed = _fixed(source, lines, top) if is_fixed else _table(source, lines, options)
    loads_kn, gaps_m, gross_kn, numbers, read_passages = weighed
    if with_times and not read_passages:
        raise InputError(f"{source}: there is no column 'time', so the lorries cannot be replayed. Add one.")
    present = loads_kn > 0.0
    between = present[:, 1:]
    faults = {
        "an axle load outside 0 to 400 kN": ((loads_kn < 0.0) | (loads_kn > 400.0)).any(axis=1),
        "a gap to an axle with no load": ((between & ~present[:, :-1]) | (~between & (gaps_m > 0.0))).any(axis=1),
        "a gap outside 0.3 to 30 m": (between & ((gaps_m < 0.3) | (gaps_m > 30.0))).any(axis=1),
        "axles that do not add up to its gross weight": np.abs(loads_kn.sum(axis=1) - gross_kn) > 0.1 * gross_kn,
    }
    wrong = np.any(list(faults.values()), axis=0)
    car = ~wrong & (gross_kn < _LORRY_KN * (1 - 1e-9))
    kept = ~wrong & ~car
    units = options.remedy("units", "{load_1_kn: UNIT, gap_1_m: UNIT, ...}")
    units = "" if is_fixed else f" If the columns are in other units than they say: {units}"
    if wrong.mean() > 0.05:
        commonest = max(faults, key=lambda fault: faults[fault].sum())
        raise InputError(
            f"{source}, line {numbers[faults[commonest].argmax()]}: this vehicle has {commonest}. Of {len(kept)} "
            f"vehicles, {wrong.sum()} have axles that cannot be right. Correct or delete their lines.{units}"
        )
    if not kept.any():
        raise InputError(f"{source}: no vehicle weighs 3.5 t or more. Give records that hold lorries.{units}")
    front_kn = np.median(loads_kn[kept, 0])
    if front_kn < 15.0:
        raise InputError(
            f"{source}: the lorries' front axles mostly weigh {front_kn:.3g} kN, too little for a lorry. Give the "
            f"loads of whole axles, from the front.{units}"
        )
    if kept.sum() > _limits.VEHICLE_RECORDS:
        raise InputError(
            f"{source}: {kept.sum()} lorries; the limit is {_limits.VEHICLE_RECORDS}. Give a few whole weeks."
        )
    passages = read_passages()[kept] if with_times and read_passages else None
    gaps_m = np.where(between, gaps_m, 0.0)
    return VehicleRecords(loads_kn[kept], gaps_m[kept], int(car.sum()), int(wrong.sum()), bool(read_passages), passages)


def _fixed(source: str, lines: Sequence[str], top: Sequence[str]) -> _Weighed:
    """Read records by the layout under which the axles of most of the `top` ones add up to their gross weight."""

    def fitting(layout: _Layout) -> int:
        records = filter(None, (_record(line, layout) for line in top))
        return sum(gross > 0 and abs(sum(fields[::2]) - gross) <= 0.1 * gross for gross, fields in records)

    layout = max(_LAYOUTS, key=fitting)
    if not fitting(layout):
        raise InputError(
            f"{source}: the records fit none of the formats {', '.join(known.name for known in _LAYOUTS)}. If blanks "
            "were removed, take the file as it was written. Otherwise save it as a table of load_1_kn, gap_1_m, "
            "load_2_kn and so on."
        )
    records = {}
    for number, line in enumerate(lines, 1):
        if record := _record(line, layout):
            records[number] = record
        elif line.strip():
            raise InputError(
                f"{source}, line {number}: this is no whole {layout.name} record, as others are. Keep the blanks as "
                "they were written, or delete the line."
            )
    gross, rows = zip(*records.values(), strict=True)
    fields = np.zeros((len(rows), max(map(len, rows))))
    kn = layout.kg * _KN_PER_KG
    for row, values in zip(fields, rows, strict=True):
        row[: len(values)] = values
    passages = partial(_passages.from_fixed, source, {number: lines[number - 1] for number in records}, layout.passage)
    loads_kn, gaps_m = fields[:, ::2] * kn, fields[:, 1::2] / layout.per_metre
    return _Weighed(loads_kn, gaps_m, np.array(gross) * kn, list(records), passages)


def _record(line: str, layout: _Layout) -> tuple[int, list[int]] | None:
    """A line's gross weight, and its loads and gaps in turn; None if the record is incomplete."""
    try:
        axles, width = int(line[layout.axles]), layout.gap.stop
        if not 1 <= axles <= _MOST_AXLES or len(line) < layout.head + (axles - 1) * width + layout.load.stop:
            return None
        cells = [line[layout.head + n * width :][part] for n in range(axles) for part in (layout.load, layout.gap)]
        return int(line[layout.gross]), [int(cell) for cell in cells[:-1]]
    except ValueError:
        return None


def _table(source: str, lines: Sequence[str], options: Options) -> _Weighed:
    numbers = range(1, _MOST_AXLES + 1)
    loads = [Column(f"load_{n}_kn", "kN", (f"load_{n}", f"axle_load_{n}", f"axle_{n}")) for n in numbers]
    gaps = [Column(f"gap_{n}_m", "m", (f"gap_{n}", f"axle_gap_{n}", f"spacing_{n}")) for n in range(1, _MOST_AXLES)]
    table = from_lines(source, lines, [loads[0], gaps[0]], options)
    axles = max(2, *(n for n, column in enumerate(loads, 1) if table.has(column)))
    loads_kn = np.nan_to_num([table.numbers(column) for column in loads[:axles]]).T
    gaps_m = np.nan_to_num([table.numbers(column) for column in gaps[: axles - 1]]).T
    passages = partial(_passages.from_table, table) if _passages.has_times(table) else None
    return _Weighed(loads_kn, gaps_m, loads_kn.sum(axis=1), list(table.cells.index), passages)
