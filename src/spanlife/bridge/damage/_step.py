"""Step `damage`: Miner's sum and the life of every joint and layer, at mean values."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from spanlife._base._arrays import Floats
from spanlife._base._errors import InputError
from spanlife._base._message import Severity
from spanlife._fast.life._model import LifeModel, Lives, Resolution
from spanlife.bridge._bridge import Bridge
from spanlife.bridge._inputs import GRADIENTS
from spanlife.bridge.climate._keys import Gradients
from spanlife.bridge.damage._history_method import history_breakdown, history_model
from spanlife.bridge.damage._life_models import BridgeInputs, cycles_table, gathered, joint_from, rows_of
from spanlife.bridge.damage._measured_method import measured_model
from spanlife.bridge.damage._messages import Say
from spanlife.bridge.damage._spectrum_method import note_further_cycles, spectrum_breakdown, spectrum_model
from spanlife.bridge.traffic._step import bridge_traffic
from spanlife.bridge.traffic._streams_step import read_indexes
from spanlife.report._notes import Notes
from spanlife.runner._step import Context, Resources, Tables, Workload, step

_CONVERGED_CHANGE = 0.002
_HARDENING_MATTERS = 1.05  # times the damage
_OPTIONAL_TABLES = {
    "history_split": ["step", "damage", "standard_error", "factor", "layer"],
    "damage_by_time": ["month", "hour_of_day", "share_of_damage"],
    "range_growth": ["layer", "service_years", "growth"],
}


class DamageInputs(BridgeInputs):
    seed: int | None  # of the simulated traffic


def _resources(work: Workload) -> Resources:
    blocks, models = len(work.case.history_blocks()), work.case.life_models
    return Resources(models * np.sqrt(blocks), 200 * models * bool(blocks), 1 + bool(blocks))


@step(
    "damage",
    stage="damage",
    reads=["influence", "lorry_moments", "losses", *GRADIENTS, "updates", "streams", "counted", "measured_ranges"],
    writes=["damage", "life", "cycles", "ranges", "damage_by_gradient", *_OPTIONAL_TABLES],
    resources=_resources,
    figures=["spanlife.bridge.damage._figures:FIGURES", "spanlife.bridge.damage._history_figures:FIGURES"],
)
def damage_tables(inputs: DamageInputs, tables: Tables, context: Context) -> Tables:
    bridge, gradients = inputs.bridge, inputs.gradients
    if "counted" in tables:
        tables = {**tables, "shards": read_indexes(context.sources["streams"])}
    curve, notes = bridge.prestressing_steel.sn_curve, context.notes
    if curve.miner != "two-slope" and curve.k2 is not None:
        notes.add(Say.unused_k2(rule=curve.miner))
    if "counted" in tables and gradients:
        notes.add(Say.history_without_weather())
    own_curves = [layer.sn_curve for joint in bridge.joints.values() for layer in joint.tendons]
    for built in (each.with_rule("two-slope") for each in (curve, *own_curves) if each and each.table):
        notes.add(Say.knee_of_table(knee_mpa=built.knee_range_mpa, cycles=built.knee_cycles, k1=built.k1, k2=built.k2))
    results = {
        (name, method): method_tables
        for name in bridge.joints
        for method, method_tables in _joint_tables(bridge, name, gradients, tables, context).items()
    }
    _note_hardening(bridge, gradients, tables, results, context)
    empty = {name: pd.DataFrame(columns=["joint", "method", *columns]) for name, columns in _OPTIONAL_TABLES.items()}
    return {**empty, **gathered(results)}


def _joint_tables(
    bridge: Bridge, name: str, gradients: Gradients | None, tables: Tables, context: Context
) -> dict[str, dict[str, pd.DataFrame]]:
    years = np.arange(bridge.horizon_years + 1.0)
    notes = context.notes
    by_method = {}

    def add(method: str, model: LifeModel) -> Lives:
        lives = _converged_lives(name, method, model, years, notes)
        life = _life_table(model, lives, bridge)
        by_method[method] = {"damage": _damage_table(model, lives, years), "life": life, "cycles": cycles_table(model)}
        if not model.cycles.measured:
            _note_limits(name, method, model, lives, bridge, notes)
        return lives

    spectrum = spectrum_model(bridge, name, gradients, tables, notes)
    by_spectrum = add("spectrum", spectrum.model)
    shown_years = np.unique([0.0, bridge.assessed - bridge.opened, years[-1]])
    by_method["spectrum"] |= spectrum_breakdown(spectrum, int(by_spectrum.layer[0]), shown_years)
    note_further_cycles(bridge, name, spectrum.model, notes)
    _note_tail(name, by_method["spectrum"]["damage_by_gradient"], notes)
    if "counted" in tables:
        counted = {"counted": rows_of(tables["counted"], name), "shards": tables["shards"]}
        model = history_model(spectrum.model, counted)
        lives = add("history", model)
        layer = int(lives.layer[0])
        damage = {"spectrum": by_spectrum.damage[-1, layer, 0], "history": lives.damage[-1, layer, 0]}
        by_method["history"] |= history_breakdown(name, model, counted, layer, damage, years[-1], context)
        split = by_method["history"]["history_split"]
        by_method["history"]["life"]["damage_standard_error"] = split["standard_error"].iloc[-1]
    if "measured_ranges" in tables and len(ranges := rows_of(tables["measured_ranges"], name)):
        model, growth = measured_model(spectrum.model, ranges, years[-1])
        lives = add("measured", model)
        by_method["measured"] |= growth
        error = ranges["relative_error"][ranges["layer"] == lives.layer[0] + 1].max()
        by_method["measured"]["life"]["damage_standard_error"] = error * by_method["measured"]["life"]["damage"]
        if by_spectrum.layer[0] not in model.layers:
            notes.add(Say.no_gauge_on_layer(layer=by_spectrum.layer[0] + 1), name)
    return by_method


def _converged_lives(name: str, method: str, model: LifeModel, years: Floats, notes: Notes) -> Lives:
    """Halve the time steps and the spacing of the moment-stress curve until neither matters."""
    many = len(model.cycles) > 20_000
    lives = None
    for level in range(5):
        resolution = Resolution(128 << level, (16 << level) if many else None, 1 << level)
        before, lives = lives, replace(model, resolution=resolution).run(years, by_layer=True)
        if lives.unbalanced[0]:
            raise InputError(
                f"joints.{name}: under the {method} method the section finds no equilibrium after "
                f"{lives.life_years[0]:.1f} years. Check the moments' signs and units, and the lorries' weights."
            )
        change = np.inf if before is None else _relative_change(before, lives)
        if change <= _CONVERGED_CHANGE:
            break
    severity = Severity.CHECK if change <= 0.01 else Severity.WARNING
    notes.add(Say.step_halving(method=method, per_cent=100 * change), name, severity)
    assert lives is not None
    return lives


def _relative_change(before: Lives, after: Lives) -> float:
    pairs = [(before.damage[-1].max(), after.damage[-1].max()), (1 / before.life_years[0], 1 / after.life_years[0])]
    return max((abs(a - b) / max(a, b) for a, b in pairs if a != b), default=0.0)


def _note_limits(name: str, method: str, model: LifeModel, lives: Lives, bridge: Bridge, notes: Notes) -> None:
    peak_mpa, proof_mpa = lives.peak_stress_mpa[0], bridge.prestressing_steel.proof_strength_mpa
    say = Say.above_proof_strength if peak_mpa > proof_mpa else Say.peak_stress
    notes.add(say(method=method, peak_mpa=peak_mpa, proof_mpa=proof_mpa), name)
    if lives.crushed[0]:
        notes.add(Say.crushed(method=method), name)


def _note_hardening(
    bridge: Bridge,
    gradients: Gradients | None,
    tables: Tables,
    results: Mapping[tuple[str, str], Tables],
    context: Context,
) -> None:
    """If a joint's thermal restraint ignores the hardening of the concrete, report the damage with hardening."""
    fixed = [name for name in bridge.joints if not joint_from(bridge, name, tables, len(bridge.phases)).restraint_ages]
    aged_girder = bridge.girder and bridge.girder.model_copy(update={"stiffness": "aged"})
    aged = bridge.model_copy(update={"girder": aged_girder})
    if fixed and bridge.has_springs():
        tables = {**tables, **bridge_traffic(aged, replace(context, notes=Notes()))}
    for name in fixed:
        phases = spectrum_model(aged, name, gradients, tables, Notes()).model.phases
        model = LifeModel.of((replace(phase.joint, restraint_ages=True), phase.cycles) for phase in phases)
        lives = model.run(np.array([float(bridge.horizon_years)]))
        values = {"aged": lives.damage[-1, 0], "damage": results[name, "spectrum"]["life"]["damage"].iloc[0]}
        ends = lives.life_years[0] <= bridge.horizon_years
        if ends:
            values["year"] = bridge.opened + int(lives.life_years[0])
        if phases[-1].joint.statics.systems[-1].own_per_kelvin_knm is None:
            say = Say.young_modulus_with_end if ends else Say.young_modulus
            matters = values["aged"] > _HARDENING_MATTERS * values["damage"]
            context.notes.add(say(**values), name, Severity.WARNING if matters else Severity.ASSUMPTION)
        else:
            section = model.joint.statics.section
            ratio = section.stiffness_at_mnm2(bridge.horizon_years) / section.stiffness_mnm2
            say = Say.own_restraint_with_end if ends else Say.own_restraint
            context.notes.add(say(ratio=ratio, **values), name)


def _note_tail(name: str, shares: pd.DataFrame, notes: Notes) -> None:
    """Report how rare the extreme gradients are that do half of the damage."""
    tails = []
    for say, ascending in ((Say.warm_tail, False), (Say.cool_tail, True)):
        sums = shares.sort_values("gradient_k", ascending=ascending).set_index("gradient_k").cumsum()
        for gradient_k, tail in sums[sums["share_of_damage"] >= 0.5].head(1).iterrows():
            hours, per_cent = 8760 * tail["share_of_time"], 100 * tail["share_of_damage"]
            tails.append(say(gradient_k=gradient_k, hours=hours, per_cent=per_cent))
    if tails:
        notes.add(min(tails, key=lambda tail: tail.values["hours"]), name)


def _damage_table(model: LifeModel, lives: Lives, years: Floats) -> pd.DataFrame:
    place, time = np.indices(lives.damage.shape[1::-1]).reshape(2, -1)
    return pd.DataFrame(
        {"layer": model.layers[place] + 1, "service_years": years[time], "damage": lives.damage[time, place, 0]}
    )


def _life_table(model: LifeModel, lives: Lives, bridge: Bridge) -> pd.DataFrame:
    damage = lives.damage[:, list(model.layers).index(lives.layer[0])]
    age = bridge.assessed - bridge.opened
    return pd.DataFrame(
        {
            "layer": lives.layer + 1,
            "damage": damage[-1],
            "life_years": lives.life_years,
            "extrapolated": lives.life_years > bridge.horizon_years,
            "remaining_years": lives.life_years - age,
            "damage_at_assessment": damage[age],
            "damage_standard_error": 0.0,
            "miner_limit": lives.miner_limit,
            "peak_stress_mpa": np.nan if model.cycles.measured else lives.peak_stress_mpa,
            "opened": bridge.opened,
            "assessed": bridge.assessed,
            "horizon_years": bridge.horizon_years,
        }
    )
