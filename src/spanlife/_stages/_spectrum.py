"""The spectrum method: one range for each lorry type and gradient class."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from spanlife._arrays import Floats
from spanlife._notes import Notes
from spanlife._stages._job import Tables
from spanlife._stages._models import rows_of
from spanlife.fatigue._cycles import gradient_classes, spectrum_cycles
from spanlife.fatigue._joint import Joint
from spanlife.fatigue._life import LifeModel

_CLASS_WIDTHS_K = 0.5 / 2.0 ** np.arange(7)
_SETTLED = 0.003
_SHOWN_WIDTH_K = 0.5


class Spectrum(NamedTuple):
    model: LifeModel
    gradient_k: Floats
    shares: Floats
    lanes: int
    hourly: bool  # the classes were made from hours, not given


def spectrum_model(
    name: str, joint: Joint, gradients: list[list[float]] | None, tables: Tables, years: Floats, notes: Notes
) -> Spectrum:
    """Classes of hourly gradients are halved until the damage settles."""
    lorries = rows_of(tables["lorry_moments"], name)
    extremes_knm = lorries[["least_knm", "greatest_knm"]].to_numpy().reshape(-1, len(joint.vehicles), 2)
    lane_shares = lorries.groupby("lane")["lane_share"].first().to_numpy()

    def build(gradient_k: Floats, shares: Floats) -> Spectrum:
        cycles = spectrum_cycles(gradient_k, shares, extremes_knm, lane_shares, joint.mix.shares)
        return Spectrum(LifeModel(joint, cycles), gradient_k, shares, len(lane_shares), not gradients)

    if gradients:
        gradient_k, shares = np.array([row for row in gradients if row[1] > 0.0]).T
        return build(gradient_k, shares / shares.sum())
    before = np.nan
    for width_k in _CLASS_WIDTHS_K:
        spectrum = build(*gradient_classes(tables["temperature"]["gradient_k"].to_numpy(), width_k))
        damage = spectrum.model.run(years[-1:]).damage[-1, 0]
        change = 0.0 if damage == before else abs(damage - before) / max(damage, before)
        if change <= _SETTLED and width_k < 0.2:
            break
        before = damage
    tell = notes.check if change <= 0.02 else notes.warn
    tell(f"Gradient classes are {width_k:g} K wide; the last halving changed the damage by {100 * change:.2f} %.", name)
    return spectrum


def spectrum_breakdown(spectrum: Spectrum, layer: int, shown_years: Floats, years: Floats) -> Tables:
    """The governing layer's ranges in a few years, and the share of its damage that each gradient causes.

    By the consistent rule, these are shares on the curve of undamaged steel.
    """
    model, joint = spectrum.model, spectrum.model.joint

    def per_year(service_years: Floats) -> Floats:
        return model.cycles.per_year[joint.mix.period(service_years), 1] * joint.volume.at(service_years)[:, None]

    shown, counts = model.each_cycle(shown_years), per_year(shown_years)
    shape = (len(shown_years), len(spectrum.gradient_k), spectrum.lanes, len(joint.vehicles))
    time, gradient, lane, lorry = np.indices(shape).reshape(4, -1)
    ranges = pd.DataFrame(
        {
            "layer": layer + 1,
            "service_years": shown_years[time],
            "gradient_k": spectrum.gradient_k[gradient],
            "lane": lane + 1,
            "lorry": lorry + 1,
            "cycles_per_year": counts.ravel(),
            "range_mpa": shown.range_mpa[:, layer].ravel(),
            "damage_per_year": (counts * shown.damage[:, layer, :, 0]).ravel(),
        }
    )
    middles = (np.arange(50) + 0.5) / 50 * years[-1]
    damage = sum(per_year(t)[0] * model.each_cycle(t).damage[0, layer, :, 0] for t in middles[:, None])
    by_class = np.reshape(damage, (len(spectrum.gradient_k), -1)).sum(axis=1)
    label_k = (
        np.round(spectrum.gradient_k / _SHOWN_WIDTH_K) * _SHOWN_WIDTH_K + 0.0
        if spectrum.hourly
        else spectrum.gradient_k
    )
    shares = {"share_of_time": spectrum.shares, "share_of_damage": by_class / (by_class.sum() or 1.0)}
    by_gradient = pd.DataFrame({"gradient_k": label_k, **shares}).groupby("gradient_k", as_index=False).sum()
    return {"ranges": ranges, "damage_by_gradient": by_gradient}
