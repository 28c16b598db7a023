"""Creep, shrinkage and relaxation by EN 1992-1-1:2004, whose equation numbers are cited. Times are in days."""

from dataclasses import dataclass

import numpy as np

from spanlife._base._arrays import Floats

# By cement class: alpha of (B.9), alpha_ds1 and alpha_ds2 of (B.11).
_CEMENT = {"S": (-1, 3, 0.13), "N": (0, 4, 0.12), "R": (1, 6, 0.11)}
# By relaxation class: the two constants of (3.28) to (3.30), and the loss after 1000 h that 3.3.2 (6) assumes.
_RELAXATION = {1: (5.39, 6.7), 2: (0.66, 9.1), 3: (1.98, 8.0)}
_RELAXATION_1000H = {1: 0.08, 2: 0.025, 3: 0.04}


@dataclass(frozen=True)
class En1992:
    strength_mpa: Floats | float  # mean
    cement_class: str
    relative_humidity: float
    notional_size_m: float
    drying_from_days: float

    @property
    def secant_modulus_mpa(self) -> Floats | float:
        """The secant modulus E_cm of Table 3.1."""
        return 22_000.0 * (self.strength_mpa / 10.0) ** 0.3

    def creep_coefficient(self, age_days: Floats, loaded_days: float) -> Floats:
        """Return the creep coefficient phi(t, t0), (B.1) to (B.9)."""
        size_mm, humidity = 1000.0 * self.notional_size_m, self.relative_humidity
        a1, a2, a3 = (np.minimum(35.0 / self.strength_mpa, 1.0) ** n for n in (0.7, 0.2, 0.5))
        adjusted_days = max(loaded_days * (9.0 / (2.0 + loaded_days**1.2) + 1.0) ** _CEMENT[self.cement_class][0], 0.5)
        by_humidity = (1.0 + (1.0 - humidity) / (0.1 * size_mm ** (1 / 3)) * a1) * a2
        notional = by_humidity * 16.8 / self.strength_mpa**0.5 / (0.1 + adjusted_days**0.2)
        delay_days = np.minimum(1.5 * (1.0 + (1.2 * humidity) ** 18) * size_mm + 250.0 * a3, 1500.0 * a3)
        duration_days = np.maximum(age_days - loaded_days, 0.0)
        return notional * (duration_days / (delay_days + duration_days)) ** 0.3

    def shrinkage(self, age_days: Floats) -> Floats:
        """Drying and autogenous shortening, (3.8) to (3.13), (B.11) and (B.12)."""
        size_mm, (_, ds1, ds2) = 1000.0 * self.notional_size_m, _CEMENT[self.cement_class]
        basic = 0.85e-6 * (220 + 110 * ds1) * np.exp(-ds2 * self.strength_mpa / 10.0)
        basic *= 1.55 * (1.0 - self.relative_humidity**3)
        by_size = np.interp(size_mm, [100, 200, 300, 500], [1.0, 0.85, 0.75, 0.70])
        drying_days = np.maximum(age_days - self.drying_from_days, 0.0)
        drying = drying_days / (drying_days + 0.04 * size_mm**1.5) * by_size * basic
        characteristic_mpa = self.strength_mpa - 8.0
        return drying + (1.0 - np.exp(-0.2 * age_days**0.5)) * 2.5e-6 * np.maximum(characteristic_mpa - 10.0, 0.0)


def nearest_relaxation_class(loss_1000h: float) -> int:
    return min(_RELAXATION_1000H, key=lambda steel_class: abs(_RELAXATION_1000H[steel_class] - loss_1000h))


def relaxation(stressed_days: Floats, loss_1000h: float, steel_class: int, stress_ratio: Floats | float) -> Floats:
    """Share of the initial stress lost, (3.28) to (3.30). By 3.3.2 (8) it is final at 500,000 hours.

    `stress_ratio` is the initial stress over the tensile strength.
    """
    factor, exponent = _RELAXATION[steel_class]
    hours = np.clip(24.0 * stressed_days, 0.0, 500_000.0)
    growth = (hours / 1000.0) ** (0.75 * (1.0 - stress_ratio))
    return factor * 100.0 * loss_1000h * np.exp(exponent * stress_ratio) * growth * 1e-5
