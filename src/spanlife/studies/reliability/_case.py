"""A case of the reliability study: the user's own limit state."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from spanlife._base import _limits
from spanlife.case._base import SHARE, Between, Idle, Name, Seed, Whole
from spanlife.case._case import Case
from spanlife.case._variables import Correlations, FreeVariable, correlation_faults, random_vector
from spanlife.case._yaml import Fault
from spanlife.studies.reliability._messages import Say
from spanlife.uncertainty._expression import RESERVED, parse_expression
from spanlife.uncertainty._reliability import Estimator
from spanlife.uncertainty._vector import RandomVector


class ReliabilityCase(Case):
    study: Literal["reliability"]
    """Which study this is."""
    variables: Annotated[dict[Name, FreeVariable], Field(min_length=1, max_length=_limits.VARIABLES)]
    """By name."""
    correlations: Correlations = []
    """Rows of [name, name, Pearson's coefficient]. Other pairs are independent."""
    limit_state: str
    """Failure is below zero. It may use `+ - * / **`, `min max abs sqrt exp log sin cos` and `pi`."""
    estimators: Annotated[list[Estimator], Field(min_length=1)] = ["form", "subset"]
    """Subset sampling assumes least of the limit state."""
    target_cov: Annotated[float, Between(0.001, 1, SHARE)] = 0.1
    """The coefficient of variation at which the samplers stop."""
    max_calls: Annotated[Whole, Between(1000, _limits.MODEL_CALLS)] = 10_000_000
    """Of the limit state, for each estimator."""
    seed: Seed = 1
    """The same seed gives the same numbers."""

    def faults(self) -> Iterator[Fault]:
        for name in self.variables:
            if name in RESERVED or not name.isidentifier():
                text = "a name has letters, digits and _, starts with a letter, and is no function's. Rename it."
                yield Fault(("variables", name), text)
        try:
            parse_expression(self.limit_state, self.variables)
        except ValueError as error:
            yield Fault(("limit_state",), f"{error}{'?' if 'Did you' in str(error) else '.'}")
        faults = list(correlation_faults(self.correlations, self.variables))
        yield from faults
        try:
            if not faults:
                self.vector()
        except ValueError as error:
            yield Fault(("correlations",), f"{error}. Lower them.")

    def idle(self) -> Iterator[Idle]:
        if set(self.estimators) <= {"form", "sorm"}:
            yield Idle(("target_cov",), Say.no_sampling(), Say.add_sampler())

    def vector(self) -> RandomVector:
        return random_vector({name: entry.variable() for name, entry in self.variables.items()}, self.correlations)
