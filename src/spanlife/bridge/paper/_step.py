"""Studies of one parameter at a time, for the paper figures. All use the spectrum method's life model."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, Self

import numpy as np
import pandas as pd
from scipy import special

from spanlife._base._arrays import Floats
from spanlife._fast.life._model import LifeModel
from spanlife._fast.life._stress import keeping_stated_stresses, stresses
from spanlife.bridge._inputs import GRADIENTS
from spanlife.bridge.damage._life_models import BridgeInputs, rows_of
from spanlife.bridge.damage._spectrum_method import spectrum_model
from spanlife.bridge.reliability._keys import Sampling
from spanlife.bridge.reliability._model_step import MODEL_TABLES, SampledModel, sampled_models, with_gradient_scatter
from spanlife.bridge.traffic._step import bridge_traffic
from spanlife.fatigue._joint import Joint
from spanlife.fatigue._variables import quantities
from spanlife.report._notes import Notes
from spanlife.runner._step import Context, Resources, Tables, step
from spanlife.structure._concrete import age_days, hardening
from spanlife.uncertainty._vector import RandomVector

Curves = Iterator[tuple[str, str, str, Any, Any]]  # study, panel, series, x, y
_VARIED = ("prestrain", "tendon_modulus", "tendon_area", "concrete_modulus", "sn_knee_range")
_SAMPLES = 10_000


class StudyInputs(BridgeInputs):
    uncertainty: Sampling | None

    @classmethod
    def of(cls, case: Any, **given: Any) -> Self:
        return super().of(case, uncertainty=case.uncertainty and case.uncertainty.only("seed"))

    def random_seed(self) -> int | None:
        return self.uncertainty.seed if self.uncertainty else None


@step(
    "parameter_studies",
    stage="figures",
    when=lambda case: not case.phases,
    reads=[*MODEL_TABLES, "lorry_moments", "stress", "damage_by_gradient", *GRADIENTS],
    files={"parameter_studies": "studies/parameter_studies.parquet"},
    resources=lambda work: Resources(),
)
def parameter_studies(inputs: StudyInputs, tables: Tables, context: Context) -> Tables:
    bridge = inputs.bridge
    sampling = inputs.uncertainty
    gradients = inputs.gradients
    frames = []
    coded = bridge.model_copy(update={"traffic": bridge.traffic.model_copy(update={"model": "flm3", "mix": None})})
    coded_tables = {**tables, **bridge_traffic(coded, replace(context, notes=Notes()))}
    years = np.arange(bridge.horizon_years + 1.0)
    sampled = list(sampled_models(bridge, with_gradient_scatter(sampling, tables), tables, context)) if sampling else []
    for name in bridge.joints:
        model = spectrum_model(bridge, name, gradients, tables, Notes()).model
        flm3 = spectrum_model(coded, name, gradients, coded_tables, Notes()).model
        layer = int(model.run(years[-1:]).layer[0])
        added_knm = np.unique(rows_of(tables["stress"], name)["added_moment_knm"])
        warm_k = np.quantile(model.cycles.gradient_k, 0.9)
        least_k, greatest_k = model.cycles.gradient_k.min(), model.cycles.gradient_k.max()

        def under(gradient_k: float, name: str = name) -> LifeModel:
            return spectrum_model(bridge, name, [(gradient_k, 1.0)], tables, Notes()).model

        curves = [
            *_hardening(model.joint, layer, added_knm, years),
            *_losses(under(warm_k), warm_k, layer, added_knm, years),
            *_loss_scenarios({"the case's lorries": model, "FLM3": flm3}, years),
            *_permanent_moment(model, rows_of(tables["damage_by_gradient"], name), np.ptp(added_knm), years),
            *_one_at_a_time({"cool": under(least_k), "warm": under(greatest_k)}, years),
            *_curve_shifts(model.joint, layer, added_knm, years),
        ]
        for each in sampled:
            if sampling and (each.joint, each.method) == (name, "spectrum"):
                curves += _scatter(each, sampling)
        frames += [
            pd.DataFrame({"joint": name, "study": s, "panel": p, "series": label, "x": x, "y": y})
            for s, p, label, x, y in curves
        ]
    return {"parameter_studies": pd.concat(frames, ignore_index=True)}


def _stress_mpa(joint: Joint, layer: int, service_years: float, added_knm: Floats) -> Floats:
    return stresses(joint, np.array([service_years]), added_knm).tendon_mpa[0, :, layer]


def _with_loss(joint: Joint, loss: float) -> Joint:
    return replace(joint, loss=lambda years: np.full(len(years), loss))


def _hardening(joint: Joint, layer: int, added_knm: Floats, years: Floats) -> Curves:
    """Yield the concrete's modulus over time, and its effect on the stress with the losses at their final value."""
    for concrete in joint.section.concretes:
        modulus_mpa = concrete.tangent_modulus_mpa(np.array(concrete.strength_mpa))
        growth = hardening(age_days(years), concrete.hardening_s) ** 0.3
        yield "hardening", "modulus", concrete.name, years, modulus_mpa * growth
    joint = _with_loss(joint, joint.loss(years)[-1])
    for age in (0.0, 1.0, years[-1]):
        stress_mpa = _stress_mpa(joint, layer, age, added_knm)
        yield "hardening", "stress", f"{age:g} a", added_knm, stress_mpa
        yield "hardening", "difference", f"{age:g} a", added_knm, stress_mpa - _stress_mpa(joint, layer, 0.0, added_knm)


def _losses(model: LifeModel, gradient_k: float, layer: int, added_knm: Floats, years: Floats) -> Curves:
    for age in np.minimum([0.0, 1.0, 10.0, years[-1]], years[-1]):
        yield "losses", "stress", f"{age:g} a", added_knm, _stress_mpa(model.joint, layer, age, added_knm)
    ranges_mpa = model.each_cycle(years).range_mpa[:, layer, :, 0].T
    for vehicle, range_mpa in zip(model.joint.vehicles, ranges_mpa, strict=False):
        yield "losses", f"range:at a gradient of {gradient_k:.1f} K", vehicle.name, years, range_mpa


def _loss_scenarios(models: dict[str, LifeModel], years: Floats) -> Curves:
    for name, model in models.items():
        joint = model.joint
        final, lossless = _with_loss(joint, joint.loss(years)[-1]), _with_loss(joint, 0.0)
        for series, held in {"growing losses": joint, "final losses": final, "no losses": lossless}.items():
            yield "scenarios", f"damage:{name}", series, years[1:], replace(model, joint=held).run(years).damage[1:, 0]


def _permanent_moment(model: LifeModel, shares: pd.DataFrame, span_knm: float, years: Floats) -> Curves:
    for name in ("time", "damage"):
        yield "moment", "shares", name, shares["gradient_k"].to_numpy(), 100 * shares[f"share_of_{name}"].to_numpy()
    moments_knm = model.joint.permanent_moment_knm + span_knm * np.linspace(-0.25, 0.25, 32)
    yield "moment", "life", "life", moments_knm, model.run(years[-1:], {"permanent_moment": moments_knm}).life_years


def _one_at_a_time(models: dict[str, LifeModel], years: Floats) -> Curves:
    change = np.linspace(-0.1, 0.1, 21)
    for name, model in models.items():
        panel = f"ratio:{name}, always {model.cycles.gradient_k.max():.1f} K"
        for variable in _VARIED:
            values = quantities(model.joint)[variable].mean * (1.0 + change)
            life_years = model.run(years[-1:], {variable: values}).life_years
            with np.errstate(invalid="ignore", divide="ignore"):
                yield "one-at-a-time", panel, variable, 100 * change, life_years / life_years[10]


def _curve_shifts(joint: Joint, layer: int, added_knm: Floats, years: Floats) -> Curves:
    base_mpa = _stress_mpa(joint, layer, years[-1], added_knm)
    for sign in (-1, 1):
        restressed = tuple(replace(t, prestrain=t.prestrain * (1 + 0.15 * sign)) for t in joint.tendons)
        moved = replace(joint, tendons=tuple(replace(t, depth_m=t.depth_m + 0.05 * sign) for t in joint.tendons))
        stiffened = replace(joint, tendon_modulus_mpa=joint.tendon_modulus_mpa * (1 + 0.05 * sign))
        for name, change, varied in (
            ("prestrain", f"{'−+'[sign > 0]}15 %", replace(joint, tendons=restressed)),
            ("tendon_modulus", f"{'−+'[sign > 0]}5 %", keeping_stated_stresses(joint, stiffened)),
            ("tendon_depth", f"5 cm {'lower' if sign > 0 else 'higher'}", keeping_stated_stresses(joint, moved)),
        ):
            shift_mpa = _stress_mpa(varied, layer, years[-1], added_knm) - base_mpa
            yield "shifts", f"difference:{name}", change, added_knm, shift_mpa
    for each in range(len(joint.tendons)):
        yield "shifts", "stress", f"layer {each + 1}", added_knm, _stress_mpa(joint, each, years[-1], added_knm)


def _scatter(sampled: SampledModel, sampling: Sampling) -> Curves:
    alone = {}
    for name, variable in sampling.variables.items():
        values = RandomVector({name: variable.build(sampled.means[name])}).sample(100, seed=sampling.seed)
        alone[name] = values[name], sampled.lives(values)
    for name in sorted(alone, key=lambda key: -np.log(alone[key][1].damage[-1].clip(1e-300, 1e300)).std())[:6]:
        yield "alone", f"sampled:{name}", "readings", alone[name][0], alone[name][1].life_years
    all_measured = sampled.vector._with(sampling.measured(sampled.means))
    for series, vector in {"as assumed": sampled.vector, "all measured": all_measured}.items():
        log = np.log10(sampled.lives(vector.sample(_SAMPLES, seed=sampling.seed)).damage[-1].clip(1e-12, 1e12))
        edges = np.arange(np.floor(log.min()), log.max() + 0.26, 0.25)
        share, middle = 100 * np.histogram(log, edges)[0] / _SAMPLES, 10 ** (edges[:-1] + 0.125)
        for study in ("distribution", "measured") if series == "as assumed" else ("measured",):
            yield study, "histogram", series, middle, share
            yield study, "cumulative", series, 10 ** edges[1:], np.cumsum(share)
        if series == "as assumed" and log.std():
            percent_below = 100 * special.ndtr((edges - log.mean()) / log.std())
            yield "distribution", "cumulative", "lognormal", 10**edges, percent_below
