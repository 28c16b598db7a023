"""The keys that describe random variables and their correlations, in a case of any study."""

import math
from collections.abc import Iterator, Mapping
from typing import Annotated, Any

from pydantic import Field

from spanlife.case._base import SHARE, Between, Block
from spanlife.case._hints import nearest
from spanlife.case._yaml import Fault
from spanlife.uncertainty._variables import Distribution, Variable
from spanlife.uncertainty._vector import RandomVector

Betas = Annotated[list[Annotated[float, Between(0.5, 5)]], Field(min_length=1, max_length=8)]
Correlations = list[tuple[str, str, Annotated[float, Between(-0.999, 0.999, "A row is [name, name, coefficient].")]]]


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
        """Make the random variable with this mean. Raise ValueError if there is no such distribution."""
        scatter = scatter or self
        if scatter.cov and mean == 0.0:
            raise ValueError("the mean is zero, so cov gives no scatter; use std")
        lower = -math.inf if self.lower is None else self.lower
        upper = math.inf if self.upper is None else self.upper
        return Variable(self.distribution, mean, scatter.deviation(mean), lower, upper)


def correlation_faults(correlations: Correlations, names: Mapping[str, Any]) -> Iterator[Fault]:
    pairs = [{a, b} for a, b, _ in correlations]
    for row, pair in enumerate(pairs):
        for name in sorted(pair - set(names)):
            yield Fault(("correlations", row), f"'{name}' is not among the variables. {nearest(name, list(names))}")
        if len(pair) == 1 or pair in pairs[:row]:
            yield Fault(("correlations", row), "name two different variables, and each pair once.")


def random_vector(variables: Mapping[str, Variable], correlations: Correlations) -> RandomVector:
    return RandomVector(variables, {(a, b): value for a, b, value in correlations})


class FreeVariable(Shape):
    mean: float | None = None
    """Not needed for a uniform or a symmetric triangular distribution between `lower` and `upper`."""

    def variable(self) -> Variable:
        if self.mean is not None:
            return self.build(self.mean)
        if self.distribution not in ("uniform", "triangular") or self.lower is None or self.upper is None:
            raise ValueError("the mean is missing; add it")
        return self.build((self.lower + self.upper) / 2)

    def faults(self) -> Iterator[Fault]:
        yield from super().faults()
        try:
            self.variable()
        except ValueError as error:
            yield Fault((), f"{error}.")
