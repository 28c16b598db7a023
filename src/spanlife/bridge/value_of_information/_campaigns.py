"""What a set of campaigns would tell about the variables, by the models of the Bayesian update of real readings."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pkgutil import resolve_name
from typing import NamedTuple

import numpy as np

from spanlife._base._arrays import Floats
from spanlife.bridge.evidence._kinds import KIND_OF_CAMPAIGN
from spanlife.bridge.evidence._measurements import Measurement, direct
from spanlife.bridge.reliability._keys import Sampling
from spanlife.bridge.reliability._model_step import SampledModel
from spanlife.runner._step import Tables
from spanlife.uncertainty._preposterior import revealed_by
from spanlife.uncertainty._updating import design, information_of, narrowed, spread
from spanlife.uncertainty._variables import Variable
from spanlife.uncertainty._vector import RandomVector


class Expectation(NamedTuple):
    """What a kind of campaign would read, or else how far it would narrow some variables."""

    measurements: Sequence[Measurement] = ()
    share_of_count: float = 1.0  # that each reading gets
    scatter_left: Mapping[str, float] = {}  # by variable, as a share of its present scatter


def expectation_code(campaign_kind: str) -> str:
    kind, campaign = KIND_OF_CAMPAIGN[campaign_kind]
    return kind.code(campaign.expectation)


@dataclass(frozen=True)
class Knowledge:
    """What campaigns add: the information of modelled readings, and variables that they leave with a stated scatter."""

    vector: RandomVector
    information: Floats
    left: dict[str, Variable]

    def revealed(self) -> Floats:
        return revealed_by(self.information + information_of(self.vector, self.left), self.vector._root)

    def confirmed(self) -> RandomVector:
        """Give the variables after readings that confirm their means."""
        return (
            narrowed(self.vector._with(self.left), self.information)
            if self.information.any()
            else self.vector._with(self.left)
        )


@dataclass(frozen=True)
class Planner:
    sampled: SampledModel
    sampling: Sampling
    age: int  # the service years at the assessment, when the campaigns take place
    tables: Tables

    def stated(self, left: dict[str, Variable]) -> Knowledge:
        return Knowledge(self.sampled.vector, np.zeros((len(self.sampled.vector),) * 2), left)

    def knowledge(self, names: Iterable[str]) -> Knowledge:
        """Join campaigns. Those of one kind add their readings; of two that state a scatter, the better counts."""
        vector, counts = self.sampled.vector, Counter[str]()
        narrowings: list[tuple[str, Variable]] = []
        for campaign in (self.sampling.campaigns[name] for name in names):
            if campaign.kind:
                counts[campaign.kind] += campaign.readings
            else:
                narrowings += self.sampling.measured(self.sampled.means, campaign).items()
        information = np.zeros((len(vector), len(vector)))
        for kind, count in counts.items():
            taken = self._taken(kind)
            measurements, share, scatter_left = resolve_name(expectation_code(kind))(self, count, taken)
            narrowings += self._narrowed(scatter_left)
            for measurement in measurements:
                if measurement.is_weighed_with(self.scattering):
                    rows = design(vector, measurement.slopes)
                    information += rows.T @ measurement.further_precision(share * count, share * taken) @ rows
        left = dict(sorted(narrowings, key=lambda item: -spread(item[1])))
        return Knowledge(vector, information, left)

    def _taken(self, kind: str) -> int:
        taken = self.tables.get("readings_taken")
        return 0 if taken is None else int(taken["count"][taken["kind"] == kind].sum())

    @property
    def scattering(self) -> set[str]:
        """The names of the variables that have a scatter."""
        return {name for name, variable in self.sampled.vector.variables.items() if spread(variable)}

    def direct_readings(self, *quantities: str) -> Expectation:
        """Expect readings of these variables themselves."""
        names = [name for name in sorted(self.scattering) if name.partition(".")[0] in quantities]
        return Expectation([direct(name, self.sampled.means[name]) for name in names])

    def _narrowed(self, scatter_left: Mapping[str, float]) -> Iterator[tuple[str, Variable]]:
        for name, share in scatter_left.items():
            variable = self.sampled.vector.variables.get(name)
            if variable and variable.std:
                yield name, replace(variable, std=share * variable.std)
