"""The measured method: a record's ranges, carried over the life as the model's ranges grow (section 7.5)."""

import numpy as np
import pandas as pd

from spanlife._base._arrays import Floats
from spanlife._fast.life._model import LifeModel
from spanlife.fatigue._cycles import Cycles, Measured
from spanlife.fatigue._sn_curve import slopes
from spanlife.runner._step import Tables


def measured_model(spectrum: LifeModel, ranges: pd.DataFrame, horizon_years: float) -> tuple[LifeModel, Tables]:
    """Build the measured method's life model, and the growth of its ranges, from a joint's `measured_ranges`."""
    joint, size = spectrum.joint, len(ranges)
    layer = ranges["layer"].to_numpy() - 1
    recorded_years = min(ranges["service_years"].iloc[0], horizon_years)
    range_mpa = np.zeros((len(joint.tendons), size))
    range_mpa[layer, np.arange(size)] = ranges["range_mpa"]
    reference_mpa = np.maximum(_equivalent_range_mpa(spectrum.at(recorded_years), np.array([recorded_years])), 1e-9)
    cycles, growth = [], []
    for phase in spectrum.phases:
        start, end = phase.joint.from_years, min(phase.joint.until_years, horizon_years)
        changes = phase.joint.mix.from_service_years[1:]
        years = np.unique([*np.linspace(np.sqrt(start), np.sqrt(end), 40) ** 2, *changes, *(changes - 1e-6)])
        measured = Measured(range_mpa, years, _equivalent_range_mpa(phase, years) / reference_mpa)
        periods, counts = len(phase.joint.mix.shares), ranges["cycles_per_lorry"].to_numpy()
        per_year, volumes = np.tile([0.0 * counts, counts], (periods, 1, 1)), np.tile([0.0, 1.0], (periods, 1))
        no_gradient_k, no_traffic_knm = np.zeros((size, 2)), np.zeros((size, 2, len(joint.vehicles), 2))
        cycles.append(Cycles(no_gradient_k, no_traffic_knm, per_year, volumes, measured=measured))
        growth += [
            pd.DataFrame({"layer": n + 1, "service_years": years, "growth": measured.growth[:, n]})
            for n in np.unique(layer)
        ]
    return spectrum.with_cycles(cycles), {"range_growth": pd.concat(growth)}


def _equivalent_range_mpa(phase: LifeModel, service_years: Floats) -> Floats:
    """The constant range that does the spectrum method's damage per lorry, [time, layer].

    The dissertation takes the plain mean over the lorries, which misses how a joint opens on hot days.
    """
    lower = np.array([slopes(curve)[1] for curve in phase.joint.layer_curves])
    shares = phase.cycles.per_year[phase.joint.mix.period(service_years), 1]
    powers = phase.each_cycle(service_years).range_mpa[..., 0] ** lower[:, None]
    return np.einsum("tlc,tc->tl", powers, shares) ** (1.0 / lower)
