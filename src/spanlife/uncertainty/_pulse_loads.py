"""Loads as sequences of independent, rectangular pulses (Ferry Borges and Castanheta)."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from spanlife._base._arrays import Floats

NORMAL = np.linspace(-9.0, 9.0, 3601)


@dataclass(frozen=True, eq=False)
class Load:
    """A pulse load, whose `values` are those of a pulse that is not zero at the standard normal values NORMAL."""

    values: Floats
    repetitions: int = 1
    active: float = 1.0  # the probability that a pulse is not zero
    coefficient_cov: float = 0.0  # of a lognormal factor with mean 1, the same for all its pulses

    @classmethod
    def of(
        cls,
        from_normal: Callable[[Floats], Floats],
        repetitions: int = 1,
        active: float = 1.0,
        coefficient_cov: float = 0.0,
    ) -> "Load":
        return cls(from_normal(NORMAL), repetitions, active, coefficient_cov)

    @property
    def is_normal(self) -> bool:
        line = np.linspace(self.values[0], self.values[-1], len(self.values))
        return self.active == 1.0 and bool(np.abs(self.values - line).max() <= 1e-12 * np.abs(line).max())

    def scaled(self, factor: float) -> "Load":
        """Return the load times a factor; a negative one turns the lower tail into the upper one."""
        return replace(self, values=factor * (self.values if factor >= 0 else self.values[::-1]))

    def survival(self, level: Floats) -> Floats:
        """Return the probability that one pulse exceeds `level`."""
        above = special.ndtr(-np.interp(level, self.values, NORMAL, -np.inf, np.inf))
        return self.active * above + (1.0 - self.active) * (level < 0.0)

    def quantile(self, u: Floats) -> Floats:
        """Return one pulse's value at the standard normal `u`. A pulse that may be zero is never negative."""
        if self.active == 1.0:
            return np.interp(u, NORMAL, self.values)
        above = special.ndtr(-u) / self.active
        return np.where(above < 1.0, np.interp(-special.ndtri(np.minimum(above, 1.0)), NORMAL, self.values), 0.0)

    def mean_of_greatest(self, pulses: float) -> float:
        """Return the mean of the greatest of so many pulses, Fiessler (3.29) and (3.30)."""
        return self._mean(lambda u: of_greatest(u, pulses))

    def mean_given(self, other_u: float, correlation: float) -> float:
        """Return a pulse's mean where a correlated one has the standard normal value `other_u`, Fiessler (3.28)."""
        return self._mean(lambda u: correlation * other_u + np.sqrt(1.0 - correlation**2) * u)

    def _mean(self, own_normal: Callable[[Floats], Floats]) -> float:
        u = np.linspace(-7.0, 7.0, 28_001)
        return float(np.average(self.quantile(own_normal(u)), weights=np.exp(-(u**2) / 2)))


def of_greatest(u: Floats, pulses: float) -> Floats:
    """The normal value of one pulse at which the greatest of so many has the normal value u."""
    return u if pulses == 1 else special.ndtri_exp(special.log_ndtr(u) / pulses)


def from_record(readings: Floats, repetitions: int, tail_share: float = 0.02) -> Load:
    """The readings' own distribution, with an exponential tail fitted above their top `tail_share`."""
    threshold = np.quantile(readings, 1.0 - tail_share)
    scale = (readings[readings >= threshold] - threshold).mean()
    body = np.quantile(readings, np.minimum(special.ndtr(NORMAL), 1.0 - tail_share))
    tail = scale * np.maximum(np.log(tail_share) - special.log_ndtr(-NORMAL), 0.0)
    return Load(body + tail + 1e-9 * threshold * NORMAL, repetitions)
