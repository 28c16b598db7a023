"""Logger files in NI's TDMS: their recordings, times, units and scales."""

import logging
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pandas as pd

from spanlife._base._arrays import Floats
from spanlife._base._errors import InputError
from spanlife.formats._options import Options
from spanlife.formats.loggers._clock import is_temperature, seconds_in, time_place
from spanlife.formats.loggers._findings import Findings
from spanlife.formats.loggers._messages import Say
from spanlife.formats.loggers._piece import (
    PIECE_ROWS,
    Axis,
    Piece,
    choose_channel,
    find_channel,
    places_from,
    without_timeless,
)
from spanlife.formats.tables._times import time_zone

if TYPE_CHECKING:
    from nptdms import TdmsChannel

    from spanlife.formats.loggers._tdms_segments import SegmentedFile

_LABVIEW_ZERO, _SECOND = np.datetime64("1904"), np.timedelta64(1, "s")


class _Recording(NamedTuple):
    """A stretch of a channel with one start, step and unit."""

    first: int  # sample, from 0
    start_s: float
    step_s: float | None
    axis: Axis
    unit: str


def tdms_pieces(
    path: Path, channels: Sequence[str], options: Options, timed: bool, findings: Findings
) -> Iterator[Piece]:
    from nptdms.log import log_manager

    from spanlife.formats.loggers._tdms_segments import SegmentedFile

    log_manager.set_level(logging.ERROR)  # what it warns of is refused, or reported, below
    findings.noun = "sample"
    try:
        # Given a path, npTDMS would trust an index file beside it, which may be older than the data.
        with path.open("rb") as stream, SegmentedFile(stream) as file:
            yield from _pieces(str(path), file, channels, options, timed, findings)
    except InputError:
        raise
    except Exception as error:  # npTDMS has no error type of its own
        raise InputError(f"{path}: the TDMS file is cut off or damaged ({error}). Export it again.") from None


def _pieces(
    source: str, file: "SegmentedFile", channels: Sequence[str], options: Options, timed: bool, findings: Findings
) -> Iterator[Piece]:
    chosen = [_channel(source, file, name, findings) for name in channels]
    try:
        clock = _time_channel(source, file, chosen, options)
    except InputError:
        if not all("wf_increment" in channel.properties for channel in chosen):
            raise
        options.set_aside["columns"] = Say.waveform_step()
        clock = None
    needed = chosen if clock is None else [*chosen, clock]
    for channel in needed:
        _require_scale(source, file, channel)
    recordings = [list(_recordings(source, file, c, options, timed and clock is None, findings)) for c in chosen]
    size = min(len(channel) for channel in needed)
    timings = {tuple(recording[:-1] for recording in of_one if recording.first < size) for of_one in recordings}
    if len(timings) > 1 or (not file.is_cut and any(len(channel) > size for channel in chosen)):
        raise InputError(
            f"{source}: the channels {', '.join(channels)} differ in length, rate or start. Name only those that were "
            "recorded together, and give the others a case of their own."
        )
    if file.is_cut:
        findings.add(Say.cut_off(), size + 1)
    ends = [*(recording.first for recording in recordings[0] if recording.first < size), size]
    for number, (first, end) in enumerate(pairwise(ends)):
        recording, units = recordings[0][number], [of_one[number].unit for of_one in recordings]
        for row in range(first, end, PIECE_ROWS):
            count = min(PIECE_ROWS, end - row)
            piece = Piece([channel.read_data(row, count) for channel in chosen], units, places_from(row, count))
            if clock is not None:
                time_s, axis = _channel_times(source, clock, clock.read_data(row, count), options, timed)
                piece = without_timeless(piece._replace(time_s=time_s, axis=axis), findings)
            elif recording.step_s and (timed or len(ends) > 2):
                time_s = recording.start_s + recording.step_s * (row - first + np.arange(count))
                piece = piece._replace(time_s=time_s, axis=recording.axis)
            if len(piece.places):
                if timed and piece.time_s is not None and piece.axis == "dates":
                    _set_other_zone_aside(piece.time_s, options)
                yield piece


def _channel(source: str, file: "SegmentedFile", name: str, findings: Findings) -> "TdmsChannel":
    """Find a channel by its name, or by its group and name. Either may itself hold a slash."""
    every = [channel for group in file.groups() for channel in group.channels()]
    if not every:
        raise InputError(f"{source}: the TDMS file holds no channel, or is cut off before the first. Export it again.")
    short, full = [c.name for c in every], [f"{c.group_name}/{c.name}" for c in every]
    offered = [own if len(find_channel(short, own)) == 1 else both for own, both in zip(short, full, strict=True)]
    names = next((names for names in (short, full) if len(find_channel(names, name)) == 1), offered)
    channel = every[choose_channel(source, names, name, findings)]
    if len(channel) and channel.dtype.kind not in "fiu":
        others = ", ".join(own for own, c in zip(offered, every, strict=True) if c.dtype.kind in "fiu") or "none"
        raise InputError(f"{source}: the channel '{name}' holds no numbers. Those with numbers are: {others}.")
    return channel


def _time_channel(
    source: str, file: "SegmentedFile", chosen: list["TdmsChannel"], options: Options
) -> "TdmsChannel | None":
    """The channel of times in the chosen channels' group: the one named, else one of stamps, else one of seconds."""
    group, first = file[chosen[0].group_name].channels(), chosen[0]
    place = time_place(source, [channel.name for channel in group], options)
    clock = None if place is None else group[place]
    is_named = bool({"time", "time_s"} & set(options.columns))
    if not is_named and not (clock is not None and clock.dtype.kind == "M"):
        stamps = [channel for channel in group if channel.dtype.kind == "M" and len(channel)]
        if stamps:
            clock = min(stamps, key=lambda channel: abs(len(channel) - len(first)))
        elif clock is None or clock.dtype.kind not in "fiu":
            return None
        else:
            is_dated = _seconds_since_1970(first.properties.get("wf_start_time")) is not None
            if is_dated or is_temperature(clock.name, _unit(clock.properties), options):
                return None
    assert clock is not None
    # Of a file that was cut off, the values may lack the last block that the times have.
    is_ahead = file.is_cut and len(clock) > len(first) and (is_named or "wf_increment" not in first.properties)
    fits = is_ahead or file.announced_length(clock) == file.announced_length(first)
    if fits and clock.dtype.kind in "Mfiu" and all(c.group_name == first.group_name for c in chosen):
        return clock
    if is_named:
        raise InputError(
            f"{source}: '{clock.name}' holds no time for each sample of the channels. Name another, or remove columns."
        )
    return None


def _channel_times(
    source: str, clock: "TdmsChannel", times: np.ndarray, options: Options, timed: bool
) -> tuple[Floats, Axis]:
    if times.dtype.kind != "M":
        return times.astype(float) * seconds_in(source, clock.name, _unit(clock.properties), options, timed), "seconds"
    time_s = (times - np.datetime64("1970")) / _SECOND
    # LabVIEW counts from 1904 where it knows no date.
    since_1904_s = (times - _LABVIEW_ZERO) / _SECOND
    return (np.where(time_s > 0, time_s, np.nan), "dates") if (time_s > 0).any() else (since_1904_s, "seconds")


def _recordings(
    source: str, file: "SegmentedFile", channel: "TdmsChannel", options: Options, timed: bool, findings: Findings
) -> Iterator[_Recording]:
    properties: dict[str, Any] = {}
    before, undated_s = None, []
    for first, new in file.changes(channel).items():
        if first and first >= len(channel):
            if not file.is_cut:
                findings.add(Say.late_change(properties=list(new), channel=channel.name))
            return
        properties |= new
        x_unit = str(properties.get("wf_xunit_string") or "s")
        if x_unit.casefold() in ("time", "zeit"):
            findings.add(Say.step_unit(unit=x_unit))
            x_unit = "s"
        to_s = seconds_in(source, "wf_increment", x_unit, options, timed)
        step_s = to_s * properties.get("wf_increment", 0.0)
        zero_s = _seconds_since_1970(properties.get("wf_start_time"))
        if not 0.0 <= step_s < np.inf:
            raise InputError(f"{source}: the step of '{channel.name}', wf_increment, is {step_s:g} s. Correct it.")
        axis: Axis = "seconds" if zero_s is None else "dates"
        if zero_s is None:  # with no date, only the distances between the starts mean something
            start = properties.get("wf_start_time")
            undated_s.append((start - _LABVIEW_ZERO) / _SECOND if isinstance(start, np.datetime64) else 0.0)
            zero_s = undated_s[-1] - undated_s[0]
        start_s = zero_s + to_s * properties.get("wf_start_offset", 0.0)
        if before and before.step_s and before.axis == axis:
            length_s = before.step_s * (first - before.first)
            # A computer that stamps each block is a little off the sample clock.
            is_jitter = 0.0 < before.start_s + length_s - start_s < min(1.0, length_s / 2)
            if is_jitter or not {"wf_start_time", "wf_start_offset"} & set(new):
                start_s = before.start_s + length_s
        before = _Recording(first, start_s, step_s or None, axis, _unit(properties))
        yield before


def _seconds_since_1970(start: Any) -> float | None:
    if isinstance(start, np.datetime64) and start > np.datetime64("1971"):  # LabVIEW writes 1904 for "unknown"
        return (start - np.datetime64("1970")) / _SECOND
    return None


def _unit(properties: dict[str, Any]) -> str:
    return str(properties.get("unit_string", ""))


def _require_scale(source: str, file: "SegmentedFile", channel: "TdmsChannel") -> None:
    """Refuse raw values that npTDMS would leave unscaled, or scale all by the last of several scales."""
    from nptdms.scaling import get_scaling

    remedy = "Have the program that wrote it export scaled values"
    for first, new in file.changes(channel).items():
        if first and any(name.startswith("NI_") for name in new):
            problem = f"the scale of '{channel.name}' changes"
            raise InputError(f"{source}, sample {first + 1}: {problem}. {remedy}, or one file for each recording.")
    for properties in (channel.properties, file[channel.group_name].properties, file.properties):
        kinds = [str(value) for name, value in properties.items() if name.endswith("]_Scale_Type")]
        if get_scaling(properties, {}, {}) is not None or properties.get("NI_Scaling_Status") == "scaled":
            return
        if kinds and properties.get("NI_Number_Of_Scales") != 0:
            problem = f"'{channel.name}' holds raw values, and its scale ({', '.join(kinds)}) is not known"
            raise InputError(f"{source}: the channel {problem}. {remedy}.")


def _set_other_zone_aside(time_s: Floats, options: Options) -> None:
    zone = options.time_zone
    if zone and any(pd.Timestamp(time, unit="s", tz=time_zone(zone)).utcoffset() for time in time_s[[0, -1]]):
        options.set_aside["time_zone"] = Say.tdms_in_utc()
