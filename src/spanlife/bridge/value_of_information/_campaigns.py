"""What a set of campaigns would tell of the variables, by the same models that weigh readings once they are entered."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from spanlife._base._arrays import Floats
from spanlife.bridge.evidence import _measurements as models
from spanlife.bridge.evidence.counts._trend import TrafficScatter, counts_model
from spanlife.bridge.evidence.prestress._remaining import PrestressModel, PrestressProbe
from spanlife.bridge.reliability._keys import OF_THE_FIELD, Sampling
from spanlife.bridge.reliability._model_step import SampledModel
from spanlife.runner._step import Tables
from spanlife.uncertainty._preposterior import revealed_by
from spanlife.uncertainty._updating import design, information_of, narrowed, spread
from spanlife.uncertainty._variables import Variable
from spanlife.uncertainty._vector import RandomVector

_READ_DIRECTLY = {
    "steel-tests": ("tendon_modulus", "tendon_area"),
    "survey": ("part_width", "joint_position", "tendon_depth"),
}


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
            narrowings += self._narrowings(kind, count)
            for measurement, share in self._measurements(kind):
                rows = design(vector, measurement.slopes)
                information += rows.T @ measurement.further_precision(share * count, share * self._taken(kind)) @ rows
        left = dict(sorted(narrowings, key=lambda item: -spread(item[1])))
        return Knowledge(vector, information, left)

    def _taken(self, kind: str) -> int:
        taken = self.tables.get("readings_taken")
        return 0 if taken is None else int(taken["count"][taken["kind"] == kind].sum())

    def _measurements(self, kind: str) -> Iterator[tuple[models.Measurement, float]]:
        """Yield what a kind of campaign reads, with the share of its count that each reading gets."""
        joint, means = self.sampled.model.joint, self.sampled.means
        section, declared = (
            joint.statics.section,
            {name for name, v in self.sampled.vector.variables.items() if spread(v)},
        )
        years = {
            each.concretes[p.concrete].name: float(self.age) for each in (section, joint.section) for p in each.parts
        }
        found = [
            models.direct(n, means[n]) for n in sorted(declared) if n.partition(".")[0] in _READ_DIRECTLY.get(kind, ())
        ]
        if kind == "cores":
            with_scatter = {name: age for name, age in years.items() if f"concrete_strength.{name}" in declared}
            found = [models.core_strengths(section, with_scatter), models.core_moduli(section, years)]
        elif kind == "load-test":
            found = [models.girder_stiffness(section, self.age)]
        elif kind == "cut-tendon":
            probe, scatter = PrestressProbe(joint, float(self.age), layer=0), np.array([models.TENDON_SCATTER])
            model = PrestressModel([probe], [self.sampled.vector.variables], self.sampled.model.scaled, scatter)
            found = [model.linearised({})[0]]
        for measurement in (each for each in found if each.is_weighed_with(declared)):
            yield measurement, 1.0 / len(years) if kind == "cores" else 1.0

    def _narrowings(self, kind: str, count: int) -> list[tuple[str, Variable]]:
        shares = (
            self._left_by_sensors(count)
            if kind == "sensors"
            else self._left_by_counts(count)
            if kind == "counts"
            else {}
        )
        variables = self.sampled.vector.variables
        return [
            (name, replace(variables[name], std=share * std))
            for name, share in shares.items()
            if name in variables and (std := variables[name].std)
        ]

    def _left_by_sensors(self, days: int) -> dict[str, float]:
        if (plans := self.tables.get("gradient_scatter")) is None:
            return {}
        covs = (plans[column].to_numpy() for column in ("warm_cov", "cool_cov"))
        return {
            name: np.interp(days, plans["sensor_days"], cov) / cov[0]
            for name, cov in zip(OF_THE_FIELD, covs, strict=True)
        }

    def _left_by_counts(self, years: int) -> dict[str, float]:
        """Narrow the traffic's variables alike, as far as counts narrow the sum of all lorries up to the horizon.

        Counts also move the year from which the growth scatters, which no share of a single variable can.
        """
        names, variables = ("traffic_volume", "traffic_growth", "past_traffic"), self.sampled.vector.variables
        prior = TrafficScatter(*(spread(variables[name]) if name in variables else 0.0 for name in names))
        volume, life_years = self.sampled.model.joint.volume, np.arange(0.5, self.sampled.horizon_years)

        def cov_after(count: int) -> float:
            found = counts_model(volume, np.arange(max(self.age - count, 0), max(self.age, 1)) + 0.5, prior)
            left = TrafficScatter(found.volume_cov, found.growth_std_left, found.past_cov)
            return left.total_cov(replace(volume, known_years=self.age), life_years)

        taken = self._taken("counts")
        before = cov_after(taken) if taken else prior.total_cov(volume, life_years)
        return dict.fromkeys(names, min(cov_after(taken + years) / (before or math.inf), 1.0))
