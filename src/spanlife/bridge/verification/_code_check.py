"""Step `verification`: the two fatigue checks of EN 1992-2, made by the one life model with design values."""

from dataclasses import replace

import numpy as np
import pandas as pd

from spanlife._arrays import Floats
from spanlife._notes import Notes
from spanlife.bridge.case._bridge import Bridge
from spanlife.bridge.case._verification import Verification
from spanlife.bridge.chain._life_models import BridgeInputs, model_from, rows_of
from spanlife.bridge.chain._spectrum_method import spectrum_model
from spanlife.bridge.verification._design_values import DesignValues
from spanlife.fatigue._cycles import spectrum_cycles
from spanlife.fatigue._joint import Joint
from spanlife.fatigue._life import LifeModel, Resolution
from spanlife.runner._step import Context, Resources, Tables, step
from spanlife.structure._section import REBAR_MODULUS_MPA
from spanlife.traffic._vehicles import FLM3, extremes

_FINE, _COARSE = Resolution(256, steps_per_year=2), Resolution(128)


class VerificationInputs(BridgeInputs):
    verification: Verification


@step(
    "verification",
    stage="verification",
    when=lambda case: case.verification,
    reads=["influence", "lorry_moments", "losses", "cycles", "updates"],
    writes=["verification", "code_values"],
    resources=lambda work: Resources(0.2 * work.case.life_models),
)
def verification_tables(inputs: VerificationInputs, tables: Tables, context: Context) -> Tables:
    bridge, given, notes, checks, in_use = inputs.bridge, inputs.verification, context.notes, [], []
    for name in bridge.joints:
        model = spectrum_model(bridge, name, [(0.0, 1.0)], tables, notes).model
        values = DesignValues(bridge, name, model.joint, given, notes)
        _note_double_counts(name, model, values, notes)
        ranges = equivalent_ranges(bridge, model, values)
        if on_site := given.gradients == "site":
            model = model_from(bridge, rows_of(tables["cycles"], name).query("method == 'spectrum'"), tables)
        sums = damage_sums(bridge, name, model, values, notes, on_site=on_site)
        layers = pd.DataFrame(values.layers).rename(columns={"number": "layer"})[["steel", "layer", "bond_factor"]]
        for check, results in (("equivalent-range", ranges), ("damage-sum", sums)):
            checks.append(pd.DataFrame({"joint": name, "check": check, **layers, **results}))
        in_use += [*values.in_use, ("", "gradients", "", given.gradients, "given" if on_site else "derived")]
    code_values = pd.DataFrame(in_use, columns=list(values.in_use[0]._fields)).drop_duplicates()
    return {"verification": pd.concat(checks), "code_values": code_values}


def equivalent_ranges(bridge: Bridge, model: LifeModel, values: DesignValues) -> dict[str, Floats]:
    """Check each layer under one FLM3 lorry at the horizon, (2-24)."""
    joint, lanes = model.phases[-1].joint, bridge.traffic_in(len(bridge.phases)).build_lanes()
    lane = max(lanes, key=lambda lane: (lane.share, lane.sagging_factor + lane.hogging_factor))
    lorry = extremes(FLM3, joint.statics.influence_line.scaled(lane.sagging_factor, lane.hogging_factor))
    moments_knm = values.axle_factor * np.array([[[lorry.least_knm, lorry.greatest_knm]]])
    gradients_k = np.array(values.gradients_k)
    cycles = spectrum_cycles(gradients_k, np.ones(3), moments_knm, np.ones(1), np.ones((1, 1)))
    designed = LifeModel(design_joint(joint, values), replace(cycles, takes_least=True), _FINE)
    each = designed.each_cycle(np.array([float(bridge.horizon_years)]))
    by_gradient_mpa = np.where(np.isnan(each.damage), np.inf, each.range_mpa)[0, :, :, 0]
    range_mpa = _own_stress(joint, values) * by_gradient_mpa.max(axis=1)
    lambdas = np.array([layer.lambda_ for layer in values.layers])
    resistance_mpa = np.array([layer.curve.knee_range_mpa for layer in values.layers]) / values.partial_factor
    return {
        "utilisation": lambdas * range_mpa / resistance_mpa,
        "gradient_k": gradients_k[by_gradient_mpa.argmax(axis=1)],
        "range_mpa": range_mpa,
        "lambda": lambdas,
        "resistance_mpa": resistance_mpa,
    }


def design_model(model: LifeModel, values: DesignValues, *, on_site: bool = False) -> LifeModel:
    """Put design values into a spectrum model. Unless it is `on_site`, that has one gradient, of zero."""
    return LifeModel.of(
        (
            (design_joint(phase.joint, values, on_site=on_site), replace(phase.cycles, takes_least=True))
            for phase in model.phases
        ),
        _FINE,
    )


def damage_sums(
    bridge: Bridge, name: str, model: LifeModel, values: DesignValues, notes: Notes, *, on_site: bool
) -> dict[str, Floats]:
    """Sum each layer's damage on the design curve, under the worst of the code's gradients or under the site's."""
    designed = design_model(model, values, on_site=on_site)
    years, gradients_k = np.arange(bridge.horizon_years + 1.0), np.array([0.0] if on_site else values.gradients_k)
    lives, coarse = (
        replace(designed, resolution=resolution).run(years, {"gradient": gradients_k}, by_layer=True)
        for resolution in (_FINE, _COARSE)
    )
    damage = lives.damage.max(axis=-1)  # [year, layer], under the worst gradient
    year = np.where(damage[-1] >= 1.0, bridge.opened - 1 + (damage >= 1.0).argmax(axis=0), np.nan)
    if lives.unbalanced.any() or lives.crushed.any():
        notes.alarm(
            "With the code's design values the section cannot carry its moments. Check its load-bearing capacity.", name
        )
        damage[-1] = np.inf
    else:
        change = abs(coarse.damage[-1].max() - damage[-1].max()) / (damage[-1].max() or 1.0)
        text = f"Halving the steps in time and moment changed the code's damage sum by {100 * change:.2f} %."
        (notes.check if change <= 0.01 else notes.warn)(text, name)
    return {
        "utilisation": damage[-1],
        "gradient_k": np.full(damage.shape[1], np.nan) if on_site else gradients_k[lives.damage[-1].argmax(axis=-1)],
        "utilisation_at_assessment": damage[bridge.assessed - bridge.opened],
        "year": year,
    }


def design_joint(joint: Joint, values: DesignValues, *, on_site: bool = False) -> Joint:
    """Return the joint with less prestress and with design curves.

    The life model sums the damage of tendons. So each rebar layer becomes a tendon of the same stiffness with no
    prestrain, and its curve is restated in that tendon's stress.
    """
    tendons = [replace(layer, prestrain=values.prestress_factor * layer.prestrain) for layer in joint.tendons]
    to_tendon = REBAR_MODULUS_MPA / joint.tendon_modulus_mpa
    bars = [replace(layer, area_mm2=to_tendon * layer.area_mm2) for layer in joint.rebar]
    curves = tuple(
        replace(layer.curve, knee_range_mpa=layer.curve.knee_range_mpa / (values.partial_factor * factor))
        for layer, factor in zip(values.layers, _own_stress(joint, values), strict=True)
    )
    steel = {"tendons": (*tendons, *bars), "rebar": (), "sn_curve": curves[0], "layer_curves": curves}
    designed = replace(joint, **steel, miner_limit=1.0, loss_model=None)  # type: ignore[arg-type]
    return designed if on_site else replace(designed, gradient_factor=1.0, gradient_shift_k=0.0)


def _own_stress(joint: Joint, values: DesignValues) -> Floats:
    """Return each layer's stress range over that of a tendon in its place."""
    of_rebar = REBAR_MODULUS_MPA / joint.tendon_modulus_mpa
    return np.array([layer.bond_factor * (of_rebar if layer.steel == "rebar" else 1.0) for layer in values.layers])


def _note_double_counts(name: str, model: LifeModel, values: DesignValues, notes: Notes) -> None:
    if model.joint.local_loss and values.prestress_factor < 1.0:
        notes.assume("The code's factor on the prestress comes on top of the joint's local loss.", name)
    if any((phase.joint.gradient_factor, phase.joint.gradient_shift_k) != (1.0, 0.0) for phase in model.phases):
        notes.assume("The code's gradients hold in all phases, whatever their gradient_factor and gradient_shift_k.")
