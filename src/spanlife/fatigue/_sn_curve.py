"""S-N curves in stress ranges, (4-7) and (4-8), and the variants of Miner's rule, (2-16) to (2-19)."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from spanlife._base._arrays import Floats

Miner = Literal["two-slope", "original", "elementary", "haibach", "consistent"]


@dataclass(frozen=True)
class SNCurve:
    knee_range_mpa: float
    knee_cycles: float
    k1: float
    k2: float | None = None  # read by the two-slope rule alone
    miner: Miner = "two-slope"

    @property
    def has_endurance_limit(self) -> bool:
        return self.miner in ("original", "consistent")

    def lower_slope(self, k1: Floats, k2: Floats) -> Floats:
        """The slope below the knee, for the ranges that count there."""
        if self.miner == "two-slope":
            return k2
        return 2.0 * k1 - 1.0 if self.miner == "haibach" else k1

    def damage(self, range_mpa: Floats) -> Floats:
        """Return the damage of one cycle of each range, in undamaged steel."""
        k1 = np.array(self.k1)
        lower = np.array(np.inf) if self.has_endurance_limit else self.lower_slope(k1, np.array(self.k2 or k1))
        return damage_per_cycle(range_mpa / self.knee_range_mpa, self.knee_cycles, k1, lower)


def damage_per_cycle(knee_ratio: Floats, knee_cycles: float, upper_slope: Floats, lower_slope: Floats) -> Floats:
    """1/N for ranges given over the knee range. An infinite lower slope is an endurance limit."""
    return knee_ratio ** np.where(knee_ratio >= 1.0, upper_slope, lower_slope) / knee_cycles
