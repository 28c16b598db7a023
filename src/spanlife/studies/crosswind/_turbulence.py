"""Turbulence as a vehicle feels it: its mean and its variance over the vehicle's side, which give the mean square."""

from dataclasses import dataclass

import numpy as np

from spanlife._base._arrays import Floats
from spanlife.studies.crosswind._vehicles import STEP_S, Felt
from spanlife.studies.crosswind._wind import Wind
from spanlife.uncertainty._spectral import Harmonics


@dataclass(frozen=True)
class Turbulence:
    """The linear and the quadratic part of Wetzel's (5.24), which are drawn apart as in section 5.4.1."""

    mean: Harmonics
    unevenness: Harmonics  # the variance's motion about `variance`
    variance: float  # what averaging takes from the mean stays in the mean square

    @classmethod
    def over(cls, length_m: float, height_m: float, wind: Wind, cutoff_hz: float, lines: int) -> "Turbulence":
        spacing_hz = cutoff_hz / lines
        frequency_hz = spacing_hz * np.arange(1, lines + 1)
        density, kept = wind.spectrum(frequency_hz), wind.admittance(frequency_hz, length_m, height_m)
        mean, unevenness = (
            Harmonics(2.0 * np.pi * spacing_hz, np.sqrt(spacing_hz * spectrum))
            for spectrum in (kept * density, wind.unevenness_spectrum(frequency_hz, length_m, height_m))
        )
        return cls(mean, unevenness, float(spacing_hz * density @ (1.0 - kept)))

    @property
    def dimensions(self) -> int:
        return 4 * len(self.mean)

    def felt(self, u: Floats, time_s: Floats) -> Felt:
        """Return it for standard normals u[sample, dimension], at whole steps. A row of zeros stands for none."""
        points, steps = round(self.mean.period_s / STEP_S), np.round(time_s / STEP_S).astype(int)
        mean, unevenness = (
            np.take(part.records(lines, points), steps, axis=1, mode="wrap")
            for part, lines in zip((self.mean, self.unevenness), np.split(u, 2, axis=1), strict=True)
        )
        return Felt(mean, np.maximum(self.variance * u.any(axis=1, keepdims=True) + unevenness, 0.0))
