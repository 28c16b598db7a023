"""Logger files in Parquet."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from spanlife._base._arrays import Floats, Integers
from spanlife._base._errors import InputError
from spanlife.formats._options import Options
from spanlife.formats.loggers._clock import RowClock, is_temperature, seconds_in, time_place
from spanlife.formats.loggers._findings import Findings
from spanlife.formats.loggers._messages import Say
from spanlife.formats.loggers._piece import PIECE_ROWS, Axis, Piece, choose_channel, places_from, without_timeless
from spanlife.formats.tables._table import Table, split_unit
from spanlife.formats.tables._times import time_zone, utc_times

_TICKS_PER_S = {"s": 1.0, "ms": 1e3, "us": 1e6, "ns": 1e9}


def parquet_pieces(
    path: Path, channels: Sequence[str], options: Options, timed: bool, findings: Findings
) -> Iterator[Piece]:
    findings.noun = "row"
    row = 0
    try:
        with pq.ParquetFile(path, pre_buffer=False, buffer_size=2**20) as file:
            schema = file.schema_arrow
            chosen = [schema.field(choose_channel(str(path), schema.names, name, findings)) for name in channels]
            for field in chosen:
                if schema.names.count(field.name) > 1:
                    raise InputError(f"{path}: two columns are called '{field.name}'. Rename one.")
                if not _is_number(field.type):
                    problem = f"holds {field.type}, not numbers"
                    others = ", ".join(other.name for other in schema if _is_number(other.type)) or "none"
                    raise InputError(f"{path}: the column '{field.name}' {problem}. Those with numbers are: {others}.")
            units = [_unit(field) or split_unit(field.name)[1] for field in chosen]
            time = _time_field(str(path), schema, options)
            times = time and _Times(str(path), time, options, timed, findings)
            columns = list({field.name for field in (*chosen, time) if field})
            for batch in file.iter_batches(PIECE_ROWS, columns=columns, use_threads=False):
                values = [_as_array(batch[field.name]) for field in chosen]
                ends = [end for field in chosen if batch[field.name].null_count for end in _ends(field.type)]
                piece = Piece(values, units, places_from(row, len(batch)), codes=ends)
                row += len(batch)
                if time and times:
                    time_s, axis = times.of(batch[time.name], piece.places)
                    piece = without_timeless(piece._replace(time_s=time_s, axis=axis), findings)
                if len(piece.places):
                    yield piece
    except (pa.ArrowException, OSError, UnicodeError) as error:
        raise InputError(f"{path}: the Parquet file is cut off or damaged ({error}). Export it again.") from None


def _is_number(kind: pa.DataType) -> bool:
    return pa.types.is_floating(kind) or pa.types.is_integer(kind) or pa.types.is_decimal(kind)


def _as_array(column: pa.Array) -> np.ndarray:
    return (column.cast(pa.float64()) if pa.types.is_decimal(column.type) else column).to_numpy(zero_copy_only=False)


def _ends(kind: pa.DataType) -> list[float]:
    """The code of a signed integer column, whose type is lost once its nulls have become NaN."""
    return [-(2.0 ** (kind.bit_width - 1))] if pa.types.is_signed_integer(kind) and kind.bit_width > 8 else []


def _unit(field: pa.Field) -> str:
    return (field.metadata or {}).get(b"unit", b"").decode(errors="replace")


def _time_field(source: str, schema: pa.Schema, options: Options) -> pa.Field | None:
    """The column that the case names; else one of timestamps, by its name if there are several; else one of seconds."""
    place = time_place(source, schema.names, options)
    named = None if place is None else schema.field(place)
    if named and ({"time", "time_s"} & set(options.columns) or pa.types.is_timestamp(named.type)):
        return named
    if named and is_temperature(named.name, _unit(named), options):
        named = None
    return next((field for field in schema if pa.types.is_timestamp(field.type)), named)


class _Times:
    """A column of timestamps, durations, numbers or text as seconds, with NaN where a row has none."""

    def __init__(self, source: str, field: pa.Field, options: Options, timed: bool, findings: Findings) -> None:
        self._source, self._field, self._options = source, field, options
        self._timed, self._findings = timed, findings
        self._latest: pd.Timestamp | None = None
        self._clock: RowClock | None = None

    def of(self, column: pa.Array, places: Integers) -> tuple[Floats | None, Axis]:
        kind, name = column.type, self._field.name
        if pa.types.is_timestamp(kind) or pa.types.is_duration(kind):
            time_s = column.view(pa.int64()).to_numpy(zero_copy_only=False) / _TICKS_PER_S[kind.unit]
            if pa.types.is_duration(kind):
                return time_s, "seconds"
            is_there = ~np.isnan(time_s)
            if self._timed and is_there.any():
                offset_s = self._offset_s(column.drop_null(), places[is_there])
                time_s[is_there] -= offset_s
            return time_s, "dates"
        if _is_number(kind):
            factor = seconds_in(self._source, name, _unit(self._field), self._options, self._timed)
            return _as_array(column).astype(float) * factor, "seconds"
        table = self._as_table(column, places)
        self._clock = self._clock or RowClock(table, [], self._timed, self._findings, 0)
        has_time, time_s = self._clock.has_time(table), np.full(len(table), np.nan)
        table.cells = table.cells[has_time] if has_time is not None else table.cells
        if has_time is None:
            return None, "seconds"
        read_s = self._clock.times_s(table) if has_time.any() else np.nan
        if read_s is None:
            return None, "seconds"
        time_s[has_time] = read_s
        return time_s, self._clock.axis

    def _as_table(self, column: pa.Array, places: Integers) -> Table:
        cells = pd.Series(column.cast(pa.large_string()).fill_null(""), dtype="string[pyarrow]").set_axis(places)
        return Table(self._source, [self._field.name], cells.to_frame(), self._options, noun="row")

    def _offset_s(self, stamps: pa.Array, places: Integers) -> Floats | float:
        """What the stored times are ahead of UTC. Those with a zone are stored in UTC."""
        zone, name = self._options.time_zone, self._field.name
        if stamps.type.tz and not zone:
            return 0.0
        times = pd.DatetimeIndex(stamps.to_pandas())
        if stamps.type.tz and zone:
            if (times.tz_convert(time_zone(zone)).tz_localize(None) != times.tz_localize(None)).any():
                self._options.set_aside["time_zone"] = Say.other_zone(column=name, zone=stamps.type.tz)
            return 0.0
        # A zone's offset is the same throughout a minute, so each minute is looked up once, as text is.
        minutes = times.floor("min")
        ticks = np.diff(times.as_unit("us").asi8)
        comes_twice = (ticks == 0) & (len(ticks) > 0 and np.median(ticks) >= 60e6)  # as an hourly stamp does in autumn
        first = np.flatnonzero(np.append(True, (minutes[1:] != minutes[:-1]) | comes_twice))
        table = self._as_table(pa.array(np.datetime_as_string(minutes[first].to_numpy(), "m")), places[first])
        table.options = replace(self._options, date_order=None, applied=set())
        in_utc = utc_times(table, table.cells[0], after=self._latest)
        self._latest = in_utc.max() - pd.Timedelta(1, "s")  # the next piece may go on within this minute
        self._options.applied.add("time_zone")
        offsets_s = (minutes[first] - in_utc.tz_localize(None)).total_seconds().to_numpy()
        return np.repeat(offsets_s, np.diff(first, append=len(minutes)))
