"""FORM and SORM, of a series system if there are several design points."""

from dataclasses import replace
from itertools import combinations

import numpy as np
from scipy import special

from spanlife._base._arrays import Floats
from spanlife.uncertainty._design_point import DesignPoint
from spanlife.uncertainty._estimate import Estimate, Problem
from spanlife.uncertainty._regions import design_points, union_shares

NO_DESIGN_POINT = (
    "No design point was found: the limit state may never change its sign, or be flat, kinked or noisy. Use subset "
    "sampling."
)
_NEAR, _FAR = 0.05, 1.5  # from the design point, in standard deviations
_ROUGH = 0.3
SEARCH_ERROR = 1e-4  # of a probability, from the tolerance of the search for its design point


def with_design_point(estimate: Estimate, problem: Problem, point: DesignPoint) -> Estimate:
    """Add the design point and importance factors to an estimate; correlated variables share one factor."""
    vector = problem.vector
    values = {name: float(column[0]) for name, column in vector.from_normal(point.u[None]).items()}
    factors = {"+".join(group): float((point.alpha[vector._columns(group)] ** 2).sum()) for group in vector.groups}
    return replace(estimate, design_point=values, importance_factors=factors)


def _second_differences(problem: Problem, point: DesignPoint, directions: Floats, distance: float) -> Floats:
    """Curvature along each direction; positive where the limit state bends away from the failing side."""
    values = problem(point.u + distance * np.vstack([np.zeros_like(point.alpha), directions, -directions]))
    return -(values[1:].reshape(2, -1).sum(axis=0) - 2 * values[0]) / distance**2 / point.slope


def _curved_probability(beta: float, curvatures: Floats, weight: float) -> float:
    """Return the probability beyond a design point; Breitung's if `weight` is |beta|. NaN where it does not hold."""
    terms = 1.0 - np.copysign(weight, beta) * curvatures
    beyond = special.ndtr(-abs(beta)) * np.exp(-0.5 * np.log(terms).sum()) if (terms > 0.0).all() else np.nan
    return float(np.nan if beyond > 1.0 else beyond)


def _error(problem: Problem, point: DesignPoint, beyond: float, axes: Floats) -> float:
    """Return the distance to Hohenbichler's formula with parabolas fitted farther out, or all of `beyond`."""
    if point.is_rough:
        return beyond
    mills = np.exp(-(point.beta**2) / 2 - special.log_ndtr(-abs(point.beta))) / np.sqrt(2 * np.pi)
    try:
        error = abs(beyond - _curved_probability(point.beta, _second_differences(problem, point, axes, _FAR), mills))
    except FloatingPointError:
        error = np.nan
    return beyond if np.isnan(error) else max(error, SEARCH_ERROR * beyond)


def _in_series(problem: Problem, name: str, points: list[DesignPoint], fits: list[tuple[float, Floats]]) -> Estimate:
    """Unite the regions. `fits` holds the probability beyond each design point, and its axes of curvature."""
    shares, each = union_shares(points), np.array([beyond for beyond, _ in fits])
    union = min(float(shares @ each), 1.0)
    error = float(shares @ [_error(problem, point, *fit) for point, fit in zip(points, fits, strict=True)])
    error += 0.02 * float((1.0 - shares) @ each)  # the overlaps are sampled
    if not error <= _ROUGH * min(union, 1.0 - union):
        problem.warnings.append(f"The limit state is too curved for {name.upper()}. Use a sampling estimator.")
    if points[0].beta < -4.0:
        problem.warnings.append(
            "Failure is all but certain. Is the limit state's sign right? It must be negative at failure."
        )
    probability = union if points[0].beta >= 0.0 else 1.0 - union
    low, high = max(probability - 2 * error, 0.0), min(probability + 2 * error, 1.0)
    estimate = Estimate(name, probability, error, low, high, problem.calls, tuple(problem.warnings))
    return with_design_point(estimate, problem, points[0])


def _plane(point: DesignPoint) -> tuple[float, Floats]:
    return float(special.ndtr(-abs(point.beta))), point.tangents


def _paraboloid(problem: Problem, point: DesignPoint) -> tuple[float, Floats]:
    tangents = point.tangents
    pairs = list(combinations(range(len(tangents)), 2))
    directions = np.vstack([tangents, *(tangents[i] + tangents[j] for i, j in pairs)])
    bends = _second_differences(problem, point, directions, _NEAR)
    matrix = np.diag(bends[: len(tangents)])
    for (i, j), both in zip(pairs, bends[len(tangents) :], strict=True):
        matrix[i, j] = matrix[j, i] = (both - bends[i] - bends[j]) / 2
    curvatures, axes = np.linalg.eigh(np.nan_to_num(matrix))
    return _curved_probability(point.beta, curvatures, abs(point.beta)), axes.T @ tangents


def form(problem: Problem) -> Estimate:
    return form_about(problem, design_points(problem))


def form_about(problem: Problem, points: list[DesignPoint]) -> Estimate:
    if not points:
        return problem.nothing("form", NO_DESIGN_POINT)
    return _in_series(problem, "form", points, [_plane(point) for point in points])


def sorm(problem: Problem) -> Estimate:
    points = design_points(problem)
    if not points:
        return problem.nothing("sorm", NO_DESIGN_POINT)
    fits = [_plane(point) if point.is_rough else _paraboloid(problem, point) for point in points]
    if any(np.isnan(beyond) for beyond, _ in fits):
        return problem.nothing("sorm", "The limit state bends round the origin too much for SORM. Use subset sampling.")
    return _in_series(problem, "sorm", points, fits)
