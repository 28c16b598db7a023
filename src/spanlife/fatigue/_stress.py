"""Tendon stress at mean values, solved at every moment with no interpolation."""

from typing import NamedTuple

import numpy as np

from spanlife._arrays import Booleans, Floats
from spanlife._simd import WIDTH
from spanlife.fatigue._joint import Joint
from spanlife.fatigue._samples import Samples
from spanlife.structure._equilibrium import equilibrium, steel_sums


class Stresses(NamedTuple):
    """The section's state by [time, moment]; NaN where it cannot carry the moment."""

    moment_knm: Floats  # the whole of it
    tendon_mpa: Floats  # with a last axis for the layer
    top_strain: Floats
    bottom_strain: Floats
    residual_force_kn: Floats
    residual_moment_knm: Floats


def stresses(joint: Joint, service_years: Floats, added_knm: Floats) -> Stresses:
    """Solve the section under `added_knm` on top of the permanent moment and what is left of the secondary one."""
    states, actions, tendons = Samples(joint, {}, WIDTH, frozenset()).at(service_years)
    # All slots hold the mean section, so each can take another moment.
    filled_knm = np.resize(added_knm, len(added_knm) + -len(added_knm) % WIDTH).reshape(-1, WIDTH)
    moments_mnm = actions.steady_mnm[:, None] + 1e-3 * filled_knm
    by_time = (values.reshape(len(service_years), -1) for values in (moments_mnm, *equilibrium(states, moments_mnm)))
    moment_mnm, strain, curvature, force_mn, residual_mnm = (values[:, : len(added_knm)] for values in by_time)
    total = tendons.prestrain[:, None, :, 0] + strain[..., None] + curvature[..., None] * tendons.depth_m[:, 0]
    tendon_mpa, bottom_strain = joint.tendon_modulus_mpa * total, strain + curvature * joint.section.height_m
    return Stresses(1e3 * moment_mnm, tendon_mpa, strain, bottom_strain, 1e3 * force_mn, 1e3 * residual_mnm)


def prestrains(joint: Joint, is_stated: Booleans) -> Floats:
    """Return each layer's prestrain, where the `is_stated` ones hold their stress over the modulus in its place.

    A tendon of known stress acts as a force with no stiffness. Its prestrain is then its strain less the concrete's.
    """
    states, actions, tendons = Samples(joint, {}, WIDTH, frozenset()).at(np.zeros(1))
    stiffness_mn = [[1e-6 * layer.count * layer.area_mm2 * joint.tendon_modulus_mpa] for layer in joint.tendons]
    steel = steel_sums(tendons.depth_m, np.where(is_stated[:, None], 0.0, stiffness_mn), joint.rebar)
    plane = equilibrium(states._replace(steel=steel), actions.steady_mnm[:, None])
    beside = plane.strain[0, 0, 0] + plane.curvature_per_m[0, 0, 0] * tendons.depth_m[:, 0]
    return tendons.prestrain[0, :, 0] - np.where(is_stated, beside, 0.0)
