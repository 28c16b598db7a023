"""Readings of creep and shrinkage."""

import numpy as np

from spanlife._base._arrays import Floats
from spanlife.bridge.evidence._readings import Estimate
from spanlife.structure._b3 import B3


def creep_factor(
    specimen: B3, age_days: Floats, compliance_per_mpa: Floats, loaded_days: float
) -> tuple[Estimate, Floats]:
    """Return p2 of Sanio (5-15) to (5-17), and the fitted compliance. p1 is elastic, and causes no loss."""
    from scipy import stats  # slow to import

    predicted = specimen.compliance_per_mpa(age_days, loaded_days) - specimen.q1_per_mpa
    line = stats.linregress(predicted, compliance_per_mpa)
    return Estimate.of(line.slope, line.stderr, len(age_days) - 2), line.intercept + line.slope * predicted


def half_time_factor(specimen: B3, age_days: Floats, water_lost: Floats) -> Estimate:
    """Return the half-time of shrinkage from the water lost, over the predicted one: Sanio, appendix B, steps 1-3."""
    final = 0.75 * (1.0 - (specimen.relative_humidity / 0.98) ** 3)
    if water_lost.max() >= final:
        raise ValueError(f"at this humidity the specimen can lose at most {final:.2f} of its water")
    slope, error = _through_origin(np.arctanh(water_lost / final) ** 2, age_days - specimen.drying_from_days)
    predicted_days = specimen.half_time_days
    return Estimate.of(1.25 * slope / predicted_days, 1.25 * error / predicted_days, len(age_days) - 1)


def shrinkage_factor(specimen: B3, age_days: Floats, shrinkage: Floats) -> tuple[Estimate, Floats]:
    """Return p6 and the fitted shrinkage: Sanio, appendix B, steps 4 and 5."""
    predicted = specimen.shrinkage(age_days)
    slope, error = _through_origin(predicted, shrinkage)
    return Estimate.of(slope, error, len(age_days) - 1), slope * predicted


def _through_origin(x: Floats, y: Floats) -> tuple[float, float]:
    """Fit a slope, with an error that allows for noise growing with the reading (MacKinnon and White's HC2)."""
    slope = x @ y / (x @ x)
    return float(slope), float(np.sqrt((x**2 * (y - slope * x) ** 2 / (1.0 - x**2 / (x @ x))).sum()) / (x @ x))
