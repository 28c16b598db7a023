"""Means by a control variate: a rough function on many samples, corrected by the exact one on a few of them.

However poor the rough function is, the mean has no bias (Peherstorfer, Willcox and Gunzburger, 2016).
"""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from spanlife._base._arrays import Floats
from spanlife.uncertainty._replicates import REPLICATES, by_replicate


class Outputs(NamedTuple):
    """Outputs of replicated samples, as [..., sample]. With no control variate, both are the same."""

    rough: Floats
    exact: Floats  # of the leading samples of each replicate

    @classmethod
    def stacked(cls, variants: Iterable["Outputs"]) -> "Outputs":
        return cls(*map(np.array, zip(*variants, strict=True)))

    def first(self, share: float) -> "Outputs":
        return Outputs(leading(self.rough, share), leading(self.exact, share))

    def less(self, value: Floats) -> "Outputs":
        return Outputs(self.rough - value, self.exact - value)

    def means(self, terms: Callable[[Floats], Floats] = lambda outputs: outputs) -> Floats:
        """Estimate the mean of `terms` in each replicate. They get the outputs as [replicate, ..., sample]."""
        exact = terms(by_replicate(self.exact))
        if self.exact.shape == self.rough.shape:
            return exact.mean(axis=-1)
        rough = terms(by_replicate(self.rough))
        return rough.mean(axis=-1) + (exact - rough[..., : exact.shape[-1]]).mean(axis=-1)

    def variances(self) -> Floats:
        return self.less(self.means().mean(axis=0)[..., None]).means(np.square)


def leading(samples: Floats, share: float) -> Floats:
    """Take the first `share` of each replicate, which is a balanced design too if it is a power of two."""
    parts = samples.reshape(*samples.shape[:-1], REPLICATES, -1)
    return parts[..., : round(share * parts.shape[-1])].reshape(*samples.shape[:-1], -1)
