"""The failure point nearest to the origin, and the search for others as near."""

from typing import NamedTuple

import numpy as np
from scipy.linalg import null_space

from spanlife._arrays import Floats
from spanlife.uncertainty._estimate import Problem

_STEP = 1e-5
_TOLERANCE = 1e-3  # in standard deviations, off the limit state; the way along it may be ten times that
_MOST_ITERATIONS = 100
_FARTHEST = 37.0  # beyond it a probability is zero in floating point
_MOST_POINTS = 6


class DesignPoint(NamedTuple):
    beta: float  # negative if the origin fails
    alpha: Floats  # unit vector towards failure
    slope: float  # of the limit state along it, downwards

    @property
    def u(self) -> Floats:
        return self.beta * self.alpha

    @property
    def tangents(self) -> Floats:
        return null_space(self.alpha[None]).T


def search(problem: Problem, start: Floats) -> DesignPoint | None:
    """The iteration of Hasofer, Lind, Rackwitz and Fiessler, with Zhang and Der Kiureghian's line search.

    A point counts only if it lies on the limit state, and the gradient there points along it.
    """
    u, value = start, problem(start[None])[0]
    for _ in range(_MOST_ITERATIONS):
        if not np.isfinite(value) or problem.calls + len(u) > problem.max_calls:
            return None
        gradient = (problem(u + _STEP * np.eye(len(u))) - value) / _STEP
        slope = float(np.linalg.norm(gradient))
        if not 1e-4 * abs(value) < slope < np.inf:
            return None
        alpha = -gradient / slope
        beta = float(alpha @ u + value / slope)
        if abs(value) / slope < _TOLERANCE and np.linalg.norm(u - (alpha @ u) * alpha) < 10 * _TOLERANCE:
            return DesignPoint(beta, alpha, slope)
        step = np.clip(beta, -_FARTHEST, _FARTHEST) * alpha - u
        step *= min(1.0, 8.0 / (np.linalg.norm(step) + 1e-300))
        penalty = 2.0 * max(float(np.linalg.norm(u)), abs(beta), 1.0) / slope
        for length in 0.5 ** np.arange(12):
            tried = u + length * step
            new_value = _where_defined(problem, tried[None])[0]
            if tried @ tried / 2 + penalty * abs(new_value) < u @ u / 2 + penalty * abs(value):
                break
        else:  # stuck, as at a kink
            return None
        u, value = tried, new_value
    return None


def _where_defined(problem: Problem, u: Floats) -> Floats:
    """A trial may stray to where the function is not a number. That only rules the trial out."""
    try:
        return problem(u)
    except FloatingPointError:
        return np.full(1, np.nan) if len(u) == 1 else np.concatenate([_where_defined(problem, row[None]) for row in u])


def design_points(problem: Problem) -> list[DesignPoint]:
    """Nearest first. Sets a warning if there are several, or if failure lies where the first does not expect it."""
    size = problem.dimensions
    starts = [np.zeros(size), *(0.5 * n * problem.rng.standard_normal(size) for n in range(1, 6))]
    first = next((point for start in starts if (point := search(problem, start))), None)
    if first is None:
        return []
    points, suspects = [first], _surprises(problem, first)
    surprised = len(suspects) > 0
    for start in suspects[: 2 * _MOST_POINTS]:
        if len(points) < _MOST_POINTS and all(np.linalg.norm(start - p.u) > 1.0 for p in points):
            found = search(problem, start)
            if found and all(np.linalg.norm(found.u - p.u) > 0.3 for p in points):
                points.append(found)
    points.sort(key=lambda point: abs(point.beta))
    if len(points) > 1:
        betas = ", ".join(f"{point.beta:.2f}" for point in points)
        problem.warnings.append(
            f"There are several design points (at {betas}), and there may be more. Trust subset sampling instead."
        )
    elif surprised:
        problem.warnings.append(
            "The limit state bends round the origin, so one design point does not describe it. Trust subset "
            "sampling instead."
        )
    return points


def _surprises(problem: Problem, point: DesignPoint) -> Floats:
    """Points a little farther out than the design point, all round the origin, on the other side than it says."""
    sign, sideways = np.sign(point.beta) or 1.0, np.vstack([point.tangents, -point.tangents])
    axis, radius = sign * point.alpha, max(1.2 * abs(point.beta), abs(point.beta) + 0.7)
    probes = radius * np.vstack([-axis, sideways, (axis + sideways) / np.sqrt(2.0)])
    probes = probes[probes @ axis < 0.9 * abs(point.beta)]
    return probes[sign * _where_defined(problem, probes) < 0.0]
