"""Step `first_look`: the few numbers by which an engineer sees whether a joint was entered as it was meant."""

from dataclasses import replace
from typing import Any, Self

import numpy as np
import pandas as pd

from spanlife._fast.life._model import LifeModel, Resolution
from spanlife._fast.life._stress import stresses
from spanlife.bridge._bridge import Bridge
from spanlife.bridge.code_check._code_values import EMPTY_LANE_SHARE, frequent_gradients_k
from spanlife.bridge.code_check._keys import CodeCurve
from spanlife.bridge.damage._life_models import BridgeInputs, joint_from, model_from, rows_of
from spanlife.bridge.damage._spectrum_method import spectrum_model
from spanlife.bridge.first_look._plausibility import (
    note_couplers,
    note_joint_mistakes,
    note_named_values,
    note_stress_corrosion,
    note_traffic_mistakes,
)
from spanlife.bridge.rebar._credit import rebar_credit
from spanlife.bridge.structure._losses import loss_table
from spanlife.bridge.structure._step import drawing_tables
from spanlife.bridge.traffic._step import bridge_traffic
from spanlife.fatigue._joint import Joint
from spanlife.report._notes import Notes
from spanlife.runner._step import Context, Tables, step

_ROUGH = Resolution(64, 16)


class FirstLookInputs(BridgeInputs):
    """The bridge, and what its code check, if any, says of the rebar."""

    rebar_curve: CodeCurve | None
    bond_ratio: float | None

    @classmethod
    def of(cls, case: Any, **given: Any) -> Self:
        check = case.verification
        return super().of(case, rebar_curve=check and check.rebar_curve, bond_ratio=check and check.bond_ratio)


def _preview(inputs: FirstLookInputs, context: Context) -> Tables:
    """Compute all that needs no weather, for `spanlife check`."""
    bridge = inputs.bridge
    losses = pd.concat(loss_table(bridge, name, context.notes) for name in bridge.joints)
    tables = {**bridge_traffic(bridge, context), "losses": losses}
    return {**first_look_tables(inputs, tables, context), **drawing_tables(bridge)}


@step(
    "first_look",
    stage="damage",
    reads=["influence", "lorry_moments", "losses", "cycles", "updates"],
    writes=["first_look", "base_moment"],
    figures=["spanlife.bridge.first_look._figures:FIGURES"],
    preview=_preview,
)
def first_look_tables(inputs: FirstLookInputs, tables: Tables, context: Context) -> Tables:
    bridge = inputs.bridge
    looks, curves = [], []
    note_named_values(bridge, context.notes)
    note_traffic_mistakes(bridge, context.notes)
    note_stress_corrosion(bridge, context.notes)
    for name in bridge.joints:
        times = {"opening": 0, "assessment": bridge.assessed - bridge.opened, "horizon": bridge.horizon_years}
        look = pd.DataFrame(
            {"joint": name, "time": time, **_state(bridge, name, tables, bridge.phase_in(bridge.opened + age), age)}
            for time, age in times.items()
        )
        # Measures are meant to close a joint, so the input is judged as it was built.
        as_built = pd.Series(_state(bridge, name, tables, 0, bridge.horizon_years))
        look = look.assign(**_fully_open(bridge, name, tables, as_built))
        note_joint_mistakes(bridge, name, joint_from(bridge, name, tables), look.iloc[0], as_built, context.notes)
        note_couplers(bridge, name, context.notes)
        if "cycles" in tables:
            credit = rebar_credit(bridge, name, tables, inputs.rebar_curve, inputs.bond_ratio, context.notes)
            look = look.assign(**credit)
            model = model_from(bridge, rows_of(tables["cycles"], name).query("method == 'spectrum'"), tables)
            curves.append(_life_by_base_moment(model, look.iloc[1], as_built, bridge.horizon_years).assign(joint=name))
        looks.append(look)
    return {"first_look": pd.concat(looks), **({"base_moment": pd.concat(curves)} if curves else {})}


def _state(bridge: Bridge, name: str, tables: Tables, phase: int, service_years: float) -> dict[str, Any]:
    """Describe the joint under its base moment, and say how far that is from opening it."""
    joint, years = joint_from(bridge, name, tables, phase), np.array([float(service_years)])
    resting = stresses(joint, years, np.zeros(1))
    height_m = joint.section.height_m
    area_m2, centroid_m, inertia_m4 = map(float, joint.section.properties())
    forces_kn = [
        *(1e-3 * t.count * t.area_mm2 * s for t, s in zip(joint.tendons, resting.tendon_mpa[0, 0], strict=True))
    ]
    forces_kn += [tendon.force_kn for tendon in joint.statics.external]
    depths_m = [tendon.depth_m for tendon in joint.tendons] + [tendon.depth_m for tendon in joint.statics.external]
    base_knm = float(resting.moment_knm[0, 0])
    pressing_kn = sum(forces_kn) - joint.normal_force_kn
    primary_knm = -np.dot(forces_kn, np.array(depths_m) - centroid_m)
    moduli_m3 = inertia_m4 / (np.array([height_m, 0.0]) - centroid_m)  # of the bottom and the top
    bottom_mpa, top_mpa = 1e-3 * ((base_knm + primary_knm) / moduli_m3 - pressing_kn / area_m2)
    sagging_knm, hogging_knm = _decompression_knm(
        joint, years, base_knm, pressing_kn / area_m2 * moduli_m3 - primary_knm
    )

    lorries = rows_of(tables["lorry_moments"], name).query("phase == @phase")
    lorries = lorries[lorries["lane_share"] > EMPTY_LANE_SHARE]
    per_kelvin_knm = joint.per_kelvin_knm(service_years)
    thermal_knm = per_kelvin_knm * np.array(frequent_gradients_k(bridge.section))
    greatest_knm, least_knm = lorries["greatest_knm"].max(), lorries["least_knm"].min()
    margins_knm = {
        "bottom": sagging_knm - base_knm - thermal_knm.max() - greatest_knm,
        "top": base_knm + thermal_knm.min() + least_knm - hogging_knm,
    }
    edge = min(margins_knm, key=lambda side: margins_knm[side])
    opens_knm, lorry_knm = (sagging_knm, greatest_knm) if edge == "bottom" else (hogging_knm, least_knm)
    return {
        "year": bridge.opened + int(service_years),
        "prestress_kn": sum(forces_kn),
        "primary_moment_knm": primary_knm,
        "top_stress_mpa": top_mpa,
        "bottom_stress_mpa": bottom_mpa,
        "base_moment_knm": base_knm,
        "decompression_sagging_knm": sagging_knm,
        "decompression_hogging_knm": hogging_knm,
        "moment_per_kelvin_knm": per_kelvin_knm,
        "opening_edge": edge,
        "lorry_moment_knm": lorry_knm,
        "opening_gradient_k": (opens_knm - base_knm) / (per_kelvin_knm or np.nan),
        "opening_gradient_with_lorry_k": (opens_knm - base_knm - lorry_knm) / (per_kelvin_knm or np.nan),
        "margin_knm": margins_knm[edge],  # left under the code's gradient and the heaviest lorry
    }


def _decompression_knm(joint: Joint, years: np.ndarray, base_knm: float, estimates_knm: np.ndarray) -> list[float]:
    """Find the whole moments at which the bottom and the top lose all compression, near the gross section's."""
    moments_knm = []
    for estimate_knm, sign in zip(estimates_knm, (1.0, -1.0), strict=True):
        tried_knm = estimate_knm + sign * np.ptp(estimates_knm) * np.linspace(-0.6, 0.3, 192)
        state = stresses(joint, years, tried_knm - base_knm)
        strain = (state.bottom_strain if sign > 0 else state.top_strain)[0]
        holds = np.isfinite(strain)
        moments_knm.append(np.interp(0.0, strain[holds], tried_knm[holds], np.nan, np.nan) if holds.any() else np.nan)
    return np.where(np.isnan(moments_knm), estimates_knm, moments_knm).tolist()


def _fully_open(bridge: Bridge, name: str, tables: Tables, state: pd.Series) -> dict[str, float]:
    """Compute the life of the joint if it never closed. Its ranges then depend on the lorries alone.

    That is a cracked section with almost no prestress, under a moment that no lorry reverses.
    """
    model = spectrum_model(bridge, name, [(0.0, 1.0)], tables, Notes()).model
    sign = _sign(state)
    lorries_knm = rows_of(tables["lorry_moments"], name)[["least_knm", "greatest_knm"]].to_numpy()
    moment_knm = sign * (0.1 * _scale_knm(model.joint) + (-sign * lorries_knm).max())

    def cracked(joint: Joint) -> Joint:
        tendons = tuple(replace(tendon, prestrain=0.005 * tendon.prestrain) for tendon in joint.tendons)
        unloaded: Any = dict.fromkeys(
            ("secondary_moment_knm", "added_moment_knm", "gradient_shift_k", "normal_force_kn"), 0.0
        )
        statics = replace(joint.statics, jacks=(), external=())
        return replace(joint, tendons=tendons, permanent_moment_knm=moment_knm, statics=statics, **unloaded)

    opened = LifeModel.of(((cracked(phase.joint), phase.cycles) for phase in model.phases), _ROUGH)
    lives = opened.run(np.array([float(bridge.horizon_years)]))
    life_years, damage = (np.nan, np.nan) if lives.unbalanced[0] else (lives.life_years[0], lives.damage[-1, 0])
    return {"open_life_years": life_years, "open_damage": damage}


def _sign(state: pd.Series) -> float:
    return 1.0 if state["opening_edge"] == "bottom" else -1.0


def _scale_knm(joint: Joint) -> float:
    """Return the prestress force times the height, as a scale for differences between moments."""
    force_kn = 1e-3 * joint.tendon_modulus_mpa * sum(t.count * t.area_mm2 * t.prestrain for t in joint.tendons)
    return force_kn * joint.section.height_m


def _life_by_base_moment(model: LifeModel, now: pd.Series, as_built: pd.Series, horizon_years: int) -> pd.DataFrame:
    """Shift the permanent moment from where the joint stays closed to where it stays open."""
    sign, scale_knm = _sign(as_built), _scale_knm(model.joint)
    decompression_knm = as_built["decompression_sagging_knm" if sign > 0 else "decompression_hogging_knm"]
    closed_knm = min(as_built["margin_knm"], 0.0) - 0.03 * scale_knm
    open_knm = max(sign * (decompression_knm - as_built["base_moment_knm"]), 0.0) + 0.4 * scale_knm
    shifts_knm = (
        np.unique([0.0, *sign * np.linspace(closed_knm, open_knm, 39)]) if np.isfinite(open_knm) else np.zeros(1)
    )
    values = {"permanent_moment": model.joint.permanent_moment_knm + shifts_knm}
    lives = replace(model, resolution=_ROUGH).run(np.array([float(horizon_years)]), values)
    columns = {"base_moment_knm": now["base_moment_knm"] + shifts_knm, "is_entered": shifts_knm == 0.0}
    curve = pd.DataFrame(columns | {"damage": lives.damage[-1], "life_years": lives.life_years})
    return curve[curve["is_entered"] | ~(lives.unbalanced | lives.crushed)]
