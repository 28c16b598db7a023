"""The moment that each axle pattern causes on its way over the bridge, as a polygon over the distance driven."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from spanlife._base._arrays import Floats, Integers
from spanlife.structure._beam import InfluenceLine
from spanlife.traffic._fleet import Fleet
from spanlife.traffic._stream import Lane

TOLERANCE = 1e-3  # of a crossing's greatest moment: how far its polygon may be from the exact one
_PATTERNS_AT_ONCE = 500


class Crossings(NamedTuple):
    """One polygon for each lane and pattern, at index lane * patterns + pattern. Each starts and ends at zero."""

    starts: Integers
    distance_m: Floats  # of the front axle from the lane's start
    moment_knm: Floats
    slope_change_kn: Floats  # at each corner
    turn_starts: Integers
    turns: Integers  # the corners at which a polygon turns round, with its first and last
    lorry: Integers  # of each pattern

    @property
    def range_knm(self) -> float:
        """The moment range of a heavy lorry alone: the scale of the cycles that matter."""
        first = self.starts[:-1]
        ranges = np.maximum.reduceat(self.moment_knm, first) - np.minimum.reduceat(self.moment_knm, first)
        return float(np.quantile(ranges, 0.95, method="higher")) or 1.0


def crossings(line: InfluenceLine, fleet: Fleet, lanes: Sequence[Lane], ends_m: tuple[float, float]) -> Crossings:
    """Trace each pattern over each lane, from the first of `ends_m`, or the second if the lane runs towards -x."""
    polygons = []
    for lane in lanes:
        scaled = line.scaled(lane.sagging_factor, lane.hogging_factor)
        x_m = (scaled.position_m - ends_m[lane.direction < 0]) * lane.direction
        x_m, ordinate_m = x_m[:: lane.direction], scaled.ordinate_m[:: lane.direction]
        x_m, ordinate_m = np.r_[x_m[0], x_m + 1e-4, x_m[-1] + 2e-4], np.r_[0.0, ordinate_m, 0.0]
        ((x_m, ordinate_m),) = _simplified(x_m[None], ordinate_m[None], TOLERANCE / 5)
        for first in range(0, len(fleet.lorry), _PATTERNS_AT_ONCE):
            loads_kn, behind_m = (a[first : first + _PATTERNS_AT_ONCE] for a in (fleet.loads_kn, fleet.behind_front_m))
            front_m = np.sort((behind_m[:, :, None] + x_m).reshape(len(behind_m), -1))
            moment_knm = sum(
                load[:, None] * np.interp(front_m - behind[:, None], x_m, ordinate_m)
                for load, behind in zip(loads_kn.T, behind_m.T, strict=True)
            )
            polygons += _simplified(front_m, np.asarray(moment_knm), 0.7 * TOLERANCE)
    changes, turns, starts = [], [], np.cumsum([0] + [len(distance_m) for distance_m, _ in polygons])
    for start, (distance_m, moment_knm) in zip(starts, polygons, strict=False):
        moment_knm[[0, -1]] = 0.0
        slope_kn = np.r_[0.0, np.diff(moment_knm) / np.diff(distance_m), 0.0]
        changes.append(np.diff(slope_kn))
        turns.append(start + np.flatnonzero(slope_kn[:-1] * slope_kn[1:] <= 0.0))
    distance_m, moment_knm = np.concatenate(polygons, axis=1)
    turn_starts = np.cumsum([0, *map(len, turns)])
    slope_change_kn = np.concatenate(changes)
    return Crossings(starts, distance_m, moment_knm, slope_change_kn, turn_starts, np.concatenate(turns), fleet.lorry)


def _simplified(x: Floats, y: Floats, tolerance: float) -> list[Floats]:
    """Each row with the fewest corners, by Douglas and Peucker. Stretching x makes the distance a vertical one."""
    stretch, peak = 2.0**30, np.maximum(np.abs(y).max(axis=1), 1e-300)
    lines = shapely.simplify(shapely.linestrings(x * stretch, y / peak[:, None]), tolerance, preserve_topology=False)
    corners, row = shapely.get_coordinates(lines, return_index=True)
    corners = corners.T * [np.full(len(row), 1.0 / stretch), peak[row]]
    return np.split(corners, np.flatnonzero(np.diff(row)) + 1, axis=1)
