"""Stage `damage`: Miner's sum and the life of every joint and layer, at mean values."""

from dataclasses import replace

import numpy as np
import pandas as pd

from spanlife._arrays import Floats
from spanlife._errors import InputError
from spanlife._notes import Notes
from spanlife._stages._history import history_breakdown, history_model, simulated_volumes
from spanlife._stages._job import Context, Tables
from spanlife._stages._models import cycles_table, gathered, joint_from, rows_of
from spanlife._stages._spectrum import spectrum_breakdown, spectrum_model
from spanlife.case._bridge import Bridge
from spanlife.fatigue._life import LifeModel, Lives, Resolution

_SETTLED = 0.002
_NO_HISTORY = {
    "history_split": pd.DataFrame(columns=["joint", "method", "step", "damage", "standard_error", "factor", "layer"]),
    "damage_by_time": pd.DataFrame(columns=["joint", "method", "month", "hour_of_day", "share_of_damage"]),
}


def damage_tables(
    bridge: Bridge, assessed: int, gradients: list[list[float]] | None, tables: Tables, context: Context
) -> Tables:
    years, notes = np.arange(bridge.horizon_years + 1.0), context.notes
    found: dict[tuple[str, str], dict[str, pd.DataFrame]] = {}
    curve = bridge.prestressing_steel.sn_curve
    if curve.miner != "two-slope" and curve.k2 is not None:
        notes.assume(f"With Miner's rule '{curve.miner}', k2 and any scatter of it are not used.")
    for name in bridge.joints:
        joint = joint_from(bridge, name, tables)
        spectrum = spectrum_model(name, joint, gradients, tables, years, notes)
        models, lives = {"spectrum": spectrum.model}, {}
        if "counted" in tables:
            counted = rows_of(tables["counted"], name)
            models["history"] = history_model(joint, counted, simulated_volumes(tables["shards"]))
        for method, model in models.items():
            lives[method] = _settled(name, method, model, years, notes)
            _tell_limits(name, method, model, lives[method], bridge, notes)
            found[name, method] = {
                "damage": _damage(lives[method], years),
                "life": _life(lives[method], bridge, assessed),
                "cycles": cycles_table(model.cycles),
            }
        shown_years = np.unique([0.0, assessed - bridge.opened, bridge.horizon_years])
        found[name, "spectrum"] |= spectrum_breakdown(spectrum, int(lives["spectrum"].layer[0]), shown_years, years)
        _tell_tail(name, found[name, "spectrum"]["damage_by_gradient"], notes)
        if "history" in models:
            layer = int(lives["history"].layer[0])
            damage = {method: result.damage[-1, layer, 0] for method, result in lives.items()}
            found[name, "history"] |= history_breakdown(
                name, models["history"], counted, layer, damage, years[-1], notes
            )
            found[name, "history"]["life"]["damage_standard_error"] = found[name, "history"]["history_split"][
                "standard_error"
            ].iloc[-1]
    if "counted" in tables and gradients:
        notes.warn(
            "The case gives gradients, not weather, so the history method has no thermal cycles, and sun and "
            "traffic stay unrelated."
        )
    return {**_NO_HISTORY, **gathered(found)}


def _settled(name: str, method: str, model: LifeModel, years: Floats, notes: Notes) -> Lives:
    """Halve the time steps and the spacing of the moment-stress curve until neither matters."""
    many = len(model.cycles) > 20_000
    lives, change = None, np.inf
    for level in range(5):
        resolution = Resolution(128 << level, (16 << level) if many else None, 1 << level)
        before, lives = lives, replace(model, resolution=resolution).run(years, by_layer=True)
        if lives.unbalanced[0]:
            raise InputError(
                f"joints.{name}: under the {method} method the section finds no equilibrium after "
                f"{lives.life_years[0]:.1f} years. Check the moments' signs and units, and the lorries' weights."
            )
        if before is not None and (change := _change(before, lives)) <= _SETTLED:
            break
    tell = notes.check if change <= 0.01 else notes.warn
    tell(
        f"Halving the steps in time and moment last changed the {method} damage or life by {100 * change:.2f} %.", name
    )
    assert lives is not None
    return lives


def _change(before: Lives, after: Lives) -> float:
    pairs = [(before.damage[-1].max(), after.damage[-1].max()), (1 / before.life_years[0], 1 / after.life_years[0])]
    return max((abs(a - b) / max(a, b) for a, b in pairs if a != b), default=0.0)


def _tell_limits(name: str, method: str, model: LifeModel, lives: Lives, bridge: Bridge, notes: Notes) -> None:
    peak_mpa, proof_mpa = lives.peak_stress_mpa[0], bridge.prestressing_steel.proof_strength_mpa
    if peak_mpa > proof_mpa:
        notes.warn(
            f"By the {method} method the tendon stress reaches {peak_mpa:.0f} MPa, above the proof strength of "
            f"{proof_mpa:g} MPa. The model is elastic, so this life is not valid; check the load-bearing capacity.",
            name,
        )
    else:
        notes.check(
            f"By the {method} method the tendon stress peaks at {peak_mpa:.0f} MPa; the proof strength is "
            f"{proof_mpa:g} MPa.",
            name,
        )
    if lives.crushed[0]:
        notes.warn(f"By the {method} method the concrete passes its peak strain. This life is not valid.", name)
    if not model.cycles.counted:
        horizon = np.array([float(bridge.horizon_years)])
        ends, split = (
            replace(model, cycles=replace(model.cycles, counted=c)).run(horizon).damage[-1, 0] for c in (False, True)
        )
        if split > 1.03 * ends:
            notes.warn(
                "The governing layer's stress falls and rises again while one lorry passes, which the spectrum method "
                f"misses. Counting that gives a damage of {split:.3g}, not {ends:.3g}.",
                name,
            )


def _tell_tail(name: str, shares: pd.DataFrame, notes: Notes) -> None:
    ranked = shares.iloc[np.argsort(-shares["share_of_damage"] / shares["share_of_time"])]
    worst = ranked[ranked["share_of_damage"].cumsum().shift(fill_value=0.0) < 0.5]
    if worst["share_of_damage"].any():
        notes.check(
            f"Gradients from {worst['gradient_k'].min():g} to {worst['gradient_k'].max():g} K last "
            f"{8760 * worst['share_of_time'].sum():.0f} hours a year, and see "
            f"{100 * worst['share_of_damage'].sum():.0f} % of the spectrum damage.",
            name,
        )


def _damage(lives: Lives, years: Floats) -> pd.DataFrame:
    layer, time = np.indices(lives.damage.shape[1::-1]).reshape(2, -1)
    return pd.DataFrame({"layer": layer + 1, "service_years": years[time], "damage": lives.damage[time, layer, 0]})


def _life(lives: Lives, bridge: Bridge, assessed: int) -> pd.DataFrame:
    layer, age = int(lives.layer[0]), assessed - bridge.opened
    return pd.DataFrame(
        {
            "layer": layer + 1,
            "damage": lives.damage[-1, layer],
            "damage_standard_error": 0.0,
            "life_years": lives.life_years,
            "extrapolated": lives.life_years > bridge.horizon_years,
            "remaining_years": lives.life_years - age,
            "damage_at_assessment": lives.damage[age, layer],
            "miner_limit": lives.miner_limit,
            "peak_stress_mpa": lives.peak_stress_mpa,
            "opened": bridge.opened,
            "assessed": assessed,
            "horizon_years": bridge.horizon_years,
        }
    )
