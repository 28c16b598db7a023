"""Step `stress_cycles`: the history method's stress ranges and mean stresses, for a user's own damage rule."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from spanlife._base._arrays import Floats
from spanlife._base._message import Severity
from spanlife._fast.life._model import LifeModel
from spanlife._fast.life._stress import stresses
from spanlife.bridge.damage._life_models import BridgeInputs, model_from, rows_of
from spanlife.bridge.damage._messages import Say
from spanlife.fatigue._sn_curve import cycle_damage
from spanlife.report._notes import Notes
from spanlife.runner._step import Context, Resources, Tables, step

_PERIOD_YEARS = 10
_EARLY_YEARS = (0.1, 1.0)  # the losses are fastest at first
_GAUSS_POINTS = 0.5 + np.array([-0.5, 0.5]) / np.sqrt(3.0)
_MOMENTS = 256  # points of the curve of stress against moment
_RANGE_CLASS = 1.02  # the ratio of a class's ends
_MEAN_CLASS_MPA = 10.0
_LEAST_RANGE_MPA = 0.5
_ALLOWED_GAP = 0.02


@step(
    "stress_cycles",
    stage="damage",
    when=lambda case: case.traffic.history,
    reads=["influence", "losses", "cycles", "life", "updates"],
    writes=["stress_cycles"],
    resources=lambda work: Resources(0.2 * work.case.life_models, 200),
)
def stress_cycle_tables(inputs: BridgeInputs, tables: Tables, context: Context) -> Tables:
    bridge, parts = inputs.bridge, []
    for life in tables["life"].query("method == 'history'").itertuples():
        model = model_from(bridge, rows_of(tables["cycles"], life.joint).query("method == 'history'"), tables)
        cuts = [phase.joint.from_years for phase in model.phases] + [bridge.assessed - bridge.opened]
        edges = np.unique([*range(0, bridge.horizon_years, _PERIOD_YEARS), *cuts, bridge.horizon_years]).astype(int)
        periods = [
            _classes(model.at(start), start, end).assign(from_year=bridge.opened + start, to_year=bridge.opened + end)
            for start, end in pairwise(edges)
        ]
        table = pd.concat(periods).assign(joint=life.joint)
        _note_gap(table[table["layer"] == life.layer], model, life, context.notes)
        parts.append(table[["joint", "layer", "from_year", "to_year", "range_mpa", "mean_mpa", "cycles"]])
    return {"stress_cycles": pd.concat(parts, ignore_index=True)}


def _classes(model: LifeModel, start: int, end: int) -> pd.DataFrame:
    """Sum the cycles of these service years in classes. A class gets the means of its own cycles."""
    cycles = pd.DataFrame(
        np.hstack(list(_cycles(model, start, end))).T, columns=["layer", "range_mpa", "mean_mpa", "cycles"]
    )
    range_class = np.floor(np.log(cycles["range_mpa"] / _LEAST_RANGE_MPA) / np.log(_RANGE_CLASS))
    mean_class = np.floor(cycles["mean_mpa"] / _MEAN_CLASS_MPA)
    cycles[["range_mpa", "mean_mpa"]] = cycles[["range_mpa", "mean_mpa"]].mul(cycles["cycles"], axis=0)
    sums = cycles.groupby((1000 * cycles["layer"] + range_class) * 10_000 + mean_class).agg(
        {"layer": "first", "range_mpa": "sum", "mean_mpa": "sum", "cycles": "sum"}
    )
    sums[["range_mpa", "mean_mpa"]] = sums[["range_mpa", "mean_mpa"]].div(sums["cycles"], axis=0)
    return sums.astype({"layer": int})


def _cycles(model: LifeModel, start: int, end: int) -> Iterator[Floats]:
    """Yield [layer, range, mean, number] of the cycles, at a few times that stand for these service years."""
    joint = model.joint
    kinks = [*_EARLY_YEARS, *joint.mix.from_service_years]
    edges = np.unique(np.clip([start, end, *kinks], start, end))
    gradient_k = joint.acting_gradient_k(model.cycles.gradient_k)
    traffic_knm = model.cycles.traffic_knm.sum(axis=(2, 3))
    for first, last in pairwise(edges):
        for years, numbers in zip(first + (last - first) * _GAUSS_POINTS, _numbers(model, first, last), strict=True):
            occurs = numbers > 0.0
            if not occurs.any():
                continue
            ends_knm = np.sort(joint.per_kelvin_knm(years) * gradient_k[occurs] + traffic_knm[occurs])
            tried_knm = np.linspace(ends_knm.min(), ends_knm.max(), _MOMENTS)
            for layer, curve_mpa in enumerate(stresses(joint, np.array([years]), tried_knm).tendon_mpa[0].T, 1):
                # If the stress falls and rises again with the moment, the least stress splits a cycle in two.
                turn_knm = np.clip(tried_knm[curve_mpa.argmin()], ends_knm[:, 0], ends_knm[:, 1])
                low_mpa = np.interp(turn_knm, tried_knm, curve_mpa)
                for high_mpa in np.interp(ends_knm.T, tried_knm, curve_mpa):
                    range_mpa = np.abs(high_mpa - low_mpa)
                    found = np.array(
                        [np.full(len(low_mpa), layer), range_mpa, (high_mpa + low_mpa) / 2, numbers[occurs]]
                    )
                    yield found[:, range_mpa >= _LEAST_RANGE_MPA]
    yield np.zeros((4, 0))


def _numbers(model: LifeModel, first: float, last: float) -> Floats:
    """Return how often each cycle comes in the first and in the second half of these service years.

    The cycles of one lorry are interpolated between the simulated volumes, as in the life model.
    """
    period = model.joint.mix.period(np.array([first]))[0]
    volumes, per_year = model.cycles.volumes[period, 1:], model.cycles.per_year[period]
    lorries = model.joint.volume.at(first + (last - first) * (np.arange(40) + 0.5) / 40)
    shares = np.array([np.interp(lorries, volumes, row) for row in np.eye(len(volumes))])
    if len(volumes) > 1:
        beyond = np.maximum(lorries - volumes[-1], 0.0) / (volumes[-1] - volumes[-2])
        shares[-2:] += [-beyond, beyond]
    weights = shares * lorries / volumes[:, None]
    weights = np.vstack([1.0 - weights.sum(axis=0), weights])  # the rest has no traffic
    by_half = weights.reshape(len(weights), 2, -1).mean(axis=2).T
    return (last - first) / 2 * by_half @ per_year


def _note_gap(table: pd.DataFrame, model: LifeModel, life: Any, notes: Notes) -> None:
    curve = model.joint.layer_curves[life.layer - 1]
    if curve.miner == "consistent":  # its sum depends on the order of the cycles
        return
    damage = table["cycles"] @ cycle_damage(curve, table["range_mpa"].to_numpy())
    gap = abs(damage - life.damage) / (max(damage, life.damage) or 1.0)
    severity = Severity.CHECK if gap <= _ALLOWED_GAP else Severity.REMARK
    notes.add(Say.cycles_gap(per_cent=100 * gap), life.joint, severity)
