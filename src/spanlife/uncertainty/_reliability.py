"""The failure probability of any limit state, by the estimator named."""

from typing import Literal

import numpy as np

from spanlife.uncertainty._approximate import form, sorm
from spanlife.uncertainty._estimate import Estimate, Problem
from spanlife.uncertainty._samplers import directional, importance, line, monte_carlo
from spanlife.uncertainty._subset import subset
from spanlife.uncertainty._vector import Function, RandomVector, Seed

Estimator = Literal["form", "sorm", "monte-carlo", "importance", "line", "directional", "subset"]
_ESTIMATORS = {
    "form": form,
    "sorm": sorm,
    "monte-carlo": monte_carlo,
    "importance": importance,
    "line": line,
    "directional": directional,
    "subset": subset,
}


def failure_probability(
    limit_state: Function,
    vector: RandomVector,
    estimator: Estimator = "subset",
    *,
    target_cov: float = 0.1,
    max_calls: int = 10_000_000,
    seed: Seed = 0,
) -> Estimate:
    """Estimate the probability that a limit state is below zero.

    Parameters
    ----------
    limit_state, vector
        A function of a dict with a column of samples for each variable, and these variables.
    estimator, seed
        The method, and the seed of its random numbers.
    target_cov, max_calls
        Samplers stop at this coefficient of variation, or at about so many evaluated samples.

    Returns
    -------
    Estimate
        The probability with its interval and warnings. A limit state of NaN raises FloatingPointError instead.

    Examples
    --------
    >>> from spanlife.uncertainty import Variable
    >>> vector = RandomVector({"r": Variable("normal", 300, 30), "s": Variable("normal", 150, 40)})
    >>> round(failure_probability(lambda x: x["r"] - x["s"], vector, "form").reliability_index, 3)  # 150 / 50
    3.0
    """
    if estimator not in _ESTIMATORS:
        raise ValueError(f"'{estimator}' is no estimator; use one of {', '.join(_ESTIMATORS)}")
    if not target_cov > 0.0 or max_calls < 1000:
        raise ValueError("target_cov must be positive, and max_calls at least 1000")
    return _ESTIMATORS[estimator](Problem(limit_state, vector, np.random.default_rng(seed), target_cov, max_calls))
