"""Spectra of the ground's acceleration, and what theory says of the response."""

import numpy as np
from scipy.integrate import cumulative_simpson

from spanlife._base._arrays import Floats
from spanlife.studies.first_passage._system import Element
from spanlife.uncertainty._spectral import Harmonics


def kanai_tajimi(
    frequency_rad_s: Floats, level: float, ground: tuple[float, float], high_pass: tuple[float, float]
) -> Floats:
    """Return the filtered Kanai-Tajimi spectrum, Bayer (5.1). Each filter is a frequency in rad/s and a damping
    ratio."""
    (u, ground_ratio), (v, filter_ratio) = (
        ((frequency_rad_s / rad_s) ** 2, ratio) for rad_s, ratio in (ground, high_pass)
    )
    soil = (1.0 + 4.0 * ground_ratio**2 * u) / ((1.0 - u) ** 2 + 4.0 * ground_ratio**2 * u)
    return level * soil * v**2 / ((1.0 - v) ** 2 + 4.0 * filter_ratio**2 * v)


def exact_tail(mass_kg: float, spring: Element, intensity_m2_s3: float, barriers_m: Floats) -> tuple[Floats, Floats]:
    """Return the share of the time that an elastic oscillator under ideal white noise is above each barrier,
    Bayer (3.106), and the rate of its upcrossings per second, (1.9)."""
    k0 = spring.stiffness_n_m
    knee_m = spring.knee_m
    decay = 2.0 * spring.damping_kg_s / (mass_kg * intensity_m2_s3)
    k1 = k0 if spring.second_stiffness_n_m is None else spring.second_stiffness_n_m
    linear_m = np.sqrt(mass_kg / (decay * k0))
    x = np.linspace(0.0, barriers_m.max() + 12.0 * linear_m * max(1.0, 4.0 * linear_m / knee_m * (k1 < k0)), 40_001)
    past = np.maximum(x - knee_m, 0.0)
    density = np.exp(-decay / mass_kg * (k0 * x**2 + (k1 - k0) * past**2) / 2)
    above = cumulative_simpson(density[::-1], dx=x[1], initial=0.0)[::-1]
    share, at = (np.interp(barriers_m, x, values / (2.0 * above[0])) for values in (above, density))
    return share, at / np.sqrt(2.0 * np.pi * decay)


def gaussian_rate(load: Harmonics, density: Floats, barriers_m: Floats) -> Floats:
    """Return Rice's rate of upcrossings for a Gaussian response with this spectrum."""
    variance, speed = (max(load.spacing_rad_s * density @ load.frequencies_rad_s**power, 1e-300) for power in (0, 2))
    return np.sqrt(speed / variance) / (2.0 * np.pi) * np.exp(-(barriers_m**2) / (2.0 * variance))
