"""The case's random variables."""

import math
from collections.abc import Iterator
from typing import Annotated

from pydantic import Field

from spanlife import _limits
from spanlife.case._base import SHARE, Between, Block, Seed, Whole
from spanlife.case._yaml import Fault
from spanlife.uncertainty._variables import Distribution, Variable


class Scatter(Block):
    std: Annotated[float, Field(ge=0)] | None = None
    """Standard deviation, in the value's unit."""
    cov: Annotated[float, Between(0, 1.5, SHARE)] | None = None
    """Instead: the standard deviation over the mean."""

    def faults(self) -> Iterator[Fault]:
        yield from self.one_of("std", "cov")

    def deviation(self, mean: float) -> float | None:
        return self.std if self.cov is None else self.cov * abs(mean)


class Shape(Scatter):
    distribution: Distribution
    """Gumbel's is that of greatest values; Weibull's has two parameters; an exponential one starts at
    mean - std."""
    lower: float | None = None
    """An end of a beta distribution, or of a uniform or triangular one with no scatter given. Any other is
    cut off here."""
    upper: float | None = None
    """Likewise."""

    def faults(self) -> Iterator[Fault]:
        if self.std is not None and self.cov is not None:
            yield from super().faults()

    def build(self, mean: float, scatter: Scatter | None = None) -> Variable:
        """Raises ValueError if there is no such distribution."""
        scatter = scatter or self
        if scatter.cov and mean == 0.0:
            raise ValueError("the mean is zero, so cov gives no scatter; use std")
        lower, upper = -math.inf if self.lower is None else self.lower, math.inf if self.upper is None else self.upper
        return Variable(self.distribution, mean, scatter.deviation(mean), lower, upper)


class BridgeVariable(Shape):
    measured: Scatter | None = None
    """The scatter that a measurement would leave."""


class Sampling(Block):
    samples: Annotated[Whole, Between(16, _limits.SAMPLES)] = 10_000
    """Lives of each joint."""
    seed: Seed = 1
    """The same seed gives the same numbers."""
    variables: Annotated[dict[str, BridgeVariable], Field(min_length=1)]
    """By name; see the list of variables. The mean is the value in the case."""

    def scaled(self) -> frozenset[str]:
        """The variables that multiply the values of all layers. Those given by std shift them."""
        return frozenset(name for name, variable in self.variables.items() if variable.cov is not None)
