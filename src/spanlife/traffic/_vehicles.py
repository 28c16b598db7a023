"""Fatigue load models of EN 1991-2, and the least and greatest moment that a lorry causes, Sanio (4-6)."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from spanlife._base._arrays import Floats
from spanlife.structure._beam import InfluenceLine


@dataclass(frozen=True)
class Vehicle:
    """A lorry of a load model, with its axles from front to rear."""

    name: str
    axle_loads_kn: tuple[float, ...]
    axle_gaps_m: tuple[float, ...]
    escort: "Vehicle | None" = None  # a second vehicle that stands wherever it does most harm

    @property
    def behind_front_m(self) -> Floats:
        return np.concatenate([[0.0], np.cumsum(self.axle_gaps_m)])

    def limited(self, limit_kn: float) -> "Vehicle":
        factor = limit_kn / sum(self.axle_loads_kn)
        loads_kn = tuple(factor * load for load in self.axle_loads_kn)
        return self if factor >= 1.0 else replace(self, axle_loads_kn=loads_kn)


# EN 1991-2, Table 4.7 and 4.6.4.
FLM4 = (
    Vehicle("FLM4 1", (70, 130), (4.5,)),
    Vehicle("FLM4 2", (70, 120, 120), (4.2, 1.3)),
    Vehicle("FLM4 3", (70, 150, 90, 90, 90), (3.2, 5.2, 1.3, 1.3)),
    Vehicle("FLM4 4", (70, 140, 90, 90), (3.4, 6.0, 1.8)),
    Vehicle("FLM4 5", (70, 130, 90, 80, 80), (4.8, 3.6, 4.4, 1.3)),
)
FLM3 = Vehicle("FLM3", (120,) * 4, (1.2, 6.0, 1.2))
FLM3_WITH_SECOND = Vehicle("FLM3", (120,) * 4, (1.2, 6.0, 1.2), Vehicle("second", (36,) * 4, (1.2, 6.0, 1.2)))
ESCORT_DISTANCE_M = 40.0  # least distance between centres; both vehicles are equally long


class Extremes(NamedTuple):
    """The least and the greatest moment of one crossing, and where the front axle then stands."""

    least_knm: float
    greatest_knm: float
    least_at_m: float
    greatest_at_m: float


def crossing_knm(vehicle: Vehicle, line: InfluenceLine, front_m: Floats, direction: int = 1) -> Floats:
    """The moment with the front axle at `front_m`. `direction` is 1 towards +x, and -1 towards -x."""
    return line(front_m[:, None] - direction * vehicle.behind_front_m) @ np.array(vehicle.axle_loads_kn, float)


def extremes(vehicle: Vehicle, line: InfluenceLine, direction: int = 1) -> Extremes:
    # The moment is straight between the positions at which an axle passes a point of the line.
    # Just outside its ends the line drops to zero, which matters where a table ends on a value.
    knots_m = np.concatenate([line.position_m, line.position_m[[0, -1, 0, -1]] + [-1e-9, -1e-9, 1e-9, 1e-9]])
    front_m = np.unique(knots_m[:, None] + direction * vehicle.behind_front_m)
    if vehicle.escort:
        front_m = np.unique(front_m[:, None] + [-ESCORT_DISTANCE_M, 0.0, ESCORT_DISTANCE_M])
    low = high = crossing_knm(vehicle, line, front_m, direction)
    if vehicle.escort:
        escort_knm = crossing_knm(vehicle.escort, line, front_m, direction)
        low, high = low - _best_at_a_distance(front_m, -escort_knm), high + _best_at_a_distance(front_m, escort_knm)
    i, j = low.argmin(), high.argmax()
    return Extremes(float(low[i]), float(high[j]), float(front_m[i]), float(front_m[j]))


def _best_at_a_distance(position_m: Floats, value: Floats) -> Floats:
    """For each position, the greatest value at least ESCORT_DISTANCE_M away, or zero."""
    up_to = np.maximum.accumulate(np.concatenate([[0.0], value]))
    from_on = np.maximum.accumulate(np.concatenate([value, [0.0]])[::-1])[::-1]
    reach_m = ESCORT_DISTANCE_M - 1e-7
    behind, ahead = np.searchsorted(position_m, [position_m - reach_m, position_m + reach_m])
    return np.maximum(up_to[behind], from_on[ahead])
