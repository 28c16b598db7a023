"""The point of one failure region that is nearest to the origin."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.linalg import null_space

from spanlife._base._arrays import Floats
from spanlife.uncertainty._estimate import Problem

_MOST_ITERATIONS = 100
_FARTHEST = 37.0  # beyond it a probability is zero in floating point
_ASIDE = 0.3  # in standard deviations, between the lines that feel for the slant of a boundary


class DesignPoint(NamedTuple):
    beta: float  # negative if the origin fails
    alpha: Floats  # unit vector towards failure
    slope: float  # of the limit state along it, downwards; NaN if it jumps or is kinked there

    @property
    def is_rough(self) -> bool:
        return bool(np.isnan(self.slope))

    @property
    def u(self) -> Floats:
        return self.beta * self.alpha

    @property
    def tangents(self) -> Floats:
        return null_space(self.alpha[None]).T


def search(
    problem: Problem, start: Floats, known: Sequence[DesignPoint] = (), reach: float = np.inf
) -> DesignPoint | None:
    """The iteration of Hasofer, Lind, Rackwitz and Fiessler, with Zhang and Der Kiureghian's line search.

    A point counts only if it lies on the limit state, and the gradient there points along it. To save calls, the
    search ends when it nears a `known` point, or when the limit state's tangent plane stays well beyond `reach`.
    """
    u, value = start, where_defined(problem, start[None])[0] if start.any() else problem(start[None])[0]
    nudge = 10 * problem.tolerance**2  # for the gradient
    for _ in range(_MOST_ITERATIONS):
        if not np.isfinite(value) or problem.calls + len(u) > problem.max_calls:
            return None
        beside = u + nudge * np.eye(len(u))
        gradient = ((where_defined(problem, beside) if start.any() else problem(beside)) - value) / nudge
        slope = float(np.linalg.norm(gradient))
        if not 1e-4 * abs(value) < slope < np.inf:
            return None
        alpha = -gradient / slope
        beta = float(alpha @ u + value / slope)
        if abs(value) / slope < problem.tolerance and np.linalg.norm(u - (alpha @ u) * alpha) < 10 * problem.tolerance:
            return DesignPoint(beta, alpha, slope)
        if abs(value) / slope < 0.1 and reach + 1.0 < abs(beta) <= np.linalg.norm(u):
            return DesignPoint(beta, alpha, slope)
        for point in known:
            if np.linalg.norm(beta * alpha - point.u) < 0.3:
                return point
        step = np.clip(beta, -_FARTHEST, _FARTHEST) * alpha - u
        step *= min(1.0, 8.0 / (np.linalg.norm(step) + 1e-300))
        penalty = 2.0 * max(float(np.linalg.norm(u)), abs(beta), 1.0) / slope
        for length in 0.5 ** np.arange(12):
            tried = u + length * step
            new_value = where_defined(problem, tried[None])[0]
            if tried @ tried / 2 + penalty * abs(new_value) < u @ u / 2 + penalty * abs(value):
                break
        else:  # stuck, as at a kink
            return None
        u, value = tried, new_value
    return None


def where_defined(problem: Problem, u: Floats) -> Floats:
    """Evaluate trials, which may stray to where the function is not a number. That only rules the trial out."""
    try:
        with np.errstate(all="ignore"):
            return problem(u)
    except (ArithmeticError, ValueError):
        return np.full(1, np.nan) if len(u) == 1 else np.concatenate([where_defined(problem, row[None]) for row in u])


def boundary(problem: Problem, ray: Floats, radius: float, sign: float) -> tuple[float, bool]:
    """Bisect for the radius at which a ray enters the region that holds `radius`, and tell if the margin jumps there.

    `sign` is that of the margin at the origin.
    """
    ends, values, gaps = [0.0, radius], [np.nan, np.nan], []
    for _ in range(10):
        middle = sum(ends) / 2
        value = float(sign * where_defined(problem, middle * ray[None])[0])
        ends[value < 0.0], values[value < 0.0] = middle, value
        gaps.append(values[0] - values[1])
    return ends[1], gaps[-1] > 0.5 * gaps[-4]  # a continuous margin's gap would have shrunk to an eighth


def search_by_sign(problem: Problem, ray: Floats, radius: float, sign: float, reach: float) -> DesignPoint:
    """Move a point on a region's boundary towards the origin, where the margin has no useful gradient.

    Parallel lines are bisected for the boundary's slant, and the ray is turned towards its normal.
    """
    for _ in range(6):
        tangents = null_space(ray[None]).T
        beyond = np.zeros(len(tangents))
        for step in 0.5 ** np.arange(7):
            inside = sign * where_defined(problem, np.outer(radius + beyond, ray) + _ASIDE * tangents) < 0.0
            beyond += np.where(inside, -step, step)
        normal = ray - beyond / _ASIDE @ tangents
        if not radius / np.linalg.norm(normal) < min(radius - 0.05, reach + 1.0):
            break
        rays = ray + np.outer(0.5 ** np.arange(5), normal / np.linalg.norm(normal) - ray)
        rays /= np.linalg.norm(rays, axis=1, keepdims=True)
        nearer = rays[sign * where_defined(problem, (radius - 0.02) * rays) < 0.0]
        if not len(nearer):
            break
        ray, radius = nearer[0], boundary(problem, nearer[0], radius - 0.02, sign)[0]
    return DesignPoint(sign * radius, sign * ray, np.nan)
