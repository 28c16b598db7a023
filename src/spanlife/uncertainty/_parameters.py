"""How a first-order reliability index moves with a parameter, and what it means that parameters are uncertain."""

from collections.abc import Callable

import numpy as np
from scipy import special

from spanlife._base._arrays import Floats

_STEP = 1e-3


def _derivative(function: Callable[[float], float], value: float) -> float:
    step = _STEP * (abs(value) or 1.0)
    return (function(value + step) - function(value - step)) / (2.0 * step)


def by_design(margin: Callable[[float], float], value: float, slope: float) -> float:
    """Return dβ/d`value` from the limit state `margin` at the design point, and its gradient's length `slope`."""
    return _derivative(margin, value) / slope


def by_distribution(to_normal: Callable[[float], Floats], value: float, alpha: Floats) -> float:
    """Return dβ/d`value`, where `to_normal` gives the normals of the design point's fixed physical values."""
    return _derivative(lambda x: float(alpha @ to_normal(x)), value)


def with_uncertain_parameters(beta: float, index_variance: float) -> float:
    """The mean failure probability, if the index is normal with this variance."""
    return float(special.ndtr(-beta / np.sqrt(1.0 + index_variance)))
