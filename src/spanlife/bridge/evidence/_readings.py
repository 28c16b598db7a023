"""What a few readings say of a quantity."""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from spanlife._base._arrays import Floats
from spanlife.uncertainty._statistics import t_95


class Estimate(NamedTuple):
    value: float
    low: float  # of its 95 % interval
    high: float
    std: float = math.nan  # the scatter to compute with from now on
    alone: float = math.nan  # from the readings alone, if the value is from a Bayesian update

    @classmethod
    def of(
        cls, value: float, error: float, freedom: float, *, std: float = math.nan, is_log: bool = False
    ) -> "Estimate":
        """Build an estimate with Student's interval. With `is_log`, value and error are those of the logarithm."""
        bounds = value + t_95(freedom) * error * np.array([0.0, -1.0, 1.0])
        middle, low, high = np.exp(np.minimum(bounds, 700.0)) if is_log else bounds
        return cls(float(middle), float(low), float(high), std)

    def times(self, factor: float) -> "Estimate":
        return Estimate(*(value * factor for value in self))


def widening(freedom: float) -> float:
    """Return the factor on a std that gives a normal distribution Student's 5 % value: k_n of EN 1990, D7.2."""
    return float(special.stdtrit(freedom, 0.95) / special.ndtri(0.95))


def from_readings(values: Floats) -> Estimate:
    """The mean, and the scatter of the next specimen, which includes the uncertainty of mean and deviation."""
    count, deviation = len(values), float(values.std(ddof=1))
    next_std = deviation * math.sqrt(1.0 + 1.0 / count) * widening(count - 1)
    return Estimate.of(float(values.mean()), deviation / math.sqrt(count), count - 1, std=next_std)


def weighted(values: Floats, deviations: Floats) -> Estimate:
    """The mean of readings with known errors. If they disagree by more than these allow, its error grows to match."""
    weights = deviations**-2.0
    mean = float(np.average(values, weights=weights))
    excess = float(weights @ (values - mean) ** 2) / max(len(values) - 1, 1)
    error = math.sqrt(max(excess, 1.0) / weights.sum())
    return Estimate.of(mean, error, math.inf, std=error)
