"""Stage `stochastic`, first part: Monte Carlo, in blocks that do not depend on how they are shared among jobs."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from spanlife.bridge.case._bridge import Bridge
from spanlife.bridge.case._sampling import Sampling
from spanlife.bridge.chain._life_models import gathered
from spanlife.bridge.scatter._sample_blocks import block_sizes
from spanlife.bridge.scatter._sampled_model import sampled_models
from spanlife.runner._job import Context, Tables
from spanlife.uncertainty._statistics import quantile_interval

QUANTILES = (0.05, 0.25, 0.5, 0.75, 0.95)


def life_tables(
    bridge: Bridge, assessed: int, sampling: Sampling, blocks: Iterable[int], tables: Tables, context: Context
) -> Tables:
    """Each block is a design of its own. The first also gives the damage over time."""
    sizes, horizon, samples, bands = block_sizes(sampling.samples), bridge.horizon_years, [], {}
    years = np.unique([*np.round(np.linspace(0, horizon, 41)), assessed - bridge.opened])[1:]
    models, blocks = list(sampled_models(bridge, sampling, tables, context)), list(blocks)
    with context.progress(len(models) * sum(sizes[block] for block in blocks), "lives") as progress:
        for sampled, block in ((sampled, block) for sampled in models for block in blocks):
            seed = np.random.default_rng([sampling.seed, 1, block])
            values = sampled.vector.sample(
                sizes[block], design=sampling.design, correlating=sampling.correlating, seed=seed
            )
            lives = sampled.model.run(
                years[-1:] if block else years, values, threads=context.threads, progress=progress
            )
            columns = {
                "sample": sum(sizes[:block]) + np.arange(sizes[block]),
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
                bands[sampled.joint, sampled.method] = {
                    "band": pd.DataFrame(
                        rows, columns=["service_years", "quantile", "damage", "damage_low", "damage_high"]
                    )
                }
    return {"lives": pd.concat(samples, ignore_index=True), "band": gathered(bands).get("band", pd.DataFrame())}
