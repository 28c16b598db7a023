"""An S-N curve from fatigue tests, by maximum likelihood with the run-outs censored.

The model is that of the life model: each specimen has a two-slope curve of its own, whose knee range is
lognormal. A broken specimen gives its knee range; a run-out gives a lower bound on it.
"""

from typing import NamedTuple

import numpy as np
from scipy import special

from spanlife._base._arrays import Booleans, Floats
from spanlife.bridge.evidence._readings import Estimate, widening


class Fit(NamedTuple):
    median_knee_mpa: Estimate
    k1: Estimate
    log_scatter: float  # of the next specimen's knee range, with the uncertainty of the fit
    correlation: float  # of that knee range with k1

    def range_mpa(self, cycles_over_knee: Floats, k2: float, share: float) -> Floats:
        """The curve that this share of specimens falls below."""
        knee_mpa = self.median_knee_mpa.value * np.exp(special.ndtri(share) * self.log_scatter)
        return knee_mpa * cycles_over_knee ** (-1.0 / np.where(cycles_over_knee < 1.0, self.k1.value, k2))


def fit_curve(
    range_mpa: Floats, cycles_over_knee: Floats, runout: Booleans, k1: float, k2: float, *, fit_k1: bool
) -> Fit:
    """Fit an S-N curve to fatigue tests, or raise ValueError if they do not determine it."""
    from scipy import optimize  # slow to import

    log_range, log_cycles, broken = np.log(range_mpa), np.log(cycles_over_knee), ~runout
    freedom, above = int(broken.sum()) - 1 - fit_k1, log_range[broken & (log_cycles < 0.0)]
    if freedom < 2 or (fit_k1 and (len(above) < 3 or np.ptp(above) < 0.1)):
        raise ValueError("too few specimens broke, or too few at different ranges above the knee to fit k1")

    def cost(p: Floats) -> float:
        slope = np.where(log_cycles < 0.0, np.exp(p[2]) if fit_k1 else k1, k2)
        z = (log_range + log_cycles / slope - p[0]) / np.exp(p[1])
        return float(np.where(broken, z**2 / 2 + p[1] + np.log(slope), -special.log_ndtr(-z)).sum())

    knees = log_range + log_cycles / np.where(log_cycles < 0.0, k1, k2)
    start = np.array([knees.mean(), np.log(knees.std() + 0.01), np.log(k1)][: 2 + fit_k1])
    options = {"xatol": 1e-8, "fatol": 1e-10, "maxiter": 5000}
    optimum = optimize.minimize(cost, start, method="Nelder-Mead", options=options)
    p, steps = optimum.x, 1e-4 * np.eye(len(start))
    bends = [[cost(p + a + b) - cost(p + a - b) - cost(p - a + b) + cost(p - a - b) for a in steps] for b in steps]
    curvature = np.array(bends) / 4e-8
    if not optimum.success or p[1] < np.log(1e-3) or np.linalg.eigvalsh(curvature).min() <= 0.0:
        raise ValueError("the tests have no scatter, or do not determine a curve")
    unbiased = broken.sum() / freedom
    covariance = np.pad(np.linalg.inv(curvature) * unbiased, (0, 3 - len(p)))
    errors = np.sqrt(np.diag(covariance))
    scatter = float(np.sqrt(np.exp(2 * p[1]) * unbiased + covariance[0, 0]))
    slope = float(np.exp(p[2])) if fit_k1 else k1
    median_knee_mpa = Estimate.of(p[0], errors[0], freedom, is_log=True)
    fitted_k1 = Estimate.of(np.log(slope), errors[2], freedom, std=slope * errors[2], is_log=True)
    correlation = float(covariance[0, 2] / scatter / errors[2]) if fit_k1 else 0.0
    return Fit(median_knee_mpa, fitted_k1, scatter * widening(freedom), correlation)
