"""Synthetic specimens of creep and shrinkage."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from spanlife.bridge.evidence._synthetic import Generation, Record
from spanlife.bridge.evidence.prestress._keys import PrestressReadings
from spanlife.bridge.evidence.prestress._update import specimen_model


def records(prestress: PrestressReadings | None, given: Generation) -> Iterator[Record]:
    if prestress and prestress.creep:
        model = replace(specimen_model(given.bridge, prestress.creep), creep_factor=given.truth.creep_factor)
        loaded_days = prestress.creep.loaded_at_days or given.bridge.prestress_loss.stressed_at_days
        days = loaded_days + np.geomspace(1, 360, 12).round()
        compliance_per_tpa = 1e6 * model.compliance_per_mpa(days, loaded_days)
        yield "creep", {"age_days": days, "compliance_per_tpa": given.noisy(compliance_per_tpa, 0.02)}
    if prestress and prestress.shrinkage:
        model = specimen_model(given.bridge, prestress.shrinkage)
        model = replace(model, shrinkage_factor=given.truth.shrinkage_factor)
        drying_days = model.half_time_days * np.geomspace(0.01, 1.0, 12)
        final_water = 0.75 * (1 - (model.relative_humidity / 0.98) ** 3)
        water = final_water * np.tanh(np.sqrt(1.25 * drying_days / model.half_time_days))
        days = model.drying_from_days + drying_days
        shrinkage_um_m = given.noisy(1e6 * model.shrinkage(days), 0.02)
        yield "shrinkage", {"age_days": days, "shrinkage_um_m": shrinkage_um_m, "water_lost": given.noisy(water, 0.005)}
