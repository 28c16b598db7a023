"""The computed temperature field against sensors. Readings are [hour, sensor], with NaN where there are none.

A key is counted in standard deviations of its range, so that its prior is standard normal. One linear model of the
readings is used both to plan sensors and for the Bayesian update with their readings.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from spanlife._base._arrays import Booleans, Floats
from spanlife.thermal._forcing import lagging

# These are assumed. A day counts as one reading, since the errors of its hours are correlated.
DAILY_ERROR_K = 0.5
PLACE_ERROR_M = 0.015
_OFFSET_K, _LONE_OFFSET_K, _DIGIT_K = 0.3, 2.0, 0.05
_ROUNDS = 4
_LEAST_MOVE = 0.5  # standard errors: readings that would move the keys less confirm them as they are


class Responses(NamedTuple):
    """How the computed readings move with one deviation of each unknown, as [hour, sensor, unknown]."""

    to_keys_k: Floats
    to_flaws_k: Floats  # of the set-up, such as a sensor's place; they are fitted too, and then dropped

    def design(self, known: Booleans) -> Floats:
        """Give a row for each reading, and columns for the keys, the flaws and the sensors' offsets."""
        hours, sensors = known.shape
        offsets_k = np.tile(np.eye(sensors) * (_OFFSET_K if sensors > 1 else _LONE_OFFSET_K), (hours, 1, 1))
        return _across(np.concatenate([*self, offsets_k], axis=2), known)


class Calibration(NamedTuple):
    deviations: Floats  # of each key; zero for those that were not fitted
    covariance: Floats  # of the fitted keys, if the others are as given
    daily_error_k: float

    def surprise(self, direction: Floats) -> float:
        """How many standard deviations the fit has moved the keys this way, among all that readings might."""
        expected = direction @ (np.eye(len(direction)) - self.covariance) @ direction
        return float(abs(direction @ self.deviations) / np.sqrt(max(float(expected), 1e-12)))


def _across(values: Floats, known: Booleans) -> Floats:
    """Take each hour's mean off its readings, since only differences load the joint. A lone sensor has none."""
    values = np.where(known[..., None], values, 0.0)
    if known.shape[1] > 1:
        values = values - values.sum(axis=1, keepdims=True) / np.maximum(known.sum(axis=1), 1)[:, None, None]
    return values[known]


def _gain(design: Floats, keys: Booleans, daily_error_k: float) -> tuple[Floats, Floats]:
    """Return the matrix from misfits to the estimates of all unknowns, and their covariance beside the fixed keys."""
    free = np.append(keys, np.ones(design.shape[1] - len(keys), bool))
    weighted = (design * free).T / (24.0 * daily_error_k**2)
    covariance = np.linalg.inv(np.eye(len(free)) + weighted @ (design * free))
    return covariance @ weighted, covariance


def _daily_error_k(misfit_k: Floats, known: Booleans) -> float:
    """Estimate the error of a day's readings as one, from the misfit and how far one hour's follows another's."""
    by_hour_k = np.zeros(known.shape)
    by_hour_k[known] = misfit_k
    squares = np.mean(misfit_k**2) + _DIGIT_K**2
    following = max((by_hour_k[1:] * by_hour_k[:-1]).sum() / max((known[1:] & known[:-1]).sum(), 1) / squares, 0.0)
    together_h = min((1.0 + following) / max(1.0 - following, 1e-6), 24.0)
    # A fit to few readings underestimates their error, so the usual error counts as three more.
    readings = known.any(axis=1).sum() / together_h
    return float(np.sqrt((readings * squares * together_h / 24.0 + 3.0 * DAILY_ERROR_K**2) / (readings + 3.0)))


def calibrate(
    predict: Callable[[Floats], Floats],
    readings_c: Floats,
    responses: Responses,
    keys: Booleans,
    looseness: float = 1.0,
) -> Calibration:
    """Find the likeliest values of some `keys`, given the readings and the keys' ranges times `looseness`."""
    known, count = np.isfinite(readings_c), len(keys)
    design = responses._replace(to_keys_k=looseness * responses.to_keys_k).design(known)
    unknowns, error_k = np.zeros(design.shape[1]), _DIGIT_K
    for _ in range(_ROUNDS):  # Gauss-Newton, with the first slopes throughout
        misfit_k = _across((readings_c - predict(looseness * unknowns[:count]))[..., None], known)[:, 0]
        misfit_k += design[:, :count] @ unknowns[:count]
        for _ in range(_ROUNDS):  # the fit and its error depend on each other
            gain, covariance = _gain(design, keys, error_k)
            unknowns = gain @ misfit_k
            error_k = _daily_error_k(misfit_k - design @ unknowns, known)
    of_keys, covariance = unknowns[:count], covariance[:count, :count]
    if of_keys @ np.linalg.solve(covariance, of_keys) < _LEAST_MOVE**2:
        of_keys = np.zeros(count)
    return Calibration(looseness * of_keys, looseness**2 * covariance, float(error_k))


def covariance_left(responses: Responses, known: Booleans, keys: Booleans, daily_error_k: float = 0.0) -> Floats:
    """Return the covariance of all keys' errors after fitting some, which then also stand in for the others."""
    design, error_k = responses.design(known), max(daily_error_k, DAILY_ERROR_K)
    gain, count = _gain(design, keys, error_k)[0], len(keys)
    kept = np.eye(len(gain)) - gain @ design
    return (kept @ kept.T + 24.0 * error_k**2 * gain @ gain.T)[:count, :count]


def gradient_weights(model_sensors_c: Floats, model_gradient_k: Floats) -> tuple[Floats, float]:
    """Weights, adding up to zero, that give the gradient from the sensors; and the error with which they do so
    in the computed field. A few points cannot be integrated over the section, so the shape is taken from the field."""
    differences = model_sensors_c - model_sensors_c.mean(axis=1, keepdims=True)
    ridge = 0.01 * len(differences) * np.eye(differences.shape[1])
    weights = np.linalg.solve(differences.T @ differences + ridge, differences.T @ model_gradient_k)
    return weights, float(np.sqrt(np.mean((differences @ weights - model_gradient_k) ** 2)))


def naive_guess(air_c: Floats, readings_c: Floats) -> Floats:
    """For each sensor, the air temperature smoothed with the time constant that fits it best."""
    smoothed = np.array([lagging(air_c, hours) for hours in np.geomspace(1.0, 240.0, 40)])
    known = np.isfinite(readings_c)
    squares = np.where(known, smoothed[:, :, None] - np.nan_to_num(readings_c), 0.0) ** 2
    return smoothed[squares.sum(axis=1).argmin(axis=0)].T
