"""Plain Monte Carlo, and importance, line and directional sampling."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy import special

from spanlife._base._arrays import Floats, Integers
from spanlife.uncertainty._approximate import NO_DESIGN_POINT, SEARCH_ERROR, with_design_point
from spanlife.uncertainty._design_point import DesignPoint
from spanlife.uncertainty._estimate import Estimate, Problem, interval, run_to_target
from spanlife.uncertainty._regions import design_points

_ROOT_TOLERANCE = 2e-3  # in standard deviations, of the last step; what remains after it is far less
_STRATA = 8
_LINE_GRID = np.arange(-9.0, 10.0, 1.5)
_Along = Callable[[Integers, Floats], Floats]  # the limit state on some lines, at a distance on each


def monte_carlo(problem: Problem) -> Estimate:
    def draw(size: int) -> Floats:
        return (problem(problem.rng.standard_normal((size, problem.dimensions))) < 0.0).astype(float)

    first_batch = min(1000, max(problem.max_calls - problem.calls, 2))
    return run_to_target(problem, "monte-carlo", draw, first_batch, 2**22 // problem.dimensions)


def importance(problem: Problem) -> Estimate:
    points = design_points(problem)
    if not points:
        return problem.nothing("importance", NO_DESIGN_POINT)
    return with_design_point(importance_about(problem, points, "importance"), problem, points[0])


def importance_about(problem: Problem, points: list[DesignPoint], name: str) -> Estimate:
    """Sample unit normals about all the design points, each about as often as its FORM probability asks.

    Samples come in sets that are stratified along the way to failure, where nearly all the scatter lies."""
    if points[0].beta <= 0.0:  # failure is not rare, and there is nothing to gain
        return replace(monte_carlo(problem), estimator=name)
    alphas, centres = np.array([p.alpha for p in points]), np.array([p.u for p in points])
    # FORM may underrate a region, so each is sure of some samples.
    shares = 0.7 * special.softmax(special.log_ndtr([-p.beta for p in points])) + 0.3 / len(points)

    def draw(size: int) -> Floats:
        chosen = problem.rng.choice(len(points), size, p=shares)
        noise = problem.rng.standard_normal((size, _STRATA, problem.dimensions))
        alpha = alphas[chosen, None]
        along = special.ndtri((np.arange(_STRATA) + problem.rng.uniform(1e-12, 1.0, (size, _STRATA))) / _STRATA)
        u = centres[chosen, None] + noise + (along - (noise * alpha).sum(axis=2))[..., None] * alpha
        u = u.reshape(-1, problem.dimensions)
        log_ratio = special.logsumexp(u @ centres.T - (centres**2).sum(axis=1) / 2, axis=1, b=shares)
        return np.where(problem(u) < 0.0, np.exp(-log_ratio), 0.0).reshape(size, -1).mean(axis=1)

    return run_to_target(problem, name, draw, 50 * min(len(points), 4), 2**13, least_hits=40)


def line(problem: Problem) -> Estimate:
    """Lines parallel to the way to the design point, each taken to cross the limit state once."""
    points = design_points(problem)
    if not points:
        return problem.nothing("line", NO_DESIGN_POINT)
    return with_design_point(line_along(problem, points), problem, points[0])


def line_along(problem: Problem, points: list[DesignPoint]) -> Estimate:
    """Sample lines if one smooth region holds the failures. Else importance sampling, which covers all, stands in."""
    point = points[0]
    if len(points) > 1 or point.is_rough:
        return importance_about(problem, points, "line")

    def draw(size: int) -> Floats:
        feet = problem.rng.standard_normal((size, problem.dimensions))
        feet -= np.outer(feet @ point.alpha, point.alpha)

        def along(lines: Integers, distance: Floats) -> Floats:
            return problem(feet[lines] + distance[:, None] * point.alpha)

        roots = _secant_roots(along, size, point.beta, point.slope)
        shares, hard = special.ndtr(-roots), np.flatnonzero(np.isnan(roots))
        shares[hard] = _failing_share(
            lambda lines, distance: along(hard[lines], distance), len(hard), _LINE_GRID, lambda u: special.ndtr(-u)
        )
        return shares

    estimate = run_to_target(problem, "line", draw, 100, 2**14, least_hits=60)
    if (error := SEARCH_ERROR * float(special.ndtr(-abs(point.beta)))) > estimate.standard_error:
        low, high = interval(estimate.probability, error, math.inf)
        estimate = replace(estimate, standard_error=error, low=low, high=high)
    return estimate


def directional(problem: Problem) -> Estimate:
    """Pairs of opposite rays from the origin. A failing stretch shorter than the grid of radii can be missed."""
    size, share_sum, ray_count = problem.dimensions, 0.0, 0
    at_origin = problem(np.zeros((1, size)))[0]

    def beyond(radius: Floats) -> Floats:
        return special.chdtrc(size, radius**2)

    def draw(pairs: int) -> Floats:
        nonlocal share_sum, ray_count
        rays = problem.rng.standard_normal((pairs, size))
        rays = np.vstack([rays, -rays]) / np.tile(np.linalg.norm(rays, axis=1), 2)[:, None]
        # Go only as far out as can change the probability found so far by a thousandth.
        reach = np.sqrt(special.chdtri(size, max(1e-3 * share_sum / max(ray_count, 1), 1e-15)))
        radii = np.linspace(0.0, reach, int(reach) + 2)
        shares = _failing_share(lambda lines, r: problem(rays[lines] * r[:, None]), 2 * pairs, radii, beyond, at_origin)
        share_sum, ray_count = share_sum + shares.sum(), ray_count + len(shares)
        return shares.reshape(2, -1).mean(axis=0)

    return run_to_target(problem, "directional", draw, 50, 2**14, least_hits=50)


def _secant_roots(along: _Along, size: int, start: float, slope: float) -> Floats:
    """Find where each line enters failure; NaN if the secant settles on no root at which the function falls."""
    roots, lines = np.full(size, np.nan), np.arange(size)
    at, slopes = np.full(size, start), np.full(size, slope)
    values = along(lines, at)
    for _ in range(6):
        with np.errstate(all="ignore"):
            step = np.clip(values / slopes, -3.0, 3.0)
        sound = (slopes > 0.0) & np.isfinite(slopes) & np.isfinite(values) & (np.abs(at) < 12.0 + abs(start))
        done = sound & (np.abs(step) < _ROOT_TOLERANCE)
        roots[lines[done]] = (at + step)[done]
        lines, at, before, step = (array[sound & ~done] for array in (lines, at + step, values, step))
        values = along(lines, at)
        slopes = (before - values) / step
    return roots


def _failing_share(
    along: _Along, size: int, grid: Floats, beyond: Callable[[Floats], Floats], first: float | None = None
) -> Floats:
    """The probability of the failing stretches of each line. `beyond` is that of all past a distance."""
    lines = np.arange(size)
    known = [] if first is None else [np.full(size, first)]
    values = np.array(known + [along(lines, np.full(size, at)) for at in grid[len(known) :]])
    cell, crossing = np.nonzero(np.diff(values < 0.0, axis=0))
    low, high, at_low, at_high = grid[cell], grid[cell + 1], values[cell, crossing], values[cell + 1, crossing]
    enters = at_high < 0.0
    roots = np.full(len(cell), np.inf)
    active = np.arange(len(cell))
    for turn in range(40):  # false position; every fourth step halves the bracket, so that it always shrinks
        a, b, fa, fb = low[active], high[active], at_low[active], at_high[active]
        with np.errstate(all="ignore"):
            share = fa / (fa - fb)
        is_secant = (share > 0.0) & (share < 1.0) & (turn % 4 < 3)
        guess = a + np.where(is_secant, share, 0.5) * (b - a)
        is_close = np.abs(guess - roots[active]) < _ROOT_TOLERANCE * np.minimum(share, 1 - share).clip(0.2)
        moving = (b - a > _ROOT_TOLERANCE) & ~(is_secant & (turn % 4 > 0) & is_close)
        roots[active], active = guess, active[moving]
        value = along(crossing[active], roots[active])
        past = (value < 0.0) == enters[active]
        high[active[past]], at_high[active[past]] = roots[active[past]], value[past]
        low[active[~past]], at_low[active[~past]] = roots[active[~past]], value[~past]
        if not len(active):
            break
    return (values[0] < 0.0) + np.bincount(crossing, np.where(enters, 1.0, -1.0) * beyond(roots), size)
