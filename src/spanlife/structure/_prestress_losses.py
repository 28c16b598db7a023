"""The public losses of prestress."""

import warnings
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from spanlife._base._arguments import within
from spanlife.structure._b3 import B3, VALID
from spanlife.structure._concrete import age_days
from spanlife.structure._cross_section import CrossSection
from spanlife.structure._en1992 import En1992, nearest_relaxation_class
from spanlife.structure._losses import LINEAR_CREEP, LossModel, Prestress
from spanlife.structure._section import SteelLayer
from spanlife.structure._tendon_stresses import tendon_rows


def prestress_losses(
    section: CrossSection,
    tendons: ArrayLike,
    lasting_moment_knm: float,
    service_years: ArrayLike,
    *,
    tensile_strength_mpa: float,
    tendon_modulus_mpa: float = 195_000.0,
    relaxation_1000h: float = 0.04,
    relative_humidity: float = 0.8,
    stressed_at_days: float = 14.0,
    drying_from_days: float = 7.0,
    cement_class: Literal["S", "N", "R"] = "R",
    b3_mix: tuple[float, float, float] | None = None,
) -> pd.DataFrame:
    """Compute the share of the prestress that creep, shrinkage and relaxation take over time.

    Parameters
    ----------
    section
        The concrete at the joint. All of its outline dries, also within a box.
    tendons
        One row for each layer, of [depth_m, count, area_mm2, prestrain], as for `tendon_stresses`.
    lasting_moment_knm
        The permanent moment plus the secondary moment of prestress. Sagging is positive.
    service_years
        The times since the concrete was 28 days old.
    tensile_strength_mpa, tendon_modulus_mpa
        Of the prestressing steel.
    relaxation_1000h
        The share lost in 1000 hours at 70 % of the tensile strength. It also chooses the class of relaxation.
    relative_humidity
        The mean of the air, as a share.
    stressed_at_days, drying_from_days
        The ages of the concrete at stressing, and at the end of curing.
    cement_class
        For the model of EN 1992-1-1. Class R shrinks most.
    b3_mix
        The cement in kg/m³, the water-cement ratio and the aggregate-cement ratio. If it is given, model B3 for
        wet curing takes the place of EN 1992-1-1.

    Returns
    -------
    pandas.DataFrame
        `service_years`, the whole `loss`, and its parts `creep`, `shrinkage` and `relaxation`. All are shares.

    Notes
    -----
    One share serves all layers, which are taken at their resultant on the uncracked section. Creep is linear up to
    45 % of the concrete's strength. Model B3 holds for mean strengths from 17 to 70 MPa and for usual mixes.
    A warning tells if the input leaves these ranges.

    References
    ----------
    EN 1992-1-1:2004, (5.46), 3.3.2 and annex B. Bažant and Baweja (1995), model B3. Sanio's dissertation, (4-63).

    Examples
    --------
    >>> beam = CrossSection([[[0, 0], [1, 0], [1, 1], [0, 1]]], strength_mpa=38)
    >>> losses = prestress_losses(beam, [[0.8, 2, 1000, 0.005]], 500, [1, 100], tensile_strength_mpa=1570)
    >>> losses["loss"].round(2).tolist()
    [0.06, 0.13]
    """
    years = np.atleast_1d(within("service_years", service_years, 0.0, 1000.0))
    within("lasting_moment_knm", lasting_moment_knm)
    within("tensile_strength_mpa", tensile_strength_mpa, 400.0, 2500.0)
    within("tendon_modulus_mpa", tendon_modulus_mpa, 150_000.0, 230_000.0)
    within("relaxation_1000h", relaxation_1000h, 0.0, 0.15)
    within("relative_humidity", relative_humidity, 0.4, 1.0)
    within("stressed_at_days and drying_from_days", [stressed_at_days, drying_from_days], 1.0, 365.0)
    if cement_class not in ("S", "N", "R"):
        raise ValueError(f"cement_class must be S, N or R, not {cement_class!r}.")

    gross = section._section
    layers = [SteelLayer(depth_m, 1.0, *rest) for depth_m, *rest in zip(*tendon_rows(tendons, section), strict=True)]
    prestress = Prestress.of(gross, layers, tendon_modulus_mpa, lasting_moment_knm)
    strength_mpa = float(prestress.strength_mpa[0])
    if not 0.0 <= prestress.concrete_stress_mpa[0] <= LINEAR_CREEP * strength_mpa:
        warnings.warn("The concrete stress at the tendons is outside the range of linear creep.", stacklevel=2)

    drying = relative_humidity, 2.0 * float(gross.properties().area) / gross.perimeter_m, drying_from_days
    concrete: B3 | En1992 = En1992(strength_mpa, cement_class, *drying)
    if b3_mix is not None:
        cement_kg_m3, water_ratio, aggregate_ratio = b3_mix
        within("the cement of b3_mix", cement_kg_m3, 100.0, 1000.0)
        within("the water-cement ratio of b3_mix", water_ratio, 0.2, 1.2)
        within("the aggregate-cement ratio of b3_mix", aggregate_ratio, 1.0, 20.0)
        concrete = B3(strength_mpa, cement_kg_m3, water_ratio, aggregate_ratio, *drying, curing_factor=1.0)
        for name, (low, high) in VALID.items():
            if not low <= getattr(concrete, name) <= high:
                warnings.warn(f"Model B3 holds for {name} from {low:g} to {high:g}.", stacklevel=2)

    steel_class = nearest_relaxation_class(relaxation_1000h)
    model = LossModel(concrete, stressed_at_days, relaxation_1000h, steel_class, tensile_strength_mpa, scale=1.0)
    parts = {name: shares[:, 0] for name, shares in model.losses(prestress, age_days(years))._asdict().items()}
    return pd.DataFrame({"service_years": years, "loss": sum(parts.values()), **parts})
