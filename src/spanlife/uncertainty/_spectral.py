"""Stationary Gaussian processes as sums of harmonics. Spectra are one-sided, by rad/s."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import fft

from spanlife._base._arrays import Booleans, Floats


@dataclass(frozen=True)
class Harmonics:
    """Lines at whole multiples of a spacing, so a record repeats after `period_s`."""

    spacing_rad_s: float
    deviations: Floats  # the root of each line's variance

    @classmethod
    def of(cls, spectrum: Callable[[Floats], Floats], cutoff_rad_s: float, lines: int) -> "Harmonics":
        spacing = cutoff_rad_s / lines
        return cls(spacing, np.sqrt(spectrum(spacing * np.arange(1, lines + 1)) * spacing))

    def __len__(self) -> int:
        return len(self.deviations)

    @property
    def frequencies_rad_s(self) -> Floats:
        return self.spacing_rad_s * np.arange(1, len(self) + 1)

    @property
    def period_s(self) -> float:
        return 2.0 * np.pi / self.spacing_rad_s

    def draw(self, count: int, rng: np.random.Generator, random_amplitudes: Booleans | bool = True) -> Floats:
        """Coefficients [record, cosine lines and then sine lines], in standard deviations. On a line without a
        random amplitude only the phase is random, which makes the tails thinner than a Gaussian's."""
        pairs = rng.standard_normal((count, 2, len(self)))
        scale = np.where(random_amplitudes, 1.0, np.sqrt(2.0 / (pairs**2).sum(axis=1)))
        return (pairs * scale[:, None]).reshape(count, -1)

    def records(self, coefficients: Floats, points: int) -> Floats:
        """Return exact records [record, time] over one period, at more evenly spaced points than twice the lines."""
        if points <= 2 * len(self):
            raise ValueError(f"{len(self)} lines need more than {2 * len(self)} points")
        transform = np.zeros((len(coefficients), points // 2 + 1), complex)
        cosines, sines = np.split(coefficients, 2, axis=1)
        transform[:, 1 : len(self) + 1] = 0.5 * self.deviations * (cosines - 1j * sines)
        return fft.irfft(transform, points, norm="forward")

    def at(self, coefficients: Floats, time_s: Floats) -> Floats:
        """Return the records [record, time] at any times."""
        phase = np.outer(self.frequencies_rad_s, time_s)
        return (coefficients * np.tile(self.deviations, 2)) @ np.vstack([np.cos(phase), np.sin(phase)])

    def periodogram(self, records: Floats) -> Floats:
        """Return the spectral density, without the mean, of records with twice as many points as there are lines."""
        density = 2.0 / self.spacing_rad_s * np.abs(fft.rfft(records, norm="forward")[..., 1:]) ** 2
        density[..., -1] /= 2.0
        return density
