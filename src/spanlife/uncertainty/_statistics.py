"""Estimates from a sample, each with its error."""

import numpy as np
from scipy import special

from spanlife._base._arrays import Floats

Z_95 = 1.959963984540054


def quantile_interval(values: Floats, share: float) -> tuple[float, float, float]:
    """A quantile and its 95 % interval, from the order statistics. Infinite values are allowed."""
    half = Z_95 * np.sqrt(share * (1.0 - share) / len(values)) + 1.0 / len(values)
    shares = np.clip([share, share - half, share + half], 0.0, 1.0)
    estimate, low, high = np.quantile(values, shares, method="inverted_cdf")
    return float(estimate), float(low), float(high)


def reliability_index(probability: Floats | float) -> Floats:
    return -special.ndtri(probability)


def t_95(freedom: float) -> float:
    """The factor on a standard error for a two-sided 95 % interval."""
    return float(special.stdtrit(freedom, 0.975))
