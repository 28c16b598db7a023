"""A case of the load-combination study."""

from collections.abc import Iterator
from itertools import combinations
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from spanlife.case._base import SHARE, Between, Block, Idle, Name, Whole
from spanlife.case._case import Case
from spanlife.case._hints import nearest
from spanlife.case._variables import Betas, FreeVariable, correlation_faults
from spanlife.case._yaml import Fault, Place

Factor = Annotated[float, Between(0, 3, SHARE)]
Effects = Annotated[list[Annotated[float, Field(gt=0)]], Field(min_length=1, max_length=30)]
_RULE_KEYS = {
    "companion": "by_load",
    "turkstra": "by_pair",
    "fiessler": "by_pair",
    "load-reduction": "factor",
    "din-1050": "factor",
}


class PulseLoad(FreeVariable):
    mean: float | None = 1.0
    """Of a pulse that is not zero. The factors do not depend on the unit."""
    repetitions: Annotated[Whole, Between(1, 10**8)] = 1
    """Pulses in the reference period. Those of a slower load must divide those of a faster one."""
    active_share: Annotated[float, Between(1e-9, 1, SHARE)] = 1.0
    """The probability that a pulse is not zero."""
    coefficient_cov: Annotated[float, Between(0, 0.3, SHARE)] = 0.0
    """Of a random, lognormal influence coefficient, which is the same for all pulses."""

    def faults(self) -> Iterator[Fault]:
        faults = list(super().faults())
        yield from faults
        if not faults and self.variable().std == 0.0:
            yield Fault((), "a fixed load takes no part in a combination. Add it to the result instead.")
        elif not faults and self.active_share < 1.0 and self.variable().from_normal(-4.0) < 0.0:
            yield Fault(("active_share",), "a load that may be absent cannot be negative. Give lower: 0.")


class Rule(Block):
    kind: Literal["companion", "turkstra", "load-reduction", "din-1050", "fiessler"]
    """Factors that are left out are calibrated."""
    by_load: dict[Name, Factor] = {}
    """For `companion`: the factor of each load where it does not lead."""
    by_pair: list[tuple[str, str, Factor]] = []
    """For `turkstra` and `fiessler`: rows of [leading load, other load, factor]. Fiessler's hold both ways."""
    factor: Factor | None = None
    """For `load-reduction`: on the sum. For `din-1050`, whose main load is the first: the ratio of the allowed
    stresses, by default 160/180, which is illustrative."""

    def unused(self) -> set[str]:
        return set(_RULE_KEYS.values()) - {_RULE_KEYS[self.kind]}

    def faults(self) -> Iterator[Fault]:
        for key in self.unused() & self.model_fields_set:
            yield Fault((key,), f"has no effect on the rule {self.kind}. Remove it.")


class CombinationCase(Case):
    study: Literal["load-combination"]
    """Which study this is."""
    loads: Annotated[dict[Name, PulseLoad], Field(min_length=1, max_length=8)]
    """By name. They all act in one direction."""
    beta: Betas
    """Safety levels: a design value is passed with the probability Φ(−β) in the reference period."""
    favourable: bool = False
    """Whether the loads resist failure, so that their lower tails count. They must then be constant in time."""
    correlations: list[tuple[str, str, Annotated[float, Between(-1, 1)]]] = []
    """Rows of [name, name, coefficient], for normal loads with equal repetitions."""
    rules: Annotated[dict[Name, Rule], Field(max_length=20)] = {}
    """Rules to test, by name, beside one calibrated rule of each kind."""
    storeys: dict[Name, Annotated[Whole, Between(2, 30)]] = {}
    """By load: up to how many independent ones of its kind get factors."""
    combinations: dict[Name, Annotated[dict[Name, Effects], Field(min_length=1)]] = {}
    """By name, and then by load: the effects at its design value, one for each load of that kind."""

    def idle(self) -> Iterator[Idle]:
        if len(self.loads) == 1 and not self.combinations:
            yield Idle(("rules",), "there is no sum of loads to test them on", "Add a load, or combinations")

    def correlation_matrix(self) -> np.ndarray:
        names, matrix = list(self.loads), np.eye(len(self.loads))
        for a, b, value in self.correlations:
            matrix[names.index(a), names.index(b)] = matrix[names.index(b), names.index(a)] = value
        return matrix

    def faults(self) -> Iterator[Fault]:
        named: dict[Place, list[str]] = {("storeys",): list(self.storeys)}
        named |= {("combinations", name): list(effects) for name, effects in self.combinations.items()}
        named |= {
            ("rules", name): [*rule.by_load, *(load for row in rule.by_pair for load in row[:2])]
            for name, rule in self.rules.items()
        }
        for place, names in named.items():
            for name in names:
                if name not in self.loads:
                    yield Fault(place, f"'{name}' is not among the loads. {nearest(name, list(self.loads))}")
        for (a, first), (b, second) in combinations(self.loads.items(), 2):
            if max(first.repetitions, second.repetitions) % min(first.repetitions, second.repetitions):
                text = f"neither these nor those of {a} are a multiple of the other. Round them."
                yield Fault(("loads", b, "repetitions"), text)
        if self.favourable and any(load.repetitions > 1 or load.active_share < 1 for load in self.loads.values()):
            text = "is only for loads that are constant in time. Remove repetitions and active_share."
            yield Fault(("favourable",), text)
        if self.favourable and any(rule.kind != "fiessler" for rule in self.rules.values()):
            yield Fault(("rules",), "only Fiessler's rule is defined for favourable loads. Remove the others.")
        if sum(bool(load.coefficient_cov) for load in self.loads.values()) and (len(self.loads) > 3 or self.storeys):
            yield Fault(("loads",), "random coefficients are for up to three loads, without storeys. Split the case.")
        if faults := list(correlation_faults(self.correlations, self.loads)):
            yield from faults
            return
        for row, (a, b, _) in enumerate(self.correlations):
            kinds = {
                (x.distribution, x.repetitions, x.active_share, x.coefficient_cov, x.lower, x.upper)
                for x in (self.loads[a], self.loads[b])
            }
            if kinds != {("normal", self.loads[a].repetitions, 1.0, 0.0, None, None)}:
                text = "only plain normal loads with equal repetitions can be correlated. Remove it."
                yield Fault(("correlations", row), text)
        if np.linalg.eigvalsh(self.correlation_matrix()).min() < -1e-9:
            yield Fault(("correlations",), "they contradict one another. Lower them.")
