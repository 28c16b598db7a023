"""Logger files, read piece by piece: text, Campbell TOA5, HBM catman ASCII, NI TDMS and Parquet."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from spanlife._base._errors import InputError
from spanlife.formats._options import Options
from spanlife.formats.loggers._findings import Findings
from spanlife.formats.loggers._messages import Say
from spanlife.formats.loggers._order import TimeOrder
from spanlife.formats.loggers._parquet import parquet_pieces
from spanlife.formats.loggers._piece import Piece
from spanlife.formats.loggers._tdms import tdms_pieces
from spanlife.formats.loggers._text import text_pieces
from spanlife.formats.loggers._values import ChannelValues
from spanlife.formats.tables._text import require_file

_UNIX_S = 3e8  # ten years: more than any recording lasts


@dataclass(frozen=True)
class Clock:
    """The start and rate of a file that has only seconds since its start, or no time at all."""

    start_s: float | None = None  # since 1970, in UTC
    rate_hz: float | None = None
    order: TimeOrder | None = None  # of a record whose files follow one another


def read_logger(
    path: Path, channels: Sequence[str], options: Options, clock: Clock | None = None, findings: Findings | None = None
) -> Iterator[Piece]:
    """Yield the channels' samples piece by piece, with NaN for invalid values. Times are UTC if `clock` is given.

    What is left out or doubted goes into `findings`, which are complete once the last piece is taken.
    """
    require_file(path)
    with path.open("rb") as file:
        reader = {b"PAR1": parquet_pieces, b"TDSm": tdms_pieces}.get(file.read(4), text_pieces)
    findings = findings or Findings()
    rows = samples = 0
    checks = [ChannelValues(name, options, findings) for name in channels]
    in_file = TimeOrder("sequence")
    in_time = (clock and clock.order) or TimeOrder("means")
    options.applied.update(("invalid", *(f"units.{name}" for name in channels)))
    for read in reader(path, channels, options, clock is not None, findings):
        for doubt in options.doubts:
            findings.add(doubt)
        is_timed = clock is not None and read.axis != "counter"
        for part in [read] if is_timed else in_file.running_on(read, str(path), findings):
            dated = part if clock is None else _dated(path, part, rows, clock, options, findings)
            rows += len(part.places)
            for piece in [dated] if clock is None else in_time.running_on(dated, str(path), findings):
                samples += len(piece.places)
                yield piece._replace(
                    values=[c.valid(v, piece.places, piece.codes) for c, v in zip(checks, piece.values, strict=True)],
                    units=[options.units.get(name, unit) for name, unit in zip(channels, piece.units, strict=True)],
                )
    if not rows:
        raise InputError(f"{path}: the channel '{channels[0]}' has no samples. Name another, or export the file again.")
    if not samples:
        raise InputError(f"{path}: the time goes back, and every row repeats an earlier file. Take it off the list.")
    for check in checks:
        check.finish()


def _dated(path: Path, piece: Piece, rows: int, clock: Clock, options: Options, findings: Findings) -> Piece:
    """Give a piece, which follows so many `rows`, its seconds since 1970."""
    time_s = None if piece.axis == "counter" else piece.time_s
    if time_s is not None and piece.axis == "dates":
        return piece
    if time_s is not None and time_s[0] > _UNIX_S and clock.start_s is None:
        raise InputError(
            f"{path}: the seconds count from a day long ago, which the file does not name. Add that day beside the "
            "file: start: 1970-01-01T00:00Z for Unix time, or start: 1904-01-01T00:00Z for LabVIEW's."
        )
    if clock.start_s is None or (time_s is None and clock.rate_hz is None):
        keys = "start: 2024-05-31T14:30+02:00" + (" and rate_hz: 100" if time_s is None else "")
        cause = f": {options.set_aside['columns']}" if "columns" in options.set_aside else ""
        raise InputError(
            f"{path}: the samples have no dates{cause}. Add {keys} beside the file; or name their column, with "
            'columns: {time: NAME} or by its number, as in columns: {time: "1"}.'
        )
    options.applied.add("start")
    if time_s is None:
        options.applied.add("rate_hz")
        time_s = (rows + np.arange(len(piece.places))) / (clock.rate_hz or 1.0)
    elif not rows and 60.0 < abs(time_s[0]) <= _UNIX_S:
        findings.add(Say.late_seconds(first_s=time_s[0]))
    return piece._replace(time_s=clock.start_s + time_s, axis="dates")
