"""The share of the prestress that creep, shrinkage and relaxation take, Sanio (4-63). One share serves all layers."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from spanlife._base._arrays import Floats
from spanlife.structure._b3 import B3
from spanlife.structure._en1992 import En1992, relaxation
from spanlife.structure._section import Section, SteelLayer

LINEAR_CREEP = 0.45  # of the strength: EN 1992-1-1:2004, 3.1.4 (4)
_RELAXATION_WITH_CREEP = 0.8  # EN 1992-1-1:2004, (5.46): a shortening tendon relaxes less


class Losses(NamedTuple):
    creep: Floats
    shrinkage: Floats
    relaxation: Floats


class Prestress(NamedTuple):
    """The tendons lumped at their resultant, on the gross, uncracked section under permanent load."""

    steel_stress_mpa: Floats
    steel_modulus_mpa: Floats
    concrete_stress_mpa: Floats  # at the resultant; compression is positive
    coupling: Floats  # concrete stress lost per unit of steel stress lost
    strength_mpa: Floats  # of the concrete: the mean over the section

    @classmethod
    def of(
        cls,
        section: Section,
        tendons: Sequence[SteelLayer],
        modulus_mpa: float,
        moment_knm: float,
        normal_kn: float = 0.0,
    ) -> "Prestress":
        """The prestress at mean values, as one sample."""
        layers = np.array([[t.depth_m, 1e-6 * t.count * t.area_mm2, t.prestrain] for t in tendons]).T[..., None]
        strength_mpa = np.array([[c.strength_mpa] for c in section.concretes])
        width = np.ones((len(section.strips.part), 1))
        return cls.sampled(
            section, width, strength_mpa, layers, np.array([modulus_mpa]), np.array([moment_knm]), normal_kn
        )

    @classmethod
    def sampled(
        cls,
        section: Section,
        width: Floats,
        strength_mpa: Floats,
        layers: Floats,
        modulus_mpa: Floats,
        moment_knm: Floats,
        normal_kn: float,
    ) -> "Prestress":
        """The prestress of samples, which are the last axis.

        `width` is the factor on each strip, and `strength_mpa` is by concrete. `layers` holds the depth in m, the
        steel's area in m² and the prestrain of each layer.
        """
        area_m2, centroid_m, inertia_m4 = section.properties(width)
        depth_m, steel_m2, prestrain = layers
        forces_mn = steel_m2 * modulus_mpa * prestrain
        force_mn, all_steel_m2 = forces_mn.sum(axis=0), steel_m2.sum(axis=0)
        eccentricity_m = (forces_mn * depth_m).sum(axis=0) / force_mn - centroid_m
        per_force = 1.0 / area_m2 + eccentricity_m**2 / inertia_m4
        concrete_mpa = force_mn * per_force - 1e-3 * (moment_knm * eccentricity_m / inertia_m4 + normal_kn / area_m2)
        mean_strength_mpa = section.properties(width * strength_mpa[section.strips.concrete]).area / area_m2
        return cls(force_mn / all_steel_m2, modulus_mpa, concrete_mpa, all_steel_m2 * per_force, mean_strength_mpa)


@dataclass(frozen=True)
class LossModel:
    concrete: B3 | En1992
    stressed_days: float
    relaxation_1000h: float
    relaxation_class: int
    tensile_strength_mpa: float
    scale: float

    def losses(self, prestress: Prestress, age_days: Floats) -> Losses:
        """The shares lost by these ages, each [time, sample]."""
        concrete = replace(self.concrete, strength_mpa=prestress.strength_mpa)
        days = age_days[:, None]
        stress_ratio = np.minimum(prestress.steel_stress_mpa / self.tensile_strength_mpa, 1.0)
        relaxed = relaxation(days - self.stressed_days, self.relaxation_1000h, self.relaxation_class, stress_ratio)
        relief: Floats | float
        if isinstance(concrete, B3):
            # Sanio (4-63) and (4-64), at a constant concrete stress. J's elastic part q1 is no loss: the section's own
            # equilibrium already shortens the concrete elastically, so it would count twice.
            creep_per_mpa = concrete.compliance_per_mpa(days, self.stressed_days) - concrete.q1_per_mpa
            relief = 1.0
        else:
            # EN 1992-1-1:2004, (5.46), whose denominator allows for the concrete stress falling with the losses.
            creep = concrete.creep_coefficient(days, self.stressed_days)
            creep_per_mpa = creep / concrete.secant_modulus_mpa
            ratio = prestress.steel_modulus_mpa / concrete.secant_modulus_mpa
            relief = 1.0 + ratio * prestress.coupling * (1.0 + 0.8 * creep)
        shrinkage = concrete.shrinkage(np.maximum(days, self.stressed_days))
        shrinkage = shrinkage - concrete.shrinkage(np.array(self.stressed_days))
        per_strain = self.scale * prestress.steel_modulus_mpa / prestress.steel_stress_mpa / relief
        by_creep = per_strain * creep_per_mpa * np.maximum(prestress.concrete_stress_mpa, 0.0)
        return Losses(by_creep, per_strain * shrinkage, self.scale * _RELAXATION_WITH_CREEP * relaxed / relief)
