"""The spectrum method: one range for each lorry type and gradient class."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd

from spanlife._base._arrays import Floats
from spanlife._base._message import Severity
from spanlife._fast.life._model import LifeModel
from spanlife.bridge._bridge import Bridge
from spanlife.bridge.climate._keys import Gradients
from spanlife.bridge.damage._crossing_cycles import with_every_cycle
from spanlife.bridge.damage._life_models import in_phase, joint_from, rows_of
from spanlife.bridge.damage._messages import Say
from spanlife.fatigue._cycles import gradient_classes, spectrum_cycles
from spanlife.report._notes import Notes
from spanlife.runner._step import Tables

Classes = list[tuple[Floats, Floats]]  # gradients and their shares, for each phase
_CLASS_WIDTHS_K = 0.5 / 2.0 ** np.arange(7)
_CONVERGED_CHANGE = 0.003
_SHOWN_WIDTH_K = 0.5
_COUNTING_MATTERS, _COUNTING_MAY_DECIDE = 1.03, 1.25  # times the damage


class Spectrum(NamedTuple):
    model: LifeModel
    classes: Classes
    hourly: bool  # the classes were made from hours, not given


def spectrum_builder(bridge: Bridge, name: str, tables: Tables) -> Callable[[Classes], LifeModel]:
    """Return the function that builds a joint's life model from classes of gradients."""
    phases = [in_phase(tables, phase) for phase in range(len(bridge.phases) + 1)]
    joints = [joint_from(bridge, name, tables, phase) for phase in range(len(phases))]

    def build(classes: Classes) -> LifeModel:
        cycles = []
        for joint, in_force, (gradient_k, shares) in zip(joints, phases, classes, strict=True):
            lorries = rows_of(in_force["lorry_moments"], name)
            extremes_knm = lorries[["least_knm", "greatest_knm"]].to_numpy().reshape(-1, len(joint.vehicles), 2)
            lane_shares = lorries.groupby("lane")["lane_share"].first().to_numpy()
            cycles.append(spectrum_cycles(gradient_k, shares, extremes_knm, lane_shares, joint.mix.shares))
        return LifeModel.of(zip(joints, cycles, strict=True))

    return build


def spectrum_model(bridge: Bridge, name: str, gradients: Gradients | None, tables: Tables, notes: Notes) -> Spectrum:
    """Build the spectrum method's life model, halving the classes of hourly gradients until the damage settles."""
    phases = [in_phase(tables, phase) for phase in range(len(bridge.phases) + 1)]
    model_of = spectrum_builder(bridge, name, tables)

    def build(classes: Classes) -> Spectrum:
        return Spectrum(model_of(classes), classes, not gradients)

    if gradients:
        gradient_k, shares = np.array([row for row in gradients if row[1] > 0.0]).T
        return build([(gradient_k, shares / shares.sum())] * len(phases))
    before = np.nan
    for width_k in _CLASS_WIDTHS_K:
        spectrum = build(
            [gradient_classes(in_force["temperature"]["gradient_k"].to_numpy(), width_k) for in_force in phases]
        )
        damage = spectrum.model.run(np.array([float(bridge.horizon_years)])).damage[-1, 0]
        change = 0.0 if damage == before else abs(damage - before) / max(damage, before)
        if change <= _CONVERGED_CHANGE and width_k < 0.2:
            break
        before = damage
    severity = Severity.CHECK if change <= 0.02 else Severity.WARNING
    notes.add(Say.class_halving(width_k=width_k, per_cent=100 * change), name, severity)
    return spectrum


def note_further_cycles(bridge: Bridge, name: str, model: LifeModel, notes: Notes) -> None:
    """Warn where counting every cycle of a crossing gives clearly more damage than one range for each lorry."""
    horizon = np.array([float(bridge.horizon_years)])
    one_range, counted = (each.run(horizon) for each in (model, with_every_cycle(bridge, model)))
    damage, counted_damage = one_range.damage[-1, 0], counted.damage[-1, 0]
    if counted_damage <= _COUNTING_MATTERS * damage:
        return
    message = Say.further_cycles(counted=counted_damage, damage=damage)
    ends_by_horizon = counted.life_years[0] <= bridge.horizon_years
    if ends_by_horizon:
        message = Say.further_cycles_with_end(**message.values, year=bridge.opened + int(counted.life_years[0]))
    changes_answer = ends_by_horizon and one_range.life_years[0] > bridge.horizon_years
    may_decide = changes_answer or counted_damage > _COUNTING_MAY_DECIDE * damage
    notes.add(message, name, Severity.ALARM if may_decide else Severity.WARNING)


def spectrum_breakdown(spectrum: Spectrum, layer: int, shown_years: Floats) -> Tables:
    """Tabulate the governing layer's ranges in a few years, and the share of its damage that each gradient causes.

    The last of the years is the horizon. By the consistent rule, the shares are those on the curve of undamaged steel.
    """
    ranges = _ranges(spectrum, layer, shown_years)
    over_life = _ranges(spectrum, layer, (np.arange(50) + 0.5) / 50 * shown_years[-1])
    label_k = over_life["gradient_k"]
    label_k = (label_k / _SHOWN_WIDTH_K).round() * _SHOWN_WIDTH_K + 0.0 if spectrum.hourly else label_k
    sums = over_life.groupby(label_k)[["share", "damage_per_year"]].sum()
    shares = (sums / sums.sum().replace(0.0, 1.0)).set_axis(["share_of_time", "share_of_damage"], axis=1)
    return {"ranges": ranges.drop(columns="share"), "damage_by_gradient": shares.reset_index()}


def _ranges(spectrum: Spectrum, layer: int, service_years: Floats) -> pd.DataFrame:
    phase_of = np.searchsorted([joint.from_years for joint, _ in spectrum.model.later], service_years, "right")
    return pd.concat(_phase_ranges(spectrum, n, layer, service_years[phase_of == n]) for n in np.unique(phase_of))


def _phase_ranges(spectrum: Spectrum, phase: int, layer: int, years: Floats) -> pd.DataFrame:
    model = spectrum.model.phases[phase]
    gradient_k, _ = spectrum.classes[phase]
    cycles = model.each_cycle(years)
    shares = model.cycles.per_year[model.joint.mix.period(years), 1]
    by_class = shares.reshape(len(years), len(gradient_k), -1, len(model.joint.vehicles))
    time, gradient, lane, lorry = np.indices(by_class.shape).reshape(4, -1)
    per_year = shares.ravel() * model.joint.volume.at(years)[time]
    return pd.DataFrame(
        {
            "layer": layer + 1,
            "service_years": years[time],
            "gradient_k": gradient_k[gradient],
            "lane": lane + 1,
            "lorry": lorry + 1,
            "share": shares.ravel(),
            "cycles_per_year": per_year,
            "range_mpa": cycles.range_mpa[:, layer, :, 0].ravel(),
            "damage_per_year": per_year * cycles.damage[:, layer, :, 0].ravel(),
        }
    )
