"""FORM and SORM."""

from dataclasses import replace
from itertools import combinations

import numpy as np
from scipy import special

from spanlife._arrays import Floats
from spanlife.uncertainty._design_point import DesignPoint, design_points
from spanlife.uncertainty._estimate import Estimate, Problem

NO_DESIGN_POINT = (
    "No design point was found: the limit state may never change its sign, or be flat, kinked or noisy. Use subset "
    "sampling."
)
_NEAR, _FAR = 0.05, 1.5  # from the design point, in standard deviations
_ROUGH = 0.3


def with_design_point(estimate: Estimate, problem: Problem, point: DesignPoint) -> Estimate:
    """Correlated variables share one importance factor."""
    vector = problem.vector
    values = {name: float(column[0]) for name, column in vector.from_normal(point.u[None]).items()}
    factors = {"+".join(group): float((point.alpha[vector._columns(group)] ** 2).sum()) for group in vector.groups}
    return replace(estimate, design_point=values, importance_factors=factors)


def left_out(points: list[DesignPoint]) -> float:
    """The least error of what rests on the first design point: the others, and the tolerance of its search."""
    shares = special.ndtr([-abs(point.beta) for point in points])
    return float(shares[1:].sum() + 1e-4 * shares[0])


def _second_differences(problem: Problem, point: DesignPoint, directions: Floats, distance: float) -> Floats:
    """Curvature along each direction; positive where the limit state bends away from the failing side."""
    values = problem(point.u + distance * np.vstack([np.zeros_like(point.alpha), directions, -directions]))
    return -(values[1:].reshape(2, -1).sum(axis=0) - 2 * values[0]) / distance**2 / point.slope


def _curved(beta: float, curvatures: Floats, weight: float) -> float:
    """Breitung's formula if `weight` is |beta|. NaN where it does not hold."""
    terms = 1.0 - np.copysign(weight, beta) * curvatures
    beyond = special.ndtr(-abs(beta)) * np.exp(-0.5 * np.log(terms).sum()) if (terms > 0.0).all() else np.nan
    return float(np.nan if beyond > 1.0 else beyond if beta >= 0 else 1.0 - beyond)


def _finish(problem: Problem, name: str, points: list[DesignPoint], probability: float, axes: Floats) -> Estimate:
    """The error is the distance to Hohenbichler's formula, with parabolas fitted farther out."""
    point, beta = points[0], abs(points[0].beta)
    mills = np.exp(-(beta**2) / 2 - special.log_ndtr(-beta)) / np.sqrt(2 * np.pi)
    try:
        error = abs(probability - _curved(point.beta, _second_differences(problem, point, axes, _FAR), mills))
    except FloatingPointError:
        error = np.nan
    smaller = min(probability, 1.0 - probability)
    if not error <= _ROUGH * smaller:
        problem.warnings.append(f"The limit state is too curved for {name.upper()}. Use a sampling estimator.")
    if point.beta < -4.0:
        problem.warnings.append(
            "Failure is all but certain. Is the limit state's sign right? It must be negative at failure."
        )
    error = max(smaller if np.isnan(error) else error, left_out(points))
    low, high = max(probability - 2 * error, 0.0), min(probability + 2 * error, 1.0)
    return with_design_point(
        Estimate(name, probability, error, low, high, problem.calls, tuple(problem.warnings)), problem, point
    )


def form(problem: Problem) -> Estimate:
    return form_about(problem, design_points(problem))


def form_about(problem: Problem, points: list[DesignPoint]) -> Estimate:
    if not points:
        return problem.nothing("form", NO_DESIGN_POINT)
    return _finish(problem, "form", points, float(special.ndtr(-points[0].beta)), points[0].tangents)


def sorm(problem: Problem) -> Estimate:
    points = design_points(problem)
    if not points:
        return problem.nothing("sorm", NO_DESIGN_POINT)
    point, tangents = points[0], points[0].tangents
    pairs = list(combinations(range(len(tangents)), 2))
    bends = _second_differences(
        problem, point, np.vstack([tangents, *(tangents[i] + tangents[j] for i, j in pairs)]), _NEAR
    )
    matrix = np.diag(bends[: len(tangents)])
    for (i, j), both in zip(pairs, bends[len(tangents) :], strict=True):
        matrix[i, j] = matrix[j, i] = (both - bends[i] - bends[j]) / 2
    curvatures, axes = np.linalg.eigh(np.nan_to_num(matrix))
    probability = _curved(point.beta, curvatures, abs(point.beta))
    if np.isnan(probability):
        return problem.nothing("sorm", "The limit state bends round the origin too much for SORM. Use subset sampling.")
    return _finish(problem, "sorm", points, probability, axes.T @ tangents)
