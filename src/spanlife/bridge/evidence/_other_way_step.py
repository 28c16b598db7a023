"""Step `other_way`: a second answer, if readings contradict the case.

Readings that had a Bayesian update now replace the case's values. Those that replaced them now get a Bayesian update.
The method is `spectrum`.
"""

from dataclasses import replace
from typing import Any, Self

import numpy as np
import pandas as pd

from spanlife._base._errors import InputError
from spanlife._base._message import Severity
from spanlife.bridge._inputs import GRADIENTS
from spanlife.bridge.climate._field_model import FieldInputs
from spanlife.bridge.climate._temperature_step import temperature_tables, weather_years
from spanlife.bridge.code_check._keys import Verification
from spanlife.bridge.code_check._step import VerificationInputs, verification_tables
from spanlife.bridge.damage._life_models import BridgeInputs, gathered
from spanlife.bridge.damage._step import DamageInputs, damage_tables
from spanlife.bridge.evidence._messages import Say
from spanlife.bridge.reliability._keys import Sampling
from spanlife.bridge.reliability._model_step import SamplingInputs, model_tables, sampled_models, with_gradient_scatter
from spanlife.bridge.reliability._over_time import reliability_table, target_table
from spanlife.bridge.structure._losses import loss_table
from spanlife.bridge.traffic._step import bridge_traffic
from spanlife.case._base import narrowed
from spanlife.report._notes import Notes
from spanlife.runner._step import Context, Resources, Tables, Workload, step

_ANSWER = ("life", "verification", "reliability", "targets")
_MOST_SAMPLES = 10_000


class OtherWayInputs(BridgeInputs):
    verification: Verification | None
    uncertainty: Sampling | None
    field: FieldInputs | None

    @classmethod
    def of(cls, case: Any, **given: Any) -> Self:
        sampling = case.uncertainty and case.uncertainty.only("seed", "samples", "target_index")
        return super().of(case, uncertainty=sampling, field=case.temperature.weather and FieldInputs.of(case))

    def revised(self, tables: Tables) -> Self:
        """Take the updates of the second answer where there are any, and else those of the first."""
        updates = {name: tables[name] for name in ("updates", "calibration") if name in tables}
        updates |= {name: tables[f"other_{name}"] for name in updates if len(tables[f"other_{name}"])}
        field = self.field and self.field.revised(updates)
        return super().revised(updates).model_copy(update={"field": field})

    def random_seed(self) -> int | None:
        return self.uncertainty.seed if self.uncertainty else None


def _resources(work: Workload) -> Resources:
    return Resources(0.2 * weather_years(work) + 3 * work.case.life_models, 1000, 2)


@step(
    "other_way",
    stage="damage",
    when=lambda case: case.monitoring and ((case.uncertainty and case.monitoring.records()) or case.calibrated_keys),
    reads=["weather", *GRADIENTS, "gradient_scatter", "updates", "other_updates", "calibration", "other_calibration"],
    writes=[f"other_{name}" for name in _ANSWER],
    resources=_resources,
)
def other_way_tables(inputs: OtherWayInputs, tables: Tables, context: Context) -> Tables:
    found: Tables = {}
    if any(len(tables.get(name, ())) for name in ("other_updates", "other_calibration")):
        notes = Notes()
        try:
            found = _answer(inputs, tables, replace(context, notes=notes))
        except InputError as error:
            context.notes.add(Say.no_second_answer(error=str(error)))
        for message, joint, severity in notes:
            if severity is Severity.ALARM:
                context.notes.add(Say.of_second_answer(message=message), joint)
    return {f"other_{name}": found.get(name, pd.DataFrame(columns=["joint"], dtype=str)) for name in _ANSWER}


def _answer(inputs: OtherWayInputs, given: Tables, quiet: Context) -> Tables:
    bridge, tables = inputs.bridge, {name: given[name] for name in GRADIENTS if name in given}
    if len(given.get("other_calibration", ())):
        tables |= temperature_tables(inputs.field, given, quiet)
    tables |= bridge_traffic(bridge, quiet)
    tables["losses"] = pd.concat(loss_table(bridge, name, quiet.notes) for name in bridge.joints)
    tables |= damage_tables(narrowed(DamageInputs, inputs, seed=None), tables, quiet)
    if inputs.verification:
        tables |= verification_tables(narrowed(VerificationInputs, inputs), tables, quiet)
    if not inputs.uncertainty:
        return tables
    sampling, results = with_gradient_scatter(inputs.uncertainty, given), {}
    tables |= model_tables(SamplingInputs(bridge=bridge, uncertainty=sampling), tables, quiet)
    for sampled in sampled_models(bridge, sampling, tables, quiet):
        rng, age = np.random.default_rng([sampling.seed, 1, 0]), bridge.assessed - bridge.opened
        life_years = sampled.lives(sampled.vector.sample(min(sampling.samples, _MOST_SAMPLES), seed=rng)).life_years
        reliability = reliability_table(sampled, life_years, age, sampling.seed, quiet.notes)
        targets = target_table(reliability, bridge.opened, sampling.target_index, sampling.yearly_target_index)
        results[sampled.joint, sampled.method] = {
            "reliability": reliability,
            "targets": targets.query("kind != 'yearly'"),
        }
    return {**tables, **gathered(results)}
