"""Gusts: how strong and how long they are, and their course in time."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import special

from spanlife._base._arrays import Floats
from spanlife.studies.crosswind._wind import Wind

Amplitudes = Literal["half-normal", "bergstrom", "rayleigh", "peaks"]
Shape = Literal["exponential", "iec", "one-minus-cosine", "autocorrelation"]
_IEC_PERIOD_S = 10.5
_AMPLITUDES = np.linspace(0.0, 12.0, 6001)


@dataclass(frozen=True)
class Gust:
    """Amplitudes are in standard deviations of the wind, and durations in mean durations."""

    amplitudes: Amplitudes = "half-normal"
    shape: Shape = "exponential"
    length_m: float = 100.0  # of the one-minus-cosine gust
    scale: float | Floats = 1.0  # of the amplitudes
    log_shift: float = 0.0  # of the durations
    log_deviation: float = 0.6

    def _log_survival(self, amplitude: Floats, regularity: float) -> Floats:
        """Return ln of the probability that a gust exceeds this amplitude, Wetzel (5.46) to (5.49)."""
        if self.amplitudes == "half-normal":
            return np.log(2.0) + special.log_ndtr(-amplitude)
        if self.amplitudes == "peaks":
            width = np.sqrt(1.0 - regularity**2)
            rayleigh_part = regularity * np.exp(-(amplitude**2) / 2) * special.ndtr(regularity * amplitude / width)
            above = special.ndtr(-amplitude / width) + rayleigh_part
            return np.log(2.0 * above / (1.0 + regularity))
        return -0.245 * amplitude**2 - 0.953 * amplitude if self.amplitudes == "bergstrom" else -(amplitude**2) / 2

    def from_normal(self, u: Floats, regularity: float) -> tuple[Floats, Floats]:
        """Turn standard normals u[sample, 2] into the gusts' amplitudes and durations, Wetzel (5.50)."""
        log_survival = self._log_survival(_AMPLITUDES, regularity)
        amplitude = self.scale * np.interp(-special.log_ndtr(-u[:, 0]), -log_survival, _AMPLITUDES)
        scatter = np.exp(self.log_shift + self.log_deviation * u[:, 1])
        return amplitude, 0.95 * np.maximum(amplitude, 1e-6) ** 1.42 * scatter

    def to_normal(self, amplitude: Floats, duration: Floats, regularity: float) -> Floats:
        first = -special.ndtri_exp(np.minimum(self._log_survival(amplitude / self.scale, regularity), -1e-15))
        second = (np.log(duration / (0.95 * np.maximum(amplitude, 1e-6) ** 1.42)) - self.log_shift) / self.log_deviation
        return np.column_stack([first, second])

    def course(self, wind: Wind, lag_s: Floats, duration: Floats) -> Floats:
        """Return the gust's wind over its amplitude, as [sample, time]: Wetzel (5.30), (5.32) and (5.33)."""
        if self.shape == "exponential":
            return np.exp(-np.outer(wind.gust_decay / (duration * wind.gust_duration_s), np.abs(lag_s)))
        if self.shape == "iec":
            phase = np.pi * np.clip(lag_s / _IEC_PERIOD_S + 0.5, 0.0, 1.0)
            return (-0.37 * np.sin(3.0 * phase) * (1.0 - np.cos(2.0 * phase)))[None]
        if self.shape == "one-minus-cosine":
            return (0.5 + 0.5 * np.cos(2.0 * np.pi * np.clip(wind.speed_m_s * lag_s / self.length_m, -0.5, 0.5)))[None]
        return smooth_correlation(wind, lag_s)[0][None]


def smooth_correlation(wind: Wind, lag_s: Floats) -> tuple[Floats, Floats]:
    """Return the moving observer's correlation from 1/600 to 1 Hz, and its slope over its curvature at zero."""
    omega = 2.0 * np.pi * np.arange(1, 601) / 600
    shares = wind.spectrum(omega / (2.0 * np.pi))
    phase = np.outer(lag_s, omega)
    return np.cos(phase) @ shares / shares.sum(), np.sin(phase) @ (shares * omega) / (shares @ omega**2)


def constrained(
    turbulence: Floats, course: Floats, peak: int, step_s: float, slope_shape: Floats | None = None
) -> Floats:
    """Make turbulence vanish at the gust's peak, Wetzel (5.52) and (5.53). Only a smooth gust also takes out its
    slope."""
    left = turbulence - course / course[:, peak, None] * turbulence[:, peak, None]
    if slope_shape is None:
        return left
    return left - slope_shape * (turbulence[:, peak + 1, None] - turbulence[:, peak - 1, None]) / (2.0 * step_s)
