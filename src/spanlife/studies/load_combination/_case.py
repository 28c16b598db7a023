"""A case of the load-combination study."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field

from spanlife._base._arrays import Floats
from spanlife.case._base import SHARE, Between, Block, Idle, Name, Whole
from spanlife.case._case import Case
from spanlife.case._hints import nearest
from spanlife.case._variables import Betas, correlation_faults
from spanlife.case._yaml import Fault, Place
from spanlife.studies.load_combination._loads import (
    PulseLoad,
    copula_correlation,
    copula_problem,
    correlation_problem,
    exclusion_problem,
)
from spanlife.studies.load_combination._messages import Say
from spanlife.uncertainty._pulse_dependence import among

Factor = Annotated[float, Between(0, 3, SHARE)]
Effects = Annotated[list[Annotated[float, Field(gt=0)]], Field(min_length=1, max_length=30)]
_RULE_KEYS = {
    "companion": "by_load",
    "turkstra": "by_pair",
    "fiessler": "by_pair",
    "load-reduction": "factor",
    "din-1050": "factor",
}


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
    """By name, each as a positive value, whether it is favourable or not."""
    beta: Betas
    """Safety levels: a design value is passed with the probability Φ(−β) in the reference period."""
    favourable: bool = False
    """Whether the loads resist failure, so that their least values in the reference period count."""
    correlations: list[tuple[str, str, Annotated[float, Between(-1, 1)]]] = []
    """Rows of [name, name, coefficient], for loads with equal repetitions that are never absent. It is Pearson's,
    of simultaneous pulses; 1 stands for full dependence, whatever the distributions."""
    exclusive: list[Annotated[list[str], Field(min_length=2)]] = []
    """Groups of loads, of which at most one acts in a pulse. A group's loads have equal repetitions, and their
    `active_share` adds up to 1 at most."""
    rules: Annotated[dict[Name, Rule], Field(max_length=20)] = {}
    """Rules to test, by name, beside one calibrated rule of each kind."""
    storeys: dict[Name, Annotated[Whole, Between(2, 30)]] = {}
    """By load: up to how many independent ones of its kind get factors."""
    combinations: dict[Name, Annotated[dict[Name, Effects], Field(min_length=1)]] = {}
    """By name, and then by load: the effects at its design value, one for each load of that kind."""

    def idle(self) -> Iterator[Idle]:
        if not self.combinations and all(len(side.loads) == 1 for side in self.sides()):
            yield Idle(("rules",), Say.no_sum(), Say.add_load())
        if all(load.favourable is not None for load in self.loads.values()):
            yield Idle(("favourable",), Say.each_has_its_own())

    def is_favourable(self, name: str) -> bool:
        own = self.loads[name].favourable
        return self.favourable if own is None else own

    def sides(self) -> Iterator[Self]:
        """Yield a case of the unfavourable loads and one of the favourable, as each are combined among themselves."""
        for favourable in sorted({self.is_favourable(name) for name in self.loads}):
            loads = {name: load for name, load in self.loads.items() if self.is_favourable(name) == favourable}
            rules = {
                name: rule.model_copy(update={"by_pair": [row for row in rule.by_pair if row[0] in loads]})
                for name, rule in self.rules.items()
                if rule.kind == "fiessler" or not favourable
            }
            yield self.model_copy(
                update={
                    "favourable": favourable,
                    "loads": loads,
                    "rules": rules,
                    "correlations": [row for row in self.correlations if row[0] in loads],
                    "exclusive": [group for group in self.exclusive if group[0] in loads],
                    "storeys": {name: count for name, count in self.storeys.items() if name in loads},
                    "combinations": {name: sum_ for name, sum_ in self.combinations.items() if set(sum_) <= set(loads)},
                }
            )

    def correlation_matrix(self) -> Floats:
        """Return the correlations of the loads' standard normal values."""
        names, matrix = list(self.loads), np.eye(len(self.loads))
        for a, b, pearson in self.correlations:
            i, j = names.index(a), names.index(b)
            matrix[i, j] = matrix[j, i] = copula_correlation(self.loads[a], self.loads[b], pearson)
        return matrix

    def faults(self) -> Iterator[Fault]:
        # Each stage takes for granted what those before it have checked.
        for stage in (self._name_faults, self._load_faults, self._dependence_faults, self._sum_faults):
            if faults := list(stage()):
                yield from faults
                return

    def _named_together(self) -> dict[Place, Sequence[str]]:
        named: dict[Place, Sequence[str]] = {("combinations", name): list(s) for name, s in self.combinations.items()}
        named |= {("exclusive", n): group for n, group in enumerate(self.exclusive)}
        for name, rule in self.rules.items():
            named |= {("rules", name, "by_pair", n): row[:2] for n, row in enumerate(rule.by_pair)}
        return named

    def _name_faults(self) -> Iterator[Fault]:
        named = self._named_together() | {("storeys",): list(self.storeys)}
        named |= {("rules", name, "by_load"): list(rule.by_load) for name, rule in self.rules.items()}
        for place, names in named.items():
            for name in names:
                if name not in self.loads:
                    yield Fault(place, f"'{name}' is not among the loads. {nearest(name, list(self.loads))}")
        yield from correlation_faults(self.correlations, self.loads)
        for name, count in Counter(name for group in self.exclusive for name in group).items():
            if count > 1:
                text = f"{name} comes twice. Name it once: in one group if all exclude one another, or else drop one."
                yield Fault(("exclusive",), text)

    def _load_faults(self) -> Iterator[Fault]:
        favourable = {name for name in self.loads if self.is_favourable(name)}
        for (a, first), (b, second) in combinations(self.loads.items(), 2):
            slow, fast = sorted([first.repetitions, second.repetitions])
            if fast % slow and (a in favourable) == (b in favourable):
                text = f"neither these nor those of {a} are a multiple of the other. Round them."
                yield Fault(("loads", b, "repetitions"), text)
        for name, load in self.loads.items():
            if name in favourable and load.active_share < 1.0:
                text = "a favourable load that may be absent cannot be counted on. Leave the load out."
                yield Fault(("loads", name, "active_share"), text)
        pairs: dict[Place, Sequence[str]] = {("correlations", n): row[:2] for n, row in enumerate(self.correlations)}
        for place, names in (self._named_together() | pairs).items():
            if 0 < len(favourable.intersection(names)) < len(set(names)):
                text = "favourable and unfavourable loads are combined each among themselves. Name only one sort here."
                yield Fault(place, text)
        for name, rule in self.rules.items():
            named = {*rule.by_load, *(row[0] for row in rule.by_pair)}
            if rule.kind != "fiessler" and (named & favourable or favourable == set(self.loads)):
                yield Fault(("rules", name), "only Fiessler's rule is defined for favourable loads. Use that kind.")
        if any(load.coefficient_cov for load in self.loads.values()) and (len(self.loads) > 3 or self.storeys):
            yield Fault(("loads",), "random coefficients are for up to three loads, without storeys. Split the case.")

    def _dependence_faults(self) -> Iterator[Fault]:
        for n, group in enumerate(self.exclusive):
            if problem := exclusion_problem({name: self.loads[name] for name in group}):
                yield Fault(("exclusive", n), problem)
        for n, (a, b, pearson) in enumerate(self.correlations):
            if problem := correlation_problem({a: self.loads[a], b: self.loads[b]}, pearson):
                yield Fault(("correlations", n), problem)

    def _sum_faults(self) -> Iterator[Fault]:
        names = list(self.loads)
        loads = list(self.loads.values())
        matrix = self.correlation_matrix()
        if problem := copula_problem(loads, matrix):
            yield Fault(("correlations",), problem)
            return
        for name, effects in self.combinations.items():
            numbers = [names.index(load) for load, sizes in effects.items() for _ in sizes]
            rivals = [set(group) & set(effects) for group in self.exclusive]
            is_repeated = any(len(effects[load]) > 1 for group in rivals if len(group) > 1 for load in group)
            if is_repeated or copula_problem([loads[i] for i in numbers], among(matrix, numbers)):
                text = (
                    "a load's several effects are independent of one another, and these cannot all depend on another "
                    "load as the case says. Add them up to one effect, or give each a load of its own."
                )
                yield Fault(("combinations", name), text)
