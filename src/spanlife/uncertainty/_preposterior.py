"""The value of information over all possible results of a measurement (Raiffa and Schlaifer's preposterior analysis).

The life is computed once, along parallel lines through the standard normal space. What a measurement finds is summed
up in one normal number, the `finding`: how far it moves the variables towards failure. Along a line, the chance of
failure given the finding is then a closed form. So every measurement uses the same lives, even for rare failures.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from spanlife._base._arrays import Floats
from spanlife.uncertainty._replicates import REPLICATES, jackknife, replicated_normals
from spanlife.uncertainty._sampling import standard_normals

Interval = tuple[float, float, float]  # a value, and the ends of its 95 % interval
_ALONG = np.arange(-5.0, 8.0)
_HALVINGS, _PILOT, _STRATA = 3, 1024, 32
_REACH = 7.0  # of the findings, in their standard deviations
_NARROW = 0.5  # of the lines' spread in the finding; below it, few lines bear on each finding
_METHOD_ERROR = 0.02  # of a saving or a chance, beside that of sampling: twice the worst against closed forms
_BLUR = 0.02  # of a finding, likewise; it keeps an exact measurement within the reach of quadrature


class Question(NamedTuple):
    """Act now, if the chance of failing by the life `until`, given survival to `now`, is above `threshold`."""

    now: float
    until: Sequence[float]  # a choice for each; the saving is that of the first
    threshold: float  # the cost of acting over that of failure


class Worth(NamedTuple):
    saving: Interval  # expected, over the cost of failure
    chance: Interval  # of another choice


class _Finding(NamedTuple):
    """A finding, in its own standard deviations. On each line it is normal, and so is the place along it given that."""

    mean: Floats  # [line]
    std: float
    slope: float  # of the place's mean, by the finding
    place_std: float


class Lines:
    """Lives along lines. `log_life` is a function of standard normal samples [sample, variable]."""

    def __init__(
        self, log_life: Callable[[Floats], Floats], size: int, lines: int, question: Question, rng: np.random.Generator
    ) -> None:
        pilot = standard_normals(_PILOT, size, "latin-hypercube", rng)
        at_pilot = log_life(pilot)
        scores = special.ndtri((at_pilot.argsort().argsort() + 0.5) / _PILOT)
        self._question = question
        self._log_life = log_life
        self._direction = _unit(-np.linalg.lstsq(pilot, scores)[0])
        u = replicated_normals(lines, size, rng)
        self._across, self._jitter = (
            u - np.outer(u @ self._direction, self._direction),
            special.ndtr(u @ self._direction),
        )
        self._on_grid = np.column_stack([self._at(np.full(len(u), place)) for place in _ALONG])
        whole = self._crossings(question.now)
        self._fails_from = np.array([whole, *(np.minimum(self._crossings(life), whole) for life in question.until)])
        # Where the first choice is made, failure may lie in another direction than at the means.
        inside, self._towards_failure = np.isfinite(self._fails_from[1]), self._direction
        if inside.sum() > 10 * size:
            plane = np.linalg.lstsq(np.c_[self._across, np.ones(len(u))][inside], self._fails_from[1, inside], 1e-8)[0]
            self._towards_failure = _unit(self._direction - plane[:-1])
        counted, expected = np.mean(at_pilot <= np.log(question.until[0])), special.ndtr(-self._fails_from[1]).mean()
        self.misses_failures = bool(counted - expected > 4.0 * np.sqrt(max(expected * (1 - expected), 1e-3) / _PILOT))

    def probability(self) -> Interval:
        """The chance of failing by the first `until`, given survival."""
        failed, failed_later = special.ndtr(-self._fails_from[:2]).reshape(2, REPLICATES, -1).mean(axis=2)
        with np.errstate(invalid="ignore"):  # nothing may survive
            shares = jackknife(lambda sums: np.divide(*sums.sum(axis=0)), np.c_[failed_later - failed, 1.0 - failed])
        return tuple(np.clip(shares, 0.0, 1.0))

    def revealed_share(self, revealed: Floats) -> float:
        """The share of the variance towards failure that a measurement reveals; see `worth`."""
        return float(self._towards_failure @ revealed @ self._towards_failure)

    def worth(self, revealed: Floats) -> Worth:
        """Find the value of information. `revealed` is the covariance of the normals' means over all results."""
        if (finding := self._finding(revealed)) is None:
            return Worth((0.0,) * 3, (0.0,) * 3)
        width = min(finding.std, finding.place_std / max(abs(finding.slope), 1e-9))  # of what one line tells
        step, rests_on_few = np.clip(width / 1.5, _BLUR, 0.1), width < _NARROW * finding.mean.std()
        findings, threshold = np.arange(-_REACH, _REACH, step), self._question.threshold
        apart = findings - finding.mean[:, None]
        shares = special.ndtr((finding.slope * apart - self._fails_from[..., None]) / finding.place_std)
        joint = np.exp(-0.5 * (apart / finding.std) ** 2) * np.insert(shares, 0, 1.0, axis=0)  # [life, line, finding]
        sums = joint.reshape(len(joint), REPLICATES, -1, len(findings)).sum(axis=2)

        def measures(replicates: Floats) -> Floats:
            density, *failed = replicates.sum(axis=0)
            if rests_on_few:
                density, failed = np.exp(-0.5 * findings**2), [_smoothed(findings, density, each) for each in failed]
            whole, failing = np.maximum(density - failed[0], 0.0), np.maximum(failed[1:] - failed[0], 0.0)
            saving, changed = [], []
            for each in failing:
                sign = -1.0 if each.sum() > threshold * whole.sum() else 1.0  # towards the other choice
                saving.append(np.maximum(sign * (each - threshold * whole), 0.0).sum())
                margin = sign * np.log((each + 1e-300) / (threshold * whole + 1e-300))
                changed.append(np.clip(0.5 + margin / (np.abs(np.gradient(margin)) + 1e-300), 0.0, 1.0))
            return np.array([saving[0], np.max(changed, axis=0) @ whole]) / whole.sum()

        with np.errstate(invalid="ignore", over="ignore"):  # nothing may survive
            value, _, high = jackknife(measures, sums.swapaxes(0, 1))
        half = np.hypot(high - value, _METHOD_ERROR * value)
        saving, chance = np.clip([value, value - half, value + half], 0.0, 1.0).T
        return Worth(tuple(saving), tuple(chance))

    def life_quantile(self, revealed: Floats, share: float, news: float) -> Interval:
        """A quantile of the life after a finding that is better than the share `news` of all findings."""
        finding = self._finding(revealed) or _Finding(np.zeros(len(self._across)), 1.0, 0.0, 1.0)
        apart = -special.ndtri(news) - finding.mean
        normals = special.ndtri((np.arange(_STRATA) + self._jitter[:, None]) / _STRATA)
        place = np.clip(finding.slope * apart[:, None] + finding.place_std * normals, _ALONG[0], _ALONG[-1] - 1e-9)
        cell, line = (place - _ALONG[0]).astype(int), np.arange(len(place))[:, None]
        before, after = self._on_grid[line, cell], self._on_grid[line, cell + 1]
        log_life = (before + (place - _ALONG[cell]) * (after - before)).ravel()
        order, weight = np.argsort(log_life), np.repeat(np.exp(-0.5 * (apart / finding.std) ** 2), _STRATA)
        below = np.cumsum(weight[order] * (order * REPLICATES // len(order) == np.arange(REPLICATES)[:, None]), axis=1)

        def quantile(replicates: Floats) -> Floats:
            total = replicates.sum(axis=0)
            return log_life[order[np.searchsorted(total, share * total[-1])]]

        with np.errstate(over="ignore"):
            return tuple(np.exp(jackknife(quantile, below)))

    def _at(self, place: Floats) -> Floats:
        return self._log_life(self._across + np.outer(place, self._direction))

    def _crossings(self, life: float) -> Floats:
        """Find from where on each line the life is shorter than this."""
        limit, line = np.log(life) if life else -np.inf, np.arange(len(self._across))
        lasts = self._on_grid > limit
        if lasts.all():
            return np.full(len(line), np.inf)
        cell = np.minimum(len(_ALONG) - 1 - lasts[:, ::-1].argmax(axis=1), len(_ALONG) - 2)
        place, values = _ALONG[cell], np.array([self._on_grid[line, cell], self._on_grid[line, cell + 1]]) - limit
        for width in 0.5 ** np.arange(1, _HALVINGS + 1):
            middle = self._at(place + width) - limit
            place, values = place + width * (middle > 0), np.where([middle > 0, middle <= 0], middle, values)
        high, low = np.clip(values, -1.0, 1.0)  # the life may jump
        place = place + 0.5**_HALVINGS * high / np.maximum(high - low, 1e-300)
        return np.select([lasts[:, -1], ~lasts.any(axis=1)], [np.inf, -np.inf], place)

    def _finding(self, revealed: Floats) -> _Finding | None:
        if (variance := self.revealed_share(revealed)) < 1e-6:
            return None
        on_normals = revealed @ self._towards_failure / np.sqrt(variance * (1.0 + _BLUR**2))
        along = float(on_normals @ self._direction)
        within_line = 1.0 - on_normals @ on_normals + along**2
        place_std = np.sqrt(1.0 - along**2 / within_line)
        return _Finding(self._across @ on_normals, np.sqrt(within_line), along / within_line, place_std)


def _smoothed(findings: Floats, density: Floats, failed: Floats) -> Floats:
    """Fit a straight probit to the share that fails at each finding, and return the failures at a normal density.

    Where each finding rests on few lines, their noise would otherwise count as information.
    """
    normal, total = np.exp(-0.5 * findings**2), failed.sum() / density.sum()
    if not 1e-12 < total < 1.0 - 1e-12:
        return total * normal
    # If the probit is straight, the failures' mean finding fixes its slope (Tallis, 1961).
    index = special.ndtri(total)
    pull = (failed / density.sum()) @ (findings - findings @ density / density.sum())
    correlation = np.clip(pull * np.sqrt(2.0 * np.pi) * np.exp(index**2 / 2), -0.999, 0.999)
    return normal * special.ndtr((index + correlation * findings) / np.sqrt(1.0 - correlation**2))


def revealed_by(information: Floats, root: Floats) -> Floats:
    """Turn a measurement's information on normals that `root` correlates into what it reveals of independent ones."""
    unit = np.eye(len(root))
    return unit - np.linalg.inv(unit + root.T @ information @ root)


def _unit(vector: Floats) -> Floats:
    return vector / np.linalg.norm(vector)
