"""Weigh-in-motion records, in the fixed-width MON format or as a table."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from spanlife import _limits
from spanlife._arrays import Floats
from spanlife._errors import InputError
from spanlife.formats._containers import read_lines
from spanlife.formats._options import Options
from spanlife.formats._reader import from_lines
from spanlife.formats._table import Column

_KN_PER_KG = 9.80665e-3
_LORRY_KN = 3500 * _KN_PER_KG
_MON_HEAD, _MON_AXLES, _MON_GROSS, _MON_FIELD = 50, slice(26, 28), slice(30, 36), 5
_MOST_AXLES = 30


class VehicleRecords(NamedTuple):
    """The axles of weighed lorries, in rows that are filled up with zeros."""

    loads_kn: Floats  # [vehicle, axle]
    gaps_m: Floats  # from each axle to the next
    cars: int  # left out, as lighter than 3.5 t
    implausible: int  # left out


def read_vehicle_records(path: Path, options: Options) -> VehicleRecords:
    source, lines = read_lines(path, options)
    first = next(line for line in lines if line.strip())
    is_mon = re.fullmatch(r"[ \d-]{60,}", first) is not None
    loads_kn, gaps_m, gross_kn = _mon(source, lines) if is_mon else _table(source, lines, options)
    present = loads_kn > 0.0
    between = present[:, 1:]
    wrong = (loads_kn < 0.0).any(axis=1) | (loads_kn > 400.0).any(axis=1) | (between & ~present[:, :-1]).any(axis=1)
    wrong |= (between & ((gaps_m < 0.3) | (gaps_m > 30.0))).any(axis=1)
    wrong |= np.abs(loads_kn.sum(axis=1) - gross_kn) > 0.1 * gross_kn
    wrong |= (~between & (gaps_m > 0.0)).any(axis=1)  # an axle's load is missing
    car = ~wrong & (gross_kn < _LORRY_KN * (1 - 1e-9))
    kept = ~wrong & ~car
    if wrong.mean() > 0.05 or not kept.any() or np.median(loads_kn[kept, 0]) < 15.0:
        raise InputError(
            f"{source}: of {len(kept)} vehicles, {car.sum()} weigh under 3.5 t, and {wrong.sum()} have axles over "
            "400 kN, gaps outside 0.3 to 30 m, or axles that do not add up to the gross weight. Check the units."
        )
    if kept.sum() > _limits.VEHICLE_RECORDS:
        raise InputError(
            f"{source}: {kept.sum()} lorries; the limit is {_limits.VEHICLE_RECORDS}. Give a few whole weeks."
        )
    return VehicleRecords(loads_kn[kept], np.where(between, gaps_m, 0.0)[kept], int(car.sum()), int(wrong.sum()))


def _mon(source: str, lines: Sequence[str]) -> tuple[Floats, Floats, Floats]:
    """Read MON records: a head, then each axle's kg and gap in mm. Fields touch, so only their place counts."""
    rows, gross_kg = [], []
    for number, line in enumerate(lines, 1):
        if not line.strip():
            continue
        try:
            axles = int(line[_MON_AXLES])
            end = _MON_HEAD + (2 * axles - 1) * _MON_FIELD
            if not 1 <= axles <= _MOST_AXLES or len(line) < end:
                raise ValueError
            rows.append([int(line[i : i + _MON_FIELD]) for i in range(_MON_HEAD, end, _MON_FIELD)])
            gross_kg.append(int(line[_MON_GROSS]))
        except ValueError:
            raise InputError(
                f"{source}, line {number}: this is no whole MON record. Keep the blanks as they were written, or "
                "delete the line."
            ) from None
    fields = np.zeros((len(rows), max(map(len, rows))))
    for row, values in zip(fields, rows, strict=True):
        row[: len(values)] = values
    return fields[:, ::2] * _KN_PER_KG, fields[:, 1::2] / 1000.0, np.array(gross_kg) * _KN_PER_KG


def _table(source: str, lines: Sequence[str], options: Options) -> tuple[Floats, Floats, Floats]:
    numbers = range(1, _MOST_AXLES + 1)
    loads = [Column(f"load_{n}_kn", "kN", (f"load_{n}", f"axle_load_{n}", f"axle_{n}")) for n in numbers]
    gaps = [Column(f"gap_{n}_m", "m", (f"gap_{n}", f"axle_gap_{n}", f"spacing_{n}")) for n in range(1, _MOST_AXLES)]
    table = from_lines(source, lines, [loads[0], gaps[0]], options)
    axles = max(2, *(n for n, column in enumerate(loads, 1) if table.has(column)))
    loads_kn = np.nan_to_num([table.numbers(column) for column in loads[:axles]]).T
    gaps_m = np.nan_to_num([table.numbers(column) for column in gaps[: axles - 1]]).T
    return loads_kn, gaps_m, loads_kn.sum(axis=1)
