"""Speeds between the listed ones. A risk's logarithm is curved in the speed, so a long chord would understate it."""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from spanlife._base._arrays import Floats

# The widest gaps between computed speeds: in any route's risk, in that at a random speed, and about a speed limit.
WIDEST_GAP_KM_H, WIDEST_GAP_AT_RANDOM_KM_H, WIDEST_GAP_AT_LIMIT_KM_H = 40.0, 20.0, 10.0


class SpeedLimit(NamedTuple):
    """The highest speed that keeps the target risk, and the computed speeds either side of it. NaN is for none."""

    speed_limit_km_h: float
    highest_safe_km_h: float
    lowest_unsafe_km_h: float


def _halfway_km_h(low_km_h: float, high_km_h: float) -> float:
    """Return the multiple of 10 km/h that is nearest to the middle. It lies within any wider gap."""
    return 10.0 * round((low_km_h + high_km_h) / 20.0)


def speeds_between(listed_km_h: Floats, widest_km_h: float) -> list[float]:
    """Return the speeds to add to these rising ones, so that no gap is wider."""
    added = []
    for low, high in pairwise(listed_km_h):
        if high - low > widest_km_h:
            middle = _halfway_km_h(low, high)
            added += [middle, *speeds_between(np.array([low, middle, high]), widest_km_h)]
    return sorted(added)


def speed_limit(speeds_km_h: Floats, risks: Floats, target: float, risk_at: Callable[[float], float]) -> SpeedLimit:
    """Find the highest speed up to which all keep the target risk, by halving the gap in which it is passed.

    `risk_at` computes the risk at a further speed. Where it gives NaN, the highest safe speed so far is the limit.
    """
    if not (risks > target).any():
        return SpeedLimit(speeds_km_h[-1], speeds_km_h[-1], np.nan)
    first = int(np.argmax(risks > target))
    if first == 0:
        return SpeedLimit(np.nan, np.nan, speeds_km_h[0])
    safe_km_h, unsafe_km_h = speeds_km_h[first - 1 : first + 1]
    safe_risk, unsafe_risk = risks[first - 1 : first + 1]
    while unsafe_km_h - safe_km_h > WIDEST_GAP_AT_LIMIT_KM_H:
        middle_km_h = _halfway_km_h(safe_km_h, unsafe_km_h)
        risk = risk_at(middle_km_h)
        if np.isnan(risk):
            return SpeedLimit(safe_km_h, safe_km_h, unsafe_km_h)
        if risk > target:
            unsafe_km_h, unsafe_risk = middle_km_h, risk
        else:
            safe_km_h, safe_risk = middle_km_h, risk
    if safe_risk == 0.0:  # no sample failed, so nothing is known of the slope
        return SpeedLimit(safe_km_h, safe_km_h, unsafe_km_h)
    limit_km_h = np.interp(np.log(target), np.log([safe_risk, unsafe_risk]), [safe_km_h, unsafe_km_h])
    return SpeedLimit(float(limit_km_h), safe_km_h, unsafe_km_h)
