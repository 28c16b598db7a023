"""What a few readings say of a quantity, alone or with what was assumed before."""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from spanlife._arrays import Floats
from spanlife.uncertainty._statistics import t_95


class Estimate(NamedTuple):
    value: float
    low: float  # of its 95 % interval
    high: float
    std: float = math.nan  # the scatter to compute with from now on

    @classmethod
    def of(
        cls, value: float, error: float, freedom: float, *, std: float = math.nan, is_log: bool = False
    ) -> "Estimate":
        """Build an estimate with Student's interval. With `is_log`, value and error are those of the logarithm."""
        bounds = value + t_95(freedom) * error * np.array([0.0, -1.0, 1.0])
        middle, low, high = np.exp(np.minimum(bounds, 700.0)) if is_log else bounds
        return cls(float(middle), float(low), float(high), std)


class Prior(NamedTuple):
    mean: float
    std: float
    samples: float  # that it is worth


def widening(freedom: float) -> float:
    """Return the factor on a deviation that gives a normal law Student's 5 % value (as k_n in EN 1990, D7.2)."""
    return float(special.stdtrit(freedom, 0.95) / special.ndtri(0.95))


def from_readings(values: Floats, prior: Prior | None = None) -> Estimate:
    """The mean, and the scatter of the next specimen, which includes what is unsure of mean and deviation.

    A prior is the conjugate one of a normal law: it acts as so many earlier readings.
    """
    count, mean = float(len(values)), float(values.mean())
    freedom, squares = count - 1.0, float(((values - mean) ** 2).sum())
    if prior:
        between = prior.samples * count / (prior.samples + count) * (mean - prior.mean) ** 2
        squares += prior.samples * prior.std**2 + between
        mean = (count * mean + prior.samples * prior.mean) / (count + prior.samples)
        count, freedom = count + prior.samples, freedom + prior.samples + 1.0
    deviation = math.sqrt(squares / freedom)
    next_std = deviation * math.sqrt(1.0 + 1.0 / count) * widening(freedom)
    return Estimate.of(mean, deviation / math.sqrt(count), freedom, std=next_std)


def weighted(values: Floats, deviations: Floats) -> Estimate:
    """The mean of readings with known errors. If they disagree by more than these allow, its error grows to match."""
    weights = deviations**-2.0
    mean = float(np.average(values, weights=weights))
    excess = float(weights @ (values - mean) ** 2) / max(len(values) - 1, 1)
    error = math.sqrt(max(excess, 1.0) / weights.sum())
    return Estimate.of(mean, error, math.inf, std=error)
