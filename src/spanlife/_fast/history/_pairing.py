"""Counting once: the cycles of simulated traffic on top of the hourly thermal moment.

Damage comes from rare meetings in rare, hot hours, so one run of traffic under one run of weather is mostly
luck. But given the flow, traffic knows nothing of the weather. So simulated hours of like flow form a pool,
and any of them may fall on any hour of the weather that has this flow. For cycles within an hour, all such
pairs are weighed. For cycles that span hours, the weather is run many times with hours drawn from the pools.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from spanlife._base._arrays import Floats, Integers
from spanlife._fast.history._thinning import thin
from spanlife._fast.history._traffic_hours import GATE, HourCycles, TrafficHours, by_size
from spanlife.fatigue._rainflow import close_by_repetition, count_stretches
from spanlife.traffic._profile import HOURS_PER_YEAR

REPLICATES = 8  # that share no simulated hour; their scatter gives the standard error
_MOST_POOLS = 16
_LEAST_POOL_HOURS = 6 * REPLICATES
_WEATHER_HOURS_KEPT = 64  # for each pool


class PairedCycles(NamedTuple):
    """Cycles, lower end first."""

    point: Integers  # of the traffic: [cycle, end]
    weather_hour: Integers  # [cycle, end]
    per_year: Floats

    def where(self, chosen: Integers, per_year: Floats) -> "PairedCycles":
        return PairedCycles(self.point[chosen], self.weather_hour[chosen], per_year)


def joined(parts: Sequence[PairedCycles]) -> PairedCycles:
    return PairedCycles(*(np.concatenate(values) for values in zip(*parts, strict=True)))


class Pairing(NamedTuple):
    """Which simulated hours may fall on which hours of the weather."""

    pools: list[Integers]  # simulated hours
    pool_flow: Floats  # their sum in each pool
    pool_of: Integers  # [hour of the weather, day of the week that it may be]
    flow: Floats  # likewise

    def exposure(self, pool: int) -> Floats:
        """How often a year each simulated hour of the pool falls on each hour of the weather."""
        lorries = np.einsum("hd,hd->h", self.pool_of == pool, self.flow) / self.flow.shape[1]
        return lorries * HOURS_PER_YEAR / len(lorries) / max(self.pool_flow[pool], 1e-300)


def pairings(simulated_flow: Floats, weather_flow: Floats, counted_flow: Floats | None = None) -> list[Pairing]:
    """Pool the simulated hours by flow, and return one pairing with the weather for each replicate.

    Recorded hours do not follow the profile exactly. `counted_flow` is then what each of them really had.
    """
    values, hours = np.unique(np.round(simulated_flow, 9), return_counts=True)
    least, filled = max(_LEAST_POOL_HOURS, len(simulated_flow) // _MOST_POOLS), 0
    edges: list[float] = []
    for index, left in enumerate(len(simulated_flow) - np.cumsum(hours)):
        filled += hours[index]
        if filled >= least and left >= least / 2:
            edges, filled = [*edges, (values[index] + values[index + 1]) / 2], 0
    pool, by_flow = np.searchsorted(edges, simulated_flow), np.argsort(simulated_flow, kind="stable")
    members = [by_flow[pool[by_flow] == p] for p in range(len(edges) + 1)]
    pool_of, replicates = np.searchsorted(edges, weather_flow), []
    for replicate in range(REPLICATES):
        pools = [hours[replicate::REPLICATES] for hours in members]
        pool_flow = np.array([simulated_flow[hours].sum() for hours in pools])
        if counted_flow is not None:  # so every recorded lorry of a pool has the same weight
            pool_flow = np.array([counted_flow[hours].sum() / REPLICATES for hours in members])
        replicates.append(Pairing(pools, pool_flow, pool_of, weather_flow))
    return replicates


@dataclass(frozen=True)
class Counting:
    traffic: TrafficHours
    thermal_knm: Floats  # of each hour of the weather
    keep: int
    rng: np.random.Generator

    def history(self, pairing: Pairing, passes: int) -> PairedCycles:
        """All cycles of the history: those within hours, and those that span them."""
        within = self.within_hours(self.traffic.closed, pairing)
        return self.thinned(joined([within, self._spanning_hours(pairing, passes)]), self.keep)

    def within_hours(self, cycles: HourCycles, pairing: Pairing, time_shares: Floats | None = None) -> PairedCycles:
        """Pair the cycles that close within an hour with the hours of the weather.

        With `time_shares`, each gradient has that share of every pool, as if flow and weather were unrelated.
        """
        pool_of_hour = np.full(len(self.traffic.residue_starts), -1)
        for pool, hours in enumerate(pairing.pools):
            pool_of_hour[hours] = pool
        cycles = cycles.where(np.flatnonzero(pool_of_hour[cycles.hour] >= 0))
        low, high = (self.traffic.moment_knm[end] / self.traffic.range_knm for end in cycles[:2])
        kept, count = thin(low, high, cycles.weight, 2 * self.keep, self.rng)
        cycles, parts = cycles.where(kept)._replace(weight=count), []
        for pool in range(len(pairing.pools)):
            exposure = pairing.exposure(pool)
            exposure = exposure if time_shares is None else exposure.sum() * time_shares
            hours = np.flatnonzero(exposure)
            level = self.thermal_knm[hours] / self.traffic.range_knm
            kept, per_year = thin(level, level + 1.0, exposure[hours], _WEATHER_HOURS_KEPT, self.rng)
            in_pool = cycles.where(np.flatnonzero(pool_of_hour[cycles.hour] == pool))
            point = np.repeat(np.column_stack(in_pool[:2]), len(kept), axis=0)
            hour = np.tile(hours[kept], len(in_pool.weight))
            parts.append(PairedCycles(point, np.column_stack([hour, hour]), np.outer(in_pool.weight, per_year).ravel()))
        return self.thinned(joined(parts), 2 * self.keep)

    def _spanning_hours(self, pairing: Pairing, passes: int) -> PairedCycles:
        starts, hours = self.traffic.residue_starts, len(self.thermal_knm)
        pool_sizes = np.array([len(pool) for pool in pairing.pools])
        members, pool_starts, parts = np.concatenate(pairing.pools), np.cumsum(pool_sizes) - pool_sizes, []
        every_hour, draw = np.arange(hours), self.rng.random(hours)
        for turn in range(passes):
            pool = pairing.pool_of[every_hour, (every_hour // 24 + turn) % pairing.pool_of.shape[1]]
            # Steps of the golden ratio take each hour of the weather evenly through its pool.
            drawn = members[pool_starts[pool] + ((draw + 0.6180339887 * turn) % 1.0 * pool_sizes[pool]).astype(int)]
            sizes = starts[drawn + 1] - starts[drawn]
            hour = np.repeat(every_hour, sizes)
            point = np.arange(len(hour)) + (starts[drawn] - np.cumsum(sizes) + sizes)[hour]
            moment_knm = self.traffic.moment_knm[point] + self.thermal_knm[hour]
            ends = repeated_cycles(moment_knm, GATE * self.traffic.range_knm)
            low, high = (moment_knm[end] / self.traffic.range_knm for end in ends)
            count = np.full(len(low), HOURS_PER_YEAR / hours / passes)
            kept, per_year = thin(low, high, count, 8 * self.keep // passes + 200, self.rng, in_order=True)
            ends_kept = np.column_stack([end[kept] for end in ends])
            parts.append(PairedCycles(point[ends_kept], hour[ends_kept], per_year))
        return joined(parts)

    def thinned(self, found: PairedCycles, keep: int) -> PairedCycles:
        moment_knm = self.traffic.moment_knm[found.point] + self.thermal_knm[found.weather_hour]
        low, high = moment_knm.T / self.traffic.range_knm
        return found.where(*thin(low, high, found.per_year, keep, self.rng))


def repeated_cycles(signal: Floats, gate: float) -> tuple[Integers, Integers]:
    """The lower and the upper end of each cycle of a signal that repeats itself."""
    first = count_stretches(signal, np.array([0, len(signal)]), gate)
    a, b, _ = close_by_repetition(signal[first.residue], first.residue_starts, gate)
    return by_size(signal, np.append(first.start, first.residue[a]), np.append(first.end, first.residue[b]))
