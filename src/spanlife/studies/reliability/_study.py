"""The reliability study: each estimator on the user's limit state."""

from itertools import combinations
from typing import get_args

import numpy as np
import pandas as pd

from spanlife._base._errors import InputError
from spanlife.runner._step import Context, Resources, Study, Tables, step
from spanlife.studies.reliability._case import ReliabilityCase
from spanlife.studies.reliability._messages import Say
from spanlife.uncertainty._expression import parse_expression
from spanlife.uncertainty._reliability import Estimator, failure_probability


@step(
    "estimates",
    stage="stochastic",
    writes=["estimates", "design_point", "estimate_convergence"],
    resources=lambda work: Resources(110, 1000, 1),
    figures=["spanlife.studies.reliability._figures:FIGURES"],
)
def estimate_tables(case: ReliabilityCase, earlier: Tables, context: Context) -> Tables:
    limit_state, used = parse_expression(case.limit_state, case.variables)
    vector = case.vector()
    estimates = []
    unused = [name for name in case.variables if name not in used]
    if unused:
        context.notes.add(Say.unused_variables(variables=unused))
    for name in dict.fromkeys(case.estimators):
        seed = np.random.default_rng([case.seed, get_args(Estimator).index(name)])
        try:
            estimate = failure_probability(
                limit_state, vector, name, target_cov=case.target_cov, max_calls=case.max_calls, seed=seed
            )
        except FloatingPointError as error:
            remedy = "Bound the variables with lower and upper, or use max() and abs()."
            raise InputError(f"limit_state: {error}. {remedy}") from None
        estimates.append(estimate)
        for text in estimate.warnings:
            context.notes.add(Say.of_estimator(estimator=name, text=text))
    for a, b in combinations([estimate for estimate in estimates if not estimate.warnings], 2):
        allowed_gap = max(3.5 * np.hypot(a.standard_error, b.standard_error), 0.02 * a.probability)
        if abs(a.probability - b.probability) > allowed_gap:
            context.notes.add(Say.estimators_differ(first=a.estimator, second=b.estimator))
    rows = [
        {
            "estimator": e.estimator,
            "failure_probability": e.probability,
            "standard_error": e.standard_error,
            "reliability_index": e.reliability_index,
            "model_calls": e.model_calls,
            "failure_probability_low": e.low,
            "failure_probability_high": e.high,
            "warnings": " ".join(e.warnings),
        }
        for e in estimates
    ]
    point = next((e for e in estimates if e.design_point), None)
    factors = [
        (name, variable.mean, point.design_point[name], "+".join(group), point.importance_factors["+".join(group)])
        for group in (vector.groups if point else [])
        for name, variable in vector.variables.items()
        if point and name in group
    ]
    paths = [(e.estimator, *step) for e in estimates for step in e.convergence]
    return {
        "estimates": pd.DataFrame(rows),
        "design_point": pd.DataFrame(factors, columns=["variable", "mean", "value", "group", "importance_factor"]),
        "estimate_convergence": pd.DataFrame(
            paths, columns=["estimator", "model_calls", "failure_probability", "standard_error"]
        ),
    }


STUDY = Study(
    ReliabilityCase, [estimate_tables], "spanlife.studies.reliability._page:reliability_findings", "estimates"
)
