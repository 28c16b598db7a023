"""Step `verification`: the two fatigue checks of EN 1992-2, made by the one life model with design values."""

from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd

from spanlife._base._arrays import Floats
from spanlife._base._message import Severity
from spanlife._fast.life._model import LifeModel, Resolution
from spanlife.bridge._bridge import Bridge
from spanlife.bridge.code_check._code_values import EMPTY_LANE_SHARE
from spanlife.bridge.code_check._design_values import DesignValues
from spanlife.bridge.code_check._keys import Verification
from spanlife.bridge.code_check._messages import Say
from spanlife.bridge.damage._crossing_cycles import with_every_cycle
from spanlife.bridge.damage._life_models import BridgeInputs, model_from, rows_of
from spanlife.bridge.damage._spectrum_method import spectrum_model
from spanlife.bridge.rebar._bond import over_tendon_stress, refuse_total_areas, with_rebar_as_tendons
from spanlife.fatigue._cycles import spectrum_cycles
from spanlife.fatigue._joint import Joint
from spanlife.report._notes import Notes
from spanlife.runner._step import Context, Resources, Tables, step
from spanlife.structure._section import SteelLayer
from spanlife.traffic._vehicles import FLM3, extremes

_FINE, _COARSE = Resolution(256, steps_per_year=2), Resolution(128)


class VerificationInputs(BridgeInputs):
    verification: Verification


def _check_rebar(inputs: VerificationInputs, context: Context) -> None:
    for name in inputs.bridge.joints:
        refuse_total_areas(inputs.bridge, name)


@step(
    "verification",
    stage="verification",
    when=lambda case: case.verification,
    reads=["influence", "lorry_moments", "losses", "cycles", "updates"],
    writes=["verification", "code_values"],
    resources=lambda work: Resources(0.2 * work.case.life_models),
    check=_check_rebar,
)
def verification_tables(inputs: VerificationInputs, tables: Tables, context: Context) -> Tables:
    bridge, given, notes = inputs.bridge, inputs.verification, context.notes
    on_site = given.gradients == "site"
    checks, in_use = [], []
    for name in bridge.joints:
        model = spectrum_model(bridge, name, [(0.0, 1.0)], tables, notes).model
        values = DesignValues(bridge, name, model.joint, given, notes)
        _note_what_is_left_out(bridge, name, model, values, notes)
        ranges = equivalent_ranges(bridge, model, values)
        if on_site:
            model = model_from(bridge, rows_of(tables["cycles"], name).query("method == 'spectrum'"), tables)
        sums = damage_sums(bridge, name, model, values, notes, on_site=on_site)
        _note_failing_rebar(name, values, sums["year"], notes)
        layers = pd.DataFrame(values.layers).rename(columns={"number": "layer"})[["steel", "layer", "bond_factor"]]
        for check, results in (("equivalent-range", ranges), ("damage-sum", sums)):
            checks.append(pd.DataFrame({"joint": name, "check": check, **layers, **results}))
        in_use += [*values.in_use, ("", "gradients", "", given.gradients, "given" if on_site else "derived")]
    code_values = pd.DataFrame(in_use, columns=list(values.in_use[0]._fields)).drop_duplicates()
    return {"verification": pd.concat(checks), "code_values": code_values}


def equivalent_ranges(bridge: Bridge, model: LifeModel, values: DesignValues) -> dict[str, Floats]:
    """Check each layer under one FLM3 lorry at the horizon, Sanio (2-24), in the worst lane, gradient and factor."""
    joint = model.phases[-1].joint
    gradients_k = np.array(values.gradients_k)
    lanes = _lanes_in_use(bridge)
    lines = (joint.statics.influence_line.scaled(*factors) for factors in lanes.values())
    lorries = (extremes(FLM3, line) for line in lines)
    moments_knm = values.axle_factor * np.array([[[lorry.least_knm, lorry.greatest_knm]] for lorry in lorries])
    cycles = spectrum_cycles(gradients_k, np.ones(3), moments_knm, np.ones(len(lanes)), np.ones((1, 1)))
    designed = LifeModel(design_joint(joint, values), replace(cycles, takes_least=True), _FINE)
    secondary_knm = joint.secondary_moment_knm * np.array(values.secondary_factors)
    each = designed.each_cycle(np.array([float(bridge.horizon_years)]), {"secondary_moment": secondary_knm})
    tried_mpa = np.where(np.isnan(each.damage), np.inf, each.range_mpa).reshape(len(values.layers), -1)
    gradient, lane, factor = np.unravel_index(tried_mpa.argmax(axis=1), (3, len(lanes), len(secondary_knm)))
    range_mpa = over_tendon_stress(joint, _bond_factors(values)) * tried_mpa.max(axis=1)
    lambdas = np.array([layer.lambda_ for layer in values.layers])
    resistance_mpa = np.array([layer.curve.knee_range_mpa for layer in values.layers]) / values.partial_factor
    return {
        "utilisation": lambdas * range_mpa / resistance_mpa,
        "gradient_k": gradients_k[gradient],
        "secondary_factor": np.array(values.secondary_factors)[factor],
        "lane": np.array(list(lanes))[lane],
        "range_mpa": range_mpa,
        "lambda": lambdas,
        "resistance_mpa": resistance_mpa,
    }


def _lanes_in_use(bridge: Bridge) -> dict[int, tuple[float, float]]:
    """Give the transverse factors of each lane that carries lorries at any time, since λ stands for the whole life."""
    return {
        number: (lane.sagging_factor, lane.hogging_factor)
        for phase in range(len(bridge.phases) + 1)
        for number, lane in enumerate(bridge.traffic_in(phase).build_lanes(), 1)
        if lane.share > EMPTY_LANE_SHARE
    }


def design_model(model: LifeModel, values: DesignValues, *, on_site: bool = False) -> LifeModel:
    """Put design values into a spectrum model, with the factor on the secondary moment that is worst for the tendons.

    Unless it is `on_site`, the model has one gradient.
    """
    designed = _designed(model, values, on_site=on_site)
    tendons = len(model.joint.tendons)
    secondary_knm = model.joint.secondary_moment_knm * np.array(values.secondary_factors)
    horizon = np.array([float(values.bridge.horizon_years)])
    lives = designed.run(horizon, {"secondary_moment": secondary_knm}, by_layer=True)
    worst_knm = secondary_knm[lives.damage[-1, :tendons].max(axis=0).argmax()]
    phases = ((replace(phase.joint, secondary_moment_knm=worst_knm), phase.cycles) for phase in designed.phases)
    return LifeModel.of(phases, _FINE)


def _designed(model: LifeModel, values: DesignValues, *, on_site: bool) -> LifeModel:
    counted = with_every_cycle(values.bridge, model)
    phases = ((design_joint(phase.joint, values, on_site=on_site), phase.cycles) for phase in counted.phases)
    return LifeModel.of(phases, _FINE)


def damage_sums(
    bridge: Bridge, name: str, model: LifeModel, values: DesignValues, notes: Notes, *, on_site: bool
) -> dict[str, Floats]:
    """Sum each layer's damage on the design curve, under the worst of the code's gradients or under the site's."""
    designed = _designed(model, values, on_site=on_site)
    years = np.arange(bridge.horizon_years + 1.0)
    gradients_k, factors = np.array(list(product([0.0] if on_site else values.gradients_k, values.secondary_factors))).T
    tried = {"gradient": gradients_k, "secondary_moment": factors * model.joint.secondary_moment_knm}
    lives, coarse = (
        replace(designed, resolution=resolution).run(years, tried, by_layer=True) for resolution in (_FINE, _COARSE)
    )
    damage = lives.damage.max(axis=-1)  # [year, layer]
    worst = lives.damage[-1].argmax(axis=-1)  # [layer]
    year = np.where(damage[-1] >= 1.0, bridge.opened - 1 + (damage >= 1.0).argmax(axis=0), np.nan)
    if lives.unbalanced.any() or lives.crushed.any():
        notes.add(Say.cannot_carry(), name)
        damage[-1] = np.inf
    else:
        change = abs(coarse.damage[-1].max() - damage[-1].max()) / (damage[-1].max() or 1.0)
        notes.add(Say.step_error(percent=100 * change), name, Severity.CHECK if change <= 0.01 else Severity.WARNING)
    return {
        "utilisation": damage[-1],
        "gradient_k": np.full(damage.shape[1], np.nan) if on_site else gradients_k[worst],
        "secondary_factor": factors[worst],
        "utilisation_at_assessment": damage[bridge.assessed - bridge.opened],
        "year": year,
    }


def design_joint(joint: Joint, values: DesignValues, *, on_site: bool = False) -> Joint:
    """Return the joint with less prestress and with design curves. Its layers are the tendons and then the rebar.

    The factors act on the bridge as it is. So they leave the prestrains alone, even where the case states forces.
    """
    tendons = tuple(
        SteelLayer(layer.depth_m, layer.count, layer.area_mm2, values.prestress_factor * layer.prestrain)
        for layer in joint.tendons
    )
    curves = [
        replace(layer.curve, knee_range_mpa=layer.curve.knee_range_mpa / values.partial_factor)
        for layer in values.layers
    ]
    designed = with_rebar_as_tendons(replace(joint, tendons=tendons), curves, _bond_factors(values))
    return designed if on_site else replace(designed, gradient_factor=1.0, gradient_shift_k=0.0)


def _bond_factors(values: DesignValues) -> list[float]:
    return [layer.bond_factor for layer in values.layers if layer.steel == "rebar"]


def _note_failing_rebar(name: str, values: DesignValues, years: Floats, notes: Notes) -> None:
    """Warn of rebar whose damage sum reaches 1, in these calendar years by layer, while the tendons count on it."""
    for layer, year in zip(values.layers, years, strict=True):
        if layer.steel == "rebar" and not np.isnan(year):
            notes.add(Say.rebar_fails(layer=layer.number, year=year), name)


def _note_what_is_left_out(bridge: Bridge, name: str, model: LifeModel, values: DesignValues, notes: Notes) -> None:
    if model.joint.local_loss and values.prestress_factor < 1.0:
        notes.add(Say.factor_and_local_loss(), name)
    if model.phases[-1].joint.statics.external:
        notes.add(Say.external_prestress())
    if any((phase.joint.gradient_factor, phase.joint.gradient_shift_k) != (1.0, 0.0) for phase in model.phases):
        notes.add(Say.gradients_in_phases())
    if any(bridge.traffic_in(phase).weight_limit_kn for phase in range(len(bridge.phases) + 1)):
        notes.add(Say.weight_limit())
