"""Weighed lorries at their recorded times, lanes and speeds."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from spanlife._base._errors import InputError
from spanlife._base._message import Severity
from spanlife.bridge.traffic._history_keys import History
from spanlife.bridge.traffic._keys import Traffic
from spanlife.bridge.traffic._messages import Say
from spanlife.formats.traffic._vehicle_records import read_vehicle_records
from spanlife.report._notes import Notes
from spanlife.runner._step import Context
from spanlife.traffic._fleet import Fleet, lognormal
from spanlife.traffic._profile import HOURS_PER_YEAR, Profile
from spanlife.traffic._stream import Road, Stream

_SIMILAR_SHARE = 0.1  # the greatest difference between a lane's given and recorded share
_MOST_OVERLAPPING = 0.02  # of the lorries
_SIMILAR_VOLUME, _FAR_GREATER_VOLUME = 1.2, 2.0


class Replay(NamedTuple):
    """The record's days in a row, from a local midnight. Days with no lorry are left out."""

    stream: Stream
    hours: pd.DataFrame  # `hour_of_day`, `weekday` and `month`, each from 0, and `lorries`

    @property
    def lorries_per_year(self) -> float:
        return float(self.hours["lorries"].mean()) * HOURS_PER_YEAR

    def within(self, first_hour: int, hours: int, road: Road, rng: np.random.Generator) -> Stream:
        """Return the lorries of these hours, each with a dynamic factor."""
        rows = slice(*np.searchsorted(self.stream.time_s, [3600.0 * first_hour, 3600.0 * (first_hour + hours)]))
        stream = Stream(*(column[rows] for column in self.stream))
        dynamic = lognormal(road.dynamic_mean, road.dynamic_std, len(stream.time_s), rng)
        return stream._replace(factor=dynamic * stream.factor)


def replayed(traffic: Traffic, fleet: Fleet, utc_offset_h: int, context: Context) -> Replay:
    """Read the record's times. The fleet has one pattern for each of its lorries."""
    assert traffic.history and traffic.history.records
    entry = traffic.history.records
    path = context.folder / entry.file
    passages = read_vehicle_records(path, entry.options(), with_times=True).passages
    assert passages is not None
    time = pd.DatetimeIndex(passages["time"])
    if time.tz:
        time = time.tz_convert(None) + pd.Timedelta(hours=utc_offset_h)
    day, dates = pd.factorize(time.normalize(), sort=True)
    time_s = 86_400.0 * day + (time - time.normalize()).total_seconds().to_numpy()

    lanes, lane = traffic.build_lanes(), passages["lane"].to_numpy()
    if lane.max() > len(lanes) or (lane.max() == 0 and len(lanes) > 1):
        recorded = f"has lorries in lane {lane.max()}" if lane.max() else "has no column 'lane'"
        raise InputError(f"{path}: it {recorded}, but traffic.lanes has {len(lanes)}. Make the two agree.")
    lane = np.maximum(lane - 1, 0)
    usual_m_s = np.array([each.speed_m_s for each in lanes])[lane]
    speed_m_s = np.where(passages["speed_m_s"].isna(), usual_m_s, passages["speed_m_s"])
    factor = np.minimum((fleet.limit_kn or np.inf) / fleet.loads_kn.sum(axis=1), 1.0)
    order = np.argsort(time_s, kind="stable")
    stream = Stream(time_s[order], lane[order], order, speed_m_s[order], factor[order])
    _check_headways(stream, fleet, str(path), context.notes)

    every_hour = dates.repeat(24) + pd.to_timedelta(np.tile(np.arange(24), len(dates)), "h")
    hours = pd.DataFrame(
        {"hour_of_day": every_hour.hour, "weekday": every_hour.day_of_week, "month": every_hour.month - 1}
    )
    hours["lorries"] = np.bincount((time_s // 3600).astype(int), minlength=len(hours))
    by_lane = np.bincount(lane, minlength=len(lanes)).tolist()
    first, last = (f"{date:%Y-%m-%d}" for date in dates[[0, -1]])
    context.notes.add(Say.replay(days=len(dates), first=first, last=last, lorries=by_lane))
    for number, (count, each) in enumerate(zip(by_lane, lanes, strict=True), 1):
        if abs(count / len(lane) - each.share) > _SIMILAR_SHARE or (each.share and not count):
            context.notes.add(Say.other_lane_share(lane=number, recorded=count / len(lane), given=each.share))
    if hours["weekday"].nunique() < 7:
        context.notes.add(Say.missing_weekdays())
    return Replay(stream, hours)


def _check_headways(stream: Stream, fleet: Fleet, source: str, notes: Notes) -> None:
    """Find the lorries that start before the one ahead in their lane has passed."""
    order = np.lexsort((stream.time_s, stream.lane))
    passing_s = (fleet.length_m[stream.pattern] / stream.speed_m_s)[order]
    is_same_lane = np.diff(stream.lane[order]) == 0
    overlapping = int((is_same_lane & (np.diff(stream.time_s[order]) < passing_s[:-1])).sum())
    if overlapping > _MOST_OVERLAPPING * len(order):
        raise InputError(
            f"{source}: {overlapping} lorries start before the one ahead in their lane has passed. Remove repeated "
            "rows, and give the lanes and the times in full."
        )
    if overlapping:
        notes.add(Say.overlapping(lorries=overlapping))
    if not (stream.time_s % 1.0).any():
        notes.add(Say.whole_seconds())


def note_volume(replay: Replay, most_per_year: float, notes: Notes) -> None:
    """Compare the record's volume with the case's. Damage is scaled in proportion, but more lorries meet more often."""
    ratio = most_per_year / replay.lorries_per_year
    volumes = {"recorded": replay.lorries_per_year, "most": most_per_year}
    if ratio <= _SIMILAR_VOLUME:
        notes.add(Say.similar_volume(**volumes))
    else:
        severity = Severity.ALARM if ratio > _FAR_GREATER_VOLUME else Severity.WARNING
        notes.add(Say.greater_volume(**volumes), severity=severity)


def replay_profile(history: History, hours: pd.DataFrame) -> Profile:
    """Return the case's profile. If that has no hourly flows, take those of the record."""
    recorded = hours.groupby("hour_of_day")["lorries"].mean().tolist()
    return Profile.of({"hourly": history.hourly or recorded, "weekly": history.weekly, "monthly": history.monthly})
