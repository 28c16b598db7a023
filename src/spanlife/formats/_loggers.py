"""Logger files, read piece by piece: text, Campbell TOA5, HBM catman ASCII, NI TDMS and Parquet."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from spanlife._arrays import Floats
from spanlife._errors import InputError
from spanlife.formats import _units
from spanlife.formats._logger_piece import PIECE_ROWS, Piece, choose_channel
from spanlife.formats._logger_text import text_pieces
from spanlife.formats._options import Options
from spanlife.formats._table import matches, split_unit
from spanlife.formats._text import require_file
from spanlife.formats._times import TIME, time_zone

# No gauge reads these. Others, such as -999, might be real, and are only pointed out.
_INVALID = (-9999.0, -9999.9, -99999.0, -999999.0, -1e6)
_OVERFLOW = 1e30
SUSPECT = (999.0, 999.9, 999.99, 6999.0, 7999.0, 9999.0, 9999.9, 32767.0, 32768.0, 99999.0)


@dataclass(frozen=True)
class Clock:
    """The start and rate of a file that has only seconds since its start, or no time at all."""

    start_s: float | None = None  # since 1970, in UTC
    rate_hz: float | None = None


def read_logger(path: Path, channels: Sequence[str], options: Options, clock: Clock | None = None) -> Iterator[Piece]:
    """Yield the channels piece by piece, with NaN for invalid values, and with times only if `clock` is given."""
    require_file(path)
    with path.open("rb") as file:
        reader = {b"PAR1": _parquet_pieces, b"TDSm": _tdms_pieces}.get(file.read(4), text_pieces)
    rows = 0
    options.applied.update(("invalid", *(f"units.{name}" for name in channels)))
    for piece in reader(path, channels, options, clock is not None):
        values = [_valid(column, (*_INVALID, *options.invalid)) for column in piece.values]
        units = [options.units.get(name, unit) for name, unit in zip(channels, piece.units, strict=True)]
        time_s = None if clock is None else _absolute(path, piece, rows, clock, options)
        rows += len(values[0])
        yield Piece(values, units, time_s)
    if not rows:
        raise InputError(f"{path}: the channel '{channels[0]}' has no samples. Name another, or export the file again.")


def _valid(values: Floats, codes: Sequence[float]) -> Floats:
    low, high = np.fmin.reduce(values, initial=np.inf), np.fmax.reduce(values, initial=-np.inf)
    within = [code for code in codes if low - 0.01 <= code <= high + 0.01]
    if within or max(-low, high) >= _OVERFLOW:
        values = values.astype(float) if values.dtype.kind != "f" else values
        is_invalid = np.isin(values, np.array(within, values.dtype)) | (np.abs(values) >= _OVERFLOW)
        values = np.where(is_invalid, np.nan, values)
    return np.asarray(values, float)


def _absolute(path: Path, piece: Piece, rows: int, clock: Clock, options: Options) -> Floats:
    if piece.time_s is not None and piece.dated:
        return piece.time_s
    if clock.start_s is None or (piece.time_s is None and clock.rate_hz is None):
        keys = "start: 2024-05-31T14:30+02:00" + " and rate_hz" * (piece.time_s is None)
        raise InputError(
            f"{path}: the samples have no dates. Name their column with columns: {{time: NAME}}, or add {keys} "
            "beside the file."
        )
    options.applied.add("start")
    if piece.time_s is not None:
        return clock.start_s + piece.time_s
    options.applied.add("rate_hz")
    return clock.start_s + (rows + np.arange(len(piece.values[0]))) / (clock.rate_hz or 1.0)


def _parquet_pieces(path: Path, channels: Sequence[str], options: Options, timed: bool) -> Iterator[Piece]:
    try:
        with pq.ParquetFile(path, pre_buffer=False, buffer_size=2**20) as file:
            schema = file.schema_arrow
            chosen = [schema.field(choose_channel(str(path), schema.names, name)) for name in channels]
            for field in chosen:
                if not (pa.types.is_floating(field.type) or pa.types.is_integer(field.type)):
                    raise InputError(
                        f"{path}: the column '{field.name}' holds {field.type}, not numbers. Name another."
                    )
            units = [
                (f.metadata or {}).get(b"unit", b"").decode(errors="replace") or split_unit(f.name)[1] for f in chosen
            ]
            places = [i for i, f in enumerate(schema) if pa.types.is_timestamp(f.type)]
            places = matches(schema.names, TIME, options) or matches(schema.names, "time_s", options) or places
            time = [schema.names[place] for place in places[:timed]]
            options.applied.update(f"columns.{name}" for name in (TIME.name, "time_s") if matches(time, name, options))
            columns = list({*time, *(f.name for f in chosen)})
            for batch in file.iter_batches(PIECE_ROWS, columns=columns, use_threads=False):
                values = [batch[f.name].to_numpy(zero_copy_only=False) for f in chosen]
                yield Piece(values, units, *(_parquet_times(path, batch[time[0]], time[0], options) if time else ()))
    except (pa.ArrowException, OSError) as error:
        raise InputError(f"{path}: the Parquet file is damaged ({error}). Export it again.") from None


def _parquet_times(path: Path, times: pa.Array, name: str, options: Options) -> tuple[Floats, bool]:
    if times.null_count:
        raise InputError(f"{path}: some rows of '{name}' have no time. Remove them.")
    if not pa.types.is_timestamp(times.type):
        to_seconds = _units.conversion(split_unit(name)[1] or "s" * name.endswith("_s"), "s")
        if to_seconds is None or not (pa.types.is_floating(times.type) or pa.types.is_integer(times.type)):
            raise InputError(f"{path}: '{name}' is neither a timestamp nor seconds. Call a column of seconds 'time_s'.")
        return times.to_numpy() * float(to_seconds[0]), False
    if times.type.tz is None:
        options.applied.add("time_zone")
        if options.time_zone is None:
            remedy = options.remedy("time_zone", "UTC", "+01:00")
            raise InputError(f"{path}: the times in '{name}' have no zone. {remedy}")
        try:
            times = pa.array(times.to_pandas().dt.tz_localize(time_zone(options.time_zone), ambiguous="infer"))
        except ValueError as error:
            raise InputError(
                f"{path}: the times do not fit the zone ({error}). Give a fixed time_zone such as +01:00."
            ) from None
    return times.view(pa.int64()).to_numpy() / {"s": 1.0, "ms": 1e3, "us": 1e6, "ns": 1e9}[times.type.unit], True


def _tdms_pieces(path: Path, channels: Sequence[str], options: Options, timed: bool) -> Iterator[Piece]:
    from nptdms import TdmsFile

    try:
        with TdmsFile.open(path) as file:
            in_file = [channel for group in file.groups() for channel in group.channels()]
            short = [channel.name for channel in in_file]
            full = [f"{channel.group_name}/{channel.name}" for channel in in_file]
            places = [choose_channel(str(path), full if "/" in n or short.count(n) > 1 else short, n) for n in channels]
            chosen = [in_file[place] for place in places]
            if any(channel.dtype.kind not in "fiu" for channel in chosen):
                raise InputError(f"{path}: not all of {', '.join(channels)} hold numbers. Name others.")
            timing = {(len(c), c.properties.get("wf_increment"), c.properties.get("wf_start_time")) for c in chosen}
            if len(timing) > 1:
                raise InputError(
                    f"{path}: the channels differ in length, rate or start. List the file once for each kind."
                )
            size, step_s, start = timing.pop()
            dated = start is not None and start > np.datetime64("1971")  # LabVIEW writes 1904 for "unknown"
            first_s = (start - np.datetime64("1970")) / np.timedelta64(1, "s") if dated else 0.0
            first_s += chosen[0].properties.get("wf_start_offset", 0.0)
            units = [str(channel.properties.get("unit_string", "")) for channel in chosen]
            for row in range(0, size, PIECE_ROWS):
                values = [channel.read_data(row, PIECE_ROWS) for channel in chosen]
                time_s = first_s + step_s * (row + np.arange(len(values[0]))) if timed and step_s else None
                yield Piece(values, units, time_s, bool(dated))
    except InputError:
        raise
    except Exception as error:  # npTDMS has no error type of its own
        raise InputError(f"{path}: the TDMS file is damaged ({error}). Export it again.") from None
