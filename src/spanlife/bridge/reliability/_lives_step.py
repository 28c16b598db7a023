"""Step `lives`: Monte Carlo, in blocks that do not depend on how they are shared among jobs."""

import numpy as np
import pandas as pd

from spanlife.bridge.damage._life_models import gathered
from spanlife.bridge.reliability._model_step import MODEL_TABLES, SamplingInputs, sampled_models
from spanlife.bridge.reliability._sample_blocks import block_sizes, shards
from spanlife.runner._step import Context, Resources, Tables, Workload, step
from spanlife.uncertainty._statistics import quantile_interval

QUANTILES = (0.05, 0.25, 0.5, 0.75, 0.95)


class MonteCarloInputs(SamplingInputs):
    KEYS = ("samples", "design", "correlating")


def _resources(work: Workload) -> Resources:
    sampling = work.case.uncertainty
    jobs, row_mb = shards(sampling.samples, work.samples_per_job), 3e-5 * (len(sampling.variables) + 10)
    lives = max(map(len, jobs)) * max(block_sizes(sampling.samples)) * work.case.life_models
    return Resources(lives * 5e-6, lives * row_mb, 1, [f"{job.start}-{job.stop}" for job in jobs])


@step(
    "lives",
    when=lambda case: case.uncertainty,
    reads=MODEL_TABLES,
    files={"lives": "lives/{block}.parquet", "band": "lives/{block}-band.parquet"},
    resources=_resources,
)
def life_tables(inputs: MonteCarloInputs, tables: Tables, context: Context) -> Tables:
    """Compute the lives of some blocks of samples. Each is a design of its own; the first also gives the band."""
    bridge = inputs.bridge
    sampling = inputs.uncertainty
    blocks = range(*map(int, context.block.split("-")))
    sizes = block_sizes(sampling.samples)
    horizon = bridge.horizon_years
    samples = []
    bands = {}
    years = np.unique([*np.round(np.linspace(0, horizon, 41)), bridge.assessed - bridge.opened])[1:]
    models = list(sampled_models(bridge, sampling, tables, context))
    with context.progress(len(models) * sum(sizes[block] for block in blocks), "lives") as progress:
        for sampled, block in ((sampled, block) for sampled in models for block in blocks):
            size, rng = sizes[block], np.random.default_rng([sampling.seed, 1, block])
            values = sampled.vector.sample(size, design=sampling.design, correlating=sampling.correlating, seed=rng)
            at_years = years[-1:] if block else years
            lives = sampled.model.run(at_years, values, threads=context.threads, progress=progress)
            columns = {
                "sample": sum(sizes[:block]) + np.arange(size),
                **values,
                "damage": lives.damage[-1],
                "life_years": lives.life_years,
                "clipped": lives.clipped,
                "emptied": lives.emptied,
                "at_capacity": lives.at_capacity,
                "beyond_simulated": lives.beyond_simulated,
                "above_proof": lives.peak_stress_mpa > bridge.prestressing_steel.proof_strength_mpa,
                "crushed": lives.crushed,
                "unbalanced": lives.unbalanced,
            }
            samples.append(pd.DataFrame({"joint": sampled.joint, "method": sampled.method} | columns))
            if not block:
                rows = [
                    (t, q, *quantile_interval(damage, q))
                    for t, damage in zip(years, lives.damage, strict=True)
                    for q in QUANTILES
                ]
                band = pd.DataFrame(rows, columns=["service_years", "quantile", "damage", "damage_low", "damage_high"])
                bands[sampled.joint, sampled.method] = {"band": band}
    return {"lives": pd.concat(samples, ignore_index=True), "band": gathered(bands).get("band", pd.DataFrame())}
