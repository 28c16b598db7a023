"""The information that is expected from some years of traffic counts."""

import math
from dataclasses import replace

import numpy as np

from spanlife.bridge.evidence.counts._trend import TrafficScatter, counts_model
from spanlife.bridge.value_of_information._campaigns import Expectation, Planner
from spanlife.uncertainty._updating import spread

_VARIABLES = ("traffic_volume", "traffic_growth", "past_traffic")


def expectation(planner: Planner, count: int, taken: int) -> Expectation:
    """Narrow the traffic's variables alike, as far as counts narrow the sum of all lorries up to the horizon.

    Counts also move the year from which the growth scatters, which no share of a single variable can.
    """
    variables = planner.sampled.vector.variables
    prior = TrafficScatter(*(spread(variables[name]) if name in variables else 0.0 for name in _VARIABLES))
    volume = planner.sampled.model.joint.volume
    life_years = np.arange(0.5, planner.sampled.horizon_years)

    def cov_after(years: int) -> float:
        counted_years = np.arange(max(planner.age - years, 0), max(planner.age, 1)) + 0.5
        found = counts_model(volume, counted_years, prior)
        left = TrafficScatter(found.volume_cov, found.growth_std_left, found.past_cov)
        return left.total_cov(replace(volume, known_years=planner.age), life_years)

    before = cov_after(taken) if taken else prior.total_cov(volume, life_years)
    share_left = min(cov_after(taken + count) / (before or math.inf), 1.0)
    return Expectation(scatter_left=dict.fromkeys(_VARIABLES, share_left))
