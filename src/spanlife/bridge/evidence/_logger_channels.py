"""A case's logger files as one stream of times and values, in a known unit."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import pandas as pd

from spanlife._arrays import Floats
from spanlife._errors import InputError
from spanlife.bridge.case._monitoring import LoggerFile
from spanlife.case._base import DataFile
from spanlife.formats import _units
from spanlife.formats._loggers import Clock, read_logger
from spanlife.runner._step import Context

_LISTED = 12


def record_path(entry: DataFile, synthetic_name: str, context: Context) -> Path:
    """The path of a case's data file, or of the generated record of that name which stands in for it."""
    if entry.is_synthetic:
        folders = (paths[0] for name, paths in context.sources.items() if name.startswith("synthetic"))
        return next(path for folder in folders for path in folder.glob(f"{synthetic_name}.*"))
    return context.folder / entry.file


def logged_channels(
    files: Sequence[LoggerFile], channels: Sequence[str], unit: str, synthetic_name: str, context: Context
) -> Iterator[tuple[Floats, list[Floats]]]:
    """Yield pieces of the files as seconds since 1970 in UTC and each channel's values. Bare temperatures are °C."""
    for entry in files:
        path, options = record_path(entry, synthetic_name, context), entry.options()
        clock = Clock(entry.start.timestamp() if entry.start else None, entry.rate_hz)
        for piece in read_logger(path, channels, options, clock):
            values = []
            for name, stated, column in zip(channels, piece.units, piece.values, strict=True):
                conversion = _units.conversion(stated or ("°C" if unit == "°C" else ""), unit)
                if conversion is None:
                    problem = f"has the unit '{stated}'" if stated else "has no unit"
                    remedy = options.remedy("units", f"{{{name}: UNIT}}")
                    raise InputError(
                        f"{path}: the channel '{name}' {problem}. {remedy} The units are: {_units.spellings(unit)}."
                    )
                values.append(column if conversion == (1.0, 0.0) else column * conversion[0] + conversion[1])
            assert piece.time_s is not None
            yield piece.time_s, values


def utc(time_s: float, form: str = "%Y-%m-%d %H:%M") -> str:
    """Format seconds since 1970 as a time in UTC, with no zone."""
    return pd.Timestamp(round(time_s, 2), unit="s").round("ms").strftime(form)


def listed(items: Sequence[str]) -> str:
    """Join the first dozen items, and say how many follow."""
    return "; ".join(items[:_LISTED]) + f"; and {len(items) - _LISTED} more" * (len(items) > _LISTED)


def periods(spans_s: Iterable[tuple[float, float]]) -> str:
    """Format stretches of time as text."""
    return listed([f"from {utc(start_s)} to {utc(end_s)} UTC" for start_s, end_s in spans_s])
