"""The cheapest settings of the life model that keep its accuracy, for runs with many samples.

Four things are thinned in turn: the layers, the cycles, the times at which the section is solved, and the
nodes of the moment-stress curve. The error is then measured on samples that had no part in the choice.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from spanlife._base._arrays import Floats, Integers
from spanlife._fast._simd import WIDTH
from spanlife._fast.life._model import LifeModel, Values
from spanlife.fatigue._cycles import Cycles

PILOT_SAMPLES = 512
_FITTED, _CHOSEN = slice(0, 384), slice(384, 448)
_CHECKED = slice(448, PILOT_SAMPLES)
_TOLERANCE = 0.003  # on the damage, for each of the three, in 19 of 20 samples
_ROUGH_TOLERANCE = 0.025
_SHORTLIST = 256  # cycles from which those of one round are chosen
_NEW_ENOUGH = 0.01  # keeps out cycles that differ from the chosen ones by rounding alone
_FEW_CYCLES = 3000  # so few can all be kept if no smaller set will do


class CoarseModel(NamedTuple):
    model: LifeModel
    typical_error: float  # relative, of the damage
    worst_error: float


def coarsened(model: LifeModel, pilot: Values, horizon_years: float, threads: int = 1) -> CoarseModel:
    """Return the cheapest model that keeps the damage, with its error.

    `pilot` holds PILOT_SAMPLES samples, in random order, that cover the range of later ones.
    """
    years = horizon_years * np.array([0.25, 1.0])
    fitted, chosen, checked = ({name: v[part] for name, v in pilot.items()} for part in (_FITTED, _CHOSEN, _CHECKED))

    def first_good(reference: LifeModel, candidates: Iterable[LifeModel], *, or_last: bool = False) -> LifeModel:
        expected, candidate = reference.run(years, chosen, threads=threads).damage, reference
        for candidate in candidates:
            if np.quantile(_errors(candidate.run(years, chosen, threads=threads).damage, expected), 0.95) <= _TOLERANCE:
                return candidate
        return candidate if or_last else reference

    def varied(base: LifeModel, **changes: Any) -> LifeModel:
        return replace(base, resolution=replace(base.resolution, **changes))

    rough = varied(model, time_nodes=4, curve_intervals=48)
    layers = _layers_that_matter(rough, fitted, years, threads)
    rough = varied(rough, layers=layers)
    by_phase = [_thinned_cycles(phase, fitted, horizon_years, _TOLERANCE) for phase in rough.phases]
    many_cycles = max(len(phase.cycles) for phase in model.phases) > _FEW_CYCLES
    # Of many cycles, a closer fit meets the pilot's samples better, but hardly any others.
    thinned = islice(map(rough.with_cycles, zip(*by_phase, strict=True)), 2 if many_cycles else None)
    best = replace(first_good(rough, thinned, or_last=many_cycles), resolution=replace(model.resolution, layers=layers))
    best = first_good(best, (varied(best, time_nodes=n) for n in (5, 6, 7, 8, 10, 12, 16, 24, 32, 48, 64)))
    best = first_good(best, (varied(best, curve_intervals=n) for n in (6, 8, 10, 12, 14, 16, 20, 24, 32, 48, 64, 128)))
    if many_cycles and best.resolution.time_nodes:
        model = varied(model, time_nodes=2 * best.resolution.time_nodes)
    errors = _errors(*(each.run(years, checked, threads=threads).damage for each in (best, model)))
    return CoarseModel(best, float(np.median(errors)), float(errors.max()))


def roughened(model: LifeModel, samples: Values, horizon_years: float) -> Iterator[LifeModel]:
    """Yield ever finer models that are a few per cent off and about ten times as fast, as control variates."""
    fitted = {name: column[_FITTED] for name, column in samples.items()}
    by_phase = (_thinned_cycles(phase, fitted, horizon_years, _ROUGH_TOLERANCE) for phase in model.phases)
    for intervals, cycles in zip((10, 12, 16), zip(*by_phase, strict=True), strict=False):
        resolution = replace(model.resolution, curve_intervals=intervals, time_nodes=3, steps_per_year=1 / 16)
        yield replace(model.with_cycles(cycles), resolution=resolution)


def _layers_that_matter(model: LifeModel, samples: Values, years: Floats, threads: int) -> tuple[int, ...]:
    """Return the layers that ever govern, and the outermost ones that come within a factor of 20 of it."""
    # Strain is linear over the depth, so of the layers with one S-N curve an outermost nearly always governs.
    if model.cycles.measured:
        return tuple(model.layers.tolist())
    some = [(p.cycles, np.arange(0, len(p.cycles), 1 + len(p.cycles) // _FEW_CYCLES | 1)) for p in model.phases]
    model = model.with_cycles(cycles.subset(every, cycles.per_year[..., every]) for cycles, every in some)
    damage = model.run(years, samples, by_layer=True, threads=threads).damage
    depth_m = np.array([layer.depth_m for layer in model.joint.tendons])
    alike = np.array([[one == other for other in model.joint.layer_curves] for one in model.joint.layer_curves])
    outermost = ~(alike & (depth_m > depth_m[:, None])).any(axis=1) | ~(alike & (depth_m < depth_m[:, None])).any(
        axis=1
    )
    worst = damage.max(axis=1, keepdims=True)
    near = (damage >= np.where(outermost, 0.05, 1.0)[:, None] * worst) & (worst > 0.0) & np.isfinite(worst)
    return tuple(np.flatnonzero(near.any(axis=(0, 2)) if near.any() else outermost).tolist())


def _errors(damage: Floats, expected: Floats) -> Floats:
    """Return each sample's worst error, relative to the greater damage so that a zero on one side gives 1."""
    differs = (damage != expected) & np.isfinite(damage + expected)
    damage, expected = np.where(differs, damage, 1.0), np.where(differs, expected, 1.0)
    return (np.abs(damage - expected) / np.maximum(damage, expected)).max(axis=0)


def _thinned_cycles(
    model: LifeModel, samples: Values, horizon_years: float, first_tolerance: float
) -> Iterator[Cycles]:
    """Ever larger subsets of the cycles, with counts fitted to do the same damage as all of them.

    This is empirical quadrature (Yano and Patera, 2019): few non-negative weights meet many conditions.
    """
    cycles = model.cycles
    damage = _damage_matrix(model, samples, horizon_years)
    if cycles.measured:  # each layer has cycles of its own, and there are few
        yield from [cycles] * 4
        return
    groups = cycles.per_year.reshape(-1, len(cycles))
    # The outermost cycles stay, if only with no count, so that the peak stresses are still found.
    traffic_knm = cycles.traffic_knm.sum(axis=(2, 3))
    thermal_knm = model.joint.per_kelvin_knm(horizon_years) * model.joint.acting_gradient_k(cycles.gradient_k)
    moments_knm = [traffic_knm + factor * thermal_knm for factor in (0.7, 1.0, 1.4)]
    outermost = [pick(m) // 2 for m in moments_knm for pick in (np.argmin, np.argmax)]
    # Thermal cycles alone hardly ever count beside the least traffic.
    least_total = 0.1 * (damage @ cycles.per_year[:, 1].T.astype(np.float32)).min(axis=1)
    used = np.zeros(0, int)
    for tolerance in first_tolerance / np.array([1.0, 2.0, 4.0, 16.0]):
        counts = np.zeros_like(groups)
        for group in np.flatnonzero(groups.any(axis=1)):
            chosen, weights = _fit(damage, groups[group], least_total, used, tolerance)
            counts[group, chosen] = weights
            used = np.union1d(used, chosen)
        used = np.flatnonzero(counts.any(axis=0))
        kept = np.union1d(used, outermost)
        yield cycles.subset(kept, counts[:, kept].reshape(*cycles.per_year.shape[:2], -1))


def _damage_matrix(model: LifeModel, samples: Values, horizon_years: float) -> Floats:
    """The damage of each cycle (column) in the worst layer, for each sample at one of several times (rows).

    Each row is over its greatest value, so that single precision will do.
    """
    rows, counts = [], model.cycles.per_year[:, -1].mean(axis=0)
    first, last = model.joint.from_years, min(model.joint.until_years, horizon_years)
    for block, start in enumerate(range(0, len(next(iter(samples.values()))), WIDTH)):
        values = {name: column[start : start + WIDTH] for name, column in samples.items()}
        limit = (1.0, 0.9, 0.7, 0.0)[block % 4] if model.joint.sn_curve.miner == "consistent" else 1.0
        time = first + (last - first) * (0.01, 0.15, 1.0)[block % 3]
        (damage,) = model.each_cycle(np.array([time]), values, limit).damage
        for sample, layer in enumerate((counts @ damage).argmax(axis=0)):
            row = damage[layer, :, sample]
            if 1e-290 < row.max() < np.inf:
                rows.append(np.where(row > 1e-20 * row.max(), row / row.max(), 0.0).astype(np.float32))
    return np.array(rows).reshape(-1, len(counts))


def _fit(
    damage: Floats, counts: Floats, least_total: Floats, start: Integers, tolerance: float
) -> tuple[Integers, Floats]:
    """Add the cycles that best explain what is left, until the rows' totals are met.

    A total below `least_total` is met only as closely as that one would be.
    """
    from scipy.optimize import nnls  # slow to import

    totals = (damage @ counts.astype(np.float32)).astype(float)
    per_total = 1.0 / np.maximum(np.maximum(totals, least_total), 1e-15)
    target = totals * per_total
    if target.max(initial=0.0) <= tolerance:
        return np.zeros(0, int), np.zeros(0)
    # A cycle that never matters must not stand in for those that do.
    shares = damage * per_total[:, None].astype(np.float32)
    candidates = np.union1d(np.flatnonzero(shares.max(axis=0) * counts > 0.1 / len(counts)), start)
    shares = np.ascontiguousarray(shares[:, candidates].T)
    norms = np.linalg.norm(shares, axis=1) + 1e-30
    shares /= norms[:, None]
    active, weights, residual = np.searchsorted(candidates, start), np.zeros(0), target
    for _ in range(200):
        count = 1 + len(active) // 8 if len(weights) else 0
        active = np.union1d(active, _most_telling(shares, active, residual, count))
        weights, _ = nnls(shares[active].T, target, maxiter=50 * len(active))
        active, weights = active[weights > 0.0], weights[weights > 0.0]
        residual = target - weights @ shares[active]
        if np.quantile(np.abs(residual), 0.95) <= tolerance and np.abs(residual).max() <= 4 * tolerance:
            break
    return candidates[active], weights / norms[active]


def _most_telling(shares: Floats, active: Integers, residual: Floats, count: int) -> Integers:
    """Choose cycles one by one for what each adds to those before it, so that one fit serves several."""
    likeness = shares @ residual.astype(np.float32)
    listed = np.argpartition(-likeness, min(_SHORTLIST, len(likeness) - 1))[:_SHORTLIST]
    known, own, chosen = np.linalg.qr(shares[active].T.astype(float))[0], shares[listed].astype(float), []
    own -= own @ known @ known.T
    for _ in range(count):
        sizes = np.linalg.norm(own, axis=1) + _NEW_ENOUGH
        best = np.argmax(own @ residual / sizes)
        chosen.append(best)
        unit = own[best] / (np.linalg.norm(own[best]) + 1e-30)
        own, residual = own - np.outer(own @ unit, unit), residual - (residual @ unit) * unit
    return np.append(listed[chosen], likeness.argmax())
