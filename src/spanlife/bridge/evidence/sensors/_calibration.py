"""The Bayesian update of the thermal keys by temperature sensors. The keys' ranges are the prior."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from spanlife._base._arrays import Floats
from spanlife.bridge.climate._ensemble_step import RangedField, run_ensemble
from spanlife.bridge.climate._field_model import run_field
from spanlife.bridge.evidence._readings import Estimate
from spanlife.bridge.evidence.sensors._comparison import calibrate, covariance_left
from spanlife.thermal._defaults import RANGE_DEVIATIONS
from spanlife.thermal._forcing import bridged
from spanlife.uncertainty._statistics import Z_95
from spanlife.uncertainty._updating import CONTRADICTING

_WEAK_PRIOR = 3.0  # times the ranges, for the readings alone; with no prior they cannot determine every key
_UNKNOWN_AIR_K, _UNKNOWN_SUN = 3.0, 0.3  # assumed: how far unrecorded weather may differ from its substitute


class Fitted(NamedTuple):
    estimates: dict[str, Estimate]
    covariance: pd.DataFrame  # of all keys' errors, in deviations of their ranges
    surprise: float = 0.0  # how far the warm gradients moved, in standard deviations


def fit_keys(
    inputs: RangedField,
    weather: pd.DataFrame,
    points_m: Sequence[tuple[float, float]],
    readings_c: Floats,
    memory_k: Floats,
    keys: Sequence[str],
    threads: int,
) -> Fitted:
    """Fit some keys. `memory_k` is how weather that was not recorded may still show in the readings."""
    names = list(inputs.ranges)
    ensemble = run_ensemble(inputs, weather, points_m, np.full(len(names), RANGE_DEVIATIONS), threads)
    responses, chosen = ensemble.responses(), np.isin(names, keys)
    responses = responses._replace(to_flaws_k=np.concatenate([responses.to_flaws_k, memory_k], axis=2))

    def predict(deviations: Floats) -> Floats:
        return run_field(inputs.field.with_values(inputs.at(deviations)), weather, points_m).sensors_c

    fit = calibrate(predict, readings_c, responses, chosen)
    value, low, high = (
        inputs.at(fit.deviations + Z_95 * sign * np.sqrt(np.diag(fit.covariance))) for sign in (0, -1, 1)
    )
    covariance = covariance_left(responses, np.isfinite(readings_c), chosen, fit.daily_error_k)
    surprise, alone = fit.surprise(ensemble.tail_slopes()[0]), {}
    if surprise > CONTRADICTING:
        alone = inputs.at(calibrate(predict, readings_c, responses, chosen, _WEAK_PRIOR).deviations)
    estimates = {key: Estimate(value[key], low[key], high[key], alone=alone.get(key, np.nan)) for key in keys}
    return Fitted(estimates, pd.DataFrame(covariance, columns=names), surprise)


def memory_of_gaps_k(inputs: RangedField, weather: pd.DataFrame, points_m: Sequence[tuple[float, float]]) -> Floats:
    """Find how the weather before the record and in its gaps affects the sensors, as [hour, sensor, 2]."""
    week = pd.Timedelta(days=7)
    by_stretch = []
    for hours, recorded in bridged(weather):
        before = hours[hours["time"] < hours["time"].iloc[0] + week]
        before = before.head(24 * max(len(before) // 24, 1))
        hours = pd.concat([before.assign(time=before["time"] - pd.Timedelta(hours=len(before))), hours])
        is_made_up = np.append(np.ones(len(before), bool), ~recorded)
        warmer = hours.assign(air_temperature_c=hours["air_temperature_c"] + _UNKNOWN_AIR_K * is_made_up)
        sunshine = ("global_horizontal_w_m2", "diffuse_horizontal_w_m2")
        duller = hours.assign(**{name: hours[name] * (1.0 - _UNKNOWN_SUN * is_made_up) for name in sunshine})
        as_is_c, *others_c = (run_field(inputs.field, each, points_m).sensors_c for each in (hours, warmer, duller))
        by_stretch.append(np.stack([other_c - as_is_c for other_c in others_c], axis=2)[~is_made_up])
    return np.concatenate(by_stretch)
