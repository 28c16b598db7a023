"""The share of the prestress that creep, shrinkage and relaxation take, (4-63). One share serves all layers."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from spanlife._arrays import Floats
from spanlife.structure._b3 import B3
from spanlife.structure._en1992 import En1992
from spanlife.structure._section import Section, SteelLayer

_RELAXATION_WITH_CREEP = 0.8  # EN 1992-1-1:2004, (5.46): a shortening tendon relaxes less


class Losses(NamedTuple):
    creep: Floats
    shrinkage: Floats
    relaxation: Floats


@dataclass(frozen=True)
class Prestress:
    """The tendons lumped at their resultant, on the gross, uncracked section under permanent load."""

    steel_stress_mpa: float
    steel_modulus_mpa: float
    concrete_stress_mpa: float  # at the resultant; compression is positive
    coupling: float  # concrete stress lost per unit of steel stress lost

    @classmethod
    def of(cls, section: Section, tendons: Sequence[SteelLayer], modulus_mpa: float, moment_knm: float) -> "Prestress":
        area_m2, centroid_m, inertia_m4 = map(float, section.properties())
        steel_m2 = np.array([t.count * t.area_mm2 * 1e-6 for t in tendons])
        forces_mn = steel_m2 * modulus_mpa * np.array([t.prestrain for t in tendons])
        force_mn = float(forces_mn.sum())
        eccentricity_m = float(np.average([t.depth_m for t in tendons], weights=forces_mn)) - centroid_m
        per_force = 1.0 / area_m2 + eccentricity_m**2 / inertia_m4
        concrete_mpa = force_mn * per_force - 1e-3 * moment_knm * eccentricity_m / inertia_m4
        return cls(force_mn / steel_m2.sum(), modulus_mpa, concrete_mpa, steel_m2.sum() * per_force)


def b3_losses(model: B3, prestress: Prestress, age_days: Floats, stressed_days: float, relaxed: Floats) -> Losses:
    """(4-63) and (4-64): the tendon follows the concrete, whose stress is held constant."""
    per_strain = prestress.steel_modulus_mpa / prestress.steel_stress_mpa
    creep = model.compliance_per_mpa(age_days, stressed_days) - model.q1_per_mpa
    return Losses(
        per_strain * creep * max(prestress.concrete_stress_mpa, 0.0),
        per_strain * _shrinkage_since(model, age_days, stressed_days),
        _RELAXATION_WITH_CREEP * relaxed,
    )


def en1992_losses(
    model: En1992, prestress: Prestress, age_days: Floats, stressed_days: float, relaxed: Floats
) -> Losses:
    """EN 1992-1-1:2004, (5.46), whose denominator allows for the concrete stress falling with the losses."""
    creep = model.creep_coefficient(age_days, stressed_days)
    ratio = prestress.steel_modulus_mpa / model.secant_modulus_mpa
    relief = 1.0 + ratio * prestress.coupling * (1.0 + 0.8 * creep)
    shrinkage_mpa = prestress.steel_modulus_mpa * _shrinkage_since(model, age_days, stressed_days)
    return Losses(
        ratio * creep * max(prestress.concrete_stress_mpa, 0.0) / prestress.steel_stress_mpa / relief,
        shrinkage_mpa / prestress.steel_stress_mpa / relief,
        _RELAXATION_WITH_CREEP * relaxed / relief,
    )


def _shrinkage_since(model: B3 | En1992, age_days: Floats, stressed_days: float) -> Floats:
    return model.shrinkage(np.maximum(age_days, stressed_days)) - model.shrinkage(np.array(stressed_days))
