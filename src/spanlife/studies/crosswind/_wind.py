"""The wind near the ground, and how much of its turbulence a vehicle feels. Spectra are one-sided, by Hz."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from spanlife._base._arrays import Floats

_DECAY_ALONG, _DECAY_ACROSS, _DECAY_UP = 5.0, 16.0, 10.0  # of the coherence, Wetzel (5.27)
_LENGTH_RATIO = 0.35  # of eddies: across the wind over along it


@dataclass(frozen=True)
class Terrain:
    height_m: float = 4.0
    roughness_m: float = 0.07

    @property
    def profile(self) -> float:
        """The mean wind at this height over the reference wind at 10 m, Wetzel (4.1) and (4.2)."""
        return 0.19 * (self.roughness_m / 0.05) ** 0.07 * np.log(self.height_m / self.roughness_m)

    @property
    def intensity(self) -> float:
        """The turbulence intensity, Wetzel (4.13), with its first logarithm to the base 10."""
        return (1.0 - 5e-5 * (np.log10(self.roughness_m / 0.05) + 2.0) ** 7) / np.log(self.height_m / self.roughness_m)

    @property
    def length_m(self) -> float:
        """The turbulence's integral length scale, Wetzel (4.23)."""
        return 50.0 * self.height_m**0.35 / self.roughness_m**0.063


@dataclass(frozen=True)
class Wind:
    """The turbulent wind as an observer meets it who moves at `speed_m_s`."""

    terrain: Terrain
    mean_m_s: float
    speed_m_s: float = 0.0
    angle_rad: float = 0.0

    @property
    def deviation_m_s(self) -> float:
        return self.terrain.intensity * self.mean_m_s

    @property
    def relative_m_s(self) -> float:
        """The speed at which the mean wind carries eddies past the observer."""
        along = self.speed_m_s * np.sin(self.angle_rad) + self.mean_m_s
        return float(np.hypot(along, self.speed_m_s * np.cos(self.angle_rad)))

    def spectrum(self, frequency_hz: Floats) -> Floats:
        """Return the spectrum of the component along the wind, Wetzel (4.28) to (4.31). At rest it is (4.10)."""
        relative = self.relative_m_s
        share = ((self.speed_m_s * np.sin(self.angle_rad) + self.mean_m_s) / relative) ** 2
        time_s = self.terrain.length_m * np.sqrt(share + 4.0 * (1.0 - share) * _LENGTH_RATIO**2) / relative
        square = (frequency_hz * time_s) ** 2
        shape = share + (1.0 - share) * (0.5 + 94.4 * square) / (1.0 + 70.8 * square)
        return 4.0 * self.deviation_m_s**2 * time_s / (1.0 + 70.8 * square) ** (5 / 6) * shape

    def correlation(self, lag_s: Floats) -> Floats:
        """Return the wind's autocorrelation at rest: Wetzel (4.15), halved so that it starts at one."""
        y = np.maximum(0.747 * self.mean_m_s * np.abs(lag_s) / self.terrain.length_m, 1e-30)
        return 0.5925 * np.cbrt(y) * special.kv(1 / 3, y)

    @cached_property
    def _moments(self) -> Floats:
        frequency_hz = np.geomspace(1 / 600, 1.0, 2000)
        density = Wind(self.terrain, self.mean_m_s).spectrum(frequency_hz)
        return np.array([np.trapezoid(density * frequency_hz**power, frequency_hz) for power in (0, 2, 4)])

    @property
    def gust_duration_s(self) -> float:
        """The mean time between two crossings of the mean wind, at a fixed point."""
        return 0.5 * float(np.sqrt(self._moments[0] / self._moments[1]))

    @property
    def regularity(self) -> float:
        """The number of upcrossings of the mean wind for each peak."""
        return float(self._moments[1] / np.sqrt(self._moments[0] * self._moments[2]))

    @property
    def gust_decay(self) -> float:
        """The decay constant k·T of the exponential gust, Wetzel (5.33)."""
        along, across = self.speed_m_s * np.sin(self.angle_rad) + self.mean_m_s, self.speed_m_s * np.cos(self.angle_rad)
        return float(np.hypot(_DECAY_ALONG * along, _DECAY_ACROSS * across) / (2.0 * self.mean_m_s))

    def admittance(self, frequency_hz: Floats, length_m: float, height_m: float) -> Floats:
        """Return the aerodynamic admittance of a vehicle's side, Wetzel (5.29), at frequencies that the observer meets.

        Coherence depends on an eddy's size, which is the relative speed over that frequency. The printed (5.27) has
        the mean wind there. That holds at rest, but would shrink the eddies of a fast train to a third.
        """
        # The nodes crowd towards zero distance, where the coherence of high frequencies lies.
        nodes, weights = np.polynomial.legendre.leggauss(48)
        share = ((nodes + 1.0) / 2.0) ** 2
        weights = 2.0 * weights * np.sqrt(share) * (1.0 - share)
        along = length_m * np.hypot(_DECAY_ALONG * np.sin(self.angle_rad), _DECAY_ACROSS * np.cos(self.angle_rad))
        lag_s = np.hypot.outer(along * share, _DECAY_UP * height_m * share).ravel() / self.relative_m_s
        return np.exp(-np.outer(np.abs(frequency_hz), lag_s)) @ np.outer(weights, weights).ravel()

    def force_spectra(self, frequency_hz: Floats, length_m: float, height_m: float) -> tuple[Floats, Floats]:
        """Return the linear and the quadratic part of the spectrum of (u0 + u')² over the vehicle, Wetzel (5.24)."""
        felt = self.admittance(frequency_hz, length_m, height_m) * self.spectrum(frequency_hz)
        return 4.0 * self.mean_m_s**2 * felt, self._squares(frequency_hz, length_m, height_m)[0]

    def unevenness_spectrum(self, frequency_hz: Floats, length_m: float, height_m: float) -> Floats:
        """Return the spectrum of the wind's variance over the vehicle: what the quadratic part of Wetzel's (5.24) holds
        beyond the square of the averaged turbulence."""
        mean_square, squared_mean = self._squares(frequency_hz, length_m, height_m)
        return np.maximum(mean_square - squared_mean, 0.0)

    def _squares(self, frequency_hz: Floats, length_m: float, height_m: float) -> Floats:
        """Return the spectra of the mean of u'² over the vehicle, and of the square of the mean of u'."""
        grid_hz = np.append(0.0, np.geomspace(1e-4, 1e4, 400))
        table, half = self.admittance(grid_hz, length_m, height_m), frequency_hz[:, None] / 2.0
        # The two-sided convolution is symmetric about half the frequency.
        first_hz = np.hstack([-grid_hz[::-1] + 0.0 * half, half * np.linspace(0.0, 1.0, 200) ** 3])
        second_hz = 2.0 * half - first_hz
        first, second, both = np.interp([np.abs(first_hz), second_hz, np.abs(first_hz) + second_hz], grid_hz, table)
        product = self.spectrum(first_hz) * self.spectrum(second_hz)
        return 2.0 * np.asarray(np.trapezoid(product * [both, first * second], first_hz[None]))
