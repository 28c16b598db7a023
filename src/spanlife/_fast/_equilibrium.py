"""The strain plane that carries a bending moment: Sanio (4-3) to (4-5), solved by Newton's method.

The plain form is `structure/_tendon_stresses.py`.
Strain is `strain + curvature * z`, with z down from the top. Units are MN, m and MPa.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from spanlife._base._arrays import Floats
from spanlife._fast._compile import helper, kernel
from spanlife._fast._simd import WIDTH, Pack, absolute, any_in_pack, get, greatest, least, negate, pack, put, where
from spanlife.structure._concrete import ConcreteLaw
from spanlife.structure._section import REBAR_MODULUS_MPA, SteelLayer, Strips

# Out-of-balance force and moment that are accepted, as parts of the prestress force (times the height).
# One more Newton step follows, which leaves far less.
RESIDUAL_TOLERANCE = 1e-5
_MOST_ITERATIONS = 60
_GAUSS_POINTS = (0.5 - math.sqrt(0.15), 0.5, 0.5 + math.sqrt(0.15))
_GAUSS_WEIGHTS = (5 / 18, 8 / 18, 5 / 18)


class SectionStates(NamedTuple):
    """One section at several times, for many samples. The sample is the last axis."""

    strips: Strips
    height_m: float
    width_factor: Floats  # [strip, sample]
    law: ConcreteLaw  # each [time, concrete, sample]
    steel: Floats  # sums of EA, EAz and EAz²: [3, sample]
    prestress: Floats  # force and its moment about the top, at zero concrete strain: [time, 2, sample]


class Plane(NamedTuple):
    """A strain plane, and its change with the moment."""

    strain: Pack
    curvature_per_m: Pack
    strain_per_mnm: Pack
    curvature_per_mnm: Pack


def steel_sums(depth_m: Floats, stiffness_mn: Floats, rebar: Sequence[SteelLayer]) -> Floats:
    """`SectionStates.steel` from the tendons' depth and EA, each [layer, sample], and the rebar."""
    of_rebar = [sum(REBAR_MODULUS_MPA * b.count * b.area_mm2 * 1e-6 * b.depth_m**n for b in rebar) for n in range(3)]
    return np.array([(stiffness_mn * depth_m**n).sum(axis=0) + of_rebar[n] for n in range(3)])


@helper
def _resultants(
    states: SectionStates, time: int, first: int, strain: Pack, curvature: Pack
) -> tuple[Pack, Pack, Pack, Pack, Pack]:
    """Force, moment about the top, and the three terms of the tangent stiffness."""
    k0, k1, k2 = get(states.steel, (0, first)), get(states.steel, (1, first)), get(states.steel, (2, first))
    force = get(states.prestress, (time, 0, first)) + k0 * strain + k1 * curvature
    moment = get(states.prestress, (time, 1, first)) + k1 * strain + k2 * curvature
    neutral_m = 0.0 - strain / where(absolute(curvature) > 1e-30, curvature, 1e-30)
    sagging = curvature >= -1e-30
    strips = states.strips
    for i in range(len(strips.top_m)):
        # Concrete carries no tension, so only the compressed part of the strip is integrated.
        cut_m = least(greatest(neutral_m, strips.top_m[i]), strips.bottom_m[i])
        start_m = where(sagging, strips.top_m[i], cut_m)
        length_m = where(sagging, cut_m, strips.bottom_m[i]) - start_m
        if not any_in_pack(length_m > 0.0):
            continue
        at = (time, strips.concrete[i], first)
        modulus, per_peak = get(states.law.modulus_mpa, at), 1.0 / get(states.law.peak_strain, at)
        secant = get(states.law.strength_mpa, at) * per_peak
        k = modulus / secant
        taper = (strips.bottom_width_m[i] - strips.top_width_m[i]) / (strips.bottom_m[i] - strips.top_m[i])
        scale = length_m * get(states.width_factor, (i, first))
        for point in range(3):
            z = start_m + _GAUSS_POINTS[point] * length_m
            area = _GAUSS_WEIGHTS[point] * scale * (strips.top_width_m[i] + taper * (z - strips.top_m[i]))
            # Sanio (2-25); past the peak strain the stress stays at the strength.
            eta = least(0.0 - (strain + curvature * z) * per_peak, 1.0)
            inverse = 1.0 / (1.0 + (k - 2.0) * eta)
            ratio = (k - eta) * eta * inverse
            compression = area * get(states.law.strength_mpa, at) * ratio
            stiffness = area * secant * (k - 2.0 * eta - (k - 2.0) * ratio) * inverse
            force -= compression
            moment -= compression * z
            k0 += stiffness
            k1 += stiffness * z
            k2 += stiffness * z * z
    return force, moment, k0, k1, k2


@helper
def solve_plane(states: SectionStates, time: int, first: int, moment_mnm: Pack, strain: Pack, curvature: Pack) -> Plane:
    """Iterate from the given plane. A lane that finds no equilibrium returns NaN."""
    height = states.height_m
    tolerance = RESIDUAL_TOLERANCE * (get(states.prestress, (time, 0, first)) + absolute(moment_mnm) / height)
    tolerance += 1e-12
    active = pack(1.0) > 0.0
    strain_slope, curvature_slope = pack(0.0), pack(0.0)
    for _ in range(_MOST_ITERATIONS):
        force, moment, k0, k1, k2 = _resultants(states, time, first, strain, curvature)
        moment -= moment_mnm
        # The small term keeps a section with one steel layer and no compressed concrete solvable.
        inverse = 1.0 / (k0 * k2 - k1 * k1 + 1e-12 * height * height * k0 * k0)
        d_strain = (k1 * moment - k2 * force) * inverse
        d_curvature = (k1 * force - k0 * moment) * inverse
        # No fibre may jump further than it is strained, plus 0.5 per mille: that tames overshoots.
        jump = greatest(absolute(d_strain), absolute(d_strain + d_curvature * height))
        reach = greatest(absolute(strain), absolute(strain + curvature * height)) + 5e-4
        step = least(reach / (jump + 1e-300), 1.0)
        strain = where(active, strain + step * d_strain, strain)
        curvature = where(active, curvature + step * d_curvature, curvature)
        strain_slope = where(active, 0.0 - k1 * inverse, strain_slope)
        curvature_slope = where(active, k0 * inverse, curvature_slope)
        active = active & negate((absolute(force) <= tolerance) & (absolute(moment) <= tolerance * height))
        if not any_in_pack(active):
            break
    return Plane(where(active, np.nan, strain), where(active, np.nan, curvature), strain_slope, curvature_slope)


UNSTRAINED = -1e-9  # a start at which the whole section is compressed, and so stiff


@helper
def crushing_ratio(states: SectionStates, time: int, first: int, strain: Pack, curvature: Pack) -> Pack:
    """The greatest compressive strain over the peak strain of its concrete."""
    ratio, strips = pack(0.0), states.strips
    for i in range(len(strips.top_m)):
        edge = strain + least(curvature * strips.top_m[i], curvature * strips.bottom_m[i])
        ratio = greatest(ratio, 0.0 - edge / get(states.law.peak_strain, (time, strips.concrete[i], first)))
    return ratio


@kernel
def _solve_all(states: SectionStates, moments_mnm: Floats, out: Floats) -> None:
    for time in range(moments_mnm.shape[0]):
        for j in range(moments_mnm.shape[1]):
            for first in range(0, moments_mnm.shape[2], WIDTH):
                target = get(moments_mnm, (time, j, first))
                plane = solve_plane(states, time, first, target, pack(UNSTRAINED), pack(0.0))
                force, moment, _, _, _ = _resultants(states, time, first, plane.strain, plane.curvature_per_m)
                put(out, (0, time, j, first), plane.strain)
                put(out, (1, time, j, first), plane.curvature_per_m)
                put(out, (2, time, j, first), force)
                put(out, (3, time, j, first), moment - target)


class Equilibrium(NamedTuple):
    """Strain planes, and what is left out of balance. NaN where the section cannot carry the moment."""

    strain: Floats
    curvature_per_m: Floats
    residual_force_mn: Floats
    residual_moment_mnm: Floats


def equilibrium(states: SectionStates, moments_mnm: Floats) -> Equilibrium:
    """Solve for moments of shape [time, any number, sample]."""
    times, _, samples = states.prestress.shape
    moments = np.array(np.broadcast_to(moments_mnm, (times, moments_mnm.shape[1], samples)), float, order="C")
    out = np.empty((4, *moments.shape))
    _solve_all(states, moments, out)
    return Equilibrium(*out)
