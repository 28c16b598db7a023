"""A case's logger files as one stream of times and values, in a known unit."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from math import inf
from pathlib import Path

import pandas as pd

from spanlife._base._arrays import Floats
from spanlife._base._errors import InputError
from spanlife._base._message import Message, Severity
from spanlife.bridge.evidence._messages import Say
from spanlife.bridge.evidence._shared_keys import LoggerFile
from spanlife.case._base import DataFile, Idle
from spanlife.case._idle import idle_options
from spanlife.formats._options import Options
from spanlife.formats.loggers._files import Clock, read_logger
from spanlife.formats.loggers._findings import Findings, Kind
from spanlife.formats.loggers._order import TimeOrder
from spanlife.formats.tables import _units
from spanlife.runner._step import Context

_LISTED = 12
_SEVERITIES: dict[Kind, Severity] = {"lone": Severity.ALARM, "doubt": Severity.WARNING, "gap": Severity.REMARK}
_CHECKED_BYTES, _CHECKED_FILES = 2**25, 20


def record_path(entry: DataFile, synthetic_name: str, context: Context) -> Path:
    """The path of a case's data file, or of the generated record of that name which stands in for it."""
    if entry.is_synthetic:
        folders = (paths[0] for name, paths in context.sources.items() if name.startswith("synthetic"))
        return next(path for folder in folders for path in folder.glob(f"{synthetic_name}.*"))
    return context.folder / entry.file


def logged_channels(
    files: Sequence[LoggerFile],
    channels: Sequence[str],
    unit: str,
    synthetic_name: str,
    context: Context,
    *,
    whole_up_to_bytes: float = inf,
) -> Iterator[tuple[Floats, list[Floats]]]:
    """Yield pieces of the files as seconds since 1970 in UTC and each channel's values. Bare temperatures are °C.

    What is left out or doubted goes into the notes. Beyond `whole_up_to_bytes`, files give their first piece only.
    """
    # Cycles need one unbroken order. Temperatures are averaged by the hour, whichever file comes first.
    order = None if unit == "°C" else TimeOrder("record")
    for entry in files:
        path = record_path(entry, synthetic_name, context)
        options, findings = entry.options(), Findings()
        clock = Clock(entry.start.timestamp() if entry.start else None, entry.rate_hz, order)
        for number, piece in enumerate(read_logger(path, channels, options, clock, findings)):
            if number and whole_up_to_bytes < path.stat().st_size:
                context.notes.add(Say.start_checked(file=entry.file))
                break
            assert piece.time_s is not None
            yield (
                piece.time_s,
                [
                    _converted(column, stated, unit, f"{path}: the channel '{name}'", name, options)
                    for name, stated, column in zip(channels, piece.units, piece.values, strict=True)
                ],
            )
        whole_up_to_bytes -= path.stat().st_size
        for kind, severity in _SEVERITIES.items():
            for message in findings.messages(entry.file, kind):
                context.notes.add(message, severity=severity)


def check_loggers(files: Sequence[LoggerFile], channels: Sequence[str], unit: str, context: Context) -> None:
    """Read as much of the files as is possible in a few seconds, to find their errors and warnings."""
    measured = [entry for entry in files if not entry.is_synthetic][:_CHECKED_FILES]
    for _ in logged_channels(measured, channels, unit, "", context, whole_up_to_bytes=_CHECKED_BYTES):
        pass
    if len(files) > _CHECKED_FILES:
        context.notes.add(Say.first_files_checked(count=_CHECKED_FILES))


def idle_logger_options(files: Sequence[LoggerFile], channels: Sequence[str], folder: Path) -> Iterator[Idle]:
    """Yield the options that are not applied to the start of each file."""

    def read(path: Path, options: Options) -> None:
        next(read_logger(path, channels, options, Clock(0.0, 1.0)))

    for number, entry in enumerate(files):
        yield from idle_options(entry, ("files", number), partial(read, folder / entry.file))


def _converted(values: Floats, stated: str, unit: str, place: str, name: str, options: Options) -> Floats:
    conversion = _units.conversion(stated or ("°C" if unit == "°C" else ""), unit)
    if conversion is None:
        problem = f"has the unit '{stated}'" if stated else "has no unit"
        remedy = options.remedy("units", f'{{"{name}": UNIT}}')
        if re.fullmatch(r"m?v(olts?)?(/v)?", stated.lower()):  # to call volts strain would give a wrong life
            remedy = f"Export it scaled, as the logger's program can. Or, if only its unit is misnamed: {remedy}"
        raise InputError(f"{place} {problem}. {remedy} The units are: {_units.spellings(unit)}.")
    return values if conversion == (1.0, 0.0) else values * conversion[0] + conversion[1]


def utc(time_s: float, form: str = "%Y-%m-%d %H:%M") -> str:
    """Format seconds since 1970 as a time in UTC, with no zone."""
    return pd.Timestamp(round(time_s, 2), unit="s").round("ms").strftime(form)


def listed(items: list[Message]) -> list[Message]:
    """Keep the first twelve items, and say how many follow."""
    return items if len(items) <= _LISTED else [*items[:_LISTED], Say.more(count=len(items) - _LISTED)]


def periods(spans_s: Iterable[tuple[float, float]]) -> list[Message]:
    """Return a phrase for each period of time."""
    return listed([Say.period(start=utc(start_s), end=utc(end_s)) for start_s, end_s in spans_s])
