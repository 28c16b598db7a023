"""The probability that a stationary process passes a level within one record, from many records."""

from collections.abc import Callable

import numpy as np
from scipy import special, stats

from spanlife._base._arrays import Floats
from spanlife.uncertainty._estimate import Estimate, interval

_RESAMPLES = 200
_PEAKS_PER_RECORD = 3  # above the threshold


def by_maxima(peaks: Floats, level: float) -> float:
    """A generalised extreme-value distribution of the records' maxima, fitted by L-moments (Hosking, 1985)."""
    mean, spread, skew = stats.lmoment(peaks.max(axis=1), [1, 2, 3])
    skew_term = 2.0 / (3.0 + skew) - np.log(2.0) / np.log(3.0)
    shape = 7.859 * skew_term + 2.9554 * skew_term**2 or 1e-9
    scale = spread * shape / ((1.0 - 2.0**-shape) * special.gamma(1.0 + shape))
    return float(stats.genextreme.sf(level, shape, mean - scale * (1.0 - special.gamma(1.0 + shape)) / shape, scale))


def by_threshold(peaks: Floats, level: float) -> float:
    """A generalised Pareto distribution for the peaks over a threshold. Each record keeps its own number of them: where
    records differ in more than luck, one Poisson rate for all would overstate the probability."""
    threshold = min(np.quantile(peaks, 1.0 - _PEAKS_PER_RECORD / peaks.shape[1]), level)
    excess = peaks[peaks > threshold] - threshold
    if len(excess) < 5:
        return np.nan
    mean, spread, _ = stats.lmoment(excess, [1, 2, 3])
    shape = mean / spread - 2.0
    passing = stats.genpareto.sf(level - threshold, -shape, scale=(1.0 + shape) * mean)
    return float(np.mean(1.0 - (1.0 - passing) ** (peaks > threshold).sum(axis=1)))


def estimates(peaks: Floats, first_passage: Floats, level: float, rng: np.random.Generator) -> list[Estimate]:
    """Estimate in four ways the probability that a record passes `level`.

    `peaks` is [record, stretch], the greatest of stretches long enough to be independent. `first_passage` is the
    share of its record after which each passed the level, or infinity.
    """
    count, failed = len(peaks), int(np.isfinite(first_passage).sum())
    rate = failed * (1.0 - 1.0 / count) / max(np.minimum(first_passage, 1.0).sum(), 1e-9)
    few = f"Only {failed} of {count} records failed, so this is unsure or an extrapolation."
    warnings = (few,) if failed < 10 else ()

    def counted(name: str, probability: float, error: float) -> Estimate:
        low, high = interval(probability, error or 1.5 / count, max(failed, 1))
        return Estimate(name, probability, error or 1.0 / count, low, high, count, warnings)

    def fitted(name: str, fit: Callable[[Floats, float], float]) -> Estimate:
        resampled = [fit(peaks[rng.integers(count, size=count)], level) for _ in range(_RESAMPLES)]
        low, high = np.quantile(resampled, [0.025, 0.975])
        error = float(np.std(resampled, ddof=1)) or 1.0 / count
        return Estimate(name, fit(peaks, level), error, float(low), float(high), count, warnings)

    return [
        counted("monte-carlo", failed / count, float(np.sqrt(failed * (1.0 - failed / count))) / count),
        counted("crossing-rate", float(-np.expm1(-rate)), float(np.exp(-rate) * rate / np.sqrt(max(failed, 1)))),
        fitted("maxima", by_maxima),
        fitted("peaks-over-threshold", by_threshold),
    ]
