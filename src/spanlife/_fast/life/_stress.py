"""Tendon stress at mean values, solved at every moment with no interpolation."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from spanlife._base._arrays import Floats
from spanlife._fast._equilibrium import equilibrium
from spanlife._fast._simd import WIDTH
from spanlife._fast.life._samples import Samples
from spanlife.fatigue._joint import Joint


class Stresses(NamedTuple):
    """The section's state by [time, moment]; NaN where it cannot carry the moment."""

    moment_knm: Floats  # the whole of it
    tendon_mpa: Floats  # with a last axis for the layer
    top_strain: Floats
    bottom_strain: Floats
    residual_force_kn: Floats
    residual_moment_knm: Floats


def stresses(joint: Joint, service_years: Floats, added_knm: Floats) -> Stresses:
    """Solve the section under `added_knm` on top of the lasting moments, with no gradient."""
    states, actions, tendons = _at_mean(replace(joint, gradient_shift_k=0.0)).at(service_years)
    # All slots hold the mean section, so each can take another moment.
    filled_knm = np.resize(added_knm, len(added_knm) + -len(added_knm) % WIDTH).reshape(-1, WIDTH)
    moments_mnm = actions.steady_mnm[:, None] + 1e-3 * filled_knm
    by_time = (values.reshape(len(service_years), -1) for values in (moments_mnm, *equilibrium(states, moments_mnm)))
    moment_mnm, strain, curvature, force_mn, residual_mnm = (values[:, : len(added_knm)] for values in by_time)
    total = tendons.prestrain[:, None, :, 0] + strain[..., None] + curvature[..., None] * tendons.depth_m[:, 0]
    tendon_mpa, bottom_strain = joint.tendon_modulus_mpa * total, strain + curvature * joint.section.height_m
    return Stresses(1e3 * moment_mnm, tendon_mpa, strain, bottom_strain, 1e3 * force_mn, 1e3 * residual_mnm)


def prestrains(joint: Joint, stresses_mpa: Sequence[float]) -> Floats:
    """Return each layer's prestrain. One with a stated force or stress has the given stress before any loss."""
    stated = [layer.prestrain for layer in joint.tendons]
    return _at_mean(joint).prestrains_at(_in_all_slots(stresses_mpa), _in_all_slots(stated))[:, 0]


def initial_stresses_mpa(joint: Joint, prestrain: Sequence[float]) -> Floats:
    """Return the stresses that a case would have to state for these prestrains."""
    return _at_mean(joint).initial_stresses_mpa(_in_all_slots(prestrain))[:, 0]


def keeping_stated_stresses(joint: Joint, changed: Joint) -> Joint:
    """Return the changed joint with the prestrains at which it keeps the stresses that the case states."""
    kept = prestrains(changed, initial_stresses_mpa(joint, [layer.prestrain for layer in joint.tendons]).tolist())
    layers = (replace(layer, prestrain=value) for layer, value in zip(changed.tendons, kept.tolist(), strict=True))
    return replace(changed, tendons=tuple(layers))


def _at_mean(joint: Joint) -> Samples:
    return Samples(joint, {}, WIDTH, frozenset())


def _in_all_slots(by_layer: Sequence[float]) -> Floats:
    return np.repeat(np.array(by_layer, float)[:, None], WIDTH, axis=1)
