"""Creep and shrinkage by model B3 (Bažant and Baweja, 1995), as in Sanio (4-64) to (4-80). Times are in days."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from spanlife._base._arrays import Floats

# The range of the tests behind the model.
VALID = {
    "strength_mpa": (17.0, 70.0),
    "cement_kg_m3": (160.0, 720.0),
    "water_cement_ratio": (0.35, 0.85),
    "aggregate_cement_ratio": (2.5, 13.5),
}


@dataclass(frozen=True)
class B3:
    """A slab (k_s = 1) of ordinary cement (alpha_1 = 1)."""

    strength_mpa: Floats | float
    cement_kg_m3: float
    water_cement_ratio: float
    aggregate_cement_ratio: float
    relative_humidity: float
    notional_size_m: float  # 2 A / U
    drying_from_days: float
    curing_factor: float  # alpha_2
    creep_factor: float = 1.0  # p2
    shrinkage_factor: float = 1.0  # p6
    half_time_factor: float = 1.0

    @property
    def q1_per_mpa(self) -> Floats | float:
        return 0.6 / (4734.0 * self.strength_mpa**0.5)

    def compliance_per_mpa(self, age_days: Floats, loaded_days: float) -> Floats:
        """Return the creep compliance J(t, t0), Sanio (4-65) to (4-72)."""
        t, t0, fc = np.maximum(age_days, loaded_days), loaded_days, self.strength_mpa
        q2 = 185.4 * self.cement_kg_m3**0.5 * fc**-0.9
        q3 = 0.29 * self.water_cement_ratio**4 * q2
        q4 = 20.3 * self.aggregate_cement_ratio**-0.7
        q5 = 7.57e5 / fc * (1e6 * self._final_shrinkage) ** -0.6
        log_power = np.log1p((t - t0) ** 0.1)
        final = 1.0 / (0.086 * t0 ** (2 / 9) + 1.21 * t0 ** (4 / 9))
        z = log_power / t0**0.5
        r = 1.7 * t0**0.12 + 8
        ageing = final * z / (z**r + final**r) ** (1.0 / r)  # Sanio (4-68), in a form that is finite at t = t0
        pores, pores_at_start = (1.0 - (1.0 - self.relative_humidity) * self._dried(age) for age in (t, np.array(t0)))
        drying = q5 * np.sqrt(np.maximum(np.exp(-8.0 * pores) - np.exp(-8.0 * pores_at_start), 0.0))
        creep = q2 * ageing + q3 * log_power + q4 * np.log(t / t0) + drying
        return self.q1_per_mpa + 1e-6 * self.creep_factor * creep

    def shrinkage(self, age_days: Floats) -> Floats:
        """Shortening, Sanio (4-73) and (4-80)."""
        humidity = self.relative_humidity
        factor = 1.0 - humidity**3 if humidity <= 0.98 else np.interp(humidity, [0.98, 1], [1 - 0.98**3, -0.2])
        return self.shrinkage_factor * self._final_shrinkage * factor * self._dried(age_days)

    @property
    def half_time_days(self) -> Any:
        """The half-time of shrinkage, Sanio (4-75) and (4-76)."""
        days_per_cm2 = self.half_time_factor * 8.5 * self.drying_from_days**-0.08 * self.strength_mpa**-0.25
        return days_per_cm2 * (100 * self.notional_size_m) ** 2

    @property
    def _final_shrinkage(self) -> Floats | float:
        """The ultimate shrinkage strain, Sanio (4-78) and (4-79)."""
        water_kg_m3 = self.water_cement_ratio * self.cement_kg_m3
        basic = self.curing_factor * (0.019 * water_kg_m3**2.1 * self.strength_mpa**-0.28 + 270.0) * 1e-6
        at_607, at_half = (t / (4.0 + 0.85 * t) for t in (607.0, self.drying_from_days + self.half_time_days))
        return basic * (at_607 / at_half) ** 0.5

    def _dried(self, age_days: Floats) -> Floats:
        """Return S(t), the share of the ultimate shrinkage reached at an age, Sanio (4-74)."""
        return np.tanh(np.sqrt(np.maximum(age_days - self.drying_from_days, 0.0) / self.half_time_days))
