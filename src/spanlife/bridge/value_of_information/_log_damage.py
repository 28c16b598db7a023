"""ln(damage) and the short lives of many samples, for the sensitivity and the campaigns.

A rough form of the life model runs on all samples. The model itself runs where it matters: on the leading samples,
which correct each mean so that it has no bias, and on those with the shortest lives.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from spanlife._base._arrays import Floats, Integers
from spanlife._fast.life._coarse_model import roughened
from spanlife.bridge.reliability._model_step import SampledModel
from spanlife.uncertainty._control import Outputs, leading
from spanlife.uncertainty._vector import Values

_LEAST_CONTROLLED = 4096  # samples; for fewer, the rough model is not worth fitting
_LEAST_SHARE, _GREATEST_SHARE = 1 / 32, 1 / 4  # of the samples that correct it
_NOISE_RATIO = 25.0  # the share is the square of this times its relative error, which widens an interval by a twentieth
_SLICE = 0.01  # of the samples, by which the search for short lives goes on


@dataclass
class LogDamage:
    """A zero or infinite damage takes the least or greatest of a pilot run, and is counted."""

    sampled: SampledModel
    progress: Callable[[int], object]
    low: float = -np.inf
    high: float = np.inf
    calls: int = 0
    replaced: int = 0
    rough: SampledModel | None = None
    rough_shift: float = 0.0
    share: float = 1.0

    def __call__(self, values: Values) -> Floats:
        return self._exact(values)[0]

    def prepare(self, pilot: Values, size: int) -> bool:
        """Set the bounds and the rough model by a pilot run. Return whether the damage scatters enough to analyse."""
        log = self(pilot)
        finite = log[np.isfinite(log)]
        if len(finite) < 0.01 * len(log) or np.ptp(finite) < 1e-9:
            return False
        self.low, self.high = np.quantile(finite, [0.001, 0.999])
        log, sampled = np.nan_to_num(log, neginf=self.low, posinf=self.high), self.sampled
        for model in roughened(sampled.model, pilot, sampled.horizon_years) if size >= _LEAST_CONTROLLED else ():
            rough = replace(sampled, model=model)
            error = log - self._run(rough, pilot)[0]
            share = 2.0 ** np.ceil(np.log2(max((_NOISE_RATIO * error.std() / log.std()) ** 2, _LEAST_SHARE)))
            if share < self.share and share <= _GREATEST_SHARE:
                self.rough = rough
                self.rough_shift = error.mean()
                self.share = share
            if share <= 2 * _LEAST_SHARE:
                break
        return True

    def controlled(self, values: Values, short_share: float = 0.0) -> tuple[Outputs, Floats]:
        """Return ln(damage) and the lives of replicated samples. Only the shortest `short_share` of lives are exact."""
        if not self.rough:
            log, life_years = self._exact(values)
            return Outputs(log, log), life_years
        log, life_years = self._run(self.rough, values)[:2]
        order, first = np.argsort(life_years, kind="stable"), leading(np.arange(len(log)), self.share)
        exact_log, life_years[first] = self._exact(_taken(values, first))
        is_exact = np.isin(np.arange(len(log)), first)
        start = 0
        end = round((short_share + 2 * _SLICE) * len(log))
        while short_share and start < len(log):
            new = order[start:end][~is_exact[order[start:end]]]
            if len(new):
                life_years[new], is_exact[new] = self._run(self.sampled, _taken(values, new))[1], True
            # Go on while the last slice, or an exact life further up the rough order, is among the shortest.
            further_up = life_years[order[end - round(_SLICE * len(log)) :]]
            if not (further_up < np.quantile(life_years, short_share, method="higher")).any():
                break
            start, end = end, 2 * end
        return Outputs(log + self.rough_shift, exact_log), life_years

    def _exact(self, values: Values) -> tuple[Floats, Floats]:
        log, life_years, replaced = self._run(self.sampled, values)
        self.calls, self.replaced = self.calls + len(log), self.replaced + replaced
        return log, life_years

    def _run(self, sampled: SampledModel, values: Values) -> tuple[Floats, Floats, int]:
        lives = sampled.lives(values)
        with np.errstate(divide="ignore"):
            log = np.log(lives.damage[-1] / lives.miner_limit)
        self.progress(len(log))
        return np.nan_to_num(log, neginf=self.low, posinf=self.high), lives.life_years, int(np.isinf(log).sum())


def _taken(values: Values, chosen: Integers) -> Values:
    return {name: column[chosen] for name, column in values.items()}
