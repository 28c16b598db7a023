"""The distribution of a time to failure, far into its lower tail, from one run of subset sampling."""

from typing import NamedTuple

import numpy as np
from scipy import special

from spanlife._arrays import Floats, Integers
from spanlife.uncertainty._design_point import where_defined
from spanlife.uncertainty._estimate import Problem
from spanlife.uncertainty._regions import probe_directions
from spanlife.uncertainty._subset import Descendants, descend, find_levels

_GROUPS = 200


class Cumulative(NamedTuple):
    """Independent estimates of the probability of a value up to each limit: [estimate, limit]."""

    estimates: Floats

    @classmethod
    def of(cls, descendants: Descendants, limits: Floats, roots: int) -> "Cumulative":
        cell = descendants.root % _GROUPS * (len(limits) + 1) + np.searchsorted(limits, descendants.value)
        sums = np.bincount(cell, descendants.weight, _GROUPS * (len(limits) + 1)).reshape(_GROUPS, -1)
        return cls(sums[:, :-1].cumsum(axis=1) * _GROUPS / roots)

    def between(self, earlier: Integers | int | None = None) -> tuple[Floats, Floats]:
        """The probability of a value up to each limit and above the limit `earlier`, and its standard error."""
        shares = self.estimates if earlier is None else self.estimates - self.estimates[:, np.atleast_1d(earlier)]
        return shares.mean(axis=0), shares.std(axis=0, ddof=1) / np.sqrt(len(shares))


class Tail(NamedTuple):
    cumulative: Cumulative
    bound: float  # on the probability of the limits that no sample was below
    worst_cov: float  # among the limits whose probability is above the least asked for


def lower_tail(problem: Problem, limits: Floats, least_probability: float) -> Tail:
    """Sample the probability below rising `limits` until the problem's target is met at all likely enough ones."""
    levels, _ = find_levels(problem, limits[0], least_probability / 3, 1000)
    parts, roots, start = [], 0, problem.calls
    while True:
        size = 50 * _GROUPS
        descendants = descend(problem, levels, size)
        parts.append(Cumulative.of(descendants, limits, size).estimates)
        roots, cumulative = roots + size, Cumulative(np.mean(parts, axis=0))
        probability, error = cumulative.between()
        likely = probability >= least_probability
        cov = float((error[likely] / probability[likely]).max(initial=0.0))
        spent = (problem.calls - start) / len(parts)
        if (cov <= problem.target_cov and len(parts) > 1) or problem.calls + spent > problem.max_calls:
            # Chains are correlated, so only one state of each counts towards the rule of three.
            bound = 3.0 / roots / np.prod([float(level.length) for level in levels[:-1]])
            return Tail(cumulative, float(bound), cov)


def probed_probability(problem: Problem, limits: Floats, least_probability: float) -> Floats:
    """Return a rough floor on the probability of a value up to each limit, from probes all round the origin.

    It is that beyond a plane through the nearest probe that is so low. Levels follow the slope of the function, so
    they can pass by a region where it drops without notice; this floor then lies far above their result.
    """
    rays, radii = np.vstack(probe_directions(problem.dimensions)), np.arange(1, -special.ndtri(least_probability), 0.25)
    lowest = np.array([np.fmin.reduce(where_defined(problem, radius * rays)) for radius in radii])
    return np.where(lowest <= limits[:, None], special.ndtr(-radii), 0.0).max(axis=1)
