"""The case's random variables, and what is asked of them."""

import math
from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Literal

from pydantic import Field, Tag

from spanlife._base import _limits
from spanlife.bridge.evidence._kinds import KIND_OF_CAMPAIGN
from spanlife.case._base import SHARE, Between, Block, Name, Seed, Whole, Year, by_shape
from spanlife.case._hints import nearest
from spanlife.case._variables import Correlations, Scatter, Shape, correlation_faults, random_vector
from spanlife.case._yaml import Fault
from spanlife.uncertainty._sampling import Design
from spanlife.uncertainty._variables import Variable
from spanlife.uncertainty._vector import Correlating, RandomVector

OF_THE_FIELD = ("warm_gradient", "cool_gradient")
OF_THE_WEATHER = (*OF_THE_FIELD, "weather_record")  # a case with weather has these, unless it declares its own

CampaignName: Any = Literal[*KIND_OF_CAMPAIGN]


class BridgeVariable(Shape):
    measured: Scatter | None = None
    """The scatter that a measurement would leave."""


class Campaign(Block):
    cost: Annotated[float, Field(gt=0)]
    """In any unit, the same as that of the budget."""
    kind: CampaignName | None = None
    """What is measured. The scatter that it leaves follows from the model that later weighs its readings."""
    count: Annotated[Whole, Between(1, 365)] | None = None
    """Of a kind: cores in all, tendons, tests, readings of each length, years of counts, or days of sensors. By default
    6 cores, steel tests or readings, 1 tendon or load test, 10 years, and 90 days."""
    variables: (
        Annotated[
            Annotated[list[str], Field(min_length=1), Tag("<list>")]
            | Annotated[dict[str, Scatter], Field(min_length=1), Tag("<block>")],
            by_shape("a list of variables, or a scatter for each"),
        ]
        | None
    ) = None
    """Instead of a kind: the variables that it narrows to their `measured` scatter; or, by variable, the scatter that
    it leaves. Nothing checks such a claim."""

    def faults(self) -> Iterator[Fault]:
        yield from self.one_of("kind", "variables")
        if self.count and not self.kind:
            yield Fault(("count",), "counts the readings of a kind. Give 'kind' instead of 'variables', or remove it.")

    def unused(self) -> set[str]:
        return set() if self.kind else {"count"}

    @property
    def readings(self) -> int:
        return self.count or KIND_OF_CAMPAIGN[str(self.kind)][1].usual_count


class Decision(Block):
    failure_cost: Annotated[float, Field(gt=0)]
    """Of a joint's failure, in the campaigns' unit."""
    strengthening_cost: Annotated[float, Field(gt=0)]
    """Of removing that joint's risk now."""
    until: Year
    """The calendar year up to whose start the joint must last."""


class Sensitivity(Block):
    samples: Annotated[Whole, Between(128, 2**20)] | None = None
    """Of each Sobol matrix. By default they are doubled until every interval is narrower than ±0.02."""
    estimator: Literal["saltelli", "correlation"] = "saltelli"
    """Of the Sobol indices. `correlation` is the dissertation's, (6-4) and (6-5)."""
    idle_below: Annotated[float, Between(0, 0.2, SHARE)] = 0.01
    """Variables whose Morris effect is below this share of the greatest are checked as one group."""


class Sampling(Block):
    samples: Annotated[Whole, Between(16, _limits.SAMPLES)] = 10_000
    """Lives of each joint and method."""
    seed: Seed = 1
    """The same seed gives the same numbers."""
    variables: Annotated[dict[str, BridgeVariable], Field(min_length=1, max_length=_limits.VARIABLES)]
    """By name; see the list of variables. The mean is the value in the case. Weather adds three of its own."""
    correlations: Correlations = []
    """Rows of [name, name, Pearson's coefficient]. Other pairs are independent."""
    design: Design = "latin-hypercube"
    """How the samples are spread."""
    correlating: Correlating = "nataf"
    """How Monte Carlo meets the correlations. Rare events and sensitivity always use Nataf's way."""
    target_index: Annotated[float, Between(0, 5.5)] = 3.8
    """For the cumulative reliability index. EN 1990, Table C2, has 1.5 to 3.8 for fatigue over 50 years."""
    yearly_target_index: Annotated[float, Between(0, 5.5)] = 4.7
    """For the yearly index. 4.7 is EN 1990's value for class RC2; existing bridges are often allowed less."""
    sensitivity: Sensitivity = Sensitivity()
    """Settings of the sensitivity stage."""
    campaigns: Annotated[dict[Name, Campaign], Field(max_length=14)] = {}
    """Measurements on offer, by name."""
    budget: Annotated[float, Field(ge=0)] | None = None
    """For the best set of campaigns."""
    decision: Decision | None = None
    """The owner's costs, by which each campaign gets its expected saving."""

    def faults(self) -> Iterator[Fault]:
        yield from correlation_faults(self.correlations, self.variables)
        if self.budget is not None and not self.campaigns:
            yield Fault(("budget",), "there are no campaigns to spend it on. List some, or remove it.")
        if self.correlating == "iman-conover" and self.samples <= 2 * len(self.variables):
            yield Fault(("samples",), "Iman and Conover's way needs over twice as many samples as variables. Raise it.")
        for title, campaign in self.campaigns.items():
            for name in (
                name for name in campaign.variables or () if name in self.variables or name not in OF_THE_FIELD
            ):
                place = ("campaigns", title, "variables")
                if name not in self.variables:
                    yield Fault(place, f"'{name}' is not among the variables. {nearest(name, list(self.variables))}")
                elif isinstance(campaign.variables, list) and not self.variables[name].measured:
                    yield Fault(place, f"'{name}' has no 'measured' scatter. Give it one.")

    def only(self, *keys: str) -> "Sampling":
        """The variables and these keys, with defaults for the rest, so that a step depends on no more."""
        return Sampling(**{key: getattr(self, key) for key in ("variables", "correlations", *keys)})

    def scaled(self) -> frozenset[str]:
        """The variables that multiply the values of all layers. Those given by std shift them."""
        return frozenset(name for name, variable in self.variables.items() if variable.cov is not None)

    def build(self, means: Mapping[str, float]) -> RandomVector:
        variables = {name: variable.build(means[name]) for name, variable in self.variables.items()}
        return random_vector(variables, self.correlations)

    def measured(self, means: Mapping[str, float], campaign: Campaign | None = None) -> dict[str, Variable]:
        """The variables as all measurements, or as one campaign, would leave them."""
        remaining = {name: stated.measured for name, stated in self.variables.items() if stated.measured}
        if campaign and isinstance(campaign.variables, dict):
            remaining = campaign.variables
        elif campaign:
            remaining = {name: remaining[name] for name in campaign.variables or ()}
        # Monitoring may already have narrowed a variable further.
        pairs = {
            name: [self.variables[name].build(means[name], s) for s in (scatter, None)]
            for name, scatter in remaining.items()
        }
        return {
            name: min(pair, key=lambda variable: math.inf if variable.std is None else variable.std)
            for name, pair in pairs.items()
        }
