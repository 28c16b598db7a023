"""The concrete section as horizontal strips, and the steel in it. z points down."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np
import shapely

from spanlife._base._arrays import Floats, Integers
from spanlife.structure._concrete import Concrete, age_days, aged_modulus_mpa, hardening

REBAR_MODULUS_MPA = 200_000.0


@dataclass(frozen=True)
class Part:
    name: str
    concrete: int  # index into Section.concretes
    shape_m: shapely.Polygon

    @property
    def width_m(self) -> float:
        left, _, right, _ = self.shape_m.bounds
        return right - left


@dataclass(frozen=True)
class SteelLayer:
    depth_m: float
    count: float
    area_mm2: float  # of one bar or tendon
    prestrain: float = 0.0
    # What the case states of the prestress. A sample keeps that, and its prestrain follows.
    stated: Literal["prestrain", "stress", "force"] = "prestrain"


class Strips(NamedTuple):
    """Trapezoids that add up to the section exactly."""

    top_m: Floats
    bottom_m: Floats
    top_width_m: Floats
    bottom_width_m: Floats
    concrete: Integers
    part: Integers


class Properties(NamedTuple):
    """Area, centroid and second moment. Weighted by a modulus in MPa they are EA and EI, in MN and MNm²."""

    area: Floats
    centroid_m: Floats
    second_moment: Floats


@dataclass(frozen=True)
class Section:
    parts: tuple[Part, ...]
    concretes: tuple[Concrete, ...]

    @cached_property
    def strips(self) -> Strips:
        rows = [(*strip, p.concrete, n) for n, p in enumerate(self.parts) for strip in _cut_into_strips(p.shape_m)]
        top, bottom, top_width, bottom_width, concrete, part = map(np.array, zip(*rows, strict=True))
        return Strips(top, bottom, top_width, bottom_width, concrete, part)

    @property
    def height_m(self) -> float:
        return float(self.strips.bottom_m.max() - self.strips.top_m.min())

    @property
    def perimeter_m(self) -> float:
        """The length of the outline, outside and inside the cells together."""
        return shapely.union_all([part.shape_m for part in self.parts], grid_size=1e-4).length

    @cached_property
    def stiffness_mnm2(self) -> float:
        """EI of the concrete at 28 days."""
        return self.stiffness_at_mnm2(0.0)

    def stiffness_at_mnm2(self, service_years: float) -> float:
        """EI of the concrete as it has hardened by then."""
        return float(self.elastic(service_years).second_moment)

    def elastic(self, service_years: float) -> Properties:
        """The properties weighted by the concretes' moduli of that time."""
        growth = hardening(age_days(np.array(service_years)), np.array([c.hardening_s for c in self.concretes]))
        moduli_mpa = np.array([c.tangent_modulus_mpa(np.array(c.strength_mpa)) for c in self.concretes])
        return self.properties(aged_modulus_mpa(moduli_mpa, growth)[self.strips.concrete])

    def properties(self, strip_weight: Floats | None = None) -> Properties:
        """Return the gross concrete's properties. `strip_weight` has a row a strip, and may have a column a sample."""
        weight = np.ones(len(self.strips.top_m)) if strip_weight is None else strip_weight
        area, first, second = (np.transpose(sum(map(np.multiply, weight, each))) for each in self._strip_moments)
        return Properties(area, first / area, second - first**2 / area)

    @cached_property
    def _strip_moments(self) -> Floats:
        """Each strip's area, and its first and second moment about the top. Simpson's rule is exact for them."""
        s, n = self.strips, np.arange(3)[:, None]
        middle_m, middle_width_m = (s.top_m + s.bottom_m) / 2, (s.top_width_m + s.bottom_width_m) / 2
        simpson = s.top_width_m * s.top_m**n + 4 * middle_width_m * middle_m**n + s.bottom_width_m * s.bottom_m**n
        return (s.bottom_m - s.top_m) * simpson / 6


def _cut_into_strips(shape_m: shapely.Polygon) -> list[tuple[float, float, float, float]]:
    rings = [np.array(ring.coords) for ring in shapely.get_rings(shapely.orient_polygons(shape_m))]
    start, end = np.vstack([r[:-1] for r in rings]), np.vstack([r[1:] for r in rings])
    upper, lower = np.minimum(start[:, 1], end[:, 1]), np.maximum(start[:, 1], end[:, 1])
    strips = []
    for top, bottom in pairwise(np.unique(start[:, 1])):
        spanning = (upper <= top) & (lower >= bottom)
        (y0, z0), (y1, z1) = start[spanning].T, end[spanning].T
        # In an oriented polygon, right-hand edges run one way and left-hand edges the other.
        widths = [np.sum(np.sign(z1 - z0) * (y0 + (y1 - y0) * (z - z0) / (z1 - z0))) for z in (top, bottom)]
        strips.append((top, bottom, widths[0], widths[1]))
    return strips
