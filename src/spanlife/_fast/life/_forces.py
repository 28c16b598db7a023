"""The forces in a section under a given strain plane, summed slice by slice as a checker would.

This shares no sum with the solver, so what is left out of balance tests the plane.
"""

from typing import NamedTuple

import numpy as np

from spanlife._fast._simd import WIDTH
from spanlife._fast.life._samples import Samples
from spanlife.fatigue._joint import Joint
from spanlife.structure._concrete import ConcreteLaw
from spanlife.structure._section import REBAR_MODULUS_MPA

_SLICES = 2000  # of each strip


class Force(NamedTuple):
    """Tension is positive. Concrete gives its compressed area, and its most compressed fibre."""

    part: str
    depth_m: float  # of the resultant
    force_kn: float
    area_m2: float = np.nan
    strain: float = np.nan  # with any prestrain
    stress_mpa: float = np.nan
    law: str = ""


def section_forces(joint: Joint, service_years: float, top_strain: float, bottom_strain: float) -> list[Force]:
    states, _, tendons = Samples(joint, {}, WIDTH, frozenset()).at(np.array([service_years]))
    section, forces = joint.section, []
    curvature_per_m, strips = (bottom_strain - top_strain) / section.height_m, section.strips
    along = (np.arange(_SLICES) + 0.5) / _SLICES
    depth_m = strips.top_m[:, None] + np.outer(strips.bottom_m - strips.top_m, along)
    width_m = strips.top_width_m[:, None] + np.outer(strips.bottom_width_m - strips.top_width_m, along)
    slice_m2 = width_m * (strips.bottom_m - strips.top_m)[:, None] / _SLICES
    for number, part in enumerate(section.parts):
        law = ConcreteLaw(*(values[0, part.concrete, 0] for values in states.law))
        z_m, area_m2 = depth_m[strips.part == number].ravel(), slice_m2[strips.part == number].ravel()
        strain = top_strain + curvature_per_m * z_m
        stress_mpa = law.stress_mpa(strain)
        slice_kn = 1e3 * stress_mpa * area_m2
        if force_kn := slice_kn.sum():
            text = f"fc {law.strength_mpa:.1f} MPa at {1e3 * law.peak_strain:.3f} ‰, Ec {law.modulus_mpa:.0f} MPa"
            fibre = area_m2[strain < 0.0].sum(), strain.min(), stress_mpa.min()
            forces.append(Force(f"concrete of {part.name}", slice_kn @ z_m / force_kn, force_kn, *fibre, text))
    steel = [
        (f"tendon layer {n + 1}", layer, joint.tendon_modulus_mpa, tendons.prestrain[0, n, 0])
        for n, layer in enumerate(joint.tendons)
    ]
    steel += [(f"rebar layer {n + 1}", layer, REBAR_MODULUS_MPA, 0.0) for n, layer in enumerate(joint.rebar)]
    for name, layer, modulus_mpa, prestrain in steel:
        strain, steel_m2 = prestrain + top_strain + curvature_per_m * layer.depth_m, 1e-6 * layer.count * layer.area_mm2
        text = f"E {modulus_mpa:.0f} MPa" + (f", prestrain {1e3 * prestrain:.4f} ‰" if prestrain else "")
        force_kn = 1e3 * modulus_mpa * strain * steel_m2
        forces.append(Force(name, layer.depth_m, force_kn, steel_m2, strain, modulus_mpa * strain, text))
    forces += [Force("external tendon", tendon.depth_m, tendon.force_kn) for tendon in joint.statics.external]
    if joint.normal_force_kn:
        forces.append(Force("less the normal force", float(section.properties().centroid_m), -joint.normal_force_kn))
    return forces
