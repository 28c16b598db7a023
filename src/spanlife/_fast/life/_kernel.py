"""The life kernel: Miner's sum over the service life, Sanio (4-62), for WIDTH samples at once.

The plain forms are `SNCurve.damage` and `fatigue_life`, in the package `fatigue`.
"""

from typing import NamedTuple

import numpy as np

from spanlife._base._arrays import Floats
from spanlife._fast._compile import helper, kernel
from spanlife._fast._equilibrium import SectionStates
from spanlife._fast._simd import (
    WIDTH,
    Pack,
    any_in_pack,
    get,
    greatest,
    least,
    pack,
    pack_array,
    power,
    put,
    sqrt,
    where,
)
from spanlife._fast.life._ranges import Curve, new_curve, peaks, place_cycles, stress_ranges, trace_curve, weigh_traffic
from spanlife._fast.life._samples import Actions, Tendons
from spanlife._fast.life._timeline import Timeline

_LIMIT_STEP = 0.001  # the consistent rule lowers the endurance limit after this share of the Miner limit


class Loading(NamedTuple):
    """The fields of `Cycles`, and the rule by which they do damage."""

    gradient_k: Floats
    traffic_knm: Floats
    per_year: Floats
    volumes: Floats
    counted: bool
    finds_least: bool  # of each layer's stresses between a cycle's ends
    knee_cycles: Floats  # [layer]
    has_endurance_limit: bool
    limit_falls: bool
    measured_strain: Floats  # ranges [layer, cycle]; empty unless they were measured
    growth: Floats  # of those: [node, layer]


class Outcome(NamedTuple):
    """The arrays that the life kernel fills; the sample is the last axis."""

    damage: Floats  # [output year, layer]
    so_far: Floats  # the damage that one phase hands on to the next: [layer]
    life_years: Floats  # [layer]; infinite where the limit is not reached within the steps
    final_rate: Floats  # damage a year: [layer]
    peak_stress_mpa: Floats
    crushing_ratio: Floats
    knee_ratio: Floats  # the greatest range over the knee range, if the rule has an endurance limit
    unbalanced_years: Floats  # from when the section finds no equilibrium, or infinite


class Work(NamedTuple):
    """Scratch arrays of the life kernel, whose two `slot`s hold the nodes before and after a step in turn."""

    curve: Curve
    ranges_mpa: Floats  # [slot, layer, cycle, 2]
    per_cycle: Floats  # [cycle, 2]
    ratios: Floats  # range over knee range: [cycle, 2]
    roots: Floats  # eighth root of the damage a year: [slot, layer, period, volume]
    weights: Floats  # [volume]
    damage: Floats  # [layer]


def new_work(loading: Loading, layers: int, intervals: int) -> Work:
    periods, volumes, cycles = loading.per_year.shape
    curve, ranges_mpa = new_curve(intervals, cycles, layers), pack_array(2, layers, cycles, 2)
    per_cycle, ratios, roots = pack_array(cycles, 2), pack_array(cycles, 2), pack_array(2, layers, periods, volumes)
    return Work(curve, ranges_mpa, per_cycle, ratios, roots, weights=pack_array(volumes), damage=pack_array(layers))


@helper
def _per_knee_cycle(ratio: Pack, tendons: Tendons, first: int, layer: int) -> Pack:
    """Damage of one cycle times the cycles at the knee. The plain form is `cycle_damage` in `fatigue/_sn_curve.py`."""
    slope = where(ratio >= 1.0, get(tendons.upper_slope, (layer, first)), get(tendons.lower_slope, (layer, first)))
    damage = power(ratio, slope)
    for number in range(tendons.kinks.shape[1]):
        kink, change = tendons.kinks[layer, number, 0], tendons.kinks[layer, number, 1]
        beyond = greatest(ratio / kink, 1.0) if kink > 1.0 else least(greatest(ratio / kink, 1e-6), 1.0)
        damage *= power(beyond, pack(change))
    return damage


@helper
def _weigh_cycles(work: Work, loading: Loading, tendons: Tendons, first: int, slot: int, layer: int) -> None:
    per_knee = 1.0 / get(tendons.knee_range_mpa, (layer, first))
    for cycle in range(work.per_cycle.shape[0]):
        damage = _per_knee_cycle(get(work.ranges_mpa, (slot, layer, cycle, 0)) * per_knee, tendons, first, layer)
        if loading.counted:
            second = get(work.ranges_mpa, (slot, layer, cycle, 1))
            if any_in_pack(second > 0.0):
                damage += _per_knee_cycle(second * per_knee, tendons, first, layer)
        put(work.per_cycle, (cycle, 0), damage)


@helper
def _rates_at_node(work: Work, loading: Loading, tendons: Tendons, first: int, slot: int) -> None:
    """Store the eighth root of the damage rates, which interpolates well: damage goes with about range ** 8."""
    for layer in range(work.damage.shape[0]):
        _weigh_cycles(work, loading, tendons, first, slot, layer)
        for period in range(loading.per_year.shape[0]):
            for volume in range(0 if loading.counted else 1, loading.per_year.shape[1]):
                rate = pack(0.0)
                for cycle in range(work.per_cycle.shape[0]):
                    rate += loading.per_year[period, volume, cycle] * get(work.per_cycle, (cycle, 0))
                put(work.roots, (slot, layer, period, volume), sqrt(sqrt(sqrt(rate / loading.knee_cycles[layer]))))


@helper
def _knee_ratio(work: Work, tendons: Tendons, first: int, slot: int) -> Pack:
    ratio = pack(0.0)
    for layer in range(work.damage.shape[0]):
        per_knee = 1.0 / get(tendons.knee_range_mpa, (layer, first))
        for cycle in range(work.per_cycle.shape[0]):
            ratio = greatest(get(work.ranges_mpa, (slot, layer, cycle, 0)) * per_knee, ratio)
    return ratio


@helper
def _weigh_volumes(weights: Floats, volumes: Floats, period: int, lorries: Pack) -> None:
    """Weights on the counts at each volume. The damage per lorry is straight between the volumes, and
    beyond the greatest, since lorries meet in proportion to their number."""
    last, rest = volumes.shape[1] - 1, pack(1.0)
    for k in range(1, last + 1):
        volume, hat = volumes[period, k], pack(1.0)
        if k > 1:
            rising = (lorries - volumes[period, k - 1]) * (1.0 / (volume - volumes[period, k - 1]))
            hat = greatest(rising, 0.0) if k == last else least(greatest(rising, 0.0), 1.0)
        if k < last:
            rising = greatest((lorries - volume) * (1.0 / (volumes[period, k + 1] - volume)), 0.0)
            hat -= rising if k + 1 == last else least(rising, 1.0)
        weight = hat * lorries * (1.0 / volume)
        put(weights, k, weight)
        rest -= weight
    put(weights, 0, rest)


@helper
def _smooth_rate(work: Work, loading: Loading, slot: int, layer: int, period: int, along: float) -> Pack:
    rate = pack(0.0)
    for volume in range(0 if loading.counted else 1, work.weights.shape[0]):
        before = get(work.roots, (1 - slot, layer, period, volume))
        root = before + along * (get(work.roots, (slot, layer, period, volume)) - before)
        root *= root
        root *= root
        rate += get(work.weights, volume) * root * root
    return greatest(rate, 0.0)


@helper
def _cycles_in_step(
    work: Work, loading: Loading, tendons: Tendons, first: int, slot: int, layer: int, period: int, along: float
) -> None:
    """Interpolate each cycle's range within a step, since the rate jumps at an endurance limit."""
    per_knee = 1.0 / get(tendons.knee_range_mpa, (layer, first))
    for cycle in range(work.per_cycle.shape[0]):
        count = pack(0.0)
        for volume in range(work.weights.shape[0]):
            count += loading.per_year[period, volume, cycle] * get(work.weights, volume)
        for part in range(2 if loading.counted else 1):
            before = get(work.ranges_mpa, (1 - slot, layer, cycle, part))
            ratio = (before + along * (get(work.ranges_mpa, (slot, layer, cycle, part)) - before)) * per_knee
            put(work.ratios, (cycle, part), ratio)
            if loading.limit_falls or any_in_pack(ratio >= 1.0):
                rate = count * _per_knee_cycle(ratio, tendons, first, layer) * (1.0 / loading.knee_cycles[layer])
                put(work.per_cycle, (cycle, part), rate)


@helper
def _endurance_ratio(loading: Loading, tendons: Tendons, first: int, layer: int, damage: Pack) -> Pack:
    """The endurance limit over the knee range; by the consistent rule it falls with the damage: Sanio (2-18)."""
    if not loading.limit_falls:
        return pack(1.0)
    intact = greatest(1.0 - damage / get(tendons.miner_limit, first), 0.0)
    return power(intact, 1.0 / (get(tendons.upper_slope, (layer, first)) - 1.0))


@helper
def _rate_above_limit(work: Work, loading: Loading, limit: Pack) -> Pack:
    rate = pack(0.0)
    for cycle in range(work.per_cycle.shape[0]):
        for part in range(2 if loading.counted else 1):
            rate += where(get(work.ratios, (cycle, part)) >= limit, get(work.per_cycle, (cycle, part)), 0.0)
    return greatest(rate, 0.0)


@helper
def _add_damage(
    work: Work, out: Outcome, limit: Pack, first: int, layer: int, start: Pack, length: Pack, rate: Pack
) -> None:
    """Add a step's damage to a layer, and note the life of the samples that reach the Miner limit in it."""
    before = get(work.damage, layer)
    after = before + rate * length
    put(work.damage, layer, after)
    fails = (before < limit) & (after >= limit)
    if any_in_pack(fails):
        life = where(fails, start + (limit - before) / rate, get(out.life_years, (layer, first)))
        put(out.life_years, (layer, first), life)


@helper
def _step_with_endurance_limit(
    work: Work, loading: Loading, tendons: Tendons, out: Outcome, first: int, layer: int, start: float, length: float
) -> Pack:
    limit, left = get(tendons.miner_limit, first), pack(length)
    while True:
        damage = get(work.damage, layer)
        rate = _rate_above_limit(work, loading, _endurance_ratio(loading, tendons, first, layer, damage))
        piece = left
        if loading.limit_falls:
            piece = where(damage < limit, least(_LIMIT_STEP * limit / (rate + 1e-300), left), left)
        _add_damage(work, out, limit, first, layer, start + length - left, piece, rate)
        left -= piece
        if not any_in_pack(left > 0.0):
            return rate


@helper
def _ranges_at_node(
    states: SectionStates,
    actions: Actions,
    tendons: Tendons,
    loading: Loading,
    work: Work,
    node: int,
    first: int,
    slot: int,
) -> Pack:
    """Fill the stress ranges of a time node, and return which samples find no equilibrium."""
    if loading.measured_strain.size:
        for layer in range(work.damage.shape[0]):
            per_strain = loading.growth[node, layer] * get(tendons.modulus_mpa, first)
            for cycle in range(work.per_cycle.shape[0]):
                put(work.ranges_mpa, (slot, layer, cycle, 0), loading.measured_strain[layer, cycle] * per_strain)
        return pack(0.0) > 0.0
    warm_mnm, cool_mnm = get(actions.per_kelvin_mnm, (node, 0, first)), get(actions.per_kelvin_mnm, (node, 1, first))
    low, spacing = place_cycles(work.curve, loading.gradient_k, warm_mnm, cool_mnm)
    unbalanced = trace_curve(work.curve, states, node, first, get(actions.steady_mnm, (node, first)) + low, spacing)
    stress_ranges(work.curve, tendons, first, loading.finds_least, work.ranges_mpa, slot)
    return unbalanced


@kernel
def live(
    states: SectionStates,
    actions: Actions,
    tendons: Tendons,
    loading: Loading,
    steps: Timeline,
    lorries_per_year: Floats,
    work: Work,
    out: Outcome,
) -> None:
    """Sum the damage of all samples over one phase of the service life, into `out`."""
    layers = work.damage.shape[0]
    for first in range(0, len(out.peak_stress_mpa), WIDTH):
        for layer in range(layers):
            put(work.damage, layer, get(out.so_far, (layer, first)))
        weigh_traffic(work.curve, loading.traffic_knm, actions, first)
        for node in range(len(steps.node_years)):
            slot = node % 2
            unbalanced = _ranges_at_node(states, actions, tendons, loading, work, node, first, slot)
            if not loading.measured_strain.size:
                since = get(out.unbalanced_years, first)
                earliest = least(since, steps.node_years[max(node - 1, 0)])
                put(out.unbalanced_years, first, where(unbalanced, earliest, since))
                stress, crushing = peaks(work.curve, states, tendons, node, first)
                put(out.peak_stress_mpa, first, greatest(stress, get(out.peak_stress_mpa, first)))
                put(out.crushing_ratio, first, greatest(crushing, get(out.crushing_ratio, first)))
            if not loading.has_endurance_limit:
                _rates_at_node(work, loading, tendons, first, slot)
            else:
                knee_ratio = _knee_ratio(work, tendons, first, slot)
                put(out.knee_ratio, first, greatest(knee_ratio, get(out.knee_ratio, first)))
            if node == 0:
                continue
            for step in range(steps.first_step[node - 1], steps.first_step[node]):
                period, along = steps.period[step], steps.along[step]
                start, length = steps.start_years[step], steps.length_years[step]
                _weigh_volumes(work.weights, loading.volumes, period, get(lorries_per_year, (step, first)))
                for layer in range(layers):
                    if loading.has_endurance_limit:
                        _cycles_in_step(work, loading, tendons, first, slot, layer, period, along)
                        rate = _step_with_endurance_limit(work, loading, tendons, out, first, layer, start, length)
                    else:
                        rate = _smooth_rate(work, loading, slot, layer, period, along)
                        limit = get(tendons.miner_limit, first)
                        _add_damage(work, out, limit, first, layer, pack(start), pack(length), rate)
                    if length == 0.0:
                        put(out.final_rate, (layer, first), rate)
                        put(out.so_far, (layer, first), get(work.damage, layer))
                    if steps.row[step] >= 0:
                        put(out.damage, (steps.row[step], layer, first), get(work.damage, layer))


@kernel
def weigh_each(
    states: SectionStates,
    actions: Actions,
    tendons: Tendons,
    loading: Loading,
    limit: float,
    work: Work,
    range_mpa: Floats,
    damage: Floats,
) -> None:
    """Fill each cycle's range and damage, [time, layer, cycle], for the first pack. Ranges below `limit`
    times the knee do no damage. Where there is no equilibrium, the damage is NaN."""
    weigh_traffic(work.curve, loading.traffic_knm, actions, 0)
    for node in range(damage.shape[0]):
        unbalanced = _ranges_at_node(states, actions, tendons, loading, work, node, 0, 0)
        for layer in range(damage.shape[1]):
            per_knee = 1.0 / get(tendons.knee_range_mpa, (layer, 0))
            for cycle in range(damage.shape[2]):
                total = pack(0.0)
                for part in range(2 if loading.counted else 1):
                    ratio = get(work.ranges_mpa, (0, layer, cycle, part)) * per_knee
                    total += where(ratio >= limit, _per_knee_cycle(ratio, tendons, 0, layer), 0.0)
                put(range_mpa, (node, layer, cycle), get(work.ranges_mpa, (0, layer, cycle, 0)))
                put(damage, (node, layer, cycle), where(unbalanced, np.nan, total * (1.0 / loading.knee_cycles[layer])))
