"""The moment history of a stream of lorries, as its turning points.

Each lorry's moment is a polygon in time, so their sum is one too, and turns only at a corner of one of
them. Going from corner to corner, there is no time step, and no peak is missed.
The plain form is `moment_history` in `traffic/_history.py`.
"""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from spanlife._base._arrays import Floats, Integers
from spanlife._fast._compile import helper, kernel
from spanlife._fast.history._crossings import Crossings
from spanlife.traffic._stream import Stream

_NEVER = 2**63 - 1  # the key of a free place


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
    """The lorries on the bridge, in the order of their next corners.

    A key is a corner's time in ticks, with the lorry's number in its last bits. Such integers sort with no branches.
    """

    keys: Integers  # rising
    corners: Integers  # [lorry, the next that it reaches | its last | the key of the one after the next]
    motion: Floats  # [lorry, entry in s | s per m | weight times speed]
    start_s: float
    ticks_per_s: float
    bits: int


@helper
def _polygon(crossings: Crossings, stream: Stream, lorry: int) -> int:
    return stream.lane[lorry] * len(crossings.lorry) + stream.pattern[lorry]


@helper
def _corner_s(crossings: Crossings, on_bridge: _OnBridge, lorry: Any, corner: Any) -> float:
    return on_bridge.motion[lorry, 0] + crossings.distance_m[corner] * on_bridge.motion[lorry, 1]


@helper
def _key(on_bridge: _OnBridge, time_s: float, lorry: Any) -> Any:
    return np.int64((time_s - on_bridge.start_s) * on_bridge.ticks_per_s) << on_bridge.bits | np.int64(lorry)


@helper
def _head_for(crossings: Crossings, on_bridge: _OnBridge, lorry: Any, corner: Any) -> None:
    """Send a lorry to a corner. The key of the following one is made now, so that no step must wait for it."""
    following = np.uint64(min(corner + 1, on_bridge.corners[lorry, 1]))
    on_bridge.corners[lorry, 0] = corner
    on_bridge.corners[lorry, 2] = _key(on_bridge, _corner_s(crossings, on_bridge, lorry, following), lorry)


@kernel
def _superpose(crossings: Crossings, stream: Stream, on_bridge: _OnBridge, out: History) -> int:
    now_s, keys, mask = on_bridge.start_s, on_bridge.keys, (1 << on_bridge.bits) - 1
    one = np.uint64(1)  # unsigned indices need no check for wrapping round
    moment, slope, present, coming, hour, written = 0.0, 0.0, one - one, 0, 0, one - one
    while True:
        boundary_s = 3600.0 * (out.first_hour + hour)
        entry_s = stream.time_s[coming] if coming < len(stream.time_s) else np.inf
        until_s, first_key = min(entry_s, boundary_s), keys[0]
        while present:
            lorry = np.uint64(first_key & mask)
            corner, key = on_bridge.corners[lorry, 0], on_bridge.corners[lorry, 2]
            next_s = _corner_s(crossings, on_bridge, lorry, np.uint64(corner))
            if next_s >= until_s:
                break
            moment, now_s, was_rising = moment + slope * (next_s - now_s), next_s, slope > 0.0
            slope += on_bridge.motion[lorry, 2] * crossings.slope_change_kn[np.uint64(corner)]
            leaves = corner == on_bridge.corners[lorry, 1]
            _head_for(crossings, on_bridge, lorry, corner + 1)
            key = _NEVER if leaves else key
            first_key, key = min(keys[1], key), max(keys[1], key)
            for place in range(one, present):
                keys[place], key = min(keys[place + one], key), max(keys[place + one], key)
            if leaves:
                present -= one
                if present == 0:  # an empty bridge ends any drift by rounding
                    moment, slope = 0.0, 0.0
            out.time_s[written], out.moment_knm[written] = now_s, moment
            written += np.uint64((was_rising != (slope > 0.0)) & (hour > 0))
        keys[0] = first_key
        if entry_s < boundary_s:
            polygon, per_m = _polygon(crossings, stream, coming), 1.0 / stream.speed_m_s[coming]
            first, last = crossings.starts[polygon], crossings.starts[polygon + 1] - 1
            follower_s = stream.time_s[coming + 1] if coming + 1 < len(stream.time_s) else np.inf
            if present == 0 and hour > 0 and entry_s + crossings.distance_m[last] * per_m < min(follower_s, boundary_s):
                for turn in range(
                    crossings.turn_starts[polygon], crossings.turn_starts[polygon + 1]
                ):  # alone: its own turns
                    out.time_s[written] = entry_s + crossings.distance_m[crossings.turns[turn]] * per_m
                    out.moment_knm[written] = stream.factor[coming] * crossings.moment_knm[crossings.turns[turn]]
                    written += one
            else:
                on_bridge.motion[coming, 0], on_bridge.motion[coming, 1] = entry_s, per_m
                on_bridge.motion[coming, 2] = stream.factor[coming] * stream.speed_m_s[coming]
                on_bridge.corners[coming, 1] = last
                _head_for(crossings, on_bridge, coming, first)
                key = _key(on_bridge, _corner_s(crossings, on_bridge, coming, first), coming)
                for place in range(present + one):
                    keys[place], key = min(keys[place], key), max(keys[place], key)
                present += one
            coming += 1
        else:
            moment, now_s = moment + slope * (boundary_s - now_s), boundary_s
            out.time_s[written], out.moment_knm[written] = now_s, moment
            written += np.uint64(hour > 0)
            out.starts[hour] = written
            if hour == len(out.starts) - 1:
                return np.int64(written)  # type: ignore[return-value]
            out.time_s[written], out.moment_knm[written] = now_s, moment
            written += one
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
        leaves_s = stream.time_s + c.distance_m[c.starts[polygon + 1] - 1] / stream.speed_m_s
        start_s, bits = stream.time_s.min(initial=3600.0 * first_hour), count.bit_length()
        clock = start_s, 2.0 ** (62 - bits) / (leaves_s.max(initial=start_s) - start_s + 1.0), bits
        on_bridge = _OnBridge(np.full(count + 2, _NEVER), np.empty((count, 3), np.int64), np.empty((count, 3)), *clock)
        written = _superpose(c, stream, on_bridge, out)
        yield out._replace(time_s=out.time_s[:written], moment_knm=out.moment_knm[:written])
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
