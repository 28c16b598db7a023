"""From moment cycles to stress ranges: the moment-stress curve of one time, for WIDTH samples at once.

The strain plane is solved at evenly spaced moments that span all cycles. Between them it is
interpolated by cubics, whose slopes come from the tangent stiffness.
"""

from typing import NamedTuple

import numpy as np

from spanlife._base._arrays import Floats
from spanlife._fast._compile import helper
from spanlife._fast._equilibrium import UNSTRAINED, Plane, SectionStates, crushing_ratio, solve_plane
from spanlife._fast._simd import (
    WIDTH,
    Pack,
    absolute,
    any_in_pack,
    floor,
    get,
    greatest,
    least,
    negate,
    pack,
    pack_array,
    pick,
    put,
    where,
)
from spanlife._fast.life._samples import Actions, Tendons

_STRAIN, _CURVATURE, _STRAIN_SLOPE, _CURVATURE_SLOPE = range(4)


class Curve(NamedTuple):
    """Work arrays. A `place` is a moment on the scale of the nodes: 0 at the first, 1 at the second."""

    planes: Floats  # [quantity, node]; slopes are per node
    by_sample: Floats  # the same as [sample, node, quantity], so that two nodes are read at once
    traffic_mnm: Floats  # [cycle, end]
    places: Floats  # [cycle, end]
    lowest: Floats  # place and strain of each layer's least stress: [layer, 2]


def new_curve(intervals: int, cycles: int, layers: int) -> Curve:
    planes, by_sample = pack_array(4, intervals + 1), np.zeros((WIDTH, intervals + 1, 4))
    return Curve(planes, by_sample, pack_array(cycles, 2), pack_array(cycles, 2), pack_array(layers, 2))


@helper
def weigh_traffic(curve: Curve, traffic_knm: Floats, actions: Actions, first: int) -> None:
    """Sum the lorries' moments at each end of each cycle, with the samples' factors."""
    for cycle in range(len(traffic_knm)):
        for end in range(2):
            moment = pack(0.0)
            for lorry in range(traffic_knm.shape[2]):
                for sign in range(2):
                    part_knm = traffic_knm[cycle, end, lorry, sign]
                    if part_knm != 0.0:
                        moment += 1e-3 * part_knm * get(actions.lorry_factor, (lorry, sign, first))
            put(curve.traffic_mnm, (cycle, end), moment)


@helper
def place_cycles(curve: Curve, gradient_k: Floats, warm_mnm_k: Pack, cool_mnm_k: Pack) -> tuple[Pack, Pack]:
    """Put the cycles' ends on the curve. Returns the first node's moment, less the steady one, and the spacing."""
    low, high = pack(np.inf), pack(-np.inf)
    for cycle in range(len(gradient_k)):
        for end in range(2):
            kelvin = gradient_k[cycle, end]
            moment = kelvin * (warm_mnm_k if kelvin > 0.0 else cool_mnm_k) + get(curve.traffic_mnm, (cycle, end))
            put(curve.places, (cycle, end), moment)
            low, high = least(low, moment), greatest(high, moment)
    spacing = greatest(high - low, 1e-6) / (curve.planes.shape[1] - 1)
    per_spacing = 1.0 / spacing
    for cycle in range(len(gradient_k)):
        for end in range(2):
            put(curve.places, (cycle, end), (get(curve.places, (cycle, end)) - low) * per_spacing)
    return low, spacing


@helper
def trace_curve(curve: Curve, states: SectionStates, time: int, first: int, start_mnm: Pack, spacing: Pack) -> Pack:
    """Solve the nodes, each from the tangent of the one before. Returns the samples with no equilibrium."""
    unbalanced = pack(0.0) > 0.0
    strain, curvature = pack(UNSTRAINED), pack(0.0)
    for node in range(curve.planes.shape[1]):
        moment = start_mnm + node * spacing
        plane = Plane(strain, curvature, strain, curvature)
        unsolved = pack(1.0) > 0.0
        for _ in range(2):  # the second try starts from the unstrained section
            tried = solve_plane(states, time, first, moment, strain, curvature)
            plane = Plane(
                where(unsolved, tried[0], plane[0]),
                where(unsolved, tried[1], plane[1]),
                where(unsolved, tried[2], plane[2]),
                where(unsolved, tried[3], plane[3]),
            )
            unsolved = negate(absolute(plane.strain) < np.inf)
            strain, curvature = pack(UNSTRAINED), pack(0.0)
            if not any_in_pack(unsolved):
                break
        unbalanced = unbalanced | unsolved
        put(curve.planes, (_STRAIN, node), plane.strain)
        put(curve.planes, (_CURVATURE, node), plane.curvature_per_m)
        put(curve.planes, (_STRAIN_SLOPE, node), plane.strain_per_mnm * spacing)
        put(curve.planes, (_CURVATURE_SLOPE, node), plane.curvature_per_mnm * spacing)
        strain = where(unsolved, UNSTRAINED, plane.strain + plane.strain_per_mnm * spacing)
        curvature = where(unsolved, 0.0, plane.curvature_per_m + plane.curvature_per_mnm * spacing)
    for node in range(curve.planes.shape[1]):
        for quantity in range(4):
            for slot in range(WIDTH):
                curve.by_sample[slot, node, quantity] = curve.planes[quantity, node, slot]
    return unbalanced


@helper
def _plane_at(curve: Curve, place: Pack) -> tuple[Pack, Pack]:
    """Return the strain and curvature at a place on the curve, by cubic Hermite interpolation."""
    node = least(greatest(floor(place), 0.0), curve.planes.shape[1] - 2.0)
    t, both = place - node, pick(curve.by_sample, node)
    before, after = both[:4], both[4:]
    rise, start, end = t * t * (3.0 - 2.0 * t), t * (1.0 - t) * (1.0 - t), t * t * (t - 1.0)
    strain = before[_STRAIN] + rise * (after[_STRAIN] - before[_STRAIN])
    strain += start * before[_STRAIN_SLOPE] + end * after[_STRAIN_SLOPE]
    curvature = before[_CURVATURE] + rise * (after[_CURVATURE] - before[_CURVATURE])
    curvature += start * before[_CURVATURE_SLOPE] + end * after[_CURVATURE_SLOPE]
    return strain, curvature


@helper
def _find_lowest(curve: Curve, layer: int, depth_m: Pack) -> None:
    """Find a layer's least stress, which falls with the moment while the layer is above the stiffness centroid."""
    place, lowest = pack(-1.0), pack(np.inf)
    before = get(curve.planes, (_STRAIN_SLOPE, 0)) + depth_m * get(curve.planes, (_CURVATURE_SLOPE, 0))
    for node in range(1, curve.planes.shape[1]):
        slope = get(curve.planes, (_STRAIN_SLOPE, node)) + depth_m * get(curve.planes, (_CURVATURE_SLOPE, node))
        turns = (before < 0.0) & (slope >= 0.0)
        if any_in_pack(turns):
            at = where(turns, node - slope / (slope - before), 0.0)
            strain, curvature = _plane_at(curve, at)
            lower = turns & (strain + curvature * depth_m < lowest)
            place, lowest = where(lower, at, place), where(lower, strain + curvature * depth_m, lowest)
        before = slope
    put(curve.lowest, (layer, 0), place)
    put(curve.lowest, (layer, 1), lowest)


@helper
def stress_ranges(curve: Curve, tendons: Tendons, first: int, splits: bool, ranges_mpa: Floats, slot: int) -> None:
    """Fill ranges_mpa[slot, layer, cycle, 2]. The second range is zero unless a cycle is split at the least stress."""
    layers, modulus = ranges_mpa.shape[1], get(tendons.modulus_mpa, first)
    if splits:
        for layer in range(layers):
            _find_lowest(curve, layer, get(tendons.depth_m, (layer, first)))
    for cycle in range(curve.places.shape[0]):
        place_a, place_b = get(curve.places, (cycle, 0)), get(curve.places, (cycle, 1))
        strain_a, curvature_a = _plane_at(curve, place_a)
        strain_b, curvature_b = _plane_at(curve, place_b)
        for layer in range(layers):
            depth_m = get(tendons.depth_m, (layer, first))
            steel_a, steel_b = strain_a + curvature_a * depth_m, strain_b + curvature_b * depth_m
            if splits:
                turn, lowest = get(curve.lowest, (layer, 0)), get(curve.lowest, (layer, 1))
                split = (least(place_a, place_b) < turn) & (turn < greatest(place_a, place_b))
                bottom = where(split, least(lowest, least(steel_a, steel_b)), least(steel_a, steel_b))
                put(ranges_mpa, (slot, layer, cycle, 0), modulus * (greatest(steel_a, steel_b) - bottom))
                put(ranges_mpa, (slot, layer, cycle, 1), modulus * (least(steel_a, steel_b) - bottom))
            else:
                put(ranges_mpa, (slot, layer, cycle, 0), modulus * absolute(steel_a - steel_b))


@helper
def peaks(curve: Curve, states: SectionStates, tendons: Tendons, time: int, first: int) -> tuple[Pack, Pack]:
    """The greatest tendon stress and crushing ratio, which lie at the ends of the curve."""
    total, crushing = pack(0.0), pack(0.0)
    for node in (0, curve.planes.shape[1] - 1):
        strain, curvature = get(curve.planes, (_STRAIN, node)), get(curve.planes, (_CURVATURE, node))
        crushing = greatest(crushing_ratio(states, time, first, strain, curvature), crushing)
        for layer in range(tendons.depth_m.shape[0]):
            added = strain + curvature * get(tendons.depth_m, (layer, first))
            total = greatest(get(tendons.prestrain, (time, layer, first)) + added, total)
    return total * get(tendons.modulus_mpa, first), crushing
