"""The public cross-section."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np
import shapely
from numpy.typing import ArrayLike

from spanlife._base._arguments import rows, within
from spanlife.structure._concrete import Concrete
from spanlife.structure._section import Part, Section

Outlines = Sequence[ArrayLike | shapely.Polygon]
_OVERLAP = 1e-3  # of the smaller part's area; rounded coordinates overlap by less


def polygons(outlines_m: Outlines) -> list[shapely.Polygon]:
    """Turn outlines into polygons, and refuse a section whose geometry cannot be meant."""
    shapes = [
        outline if isinstance(outline, shapely.Polygon) else shapely.Polygon(rows("an outline", outline, ("y", "z")))
        for outline in outlines_m
    ]
    if not shapes or not all(shape.is_valid and shape.area > 0.0 for shape in shapes):
        raise ValueError("outlines_m must be a list of outlines, none of which crosses itself.")
    if any(a.intersection(b).area > _OVERLAP * min(a.area, b.area) for a, b in combinations(shapes, 2)):
        raise ValueError("The parts in outlines_m overlap. Let them touch, or join them.")
    _, top_m, _, bottom_m = shapely.total_bounds(shapes)
    if abs(top_m) > 1e-6 or bottom_m > 30.0:
        raise ValueError("In outlines_m, z must run down from 0 at the top of the concrete, in metres.")
    return shapes


class CrossSection:
    """The concrete of a cross-section. It may have several parts, each with its own concrete.

    Parameters
    ----------
    outlines_m
        One outline for each part, as points [y, z]. z runs down from the top of the concrete.
        For a part with holes, give a `shapely.Polygon`.
    strength_mpa
        The mean cylinder strength at 28 days: one value, or one for each part.
    hardening_s
        s of EN 1992-1-1, (3.2): 0.38 for slow, 0.25 for normal and 0.20 for rapid cement. Likewise by part.
    modulus_mpa
        The tangent modulus at 28 days. By default 21,500·(strength / 10)^(1/3). Likewise by part.

    Notes
    -----
    It holds for normal-weight concrete with a mean strength from 12 to 130 MPa. The strength grows by the factor
    β(t) = exp(s·(1 − √(28 / t))), with the age t in days. The modulus grows by β(t)^0.3.

    References
    ----------
    EN 1992-1-1:2004, (3.2) and (3.5). fib Model Code 2010, (5.1-21).

    Examples
    --------
    >>> slab = CrossSection([[[0, 0], [12, 0], [12, 1], [0, 1]]], strength_mpa=38, modulus_mpa=30_000)
    >>> round(slab.bending_stiffness())  # E·b·h³/12
    30000000
    """

    def __init__(
        self,
        outlines_m: Outlines,
        strength_mpa: ArrayLike,
        hardening_s: ArrayLike = 0.25,
        modulus_mpa: ArrayLike | None = None,
    ) -> None:
        shapes = polygons(outlines_m)

        def by_part(name: str, values: ArrayLike, low: float, high: float) -> list[float]:
            if np.size(values) not in (1, len(shapes)):
                raise ValueError(f"Give {name} as one value, or as one for each of the {len(shapes)} outlines.")
            return np.resize(within(name, values, low, high), len(shapes)).tolist()

        strengths_mpa = by_part("strength_mpa", strength_mpa, 12.0, 130.0)
        hardenings = by_part("hardening_s", hardening_s, 0.0, 0.6)
        moduli_mpa = [None] * len(shapes) if modulus_mpa is None else by_part("modulus_mpa", modulus_mpa, 1e4, 7e4)
        concretes = [Concrete("", *values) for values in zip(strengths_mpa, hardenings, moduli_mpa, strict=True)]
        parts = [Part("", number, shape) for number, shape in enumerate(shapes)]
        self._section = Section(tuple(parts), tuple(concretes))

    @property
    def height_m(self) -> float:
        """The height from the top of the concrete to the soffit."""
        return self._section.height_m

    def bending_stiffness(self, service_years: float = 0.0) -> float:
        """Return EI of the uncracked concrete in kNm², at a time after the age of 28 days."""
        within("service_years", service_years, 0.0, 1000.0)
        return 1e3 * self._section.stiffness_at_mnm2(service_years)
