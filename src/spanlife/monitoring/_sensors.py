"""The computed temperature field against sensors. Readings are [hour, sensor], with NaN where there are none."""

from collections.abc import Callable, Mapping

import numpy as np
from scipy.optimize import least_squares
from scipy.signal import lfilter

from spanlife._arrays import Floats
from spanlife.monitoring._readings import Estimate


def calibrate(
    predict: Callable[[dict[str, float]], Floats],
    readings_c: Floats,
    start: Mapping[str, float],
    bounds: Mapping[str, tuple[float, float]],
) -> dict[str, Estimate]:
    """Fit the field's parameters to the readings by least squares. Errors of one day go together, so the intervals
    take each day as one reading (a sandwich estimate). They do not cover what the model itself lacks."""
    known, names = np.isfinite(readings_c), list(start)
    low, high = np.array([bounds[name] for name in names]).T

    def misfit(shares: Floats) -> Floats:
        return (predict(dict(zip(names, low + (shares - 1.0) * (high - low), strict=True))) - readings_c)[known]

    # From 1 to 2, so that the steps of the derivatives are well above the solver's own tolerance.
    first = np.clip((np.array(list(start.values())) - low) / (high - low), 0.02, 0.98) + 1.0
    solution = least_squares(misfit, first, bounds=(1.0, 2.0), diff_step=0.01, xtol=1e-4, ftol=1e-5, max_nfev=25)
    _, day = np.unique(np.nonzero(known)[0] // 24, return_inverse=True)
    pulls = np.array([np.bincount(day, column * solution.fun) for column in solution.jac.T])
    bread, days = np.linalg.inv(solution.jac.T @ solution.jac + 1e-9 * np.eye(len(names))), day.max() + 1
    freedom = max(days - len(names), 1)
    errors = np.sqrt(np.diag(bread @ pulls @ pulls.T @ bread) * days / freedom) * (high - low)
    values = low + (solution.x - 1.0) * (high - low)
    return {name: Estimate.of(v, e, freedom) for name, v, e in zip(names, values, errors, strict=True)}


def gradient_weights(model_sensors_c: Floats, model_gradient_k: Floats) -> tuple[Floats, float]:
    """Weights, adding up to zero, that give the gradient from the sensors; and the error with which they do so
    in the computed field. A few points cannot be integrated over the section, so the field lends its shape."""
    differences = model_sensors_c - model_sensors_c.mean(axis=1, keepdims=True)
    ridge = 0.01 * len(differences) * np.eye(differences.shape[1])
    weights = np.linalg.solve(differences.T @ differences + ridge, differences.T @ model_gradient_k)
    return weights, float(np.sqrt(np.mean((differences @ weights - model_gradient_k) ** 2)))


def naive_guess(air_c: Floats, readings_c: Floats) -> Floats:
    """For each sensor, the air temperature smoothed with the time constant that fits it best."""
    smoothed = np.array([_smoothed(air_c, hours) for hours in np.geomspace(1.0, 240.0, 40)])
    known = np.isfinite(readings_c)
    squares = np.where(known, smoothed[:, :, None] - np.nan_to_num(readings_c), 0.0) ** 2
    return smoothed[squares.sum(axis=1).argmin(axis=0)].T


def _smoothed(values: Floats, hours: float) -> Floats:
    kept = np.exp(-1.0 / hours)
    return lfilter([1.0 - kept], [1.0, -kept], values, zi=[kept * values[:168].mean()])[0]
