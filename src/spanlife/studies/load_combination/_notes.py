"""What the load-combination study tells the reader of its assumptions and its errors."""

import numpy as np

from spanlife.report._notes import Notes
from spanlife.studies.load_combination._case import CombinationCase
from spanlife.uncertainty._design_values import Surface

FACTOR_ERROR = 0.002
_COARSE = 0.03  # a cell over a sum's greatest effect


def note_assumptions(case: CombinationCase, notes: Notes) -> None:
    if any(load.coefficient_cov for load in case.loads.values()):
        notes.assume(
            "With random coefficients only the exact method runs. Factors cover the worse of the loads with and "
            "without them."
        )
    if any(0.0 < abs(pearson) < 1.0 for _, _, pearson in case.correlations):
        notes.assume(
            "Correlated loads have a Gaussian copula, under which their extremes part the rarer they are. If one "
            "cause drives both extremes, give the coefficient 1."
        )
    if len(list(case.sides())) > 1:
        notes.assume(
            "Favourable loads are combined apart from the others, and count with their least sum in the period, "
            "whenever the others peak."
        )


def note_findings(case: CombinationCase, surface: Surface, notes: Notes) -> None:
    factors, names = surface.pair_factors(), list(case.loads)
    if case.favourable and factors.min() < 1.0 - FACTOR_ERROR:
        notes.warn("Some factors of favourable loads are below 1, so their plain sum is unsafe.")
    if not case.favourable and factors.max() > 1.0 + FACTOR_ERROR:
        notes.warn(
            "Some factors are above 1: these loads' tails are so heavy, or their pulses so rare, that the plain sum "
            "is unsafe."
        )
    for group in surface.exclusive:
        reached = surface.reached([(i, 1.0) for i in group], 1.0)
        notes.check(
            f"The loads {', '.join(names[i] for i in group)} exclude one another, but each can pass its design value. "
            f"With equal effects, a design for each alone reaches β = {reached:.2f}, not {surface.beta:g}."
        )
    if np.isinf(surface.coarseness()):
        notes.warn(
            f"At β = {surface.beta:g} the loads' extremes scatter so little against the random coefficients that the "
            f"integral is coarse, and factors may be off by more than {FACTOR_ERROR:g}. For a load with one pulse, "
            "remove coefficient_cov and widen its own scatter."
        )
    elif surface.coarseness() > _COARSE:
        notes.warn(
            f"At β = {surface.beta:g} a design value is so small against the loads' scatter that the lattice is "
            f"coarse, and factors may be off by more than {FACTOR_ERROR:g}. Leave out a load whose design value is "
            "near zero."
        )
