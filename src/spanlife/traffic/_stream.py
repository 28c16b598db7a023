"""A seeded stream of lorries. Cars are left out: they do no damage, and only widen the gaps.

Each hour of each lane gets its number of lorries, and all of them its speed. What room is left beyond
their lengths and least gaps is shared out at random, which gives shifted exponential headways.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from spanlife._base._arrays import Booleans, Floats, Integers
from spanlife.traffic._fleet import Fleet, lognormal
from spanlife.traffic._profile import HOURS_PER_YEAR


@dataclass(frozen=True)
class Lane:
    share: float = 1.0
    direction: int = 1
    speed_m_s: float = 80 / 3.6
    sagging_factor: float = 1.0
    hogging_factor: float = 1.0


@dataclass(frozen=True)
class Road:
    """The lanes, and how lorries follow one another. A gap runs from a last axle to the next lorry's first."""

    lanes: tuple[Lane, ...]
    length_m: float  # over which a lorry acts on any joint
    least_gap_m: float = 30.0
    platoon_share: float = 0.0  # of the lorries that follow another at the platoon gap
    platoon_gap_m: float = 15.0
    jam_hours_per_year: float = 0.0  # in each direction
    jam_gap_m: float = 10.0  # mean; half of it is the least
    dynamic_mean: float = 1.0
    dynamic_std: float = 0.0

    def capacity_per_year(self, fleet: Fleet, peak_flow: float) -> float:
        """The volume at which the busiest lane is 85 % full in the peak hour."""
        gap_m = self.platoon_share * self.platoon_gap_m + (1.0 - self.platoon_share) * self.least_gap_m
        room_m = gap_m + (fleet.length_m.mean() if fleet.recorded else fleet.length_m.max())
        per_hour = min(3600.0 * lane.speed_m_s / room_m / lane.share for lane in self.lanes if lane.share)
        return 0.85 * per_hour * HOURS_PER_YEAR / peak_flow


class Stream(NamedTuple):
    """Lorries in the order in which their front axles enter the bridge."""

    time_s: Floats
    lane: Integers
    pattern: Integers
    speed_m_s: Floats
    factor: Floats  # on the pattern's axle loads


def generate(
    road: Road,
    fleet: Fleet,
    shares: Floats,
    lorries_per_year: float,
    flow: Floats,
    first_hour: int,
    rng: np.random.Generator,
) -> Stream:
    """Draw the lorries of the hours from `first_hour`, whose `flow` is relative to the year's mean."""
    # Jams come with the traffic, and take all lanes of a direction.
    jammed = {way: _spread(road.jam_hours_per_year / HOURS_PER_YEAR * flow, rng) for way in (1, -1)}
    lanes = []
    for number, lane in enumerate(road.lanes):
        expected = lorries_per_year * lane.share / HOURS_PER_YEAR * flow
        total = int(expected.sum() + rng.random())
        per_hour = rng.multinomial(total, expected / expected.sum()) if total else np.zeros(len(flow), int)
        pattern, factor = fleet.draw(total, shares, rng)
        time_s, speed_m_s = _space_out(road, lane, per_hour, jammed[lane.direction], fleet.length_m[pattern], rng)
        if road.dynamic_mean != 1.0 or road.dynamic_std:
            dynamic = lognormal(road.dynamic_mean, road.dynamic_std, total, rng)
            factor *= np.where(np.repeat(jammed[lane.direction], per_hour), 1.0, dynamic)
        lanes.append(Stream(3600.0 * first_hour + time_s, np.full(total, number), pattern, speed_m_s, factor))
    if len(lanes) == 1:
        return lanes[0]
    columns = [np.concatenate(parts) for parts in zip(*lanes, strict=True)]
    order = np.argsort(columns[0], kind="stable")
    return Stream(*(column[order] for column in columns))


def _spread(chance: Floats, rng: np.random.Generator) -> Booleans:
    """Draw hours with these probabilities. Their number is the expected one, to within one."""
    order = rng.permutation(len(chance))
    chosen = np.zeros(len(chance), bool)
    chosen[order] = np.diff(np.floor(np.cumsum(np.append(rng.random(), np.minimum(chance[order], 1.0))))) > 0
    return chosen


def _space_out(
    road: Road, lane: Lane, per_hour: Integers, jammed: Booleans, length_m: Floats, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    if not len(length_m):
        return np.zeros(0), np.zeros(0)
    hours = np.flatnonzero(per_hour)
    counts, jammed = per_hour[hours], jammed[hours]
    first = np.cumsum(counts) - counts
    # Behind each lorry comes a fixed gap, and a random share of the room that is left.
    gap_m, share = np.full(len(length_m), road.least_gap_m), rng.standard_exponential(len(length_m))
    if road.platoon_share:
        followed = rng.random(len(length_m)) < road.platoon_share
        followed[first + counts - 1] = False
        gap_m[followed], share[followed] = road.platoon_gap_m, 0.0
    if jammed.any():
        in_jam = np.repeat(jammed, counts)
        gap_m[in_jam], share[in_jam] = road.jam_gap_m / 2, rng.standard_exponential(in_jam.sum())
    taken_m = np.add.reduceat(length_m + gap_m, first)
    ahead = rng.standard_exponential(len(hours))
    # A jam's speed follows from its density. It leaves the bridge within its hour, so nobody drives through it.
    jam_room_m = (counts + 1) * road.jam_gap_m / 2
    jam_speed_m_s = (taken_m + jam_room_m + road.length_m + road.least_gap_m) / 3600.0
    free_speed_m_s = np.maximum(lane.speed_m_s, taken_m / 3600.0)
    speed_m_s = np.where(jammed, np.minimum(jam_speed_m_s, lane.speed_m_s), free_speed_m_s)
    spare_m = 3600.0 * speed_m_s - taken_m
    room_m = np.where(jammed, np.minimum(jam_room_m, np.maximum(spare_m, 0.0)), spare_m)
    per_share_m = room_m / (np.add.reduceat(share, first) + ahead)
    spacing_m = length_m + gap_m + share * np.repeat(per_share_m, counts)
    behind_m = np.cumsum(spacing_m) - spacing_m
    behind_m += np.repeat(ahead * per_share_m - behind_m[first], counts)
    speed_m_s = np.repeat(speed_m_s, counts)
    return np.repeat(3600.0 * hours, counts) + behind_m / speed_m_s, speed_m_s
