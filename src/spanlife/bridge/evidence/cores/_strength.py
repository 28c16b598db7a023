"""Concrete cores, and their strength at other ages."""

import numpy as np

from spanlife._base._arrays import Floats
from spanlife.structure._concrete import hardening

_DRILLING = 1.06


def cylinder_strength_mpa(core_mpa: Floats, diameter_mm: Floats, height_mm: Floats) -> Floats:
    """Convert air-dried cores to cylinder strength by ACI 214.4R, as in Sanio's Tables C1 and C2."""
    slenderness = 1.0 - (0.144 - 4.3e-4 * core_mpa) * np.maximum(2.0 - height_mm / diameter_mm, 0.0) ** 2
    return core_mpa * slenderness * np.interp(diameter_mm, [50, 100, 150], [1.06, 1.0, 0.98]) * _DRILLING


def strength_at(
    age_days: Floats, known_days: float, mean_mpa: float, std_mpa: float, s: float, s_std: float
) -> tuple[Floats, Floats]:
    """Return mean and deviation at earlier or later ages: Sanio (5-1), (5-2) and appendix B.

    From 28 days this is Sanio (4-82). Sanio (5-4) is this deviation divided by the growth factor.
    """
    growth = hardening(age_days, s) / hardening(np.array(known_days), s)
    lever = np.sqrt(28.0 / known_days) - np.sqrt(28.0 / age_days)
    return growth * mean_mpa, growth * np.hypot(std_mpa, mean_mpa * lever * s_std)
