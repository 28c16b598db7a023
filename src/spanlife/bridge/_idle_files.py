"""The options of a case's data files that those files have no use for."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from spanlife._base._errors import InputError
from spanlife.bridge.evidence._keys import Counts, LoggerFile, Sensors, Strain
from spanlife.bridge.evidence._measurements import TREND_YEARS
from spanlife.case._base import Block, DataFile, Idle, blocks, idle_keys
from spanlife.case._idle import idle_options
from spanlife.case._yaml import Place
from spanlife.formats._options import Options
from spanlife.formats.loggers._files import Clock, read_logger
from spanlife.formats.structures._influence import read_influence_line
from spanlife.formats.tables._containers import read_lines
from spanlife.formats.tables._reader import find_header
from spanlife.formats.tables._table import key
from spanlife.formats.traffic._counts import read_counts
from spanlife.formats.traffic._vehicle_records import read_vehicle_records
from spanlife.formats.weather._files import read_weather

# By the key that names a table of readings: its columns whose unit is converted, and those whose unit is fixed.
_READINGS = {
    "cores": ("diameter_mm height_mm strength_mpa modulus_mpa", ""),
    "modulus_mpa": ("modulus_mpa", ""),
    "area_mm2": ("", "area_mm2"),
    "proof_strength_mpa": ("proof_strength_mpa", ""),
    "width_m": ("width_m", ""),
    "position_m": ("position_m", ""),
    "tendon_depth_m": ("tendon_depth_m", ""),
    "tests": ("range_mpa", "cycles runout"),
    "creep": ("age_days", "compliance_per_tpa"),
    "shrinkage": ("age_days shrinkage_um_m water_lost", ""),
    "deflections": ("front_axle_m position_m deflection_mm", ""),
    "strains": ("", "lane sign in_lane at_centre"),
}


def counts_clock_h(case: Any) -> int | None:
    """The offset from UTC that hourly counts are moved to. A case with no site has none, unless it states one."""
    history = case.traffic.history
    return case.utc_offset_h if case.site or (history and history.utc_offset_h is not None) else None


def idle_file_options(case: Block, folder: Path) -> Iterator[Idle]:
    """Find the file options that are not applied, by reading each such file again, a logger's only at its start."""
    by_place = dict(blocks(case))
    for place, block in by_place.items():
        if isinstance(block, Counts):
            with suppress(InputError):  # the step that reads the file tells its faults
                yield from _of_counts(block, place, folder)
        elif isinstance(block, DataFile):
            read = partial(_read, block, folder / block.file, place, by_place.get(place[:-2]), counts_clock_h(case))
            yield from idle_options(block, place, read)


def _read(entry: DataFile, path: Path, place: Place, owner: object, clock_h: int | None, options: Options) -> None:
    if isinstance(entry, LoggerFile) and isinstance(owner, Sensors | Strain):
        channels = owner.channels.values() if isinstance(owner, Sensors) else owner.channels
        next(read_logger(path, list(channels), options, Clock(0.0, 1.0)))
    elif isinstance(owner, Counts):
        read_counts(path, options, owner.direction, clock_h)
    elif place[-2:-1] == ("files",):
        read_weather(path, options)
    elif place[0] == "monitoring":
        # A survey's widths stand under the names of parts, which may be any.
        kinds = ["width_m"] if place[1:3] == ("survey", "width_m") else [str(p) for p in place if p in _READINGS]
        _apply_to_readings(path, options, *map(str.split, _READINGS[kinds[-1]]))
    elif place[-1] == "records":
        read_vehicle_records(path, options)
    else:
        read_influence_line(path, options)


def _apply_to_readings(path: Path, options: Options, converted: list[str], fixed: list[str]) -> None:
    """Mark the options that fit a table of readings by its columns' names, as only its step can read it whole."""
    lines = read_lines(path, options)[1]
    present = [name for name in (*converted, *fixed) if find_header(lines, [name], options)]
    unconverted = {key(options.columns.get(name, name)) for name in fixed} | set(fixed)
    options.applied.update(("decimal", "invalid", *(f"columns.{name}" for name in present)))
    options.applied.update(
        f"units.{name}"
        for name in options.units
        if name in converted or (find_header(lines, [name], Options()) and key(name) not in unconverted)
    )


def _of_counts(counts: Counts, place: Place, folder: Path) -> Iterator[Idle]:
    if not counts.model_dump(exclude={"files"}, exclude_defaults=True):
        return
    options = {entry.file: entry.options() for entry in counts.files if not entry.is_synthetic}
    records = [read_counts(folder / file, file_options, counts.direction) for file, file_options in options.items()]
    if not any("direction" in file_options.applied for file_options in options.values()):
        yield Idle((*place, "direction"), "only BASt's files hold two directions, so all lorries are counted")
    years = {int(year) for record in records for year in record.yearly.index}
    years |= {hour.year for record in records for hour in record.hourly.index}
    if len(years) < TREND_YEARS and not any(entry.is_synthetic for entry in counts.files):
        reason = f"no trend is fitted to fewer than {TREND_YEARS} years of counts"
        yield from idle_keys(("trend", "curve"), reason, "Remove it, or add years", place)
