"""What all estimators of a failure probability share. They work on independent standard normals."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from scipy import special

from spanlife._base._arrays import Floats
from spanlife.uncertainty._statistics import reliability_index, t_95
from spanlife.uncertainty._variables import Variable
from spanlife.uncertainty._vector import Function, RandomVector, evaluate


@dataclass(frozen=True)
class Estimate:
    """A failure probability with its 95 % interval, `low` to `high`. Do not use it without reading `warnings`.

    FORM and SORM have no sampling error. Their `standard_error` is how far the probability moves when the
    limit state is fitted at a distance from the design point. A probability that was not found is NaN.

    Examples
    --------
    >>> round(Estimate("form", 1e-3, 0.0, 1e-3, 1e-3, model_calls=0).reliability_index, 2)
    3.09
    """

    estimator: str
    probability: float
    standard_error: float
    low: float
    high: float
    model_calls: int
    warnings: tuple[str, ...] = ()
    design_point: dict[str, float] = field(default_factory=dict)
    importance_factors: dict[str, float] = field(default_factory=dict)  # squares, which add up to one
    convergence: tuple[tuple[int, float, float], ...] = ()  # calls, probability and standard error on the way

    @property
    def reliability_index(self) -> float:
        """The index β whose standard normal tail is the failure probability."""
        return float(reliability_index(self.probability))


@dataclass
class Problem:
    """A limit state that fails below zero, with the settings of a run and its count of calls."""

    function: Function
    vector: RandomVector
    rng: np.random.Generator
    target_cov: float
    max_calls: int
    calls: int = 0
    warnings: list[str] = field(default_factory=list)
    tolerance: float = 1e-3  # of a design point, in standard deviations off the limit state; along it, ten times that

    def __call__(self, u: Floats) -> Floats:
        self.calls += len(u)
        return evaluate(self.function, self.vector.from_normal(u), finite=False) if len(u) else np.zeros(0)

    @property
    def dimensions(self) -> int:
        return len(self.vector)

    def nothing(self, estimator: str, reason: str) -> Estimate:
        return Estimate(estimator, math.nan, math.nan, 0.0, 1.0, self.calls, (*self.warnings, reason))


def normal_problem(
    margin: Callable[[Floats], Floats], names: list[str], rng: np.random.Generator, target_cov: float, max_calls: int
) -> Problem:
    """Build the problem of a margin that takes the standard normals themselves, as [sample, variable]."""
    vector = RandomVector(dict.fromkeys(names, Variable("normal", 0.0, 1.0)))
    return Problem(lambda values: margin(np.column_stack(list(values.values()))), vector, rng, target_cov, max_calls)


def interval(probability: float, error: float, freedom: float) -> tuple[float, float]:
    """Return a 95 % interval that is symmetric in the log-odds, as befits a small probability."""
    if not 0.0 < probability < 1.0:
        return max(min(probability, 1.0) - 2 * error, 0.0), min(probability + 2 * error, 1.0)
    half = t_95(freedom) * error / (probability * (1.0 - probability))
    low, high = special.expit(special.logit(probability) + np.array([-half, half]))
    return float(low), float(high)


def run_to_target(
    problem: Problem, estimator: str, draw: Callable[[int], Floats], first: int, most: int, least_hits: int = 30
) -> Estimate:
    """The mean of independent, unbiased contributions, drawn in batches of `first` to `most` until it is sure enough.

    The scatter of a few large contributions is itself unsure, so `least_hits` must carry the mean.
    """
    count, sums, size, path, start = 0, np.zeros(3), first, [], problem.calls
    while True:
        batch = draw(size)
        count, sums = count + len(batch), sums + np.array([batch.sum(), (batch**2).sum(), np.count_nonzero(batch)])
        mean = sums[0] / count
        error = math.sqrt(max(sums[1] / count - mean**2, 0.0) / max(count - 1, 1))
        hits = sums[0] ** 2 / sums[1] if sums[1] else 0.0
        path.append((problem.calls, mean, error))
        short = max((error / mean / problem.target_cov) ** 2, least_hits / hits) if mean else 4.0
        affordable = int((problem.max_calls - problem.calls) * count / max(problem.calls - start, 1))
        if short <= 1.0 or affordable < max(first // 10, 1):
            break
        size = min(int(count * np.clip(short - 1.0, 0.1, 3.0)) + 1, most, affordable)

    warnings, (low, high) = list(problem.warnings), interval(mean, error, max(hits - 1.0, 1.0))
    if mean == 0.0:
        # By the rule of three, no more than 3 in `count` draws can hit.
        high = min(3.0 / count, 1.0)
        error = high / 3.0
        warnings.append(
            f"No failure was found in {problem.calls} calls. The probability is below about {high:.1g}, and may be "
            "zero."
        )
    elif mean >= 1.0 - 1e-9 and error < 1e-9:
        mean, low, high, error = 1.0, 1.0 - 3.0 / count, 1.0, 1.0 / count
        warnings.append(
            "Every sample failed: failure is all but certain. Is the limit state's sign right? It must be negative "
            "at failure."
        )
    elif short > 1.0:
        warnings.append(
            f"The cap of {problem.max_calls} calls was reached at a coefficient of variation of {error / mean:.2f}, "
            f"from about {hits:.0f} hits."
        )
    probability = min(mean, 1.0)
    return Estimate(estimator, probability, error, low, high, problem.calls, tuple(warnings), convergence=tuple(path))
