"""The spectrum method's sum for one layer, condensed to few rows that can each be worked by hand.

A row stands for many years and gradients. It is solved at the one time of its period, and the one gradient of its
class, at which its lorries do the damage of all of them. So no factor stands between a row's stresses and its damage.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from spanlife._base._arrays import Floats, Integers
from spanlife._fast.life._stress import stresses
from spanlife.fatigue._joint import Joint
from spanlife.fatigue._sn_curve import cycle_damage

_MOMENTS, _GRADIENTS = 256, 33  # points between which straight lines are drawn


class Loads(NamedTuple):
    """What crosses a joint in one phase."""

    gradient_k: Floats
    group: Integers  # the sheet's class of each gradient, from 0
    lorries_knm: Floats  # [lorry, least or greatest]
    shares: Floats  # of all crossings: [mix period, gradient, lorry]


class Period(NamedTuple):
    service_years: float  # at which it is solved
    gradient_k: Floats  # [class]
    cycles: Floats  # that do damage: [class, lorry]
    harmless_cycles: Floats  # below an endurance limit


def condense(
    joint: Joint, layer: int, loads: Loads, start: int, end: int, limit_mpa: Callable[[Floats], Floats]
) -> Period:
    """Condense the service years from `start` to `end`. `limit_mpa` gives the endurance limit at any time."""
    edges = np.union1d(np.arange(start, end + 1.0), np.clip(np.geomspace(1 / 512, 8.0, 25), start, end))
    years, curve = (edges[:-1] + edges[1:]) / 2, joint.layer_curves[layer]
    lorries = np.diff(edges) * joint.volume.at(years)
    crossings = lorries[:, None, None] * loads.shares[joint.mix.period(years)]  # [time, gradient, lorry]
    range_mpa = _ranges_mpa(joint, layer, years, loads.gradient_k, loads.lorries_knm)
    harmful = crossings * (range_mpa >= limit_mpa(years)[:, None, None])
    each, cycles = cycle_damage(curve, range_mpa, ignores_limit=True), harmful.sum(axis=0)
    at_years = _where_equal(years, (each * cycles).sum(axis=(1, 2)), (each * harmful).sum())

    members = loads.group == np.arange(loads.group.max() + 1)[:, None]  # [class, gradient]
    tried_k = np.array([np.linspace(min(k), max(k), _GRADIENTS) for k in (loads.gradient_k[its] for its in members)])
    all_k = np.append(loads.gradient_k, tried_k)
    each = cycle_damage(
        curve, _ranges_mpa(joint, layer, np.array([at_years]), all_k, loads.lorries_knm)[0], ignores_limit=True
    )
    damage, tried = members @ (each[: len(cycles)] * cycles).sum(axis=1), each[len(cycles) :]
    tried = np.einsum("cgl,cl->cg", tried.reshape(*tried_k.shape, -1), members @ cycles)
    gradient_k = np.array([_where_equal(*of_class) for of_class in zip(tried_k, tried, damage, strict=True)])
    return Period(at_years, gradient_k, members @ cycles, members @ (crossings - harmful).sum(axis=0))


def _ranges_mpa(joint: Joint, layer: int, years: Floats, gradient_k: Floats, lorries_knm: Floats) -> Floats:
    """Return the layer's stress range by [time, gradient, lorry]."""
    added_knm = np.outer([joint.per_kelvin_knm(time) for time in years], gradient_k)[..., None, None] + lorries_knm
    tried_knm = np.linspace(added_knm.min(), added_knm.max(), _MOMENTS)
    curves_mpa = stresses(joint, years, tried_knm).tendon_mpa[..., layer]
    stress_mpa = [np.interp(ends, tried_knm, curve) for ends, curve in zip(added_knm, curves_mpa, strict=True)]
    return np.ptp(stress_mpa, axis=-1)


def _where_equal(places: Floats, damage: Floats, wanted: float) -> float:
    """Find where the damage is the wanted one. Its eighth root is nearly straight."""
    excess = damage ** (1 / 8) - wanted ** (1 / 8)
    crossed = np.flatnonzero(excess[:-1] * excess[1:] < 0.0)
    if not len(crossed):
        return float(places[np.abs(excess).argmin()] if excess.any() else places.mean())
    n = crossed[np.abs(crossed - len(places) / 2).argmin()]
    return float(places[n] + (places[n + 1] - places[n]) * excess[n] / (excess[n] - excess[n + 1]))
