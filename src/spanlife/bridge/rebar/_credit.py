"""How far the tendons' life relies on the rebar through the joint, and how long that rebar lasts at mean values."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from spanlife._fast.life._model import LifeModel, Resolution
from spanlife.bridge._bridge import Bridge
from spanlife.bridge.code_check import _code_values as code
from spanlife.bridge.code_check._keys import CodeCurve
from spanlife.bridge.damage._crossing_cycles import with_every_cycle
from spanlife.bridge.damage._life_models import model_from, rows_of
from spanlife.bridge.rebar._bond import bond_factor, with_rebar_as_tendons
from spanlife.bridge.rebar._messages import Say
from spanlife.bridge.structure._catalogue import MEAN_OVER_CHARACTERISTIC_KNEE
from spanlife.fatigue._sn_curve import SNCurve
from spanlife.report._notes import Notes
from spanlife.runner._step import Tables

_RELIES_FROM = 1.1  # the tendons' damage without the rebar, over that with it
_RESOLUTIONS = {"spectrum": Resolution(256, steps_per_year=2), "history": Resolution(256, 32)}


class RebarCredit(NamedTuple):
    """The columns that `first_look` gains. Damage is that at the horizon."""

    relies_on_rebar: bool = False
    rebar_method: str = ""  # the calculated method that gives the tendons the most damage
    damage_without_rebar: float = np.nan  # of the tendons
    life_without_rebar_years: float = np.nan
    rebar_layer: float = np.nan  # the one that fails first, from 1
    rebar_damage: float = np.nan
    rebar_life_years: float = np.nan


def rebar_credit(
    bridge: Bridge, name: str, tables: Tables, curve: CodeCurve | None, bond_ratio: float | None, notes: Notes
) -> dict[str, Any]:
    """Compute the tendons' life without the rebar, and the rebar's own. `curve` and `bond_ratio` are the case's."""
    if not bridge.joints[name].rebar:
        return RebarCredit()._asdict()
    horizon = np.array([float(bridge.horizon_years)])
    models = {
        str(method): replace(model_from(bridge, rows, tables), resolution=_RESOLUTIONS[str(method)])
        for method, rows in rows_of(tables["cycles"], name).groupby("method")
        if method in _RESOLUTIONS
    }
    by_method = {method: model.run(horizon) for method, model in models.items()}
    method = max(by_method, key=lambda method: by_method[method].damage[-1, 0])
    model, with_rebar = models[method], by_method[method]
    bare_phases = ((replace(phase.joint, rebar=()), phase.cycles) for phase in model.phases)
    without = LifeModel.of(bare_phases, model.resolution).run(horizon)
    relies = bool(without.damage[-1, 0] > _RELIES_FROM * with_rebar.damage[-1, 0])

    mean_curve = _mean_curve(curve)
    ratio = bond_ratio or code.bond_ratio(bridge.prestressing_steel).value
    numbers = range(1, len(model.joint.rebar) + 1)
    factors = [bond_factor(bridge, name, number, ratio, notes) for number in numbers]
    counted = model if model.cycles.counted else with_every_cycle(bridge, model)
    bars = _rebar_model(counted, mean_curve, factors).run(horizon)
    layer = int(bars.layer[0]) - len(model.joint.tendons) + 1
    knee = {"knee_mpa": mean_curve.knee_range_mpa, "cycles": mean_curve.knee_cycles}
    notes.add(Say.mean_curve(**knee, k1=mean_curve.k1, k2=mean_curve.k2, factor=MEAN_OVER_CHARACTERISTIC_KNEE))
    if relies and bars.life_years[0] < min(with_rebar.life_years[0], bridge.horizon_years):
        year = bridge.opened + int(bars.life_years[0])
        notes.add(Say.fails_first(layer=layer, year=year, damage=without.damage[-1, 0]), name)
    return RebarCredit(
        relies_on_rebar=relies,
        rebar_method=method,
        damage_without_rebar=without.damage[-1, 0],
        life_without_rebar_years=without.life_years[0],
        rebar_layer=float(layer),
        rebar_damage=bars.damage[-1, 0],
        rebar_life_years=bars.life_years[0],
    )._asdict()


def _mean_curve(given: CodeCurve | None) -> SNCurve:
    characteristic = given.with_rule("two-slope") if given else code.BY_CODE["en1992-2"]["rebar_curve"].value
    return replace(characteristic, knee_range_mpa=MEAN_OVER_CHARACTERISTIC_KNEE * characteristic.knee_range_mpa)


def _rebar_model(model: LifeModel, curve: SNCurve, bond_factors: list[float]) -> LifeModel:
    """Return the model that sums the damage of the rebar layers alone."""
    tendons = len(model.joint.tendons)
    layers = tendons + len(bond_factors)
    phases = ((with_rebar_as_tendons(p.joint, [curve] * layers, bond_factors), p.cycles) for p in model.phases)
    return LifeModel.of(phases, replace(model.resolution, layers=tuple(range(tendons, layers))))
