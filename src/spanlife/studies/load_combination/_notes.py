"""What the load-combination study tells the reader of its assumptions and its errors."""

import numpy as np

from spanlife.report._notes import Notes
from spanlife.studies.load_combination._case import CombinationCase
from spanlife.studies.load_combination._messages import Say
from spanlife.uncertainty._design_values import Surface

FACTOR_ERROR = 0.002
_COARSE = 0.03  # a cell over a sum's greatest effect


def note_assumptions(case: CombinationCase, notes: Notes) -> None:
    if any(load.coefficient_cov for load in case.loads.values()):
        notes.add(Say.random_coefficients())
    if any(0.0 < abs(pearson) < 1.0 for _, _, pearson in case.correlations):
        notes.add(Say.gaussian_copula())
    if len(list(case.sides())) > 1:
        notes.add(Say.favourable_apart())


def note_findings(case: CombinationCase, surface: Surface, notes: Notes) -> None:
    factors, names = surface.pair_factors(), list(case.loads)
    if case.favourable and factors.min() < 1.0 - FACTOR_ERROR:
        notes.add(Say.factors_below_one())
    if not case.favourable and factors.max() > 1.0 + FACTOR_ERROR:
        notes.add(Say.factors_above_one())
    for group in surface.exclusive:
        reached = surface.reached([(i, 1.0) for i in group], 1.0)
        notes.add(Say.exclusive_loads(loads=[names[i] for i in group], reached=reached, beta=surface.beta))
    if np.isinf(surface.coarseness()):
        notes.add(Say.coarse_integral(beta=surface.beta, error=FACTOR_ERROR))
    elif surface.coarseness() > _COARSE:
        notes.add(Say.coarse_lattice(beta=surface.beta, error=FACTOR_ERROR))
