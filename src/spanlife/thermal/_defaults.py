"""The uncertainty of a bridge's thermal keys: their published ranges. docs/temperature.md names the sources."""

import math
from typing import Literal, NamedTuple

ThermalKey = Literal[
    "asphalt.absorptivity", "asphalt.conductivity_w_m_k", "asphalt.capacity_mj_m3_k", "asphalt.emissivity",
    "concrete.absorptivity", "concrete.conductivity_w_m_k", "concrete.capacity_mj_m3_k",
    "ground_albedo", "wind_factor", "soffit_wind_share", "convection_factor", "sunshine_factor", "clearance_m",
]  # fmt: skip
RANGE_DEVIATIONS = 1.645  # a range is read as a 90 % interval
USUAL_CLEARANCE_M = 5.0  # over a road


class Range(NamedTuple):
    """A key's value, and the ends of its range. Its logarithm is normal on each side of the value."""

    low: float
    value: float
    high: float

    def at(self, deviations: float) -> float:
        end = self.high if deviations > 0.0 else self.low
        return self.value * (end / self.value) ** (abs(deviations) / RANGE_DEVIATIONS) if self.value else 0.0

    def about(self, value: float) -> "Range":
        """Move the range to another value, in proportion."""
        factor = value / self.value if self.value else 1.0
        return Range(self.low * factor, value, self.high * factor)


class Ground(NamedTuple):
    albedo: Range
    warming: float = 0.0  # see thermal._exchange.Properties
    lag_h: float = 0.0  # behind the air


GROUNDS = {
    None: Ground(Range(0.1, 0.2, 0.4)),
    "grass": Ground(Range(0.15, 0.2, 0.26)),
    # Assumed: pavement stores half of the sunshine that it absorbs, and radiates a quarter of the rest.
    "pavement": Ground(Range(0.1, 0.16, 0.25), warming=0.125),
    "water": Ground(Range(0.05, 0.08, 0.13), lag_h=168.0),  # the week is assumed
}
# Each default is near the geometric middle of its range.
PUBLISHED = {
    "asphalt.absorptivity": Range(0.8, 0.87, 0.95),
    "asphalt.conductivity_w_m_k": Range(0.62, 1.0, 1.7),  # 75 mm of asphalt on 5 mm of sealing
    "asphalt.capacity_mj_m3_k": Range(1.5, 1.8, 2.1),
    "asphalt.emissivity": Range(0.85, 0.9, 0.98),
    "concrete.absorptivity": Range(0.5, 0.65, 0.9),
    "concrete.conductivity_w_m_k": Range(1.33, 1.8, 2.5),
    "concrete.capacity_mj_m3_k": Range(2.07, 2.25, 2.4),
    "soffit_wind_share": Range(0.25, 0.5, 1.0),
    "convection_factor": Range(1.0, 1.2, 1.5),
    "sunshine_factor": Range(0.95, 1.0, 1.05),
}
_OF_A_MATERIAL = {
    "absorptivity": "absorptivity",
    "conductivity_w_m_k": "conductivity, W/mK",
    "capacity_mj_m3_k": "heat capacity, MJ/m³K",
    "emissivity": "emissivity",
}
THERMAL_WORDS = {
    **{
        f"{material}.{key}": f"{material.capitalize()}: {words}"
        for material in ("asphalt", "concrete")
        for key, words in _OF_A_MATERIAL.items()
    },
    "ground_albedo": "Albedo of the ground",
    "wind_factor": "Factor on the wind",
    "soffit_wind_share": "Share of that wind under the soffit",
    "convection_factor": "Factor on the deck's convection",
    "sunshine_factor": "Factor on the sunshine",
    "clearance_m": "Clearance, m",
}


def possible(key: str, value: float) -> float:
    """Move a value within the bounds that a case may give its key."""
    bounds = {"conductivity_w_m_k": (0.1, 10.0), "capacity_mj_m3_k": (0.5, 5.0), "clearance_m": (0.1, 1000.0)}
    low, high = bounds.get(key.rpartition(".")[2], (0.0, 3.0 if key.endswith("factor") else 1.0))
    return min(max(value, low), high)


def wind_range(deck_height_m: float) -> Range:
    """Give the wind at the deck over that at a station: from a town to flat, open land, and between the two."""
    station = _roughness_factor(10.0, 0.05, 2.0)
    town, open_land = _roughness_factor(deck_height_m, 1.0, 10.0), _roughness_factor(deck_height_m, 0.01, 1.0)
    return Range(town / station, math.sqrt(town * open_land) / station, open_land / station)


def _roughness_factor(height_m: float, roughness_m: float, least_height_m: float) -> float:
    """EN 1991-1-4, (4.4) and (4.5)."""
    return 0.19 * (roughness_m / 0.05) ** 0.07 * math.log(max(height_m, least_height_m) / roughness_m)
