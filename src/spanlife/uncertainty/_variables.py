"""Random variables, each given by its own mean and standard deviation."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from spanlife._base._arrays import Floats

Distribution = Literal[
    "normal", "lognormal", "uniform", "triangular", "beta", "gamma", "exponential", "weibull", "gumbel"
]
_POSITIVE = ("lognormal", "gamma", "weibull")


@dataclass(frozen=True)
class Variable:
    """A random variable, given by its mean and standard deviation.

    Parameters
    ----------
    distribution
        Its family. Gumbel's is that of greatest values, and Weibull's has two parameters.
    mean, std
        In the variable's unit. A `std` of zero makes it a constant. An exponential distribution starts at
        `mean - std`, which is zero if `std` is left out.
    lower, upper
        The ends of a beta distribution, and of a uniform or triangular one that has no `std`. Any other
        distribution is cut off there; `mean` and `std` are then those before the cut.

    Examples
    --------
    >>> Variable("normal", 300, 30).from_normal([-1, 2]).tolist()
    [270.0, 360.0]
    """

    distribution: Distribution
    mean: float
    std: float | None = None
    lower: float = -math.inf
    upper: float = math.inf

    def __post_init__(self) -> None:
        if problem := self._problem():
            raise ValueError(problem)

    @property
    def _is_constant(self) -> bool:
        return self.std == 0.0

    def from_normal(self, u: ArrayLike) -> Floats:
        """The values that have the same probabilities as the standard normal values `u`."""
        u = np.asarray(u, float)
        if self._is_constant:
            return np.full(u.shape, float(self.mean))
        if self.std and self.lower == -math.inf and self.upper == math.inf:
            if self.distribution == "normal":
                return self.mean + self.std * u
            if self.distribution == "lognormal":
                zeta = math.sqrt(math.log1p((self.std / self.mean) ** 2))
                return self.mean * np.exp(zeta * (u - zeta / 2))
        # Each tail is counted from its own end, where probabilities are still exact.
        uncut = self._uncut
        upper_half = u > 0.0
        below, above = uncut.cdf(self.lower), uncut.sf(self.upper)
        tail = special.ndtr(-np.minimum(np.abs(u), 37.0)) * (1.0 - below - above)
        values = np.empty(u.shape)
        values[upper_half] = uncut.isf(above + tail[upper_half])
        values[~upper_half] = uncut.ppf(below + tail[~upper_half])
        return np.clip(values, self.lower, self.upper)

    @cached_property
    def _uncut(self) -> Any:
        """The SciPy distribution before any cut."""
        from scipy import optimize, stats  # slow to import, and most cases need neither

        mean, low, span = self.mean, self.lower, self.upper - self.lower
        if self.std is None and self.distribution == "uniform":
            return stats.uniform(low, span)
        if self.std is None and self.distribution == "triangular":
            return stats.triang(np.clip(3.0 * (mean - low) / span - 1.0, 0.0, 1.0), low, span)
        std = mean if self.std is None else self.std
        match self.distribution:
            case "normal":
                return stats.norm(mean, std)
            case "lognormal":
                spread = 1.0 + (std / mean) ** 2
                return stats.lognorm(math.sqrt(math.log(spread)), scale=mean / math.sqrt(spread))
            case "uniform":
                return stats.uniform(mean - math.sqrt(3.0) * std, math.sqrt(12.0) * std)
            case "triangular":
                return stats.triang(0.5, mean - math.sqrt(6.0) * std, math.sqrt(24.0) * std)
            case "beta":
                share = (mean - low) / span
                total = share * (1.0 - share) / (std / span) ** 2 - 1.0
                return stats.beta(share * total, (1.0 - share) * total, low, span)
            case "gamma":
                return stats.gamma((mean / std) ** 2, scale=std**2 / mean)
            case "exponential":
                return stats.expon(mean - std, std)
            case "gumbel":
                scale = std * math.sqrt(6.0) / math.pi
                return stats.gumbel_r(mean - np.euler_gamma * scale, scale)
            case "weibull":
                target = math.log1p((std / mean) ** 2)
                inverse = optimize.brentq(
                    lambda x: math.lgamma(1 + 2 * x) - 2 * math.lgamma(1 + x) - target, 0.0, 100.0, xtol=1e-15
                )
                return stats.weibull_min(1.0 / inverse, scale=mean / math.gamma(1.0 + inverse))

    def _problem(self) -> str | None:
        name, mean, std, low, high = self.distribution, self.mean, self.std, self.lower, self.upper
        bounded = math.isfinite(low) and math.isfinite(high)
        if name not in get_args(Distribution):
            return f"'{name}' is no distribution; use one of {', '.join(get_args(Distribution))}"
        if not math.isfinite(mean) or (std is not None and not 0.0 <= std < math.inf):
            return "the mean must be finite, and std finite and not negative"
        if not low < mean < high:
            return f"the mean {mean:g} must lie between lower ({low:g}) and upper ({high:g})"
        if std == 0.0:
            return None
        if mean <= 0.0 and (name in _POSITIVE or (name == "exponential" and std is None)):
            return f"a {name} variable needs a positive mean, not {mean:g}; choose another distribution"
        if name == "beta" and not (bounded and std and std**2 < (mean - low) * (high - mean)):
            return "a beta variable needs lower, upper, and a std below sqrt((mean - lower) (upper - mean))"
        if std is not None or name == "exponential":
            return None
        if name not in ("uniform", "triangular") or not bounded:
            return "give the scatter as std or cov"
        share = (mean - low) / (high - low)
        if name == "uniform" and abs(share - 0.5) > 1e-3:
            return f"the mean {mean:g} of a uniform variable must lie midway between lower and upper"
        if name == "triangular" and abs(share - 0.5) > 1 / 6 + 1e-6:
            return f"the mean {mean:g} of a triangular variable must lie in the middle third between lower and upper"
        return None
