"""Strength and stiffness of concrete over time."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from spanlife._base._arrays import Floats

AGE_AT_OPENING_DAYS = 28.0
DAYS_PER_YEAR = 365.25
THERMAL_EXPANSION_PER_K = 1e-5

# At 1 the curve of Sanio (2-25) is a straight line up to the strength; below 1 it has a pole.
_LEAST_PLASTICITY = 1.01


@dataclass(frozen=True)
class Concrete:
    """A concrete at 28 days. Without `modulus_mpa` the modulus follows the strength."""

    name: str
    strength_mpa: float
    hardening_s: float
    modulus_mpa: float | None = None
    modulus_factor: float = 1.0

    def tangent_modulus_mpa(self, strength_mpa: Floats) -> Floats:
        if self.modulus_mpa is None:
            return self.modulus_factor * modulus_from_strength_mpa(strength_mpa)
        return np.full(np.shape(strength_mpa), self.modulus_factor * self.modulus_mpa)


class ConcreteLaw(NamedTuple):
    """The three parameters of the stress-strain curve of Sanio (2-25)."""

    strength_mpa: Floats
    modulus_mpa: Floats
    peak_strain: Floats

    def stress_mpa(self, strain: Floats) -> Floats:
        """Compression is negative, and there is no tension. Past the peak strain the stress stays at the strength."""
        eta = np.clip(-strain / self.peak_strain, 0.0, 1.0)
        k = self.modulus_mpa * self.peak_strain / self.strength_mpa
        return -self.strength_mpa * (k - eta) * eta / (1.0 + (k - 2.0) * eta)


def modulus_from_strength_mpa(strength_mpa: Floats) -> Floats:
    """Tangent modulus of quartzite concrete, fib Model Code 2010, (5.1-21)."""
    return 21500.0 * np.cbrt(strength_mpa / 10.0)


def age_days(service_years: Floats) -> Floats:
    return AGE_AT_OPENING_DAYS + DAYS_PER_YEAR * service_years


def hardening(age_days: Floats, hardening_s: Floats | float) -> Floats:
    """Strength over the strength at 28 days, Sanio (2-36) and EN 1992-1-1:2004, (3.2)."""
    return np.exp(hardening_s * (1.0 - np.sqrt(28.0 / age_days)))


def aged_modulus_mpa(modulus_28_mpa: Floats, growth: Floats) -> Floats:
    """The modulus after the strength has grown by the factor `growth`, Sanio (2-37)."""
    return modulus_28_mpa * growth**0.3


def aged_law(strength_28_mpa: Floats, modulus_28_mpa: Floats, growth: Floats) -> ConcreteLaw:
    """The curve after the strength has grown by the factor `growth`: Sanio (2-35), (2-37) and EN 1992 Table 3.1.

    Where the modulus is too low to reach the strength by the peak strain, the peak strain is raised.
    """
    strength, modulus = strength_28_mpa * growth, aged_modulus_mpa(modulus_28_mpa, growth)
    peak_strain = np.minimum(0.7e-3 * strength**0.31, 2.8e-3)
    return ConcreteLaw(strength, modulus, np.maximum(peak_strain, _LEAST_PLASTICITY * strength / modulus))
