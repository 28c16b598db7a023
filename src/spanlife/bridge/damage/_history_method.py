"""The second part of the history method: counted cycles become a life model, and its damage is split by cause."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pandas as pd

from spanlife._base._arrays import Floats
from spanlife._fast.history._pairing import REPLICATES
from spanlife._fast.life._model import LifeModel, Resolution
from spanlife.bridge.damage._counting_step import moment_columns
from spanlife.bridge.damage._messages import Say
from spanlife.fatigue._cycles import Cycles
from spanlife.fatigue._joint import Joint
from spanlife.runner._step import Context, Tables

_STEPS = {
    "alone": "single lorries in a row",
    "meeting": "lorries meeting",
    "coinciding": "sun and traffic coinciding",
    "history": "thermal cycles",
}
_ROUGH = Resolution(64, 24)
_NOISY_ERROR = 0.1


def _rows_of_part(counted: pd.DataFrame, part: str) -> pd.DataFrame:
    """Select the cycles of one part of the count. Without weather, `meeting` is the last part."""
    rows = counted[counted["part"] == part]
    return counted[counted["part"] == "meeting"] if part in ("coinciding", "history") and rows.empty else rows


def _cycles(rows: pd.DataFrame, joint: Joint, volumes: Floats) -> Cycles:
    if rows.empty:  # a model needs at least one cycle, so add one with a count of zero
        rows = pd.DataFrame(0, [0], rows.columns)
    volumes = volumes[:, : max(rows["level"].max(), 1) + 1]
    per_year = np.zeros((*volumes.shape, len(rows)))
    period, level, count = (rows[name].to_numpy() for name in ("period", "level", "per_year"))
    per_year[period, level, np.arange(len(rows))] = count
    per_year[:, 0] = per_year[-1, 0]  # thermal cycles alone are the same in all periods
    traffic_knm = rows[moment_columns(len(joint.vehicles))].to_numpy(float).reshape(len(rows), 2, -1, 2)
    gradient_k = rows[["low_gradient_k", "high_gradient_k"]].to_numpy(float)
    return Cycles(gradient_k, traffic_knm, per_year, volumes, counted=True)


def _volumes(index: pd.DataFrame) -> Floats:
    """Return the simulated lorries a year as [period, volume], starting with no traffic."""
    return np.pad(index.groupby(["period", "level"])["lorries_per_year"].first().unstack().to_numpy(), [(0, 0), (1, 0)])


def _with_rows(model: LifeModel, rows: pd.DataFrame, shards: pd.DataFrame) -> LifeModel:
    return model.with_cycles(
        _cycles(rows[rows["phase"] == n], phase.joint, _volumes(shards[shards["phase"] == n]))
        for n, phase in enumerate(model.phases)
    )


def history_model(spectrum: LifeModel, tables: Tables) -> LifeModel:
    """Build the history method's life model from the joint's `counted` cycles and the index of traffic `shards`."""
    return _with_rows(spectrum, _rows_of_part(tables["counted"], "history"), tables["shards"])


def history_breakdown(
    name: str, model: LifeModel, tables: Tables, layer: int, damage: dict[str, float], horizon: float, context: Context
) -> Tables:
    """Split the history damage by cause and by time. `damage` is that of `layer` at the horizon, by method."""
    counted = tables["counted"]
    rough = replace(model, resolution=_ROUGH)

    def final_damage(rows: pd.DataFrame) -> float:
        return _with_rows(rough, rows, tables["shards"]).run(np.array([horizon]), by_layer=True).damage[-1, layer, 0]

    steps = [("spectrum method", damage["spectrum"], 0.0, np.nan)]
    before = damage["spectrum"]
    for part, label in _STEPS.items():
        rows = _rows_of_part(counted, part)
        shared = rows["replicate"] < 0
        scaled = rows.assign(per_year=rows["per_year"] * np.where(shared, 1, REPLICATES))
        each = (scaled[shared | (rows["replicate"] == r)] for r in range(REPLICATES))
        with ThreadPoolExecutor(context.threads) as pool:
            replicates = list(pool.map(final_damage, each))
        value = (
            damage["history"]
            if rows["part"].isin(_rows_of_part(counted, "history")["part"][:1]).any()
            else final_damage(rows)
        )
        standard_error = np.std(replicates, ddof=1) / np.sqrt(REPLICATES)
        steps.append((label, value, standard_error, value / before if before else np.nan))
        before = value
    error = steps[-1][2] / (damage["history"] or 1.0)
    say = Say.noisy_history if error > _NOISY_ERROR else Say.history_error
    context.notes.add(say(per_cent=100 * error), name)
    split = pd.DataFrame(steps, columns=["step", "damage", "standard_error", "factor"]).assign(layer=layer + 1)
    last = _rows_of_part(counted[counted["phase"] == len(model.later)], "history")
    return {"history_split": split, "damage_by_time": _by_time(model.phases[-1], last, layer, horizon)}


def _by_time(model: LifeModel, rows: pd.DataFrame, layer: int, horizon: float) -> pd.DataFrame:
    """Share out the damage at the horizon by the hour and month of each cycle's peak in the governing layer."""
    joint, at = model.joint, np.array([horizon])
    period = joint.mix.period(at - 1e-6)[0]
    level = np.abs(model.cycles.volumes[period, 1:] - joint.volume.at(at)).argmin() + 1
    per_cycle = replace(model, resolution=_ROUGH).each_cycle(at).damage[0, layer, :, 0]
    damage = per_cycle * model.cycles.per_year[period, level]
    end = "high" if joint.tendons[layer].depth_m > joint.section.properties().centroid_m else "low"
    table = pd.DataFrame({"month": rows[f"{end}_month"], "hour_of_day": rows[f"{end}_hour_of_day"]}).astype(int)
    table["share_of_damage"] = damage[: len(rows)] / (damage.sum() or 1.0)
    return table[table["month"] > 0].groupby(["month", "hour_of_day"], as_index=False).sum()
