"""The vehicles that a stream is drawn from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from spanlife._base._arrays import Floats, Integers
from spanlife.traffic._vehicles import Vehicle


class WeightMode(NamedTuple):
    share: float
    mean_kn: float
    std_kn: float


@dataclass(frozen=True)
class Fleet:
    """Axle patterns. A lorry is a pattern times a factor. Rows are filled up with axles of no weight."""

    loads_kn: Floats  # [pattern, axle]
    behind_front_m: Floats
    lorry: Integers  # the type of each pattern, from 0, which `lorry_weight.N` scales
    types: int
    recorded: bool = False  # all patterns are equally likely, whatever the mix
    weight_cov: float = 0.0
    modes: Mapping[int, Sequence[WeightMode]] = field(default_factory=dict)  # by type
    limit_kn: float | None = None

    @property
    def length_m(self) -> Floats:
        return self.behind_front_m[:, -1]

    def draw(self, count: int, shares: Floats, rng: np.random.Generator) -> tuple[Integers, Floats]:
        """Patterns and factors. Each pattern comes as often as its share says, to within one, in random order."""
        shares = np.full(len(self.lorry), 1.0 / len(self.lorry)) if self.recorded else shares
        ends = np.minimum(np.floor(np.cumsum(shares) * count + rng.random()).astype(np.int64), count)
        ends[-1] = count
        pattern = rng.permutation(np.repeat(np.arange(len(shares)), np.diff(ends, prepend=0)))
        factor = lognormal(1.0, self.weight_cov, count, rng)
        for lorry, modes in self.modes.items():
            chosen = np.flatnonzero(pattern == lorry)
            share, mean_kn, std_kn = np.array(modes).T
            mode = rng.choice(len(modes), len(chosen), p=share / share.sum())
            factor[chosen] = lognormal(mean_kn[mode], std_kn[mode], len(chosen), rng) / self.loads_kn[lorry].sum()
        if self.limit_kn:
            factor = np.minimum(factor, self.limit_kn / self.loads_kn.sum(axis=1)[pattern])
        return pattern, factor


def lognormal(mean: Floats | float, std: Floats | float, count: int, rng: np.random.Generator) -> Floats:
    if not np.any(std):
        return np.full(count, mean, float)
    zeta = np.sqrt(np.log1p((std / mean) ** 2))
    return mean * np.exp(zeta * (rng.standard_normal(count) - zeta / 2))


def model_axles(vehicles: Sequence[Any]) -> tuple[Floats, Floats]:
    """Return the axle loads and their distances from the front axle, each as [vehicle, axle]."""
    width = max(len(vehicle.axle_loads_kn) for vehicle in vehicles)
    loads_kn = [np.pad(np.array(v.axle_loads_kn, float), (0, width - len(v.axle_loads_kn))) for v in vehicles]
    behind_m = [np.pad(np.cumsum([0.0, *v.axle_gaps_m]), (0, width - len(v.axle_loads_kn)), "edge") for v in vehicles]
    return np.array(loads_kn), np.array(behind_m)


def recorded_fleet(loads_kn: Floats, gaps_m: Floats, vehicles: Sequence[Vehicle]) -> Fleet:
    """A record takes the type of the model vehicle nearest to it in number of axles, then in length."""
    behind_m = np.pad(np.cumsum(gaps_m, axis=1), [(0, 0), (1, 0)])
    axles, length_m = np.array([(len(v.axle_loads_kn), v.behind_front_m[-1]) for v in vehicles]).T
    distance = 1000.0 * np.abs((loads_kn > 0).sum(axis=1)[:, None] - axles) + np.abs(behind_m[:, -1:] - length_m)
    return Fleet(loads_kn, behind_m, distance.argmin(axis=1), len(vehicles), recorded=True)
