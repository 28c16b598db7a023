"""Loads that depend on one another. Their pulses coincide, so together they act as one pulse load."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy import special

from spanlife._base._arrays import Floats
from spanlife.uncertainty._pulse_loads import NORMAL, Load

MOST_CORRELATED = 3  # loads in one group, unless all are normal: each further one is a dimension of the integral
LEAST_RISE = 0.2  # of `common_rise`: below it the integral needs too many lines
_LINE_SPACING = {0: 1.0, 1: 0.1, 2: 0.4}  # by the dimensions across the lines
_POINTS_PER_EDGE = {1: 2, 2: 181, 3: 41}  # of the cube through whose faces FORM searches, by its dimensions


def among(correlations: Floats | None, numbers: Sequence[int]) -> Floats:
    """Return the correlations of the loads with these numbers. A number's repeats are independent of one another."""
    if correlations is None:
        return np.eye(len(numbers))
    return np.where(np.equal.outer(numbers, numbers), np.eye(len(numbers)), correlations[np.ix_(numbers, numbers)])


def linked_groups(links: Floats) -> list[list[int]]:
    """Group the rows of a symmetric matrix that entries other than zero link, directly or through others."""
    reached = np.linalg.matrix_power((links != 0.0) | np.eye(len(links), dtype=bool), len(links))
    return [list(group) for group in dict.fromkeys(tuple(np.flatnonzero(row).tolist()) for row in reached)]


def exclusive_sum(loads: Sequence[Load]) -> Load:
    """Return the sum of loads of which at most one acts in a pulse: a mixture, weighted by their active shares."""
    active = sum(load.active for load in loads)
    levels = np.unique([load.values for load in loads])
    above = np.sum([load.active * special.ndtr(-np.interp(levels, load.values, NORMAL)) for load in loads], axis=0)
    return Load(_values_from(levels, above / active), loads[0].repetitions, min(active, 1.0))


def correlated_sum(loads: Sequence[Load], correlations: Floats, *, first_order: bool = False) -> Load:
    """Return the sum of loads with a Gaussian copula. The correlations are those of their standard normal values."""
    if all(load.is_normal for load in loads):
        mean, above = np.array([load.quantile(np.array([0.0, 1.0])) for load in loads]).T
        variance = (above - mean) @ correlations @ (above - mean)
        return Load(mean.sum() + np.sqrt(max(variance, 1e-18)) * NORMAL, loads[0].repetitions)
    copula = _Copula(loads, correlations)
    return Load(copula.first_order_values() if first_order else copula.exact_values(), loads[0].repetitions)


def common_rise(correlations: Floats) -> float:
    """Return the slope of correlated standard normals along the line on which all rise alike; zero if there is none."""
    weights = np.linalg.pinv(correlations, 1e-9, hermitian=True).sum(axis=1)
    return float(weights.sum() ** -0.5) if np.allclose(correlations @ weights, 1.0, atol=1e-4) else 0.0


@dataclass(frozen=True)
class _Copula:
    """The sum of correlated loads, as a function of independent standard normal variables."""

    loads: Sequence[Load]
    correlations: Floats

    def _sum(self, normals: Floats) -> Floats:
        return np.sum([load.quantile(u) for load, u in zip(self.loads, normals, strict=True)], axis=0)

    def _extremes(self, radii: Floats, points_per_edge: int | None = None) -> Floats:
        """Return the greatest sum on the sphere of each radius, or the least where the radius is negative."""
        root = _root(self.correlations)
        edge = np.linspace(-1.0, 1.0, points_per_edge or _POINTS_PER_EDGE[root.shape[1]])
        cube = np.reshape(np.meshgrid(*[edge] * root.shape[1]), (root.shape[1], -1))
        faces = cube[:, np.abs(cube).max(axis=0) == 1.0]
        sums = self._sum(np.multiply.outer(root @ (faces / np.linalg.norm(faces, axis=0)), radii))
        return np.maximum.accumulate(np.where(radii >= 0.0, sums.max(axis=0), sums.min(axis=0)))

    def first_order_values(self) -> Floats:
        return np.interp(NORMAL, NORMAL[::8], self._extremes(NORMAL[::8]))

    def exact_values(self) -> Floats:
        """Integrate over parallel lines on which all loads rise. The sum passes a level once on each, so the
        probability along it is a normal tail. Across them, the trapezoidal rule converges geometrically."""
        rise = common_rise(self.correlations)
        across = _root(self.correlations - rise**2)
        spacings = _LINE_SPACING[across.shape[1]] * np.minimum(rise / np.linalg.norm(across, axis=0), 1.0)
        offsets = np.array([*product(*(np.arange(-(9.0 // h), 9.0 // h + 1) * h for h in spacings))])
        offsets = offsets[(offsets**2).sum(axis=1) <= 81.0]
        along = NORMAL[:: 4 if across.shape[1] < 2 else 8]
        levels = np.unique(self._extremes(along, 8))  # rough quantiles, so that both tails are resolved
        above = np.zeros(len(levels))
        for offset, weight in zip(offsets, special.softmax(-(offsets**2).sum(axis=1) / 2), strict=True):
            sums = self._sum(np.add.outer(across @ offset, rise * along))
            above += weight * special.ndtr(-np.interp(levels, sums, along))
        return _values_from(levels, above)


def _root(covariances: Floats) -> Floats:
    """Return a matrix that gives independent standard normals these covariances, with as few columns as will do."""
    variances, axes = np.linalg.eigh(covariances)
    return (axes * np.sqrt(np.maximum(variances, 0.0)))[:, variances > 1e-8]


def _values_from(levels: Floats, above: Floats) -> Floats:
    """Return the quantiles at NORMAL, from the probabilities that rising levels are exceeded."""
    return np.interp(NORMAL, np.maximum.accumulate(-special.ndtri(np.clip(above, 1e-30, 1.0 - 1e-16))), levels)
