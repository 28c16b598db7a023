"""Simulated traffic, counted hour by hour before any weather is known.

The thermal moment is constant within an hour, so it cannot change which points pair up there. Only each
hour's residue takes part in cycles that span hours.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from spanlife._base._arrays import Floats, Integers
from spanlife._fast.history._crossings import Crossings
from spanlife._fast.history._moments import History, moments_by_type
from spanlife._fast.history._thinning import thin
from spanlife.fatigue._rainflow import close_by_repetition, count_stretches

GATE = 0.02  # of a heavy lorry's range; even at a slope of 3 such a cycle does 1e-5 of its damage
_KEPT = 100_000  # closed cycles


class HourCycles(NamedTuple):
    low: Integers  # points
    high: Integers
    hour: Integers
    weight: Floats

    def where(self, chosen: Integers) -> "HourCycles":
        return HourCycles(*(values[chosen] for values in self))


class TrafficHours(NamedTuple):
    """Traffic counted by the hour: first the points of the hours' residues, then those of the closed cycles."""

    parts_knm: Floats  # [point, lorry type, sagging or hogging]
    moment_knm: Floats
    residue_starts: Integers  # of each hour; one more at the end
    closed: HourCycles
    range_knm: float

    def all_cycles(self) -> HourCycles:
        """Return all cycles, with each hour's residue closed within it as if there were no thermal cycles."""
        starts = self.residue_starts
        a, b, hour = close_by_repetition(self.moment_knm[: starts[-1]], starts, GATE * self.range_knm)
        from_residue = HourCycles(*by_size(self.moment_knm, a, b), hour, np.ones(len(hour)))
        return HourCycles(*(np.concatenate(pair) for pair in zip(self.closed, from_residue, strict=True)))


def by_size(values: Floats, a: Integers, b: Integers) -> tuple[Integers, Integers]:
    rising = values[a] < values[b]
    return np.where(rising, a, b), np.where(rising, b, a)


def count_hours(
    c: Crossings, shards: Iterable[History], hours: int, types: int, rng: np.random.Generator
) -> TrafficHours:
    """Count shards that start at hour 0, in memory that depends on the hours and hardly on the lorries."""
    scale_knm, residues, sizes, ends, labels = c.range_knm, [], [], [], []
    for history in shards:
        moment_knm = history.moment_knm
        counted = count_stretches(moment_knm, history.starts, GATE * scale_knm)
        low, high = by_size(moment_knm, counted.start, counted.end)
        keep = _KEPT * (len(history.starts) - 1) // hours
        scaled_low, scaled_high = moment_knm[low] / scale_knm, moment_knm[high] / scale_knm
        kept, count = thin(scaled_low, scaled_high, np.ones(len(low)), keep, rng, in_order=True)
        points = np.concatenate([counted.residue, np.column_stack([low[kept], high[kept]]).ravel()])
        parts_knm = moments_by_type(c, history.stream, history.time_s[points], types)[0].astype(np.float32)
        residues.append(parts_knm[: len(counted.residue)])
        ends.append(parts_knm[len(counted.residue) :])
        sizes.append(np.diff(counted.residue_starts))
        labels.append((history.first_hour + counted.stretch[kept], count))
    parts_knm, starts = np.concatenate(residues + ends), np.append(0, np.cumsum(np.concatenate(sizes)))
    hour, count = (np.concatenate(values) for values in zip(*labels, strict=True))
    low = starts[-1] + 2 * np.arange(len(hour))
    closed = HourCycles(low, low + 1, hour, count)
    return TrafficHours(parts_knm, parts_knm.sum(axis=(1, 2), dtype=float), starts, closed, scale_knm)
