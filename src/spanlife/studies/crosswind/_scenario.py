"""One vehicle at one speed in one wind, as a limit state of independent standard normals."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np
from scipy.ndimage import uniform_filter1d

from spanlife._base._arrays import Floats
from spanlife.studies.crosswind._gusts import Gust, constrained, smooth_correlation
from spanlife.studies.crosswind._turbulence import Turbulence
from spanlife.studies.crosswind._vehicles import STEP_S, Felt, Vehicle
from spanlife.studies.crosswind._wind import Wind
from spanlife.uncertainty._variables import Variable

Name = Literal["embankment", "tunnel-exit", "full-turbulence"]
RECORD_S = 600.0  # of full turbulence
_CALM_S, _SETTLING_S, _AFTER_S, _WATCHED_BEFORE_S = 0.5, 13.0, 4.0, 3.6
_POINTS_AT_ONCE = 2**16
_FARTHEST = 8.5  # in standard deviations: durations grow explosively beyond


@dataclass(frozen=True)
class Scenario:
    """A vehicle in a wind, as a function of standard normals: the gust's amplitude and duration, the vehicle's
    coefficients and other `variables`, then the spectral lines of the turbulence and of the track or road."""

    name: Name
    vehicle: Vehicle
    wind: Wind
    gust: Gust = field(default_factory=Gust)
    coefficient_cov: float | Floats = 0.1
    variables: Mapping[str, tuple[Variable, bool]] = field(default_factory=dict)  # and whether it is mirrored
    turbulent: bool = False
    exit_to_peak_s: float = 0.95
    deceleration_m_s2: float = 0.0

    @property
    def names(self) -> list[str]:
        """The names of the random variables, less the spectral lines."""
        return ["gust amplitude", "gust duration", *self.vehicle.curves, *self.variables]

    @property
    def dimensions(self) -> int:
        return len(self.names) + (self._turbulence.dimensions if self._turbulence else 0) + self.vehicle.rough_variables

    @cached_property
    def _turbulence(self) -> Turbulence | None:
        if not self.turbulent and self.name != "full-turbulence":
            return None
        cutoff_hz, lines = (1.0, 600) if self.name == "full-turbulence" else (4.0, 20)
        values = self.vehicle.values
        return Turbulence.over(values["length_m"], values["height_m"], self.wind, cutoff_hz, lines)

    @property
    def _passing_s(self) -> float:
        return self.vehicle.values["length_m"] / self.wind.speed_m_s

    @cached_property
    def lag_s(self) -> Floats:
        """Times from the gust's peak, Wetzel (5.54) and (5.58); in full turbulence, from the start of the record."""
        before_s = _CALM_S + self._passing_s + (self.exit_to_peak_s if self.name == "tunnel-exit" else _SETTLING_S)
        after_s = RECORD_S if self.name == "full-turbulence" else _AFTER_S
        return STEP_S * np.arange(-round(before_s / STEP_S), round(after_s / STEP_S) + 1)

    @property
    def watched(self) -> slice:
        """The times that count. On an embankment the entry into the wind is left out, as it would mask the gust."""
        start_s = {"embankment": -_WATCHED_BEFORE_S, "tunnel-exit": -np.inf, "full-turbulence": 0.0}[self.name]
        return slice(int(np.searchsorted(self.lag_s, start_s - 1e-9)), None)

    @cached_property
    def _fixed_course(self) -> Floats:
        return self.gust.course(self.wind, self.lag_s, np.ones(1))

    def felt(self, u: Floats) -> Felt:
        """Return the wind's mean and variance over the vehicle, Wetzel (5.66) to (5.69)."""
        lag_s = self.lag_s
        wind = self.wind
        width = max(self._passing_s / STEP_S, 1.0)
        speed = np.full((len(u), len(lag_s)), wind.mean_m_s, float)
        entered = np.clip((lag_s - lag_s[0] - _CALM_S) / self._passing_s, 0.0, 1.0)
        lines = u[:, len(self.names) : self.dimensions - self.vehicle.rough_variables]
        if self.name == "full-turbulence":
            assert self._turbulence
            turbulence = self._turbulence.felt(lines, lag_s)
            return Felt(entered * (speed + turbulence.mean_m_s), entered**2 * turbulence.variance)
        amplitude, duration = self.gust.from_normal(u[:, :2], wind.regularity)
        course = self.gust.course(wind, lag_s, duration) if self.gust.shape == "exponential" else self._fixed_course
        speed += wind.deviation_m_s * amplitude[:, None] * course
        narrow = 2 * int((width - 1.0) / 2) + 1  # two odd windows, blended, keep the average centred

        def averaged(values: Floats) -> Floats:
            first, second = (uniform_filter1d(values, size, mode="nearest") for size in (narrow, narrow + 2))
            return first + (width - narrow) / 2 * (second - first)

        mean = averaged(speed)
        variance = averaged(speed**2) - mean**2
        if self._turbulence and lines.any():
            slope = smooth_correlation(wind, lag_s)[1] if self.gust.shape == "autocorrelation" else None
            turbulence = self._turbulence.felt(lines, lag_s)
            mean += constrained(turbulence.mean_m_s, course, int(np.argmin(np.abs(lag_s))), STEP_S, slope)
            variance += turbulence.variance
        return Felt(entered * mean, entered**2 * variance)

    def utilisation(self, u: Floats) -> Floats:
        """Return the vehicle's utilisation at the watched times, as [sample, criterion, time]."""
        u, vehicle = np.clip(u, -_FARTHEST, _FARTHEST), self.vehicle
        columns = dict(zip(self.names, u.T, strict=False))
        p = {name: np.full(len(u), value) for name, value in vehicle.values.items()}
        p |= {name: 1.0 + self.coefficient_cov * columns[name] for name in vehicle.curves}
        for name, (variable, is_mirrored) in self.variables.items():
            normal = columns[name]
            values = (
                2.0 * variable.mean - variable.from_normal(-normal) if is_mirrored else variable.from_normal(normal)
            )
            p[name] = np.maximum(values, 0.1 * variable.mean) if name != "cross_slope" else values
        speed_m_s = np.maximum(self.wind.speed_m_s - self.deceleration_m_s2 * self.lag_s, 3.0)
        rough = u[:, self.dimensions - vehicle.rough_variables :]
        return vehicle.utilisation(self.wind, self.felt(u), speed_m_s, p, rough)[..., self.watched]

    def margins(self, u: Floats) -> Floats:
        """Return the safety margins [sample, criterion], below zero where the vehicle fails."""
        size = max(_POINTS_AT_ONCE // len(self.lag_s), 1)
        batches = (u[start : start + size] for start in range(0, len(u), size))
        return np.concatenate([1.0 - self.utilisation(batch).max(axis=2) for batch in batches])

    def margin(self, u: Floats) -> Floats:
        """Return each sample's least margin: Wetzel (6.6) and (7.33)."""
        return self.margins(u).min(axis=1)
