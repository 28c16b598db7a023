"""The moment history of a stream of lorries, as its turning points.

Each lorry's moment is a polygon in time, so their sum is one too, and turns only at a corner of one of
them. Going from corner to corner, there is no time step, and no peak is missed.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from spanlife._arrays import Floats, Integers
from spanlife._compile import helper, kernel
from spanlife.traffic._crossings import Crossings
from spanlife.traffic._stream import Stream


class History(NamedTuple):
    """Turning points by the hour. Each hour begins and ends with the moment at that instant."""

    time_s: Floats
    moment_knm: Floats
    starts: Integers  # of each hour; one more at the end
    first_hour: int
    stream: Stream  # with the lorries that were still on the bridge at the start

    @property
    def hour(self) -> Integers:
        return self.first_hour + np.repeat(np.arange(len(self.starts) - 1), np.diff(self.starts))


class _OnBridge(NamedTuple):
    """The lorries on the bridge, each in a slot."""

    corner: Integers  # the next that it reaches
    last: Integers
    at_s: Floats
    entry_s: Floats
    s_per_m: Floats
    weight_m_s: Floats


@helper
def _polygon(crossings: Crossings, stream: Stream, lorry: int) -> int:
    return stream.lane[lorry] * len(crossings.lorry) + stream.pattern[lorry]


@kernel
def _superpose(crossings: Crossings, stream: Stream, on_bridge: _OnBridge, out: History) -> int:
    now_s = min(3600.0 * out.first_hour, stream.time_s[0] if len(stream.time_s) else np.inf)
    one = np.uint64(1)  # unsigned indices need no check for wrapping round
    moment, slope, present, coming, hour, written = 0.0, 0.0, one - one, 0, 0, 0
    while True:
        boundary_s = 3600.0 * (out.first_hour + hour)
        entry_s = stream.time_s[coming] if coming < len(stream.time_s) else np.inf
        next_s, slot = np.inf, one - one
        for i in range(present):
            slot, next_s = (np.uint64(i), on_bridge.at_s[i]) if on_bridge.at_s[i] < next_s else (slot, next_s)
        if next_s < min(entry_s, boundary_s):
            moment, now_s = moment + slope * (next_s - now_s), next_s
            corner, was_rising = on_bridge.corner[slot], slope > 0.0
            slope += on_bridge.weight_m_s[slot] * crossings.slope_change_kn[corner]
            if corner < on_bridge.last[slot]:
                on_bridge.corner[slot] = corner + one
                next_m = crossings.distance_m[corner + one]
                on_bridge.at_s[slot] = on_bridge.entry_s[slot] + next_m * on_bridge.s_per_m[slot]
            else:
                present -= one
                on_bridge.corner[slot], on_bridge.last[slot] = on_bridge.corner[present], on_bridge.last[present]
                on_bridge.at_s[slot], on_bridge.entry_s[slot] = on_bridge.at_s[present], on_bridge.entry_s[present]
                on_bridge.s_per_m[slot] = on_bridge.s_per_m[present]
                on_bridge.weight_m_s[slot] = on_bridge.weight_m_s[present]
                if present == 0:  # an empty bridge ends any drift by rounding
                    moment, slope = 0.0, 0.0
            out.time_s[written], out.moment_knm[written] = now_s, moment
            written += (was_rising != (slope > 0.0)) & (hour > 0)
        elif entry_s < boundary_s:
            polygon, per_m = _polygon(crossings, stream, coming), 1.0 / stream.speed_m_s[coming]
            first, last = crossings.starts[polygon], crossings.starts[polygon + 1] - 1
            follower_s = stream.time_s[coming + 1] if coming + 1 < len(stream.time_s) else np.inf
            if present == 0 and hour > 0 and entry_s + crossings.distance_m[last] * per_m < min(follower_s, boundary_s):
                for turn in range(
                    crossings.turn_starts[polygon], crossings.turn_starts[polygon + 1]
                ):  # alone: its own turns
                    out.time_s[written] = entry_s + crossings.distance_m[crossings.turns[turn]] * per_m
                    out.moment_knm[written] = stream.factor[coming] * crossings.moment_knm[crossings.turns[turn]]
                    written += 1
            else:
                on_bridge.corner[present], on_bridge.last[present] = first, last
                on_bridge.at_s[present] = entry_s + crossings.distance_m[first] * per_m
                on_bridge.entry_s[present], on_bridge.s_per_m[present] = entry_s, per_m
                on_bridge.weight_m_s[present] = stream.factor[coming] * stream.speed_m_s[coming]
                present += one
            coming += 1
        else:
            moment, now_s = moment + slope * (boundary_s - now_s), boundary_s
            out.time_s[written], out.moment_knm[written] = now_s, moment
            written += hour > 0
            out.starts[hour] = written
            if hour == len(out.starts) - 1:
                return written
            out.time_s[written], out.moment_knm[written] = now_s, moment
            written += 1
            hour += 1


def histories(c: Crossings, shards: Iterable[tuple[Stream, int, int]]) -> Iterator[History]:
    """Yield the moment history of consecutive shards, each given as its stream, first hour and number of hours."""
    left: Stream | None = None
    for stream, first_hour, hours in shards:
        if left is not None and len(left.time_s):
            stream = Stream(*(np.concatenate(pair) for pair in zip(left, stream, strict=True)))
        kinds = (float, np.int64, np.int64, float, float)
        stream = Stream(*(np.require(column, kind, ["C", "W"]) for column, kind in zip(stream, kinds, strict=True)))
        count, polygon = len(stream.time_s), stream.lane * len(c.lorry) + stream.pattern
        # Memory is taken only where it is written to.
        room = int(np.diff(c.starts)[polygon].sum()) + 2 * hours + 2
        out = History(np.empty(room), np.empty(room), np.empty(hours + 1, np.int64), int(first_hour), stream)
        (corner, last), (at_s, entry_s, s_per_m, weight_m_s) = np.empty((2, count), np.uint64), np.empty((4, count))
        written = _superpose(c, stream, _OnBridge(corner, last, at_s, entry_s, s_per_m, weight_m_s), out)
        yield out._replace(time_s=out.time_s[:written], moment_knm=out.moment_knm[:written])
        leaves_s = stream.time_s + c.distance_m[c.starts[polygon + 1] - 1] / stream.speed_m_s
        staying = leaves_s >= 3600.0 * (first_hour + hours)
        left = Stream(*(column[staying] for column in stream))


@kernel
def _split(
    crossings: Crossings,
    stream: Stream,
    time_s: Floats,
    first: Integers,
    last: Integers,
    parts_knm: Floats,
    present: Integers,
) -> None:
    for i in range(len(time_s)):
        for lorry in range(first[i], last[i]):
            polygon = _polygon(crossings, stream, lorry)
            driven_m = (time_s[i] - stream.time_s[lorry]) * stream.speed_m_s[lorry]
            low, high = crossings.starts[polygon], crossings.starts[polygon + 1] - 1
            if not crossings.distance_m[low] < driven_m < crossings.distance_m[high]:
                continue
            while high - low > 1:
                middle = (low + high) // 2
                low, high = (middle, high) if crossings.distance_m[middle] <= driven_m else (low, middle)
            along = (driven_m - crossings.distance_m[low]) / (crossings.distance_m[high] - crossings.distance_m[low])
            rise_knm = crossings.moment_knm[high] - crossings.moment_knm[low]
            moment = stream.factor[lorry] * (crossings.moment_knm[low] + along * rise_knm)
            parts_knm[i, crossings.lorry[stream.pattern[lorry]], 0 if moment > 0.0 else 1] += moment
            present[i] += 1


def moments_by_type(c: Crossings, stream: Stream, time_s: Floats, types: int) -> tuple[Floats, Integers]:
    """The moment at given times, [time, lorry type, sagging or hogging], and the lorries on the bridge."""
    leaves_s = np.maximum.accumulate(stream.time_s + c.distance_m.max() / stream.speed_m_s)
    first, last = np.searchsorted(leaves_s, time_s), np.searchsorted(stream.time_s, time_s)
    parts_knm, present = np.zeros((len(time_s), types, 2)), np.zeros(len(time_s), np.int64)
    _split(c, stream, np.require(time_s, float, ["C", "W"]), first, last, parts_knm, present)
    return parts_knm, present
