"""Step `sensitivity`: which variables make ln(damage) scatter.

The damage is that of the worst layer at the horizon, over the sample's Miner limit.
"""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from itertools import chain

import numpy as np
import pandas as pd

from spanlife._base._arrays import Integers
from spanlife._base._message import Severity
from spanlife.bridge.damage._life_models import gathered
from spanlife.bridge.reliability._keys import Sensitivity
from spanlife.bridge.reliability._model_step import MODEL_TABLES, SamplingInputs, sampled_models
from spanlife.bridge.value_of_information._campaigns import Planner, expectation_code
from spanlife.bridge.value_of_information._log_damage import LogDamage
from spanlife.bridge.value_of_information._messages import Say
from spanlife.bridge.value_of_information._savings import Outlook, campaign_table, decision_table, measuring_table
from spanlife.report._notes import Notes
from spanlife.runner._step import Context, Resources, Tables, step
from spanlife.uncertainty._control import Outputs
from spanlife.uncertainty._replicates import REPLICATES, replicated_normals
from spanlife.uncertainty._screening import local_indices, morris_screening
from spanlife.uncertainty._sobol import indices_from, mixed_samples

_MOST_HALF_WIDTH = 0.02  # half of an interval
_MOST_AT_ONCE = 2  # models; each takes about 100 MB
_FIRST_SIZE, _LAST_SIZE = 2**13, 2**16
_INDICES = [f"{name}{end}" for name in ("first_order", "total") for end in ("", "_low", "_high")]


class SensitivityInputs(SamplingInputs):
    KEYS = ("sensitivity", "campaigns", "budget", "decision", "target_index")

    def code_named(self) -> list[str]:
        return [expectation_code(campaign.kind) for campaign in self.uncertainty.campaigns.values() if campaign.kind]


@step(
    "sensitivity",
    stage="sensitivity",
    when=lambda case: case.uncertainty,
    reads=[*MODEL_TABLES, "readings_taken"],
    writes=["sensitivity", "screening", "local_indices", "sensitivity_convergence", "campaigns", "decision"],
    resources=lambda work: Resources(0.25 * len(work.case.uncertainty.variables) * work.case.life_models, 500, 8),
    figures=["spanlife.bridge.value_of_information._figures:FIGURES"],
)
def sensitivity_tables(inputs: SensitivityInputs, tables: Tables, context: Context) -> Tables:
    # Models side by side keep the cores busier than one model's samples do.
    at_once = min(context.threads, tables["model"].groupby(["joint", "method"]).ngroups, _MOST_AT_ONCE)
    shared = replace(context, threads=math.ceil(context.threads / at_once))
    read = dict(tables)
    models = list(sampled_models(inputs.bridge, inputs.uncertainty, read, shared))
    own_notes = [Notes() for _ in models]
    with context.progress(None, "lives") as progress, ThreadPoolExecutor(at_once) as pool:
        outputs = [LogDamage(sampled, progress) for sampled in models]
        found = list(pool.map(partial(_analysed, inputs, read), outputs, own_notes))
    for note in chain(*own_notes):
        context.notes.add(*note)
    results = {(sampled.joint, sampled.method): each for sampled, each in zip(models, found, strict=True)}
    empty = pd.DataFrame(columns=["joint", "method"], dtype=str)
    optional = ("screening", "local_indices", "sensitivity_convergence", "campaigns", "decision")
    return {**dict.fromkeys(optional, empty), **gathered(results)}


def _analysed(inputs: SensitivityInputs, tables: Tables, output: LogDamage, notes: Notes) -> Tables:
    sampled, sampling, opened = output.sampled, inputs.uncertainty, inputs.bridge.opened
    vector = sampled.vector
    age = inputs.bridge.assessed - opened
    names = pd.Index(["+".join(group) for group in vector.groups], name="variable")
    size = sampling.sensitivity.samples or _FIRST_SIZE
    if not output.prepare(vector.sample(2048, seed=np.random.default_rng([sampling.seed, 3])), size):
        notes.add(Say.no_indices(method=sampled.method), sampled.joint)
        columns = [*_INDICES, "measurement_value", "measurement_value_low", "measurement_value_high"]
        undefined = pd.DataFrame(np.nan, names, columns).reset_index()
        return {"sensitivity": undefined}
    screening = morris_screening(output, vector, seed=np.random.default_rng([sampling.seed, 4]))
    local = local_indices(output, vector)
    # A Sobol sequence is most even in its first dimensions, so the strongest variables get those.
    ranks = (-local["effect"].abs().to_numpy()).argsort(kind="stable").argsort()
    indices, path = _sobol(output, screening, ranks, sampling.sensitivity, sampling.seed, notes)
    planner, outlook = Planner(sampled, sampling, age, tables), Outlook(sampled, sampling, opened, age, size)
    indices = indices.join(measuring_table(planner, outlook, output, ranks, size, notes))
    if output.replaced:
        percent = 100 * output.replaced / output.calls
        low, high = np.exp([output.low, output.high])
        notes.add(Say.damage_replaced(method=sampled.method, percent=percent, low=low, high=high), sampled.joint)
    return {
        "sensitivity": indices.assign(replaced_share=output.replaced / output.calls).reset_index(),
        "screening": screening.reset_index(),
        "local_indices": local.reset_index(),
        "sensitivity_convergence": path,
        "campaigns": campaign_table(planner, outlook, output, ranks, size, notes),
        "decision": decision_table(planner, outlook, notes),
    }


def _sobol(
    output: LogDamage, screening: pd.DataFrame, ranks: Integers, settings: Sensitivity, seed: int, notes: Notes
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Estimate the Sobol indices and their convergence.

    Variables without effect share one matrix, whose index is a bound on theirs.
    """
    sampled, groups = output.sampled, output.sampled.vector.groups
    idle = (screening["mu_star_high"] < settings.idle_below * screening["mu_star"].max()).to_numpy()
    size = settings.samples or _FIRST_SIZE * (2 if output.rough else 1)
    while True:
        active = [group for group, is_idle in zip(groups, idle, strict=True) if not is_idle]
        resting = [group for group, is_idle in zip(groups, idle, strict=True) if is_idle]
        names = [*screening.index[~idle], "idle"]
        rng = np.random.default_rng([seed, 5])
        u = replicated_normals(size, 2 * len(ranks), rng)[:, (2 * ranks[:, None] + [0, 1]).ravel()]
        samples = mixed_samples(sampled.vector, [*active, sum(resting, ())], u)
        outputs = Outputs.stacked(output.controlled(values)[0] for values in samples)
        indices = indices_from(outputs, names, settings.estimator)
        bound = indices["total_high"].iloc[-1]
        widest = max((indices[f"{n}_high"] - indices[n]).max() for n in ("first_order", "total"))
        if idle.any() and indices["total"].iloc[-1] > _MOST_HALF_WIDTH / 2:  # the screening was wrong
            idle = np.zeros(len(groups), bool)
        elif widest > 0.9 * _MOST_HALF_WIDTH and settings.samples is None and size < _LAST_SIZE:
            size *= 2
        else:
            break
    severity = Severity.CHECK if widest <= _MOST_HALF_WIDTH or settings.samples else Severity.REMARK
    notes.add(Say.sobol_accuracy(method=sampled.method, samples=len(u), half_width=widest), sampled.joint, severity)
    if output.rough:
        notes.add(Say.control_variate(method=sampled.method, samples=outputs.exact.shape[1]), sampled.joint)
    if idle.any():
        unimportant = list(screening.index[idle])
        notes.add(Say.without_effect(method=sampled.method, variables=unimportant, share=bound), sampled.joint)
    table = indices.iloc[:-1].reindex(screening.index, fill_value=0.0).assign(idle=idle)
    table.loc[idle, ["first_order_high", "total_high"]] = bound

    path = []
    shortest = max(8 * REPLICATES, round(REPLICATES / output.share))
    for length in shortest << np.arange((len(u) // shortest).bit_length()):
        early = outputs.first(length / len(u))
        if np.ptp(early.exact[:2]) > 1e-9:
            path.append(indices_from(early, names, settings.estimator).iloc[:-1].reset_index().assign(samples=length))
    return table, pd.concat(path)
