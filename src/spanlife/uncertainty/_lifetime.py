"""The distribution of a time to failure, far into its lower tail, from one set of weighted samples.

Importance sampling about the design points of several times is tried first. Subset sampling needs no design point, but
ten times the calls. It stands in wherever its own pilot run, or probes all round the origin, find more failures.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special

from spanlife._base._arrays import Booleans, Floats, Integers
from spanlife.uncertainty._design_point import DesignPoint, where_defined
from spanlife.uncertainty._estimate import Problem
from spanlife.uncertainty._regions import CUT_SHORT, design_points, probe_directions
from spanlife.uncertainty._subset import Descendants, Level, descend, find_levels

_GROUPS = 200
_SUBSET_BATCH, _IMPORTANCE_BATCH, _MOST_IMPORTANCE_BATCHES = 10_000, 25_000, 6
_SPACING = 0.5  # of the centres along the way to failure, in standard deviations
_BEYOND = 1e-4  # of the least probability asked for: so far out lies the last centre
_ALLOWANCE = 5.0  # by which a curved region may be rarer than the plane through its nearest point, or a pilot may err


class Cumulative(NamedTuple):
    """Independent estimates of the probability of a value up to each limit: [estimate, limit]."""

    estimates: Floats

    @classmethod
    def of(cls, descendants: Descendants, limits: Floats) -> "Cumulative":
        cell = descendants.root % _GROUPS * (len(limits) + 1) + np.searchsorted(limits, descendants.value)
        sums = np.bincount(cell, descendants.weight, _GROUPS * (len(limits) + 1)).reshape(_GROUPS, -1)
        return cls(sums[:, :-1].cumsum(axis=1) * _GROUPS / (descendants.root.max() + 1))

    def between(self, earlier: Integers | int | None = None) -> tuple[Floats, Floats]:
        """The probability of a value up to each limit and above the limit `earlier`, and its standard error."""
        shares = self.estimates if earlier is None else self.estimates - self.estimates[:, np.atleast_1d(earlier)]
        return shares.mean(axis=0), shares.std(axis=0, ddof=1) / np.sqrt(len(shares))

    def worst_cov(self, least_probability: float) -> float:
        probability, error = self.between()
        likely = probability >= least_probability
        return float((error[likely] / probability[likely]).max(initial=0.0))


class Tail(NamedTuple):
    estimator: str
    cumulative: Cumulative
    bound: float  # on the probability of the limits that no sample was below
    worst_cov: float  # among the limits whose probability is above the least asked for
    floor: Floats  # of the probability, by probes

    @property
    def missed(self) -> Booleans:
        """Tell at which limits the probes find far more than the samples."""
        return self.floor > _ALLOWANCE * np.maximum(self.cumulative.between()[0], self.bound)


def lower_tail(problem: Problem, limits: Floats, least_probability: float) -> Tail:
    """Sample the probability below rising `limits` until the problem's target is met at all likely enough ones."""
    levels, _ = find_levels(problem, limits[0], least_probability / 3, 1000)
    floor = _probed_probability(problem, limits, least_probability)
    tail = _by_importance(problem, limits, least_probability, floor)
    if tail and tail.worst_cov <= problem.target_cov and not tail.missed.any() and _meets(tail, levels, limits):
        return tail
    cumulative, batches = _sampled(
        problem, lambda: descend(problem, levels, _SUBSET_BATCH), limits, least_probability, problem.max_calls
    )
    # Chains are correlated, so only one state of each counts towards the rule of three.
    bound = 3.0 / (batches * _SUBSET_BATCH) / np.prod([float(level.length) for level in levels[:-1]])
    return Tail("subset", cumulative, float(bound), cumulative.worst_cov(least_probability), floor)


def _sampled(
    problem: Problem, draw: Callable[[], Descendants], limits: Floats, least_probability: float, most_calls: int
) -> tuple[Cumulative, int]:
    """Draw batches until the target is met or the calls are spent, and count them."""
    parts, start = [], problem.calls
    while True:
        parts.append(Cumulative.of(draw(), limits).estimates)
        cumulative, spent = Cumulative(np.mean(parts, axis=0)), (problem.calls - start) / len(parts)
        is_sure = len(parts) > 1 and cumulative.worst_cov(least_probability) <= problem.target_cov
        if is_sure or problem.calls + spent > most_calls:
            return cumulative, len(parts)


def _by_importance(problem: Problem, limits: Floats, least_probability: float, floor: Floats) -> Tail | None:
    """Draw unit normals about each centre alike. A sample's weight is the true density over that of the mixture."""
    reach = -special.ndtri(_BEYOND * least_probability)
    if (centres := _centres(problem, limits, reach)) is None:
        return None
    roots = _GROUPS * -(-_IMPORTANCE_BATCH // (_GROUPS * len(centres)))  # each with one sample about every centre

    def draw() -> Descendants:
        u = np.tile(centres, (roots, 1)) + problem.rng.standard_normal((roots * len(centres), problem.dimensions))
        weight = np.exp(-special.logsumexp(u @ centres.T - (centres**2).sum(axis=1) / 2, axis=1))
        return Descendants(np.repeat(np.arange(roots), len(centres)), problem(u), weight)

    most_calls = min(problem.calls + _MOST_IMPORTANCE_BATCHES * _IMPORTANCE_BATCH, problem.max_calls // 2)
    cumulative, _ = _sampled(problem, draw, limits, least_probability, most_calls)
    # Beyond the last centre a few hits prove no more than the bound.
    bound = float(special.ndtr(-reach))
    probability, error = cumulative.between()
    unsure = np.logical_and.accumulate(probability + 3.0 * error < bound)
    cumulative = Cumulative(np.where(unsure, 0.0, cumulative.estimates))
    return Tail("importance", cumulative, bound, cumulative.worst_cov(least_probability), floor)


def _centres(problem: Problem, limits: Floats, reach: float) -> Floats | None:
    """Lay centres from the origin out to `reach`, along the ways to the design points of ever earlier times.

    None means that the design points are in doubt.
    """
    found: list[list[DesignPoint]] = []
    for index in (len(limits) >> np.arange(len(limits).bit_length())) - 1:
        limit = limits[index] - 0.01  # just short of the last, where the function may have a kink
        margin = lambda values, limit=limit: np.asarray(problem.function(values)) - limit  # noqa: E731
        search = Problem(margin, problem.vector, problem.rng, 1.0, problem.max_calls // 50, tolerance=_SPACING / 10)
        points = design_points(search)
        problem.calls += search.calls
        if CUT_SHORT in search.warnings or not (points or found):
            return None
        found.append(points[:1] if points and points[0].beta < 0.0 else points)
        if not points or points[0].beta > reach:
            break
    centres = [np.zeros(problem.dimensions)]
    for points, earlier in zip(found, [*found[1:], found[-1]], strict=True):
        end = earlier[0].beta if earlier else reach
        for point in points:
            radii = np.clip([*np.arange(point.beta, end, _SPACING), point.beta], 0.0, reach)
            for centre in np.outer(radii, point.alpha):
                if np.linalg.norm(centres - centre, axis=1).min() > 0.9 * _SPACING:
                    centres.append(centre)
    # Half of all limits lie between the first two design points, and each step between limits needs its own hits.
    again = [max(points[0].beta, 0.0) * points[0].alpha for points in found if points and points[0].beta < reach]
    return np.array(centres + [centre for n, centre in enumerate(again) for _ in range(len(centres) >> n)])


def _meets(tail: Tail, levels: list[Level], limits: Floats) -> bool:
    """Tell whether the tail is as heavy as the pilot run of subset sampling found it."""
    by_pilot = np.cumprod([1.0 / level.length for level in levels])
    above = np.searchsorted(limits, [level.threshold for level in levels])
    probability = np.append(np.maximum(tail.cumulative.between()[0], tail.bound), 1.0)
    return bool((by_pilot <= _ALLOWANCE * probability[above]).all())


def _probed_probability(problem: Problem, limits: Floats, least_probability: float) -> Floats:
    """Return a rough floor on the probability of a value up to each limit, from probes all round the origin.

    It is that beyond a plane through the nearest probe that is so low. Levels follow the slope of the function, so
    they can pass by a region where it drops without notice; this floor then lies far above their result.
    """
    rays, radii = np.vstack(probe_directions(problem.dimensions)), np.arange(1, -special.ndtri(least_probability), 0.25)
    lowest = np.array([np.fmin.reduce(where_defined(problem, radius * rays)) for radius in radii])
    return np.where(lowest <= limits[:, None], special.ndtr(-radii), 0.0).max(axis=1)
