"""The probability that a response reaches each of many barriers, from one run."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import optimize, special

from spanlife._base._arrays import Booleans, Floats
from spanlife.studies.first_passage._system import Model
from spanlife.uncertainty._estimate import normal_problem
from spanlife.uncertainty._subset import descend, find_levels

WEIGHT_COV = 3.0  # Bayer's target
_COEFFICIENTS_AT_ONCE = 2**19
_LEAST_PROBABILITY = 1e-10


class Mean:
    """A running mean of independent, unbiased contributions, with its standard error: Bayer (2.7) and (2.8)."""

    def __init__(self) -> None:
        self.count, self._sums, self._squares = 0, np.zeros(()), np.zeros(())

    def add(self, contributions: Floats) -> "Mean":
        self.count += len(contributions)
        self._sums = self._sums + contributions.sum(axis=0)
        self._squares = self._squares + (contributions**2).sum(axis=0)
        return self

    @property
    def value(self) -> Floats:
        return self._sums / self.count

    @property
    def error(self) -> Floats:
        return np.sqrt(np.maximum(self._squares / self.count - self.value**2, 0.0) / (self.count - 1))

    @property
    def hits(self) -> Floats:
        """The effective number of hits: how many equal contributions would be as sure."""
        return self._sums**2 / np.maximum(self._squares, 1e-300)


class Run(NamedTuple):
    """The result of one sampling method. Its means are [response, barrier] or [response, line]."""

    passage: Mean
    calls: int
    marginal: Mean | None = None
    spectrum: Mean | None = None


def _batches(count: int, model: Model) -> Iterator[int]:
    size = max(_COEFFICIENTS_AT_ONCE // (2 * len(model.load)), 8)
    return (min(size, count - start) for start in range(0, count, size))


def weighted_sampling(
    model: Model,
    barriers_m: Floats,
    count: int,
    rng: np.random.Generator,
    random_amplitudes: Booleans | bool = True,
    ratios: Floats | float = 1.0,
) -> Run:
    """Sample by plain Monte Carlo or, with amplitudes raised by `ratios`, by spectral importance, Bayer (4.3)."""
    passage, marginal, spectrum = Mean(), Mean(), Mean()
    both = np.tile(np.broadcast_to(ratios, len(model.load)), 2)
    for size in _batches(count, model):
        unit = model.load.draw(size, rng, random_amplitudes)
        weights = np.exp(np.log(both).sum() - 0.5 * unit**2 @ (both**2 - 1.0))[:, None, None]
        responses = model(unit * both)
        passage.add(weights * (responses.peaks_m[..., None] >= barriers_m))
        spectrum.add(weights * model.load.periodogram(responses.samples_m))
        marginal.add(weights * _share_above(responses.samples_m, barriers_m))
    return Run(passage, count, marginal, spectrum)


def _share_above(samples_m: Floats, barriers_m: Floats) -> Floats:
    records, responses, times = samples_m.shape
    shares = np.empty((records, *barriers_m.shape))
    for r in range(responses):
        passed, classes = np.searchsorted(barriers_m[r], samples_m[:, r], "right"), barriers_m.shape[1] + 1
        counts = np.bincount((passed + classes * np.arange(records)[:, None]).ravel(), minlength=records * classes)
        shares[:, r] = 1.0 - counts.reshape(records, classes).cumsum(axis=1)[:, :-1] / times
    return shares


def pilot_shape(model: Model, count: int, rng: np.random.Generator) -> Floats:
    """Estimate the spectrum of the first response under random phases, divided by its peak."""
    density = model.load.periodogram(model(model.load.draw(count, rng, False)).samples_m[:, 0]).mean(axis=0)
    return density / (density.max() or 1.0)


def weight_cov(ratios: Floats) -> float:
    return float(np.sqrt(np.expm1(np.log(ratios**4 / (2.0 * ratios**2 - 1.0)).sum())))


def tuned_strength(shape: Floats) -> float:
    """Find the p of (4.2) at which the weights scatter as Bayer recommends. No structure is solved for it."""
    if not shape.any():
        return 0.0
    return optimize.brentq(lambda p: np.log1p(weight_cov(1.0 + p * shape)) - np.log1p(WEIGHT_COV), 0.0, 4.0)


def directional(
    model: Model,
    barriers_m: Floats,
    count: int,
    rng: np.random.Generator,
    ratios: Floats,
    step: float,
    least_probability: float = 1e-16,
) -> Run:
    """Sample along random rays (section 4.6). A ray's first passage is interpolated, not taken midway in a step."""
    both = np.tile(ratios, 2)
    rays = rng.standard_normal((count, len(both))) * both
    rays /= np.linalg.norm(rays, axis=1, keepdims=True)
    weights = np.exp(np.log(both).sum() + len(both) / 2 * np.log((rays**2 / both**2).sum(axis=1)))
    beyond, highest = np.zeros((count, *barriers_m.shape)), np.zeros((count, len(barriers_m), 1))
    active, calls = np.arange(count), 0
    for radius in np.arange(step, np.sqrt(special.chdtri(len(both), least_probability)) + step, step):
        before, peaks = highest[active], model(radius * rays[active]).peaks_m[..., None]
        ray, response, barrier = np.nonzero((before < barriers_m) & (peaks >= barriers_m))
        short = (peaks[ray, response, 0] - barriers_m[response, barrier]) / (peaks - before)[ray, response, 0]
        beyond[active[ray], response, barrier] = special.chdtrc(len(both), (radius - step * short) ** 2)
        highest[active], calls = np.maximum(before, peaks), calls + len(active)
        active = active[(highest[active, :, 0] < barriers_m[:, -1]).any(axis=1)]
        if not len(active):
            break
    return Run(Mean().add(weights[:, None, None] * beyond), calls)


def subset(model: Model, barriers_m: Floats, count: int, rng: np.random.Generator) -> Run:
    """Run subset sampling from `count` first samples for each response, up to its highest barrier."""
    contributions, calls = np.zeros((count, *barriers_m.shape)), 0
    for r, levels_m in enumerate(barriers_m):

        def margin(u: Floats, r: int = r) -> Floats:
            return -model(u).peaks_m[:, r]

        problem = normal_problem(margin, [f"line {n}" for n in range(2 * len(model.load))], rng, 0.1, 10**9)
        descent = descend(problem, find_levels(problem, -levels_m[-1], _LEAST_PROBABILITY, 1000)[0], count)
        contributions[:, r] = np.transpose(
            [np.bincount(descent.root, descent.weight * (-descent.value >= b), count) for b in levels_m]
        )
        calls += problem.calls
    return Run(Mean().add(contributions), calls // len(barriers_m))
