"""Stage `stochastic`: Monte Carlo over the life model."""

from collections import defaultdict

import numpy as np
import pandas as pd

from spanlife._stages._job import Context, Tables
from spanlife._stages._models import cycles_from, joint_from
from spanlife.case._bridge import Bridge
from spanlife.case._uncertainty import Sampling
from spanlife.fatigue._economy import PILOT_SAMPLES, economise
from spanlife.fatigue._life import LifeModel
from spanlife.fatigue._quantities import quantities
from spanlife.uncertainty._sampling import standard_normals
from spanlife.uncertainty._statistics import quantile_interval, reliability_index

QUANTILES = (0.05, 0.25, 0.5, 0.75, 0.95)


def stochastic_tables(bridge: Bridge, assessed: int, sampling: Sampling, tables: Tables, context: Context) -> Tables:
    parts: dict[str, list[pd.DataFrame]] = defaultdict(list)
    horizon, notes = bridge.horizon_years, context.notes
    years = np.unique([*np.round(np.linspace(0, horizon, 41)[1:]), assessed - bridge.opened])
    years = years[years > 0]
    pilot_rng, rng = np.random.default_rng(sampling.seed).spawn(2)
    pilot = 1.5 * standard_normals(PILOT_SAMPLES, len(sampling.variables), "latin-hypercube", pilot_rng)
    normals = standard_normals(sampling.samples, len(sampling.variables), "latin-hypercube", rng)
    for _, row in tables["cycles"].iterrows():
        name, method = row["joint"], row["method"]
        joint = joint_from(bridge, name, tables)
        variables = {key: given.build(quantities(joint)[key].mean) for key, given in sampling.variables.items()}
        pilot_values, values = (
            {k: v.from_normal(u[:, i]) for i, (k, v) in enumerate(variables.items())} for u in (pilot, normals)
        )
        model, typical, worst = economise(
            LifeModel(joint, cycles_from(row), scaled=sampling.scaled()), pilot_values, horizon
        )
        tell = notes.check if worst <= 0.05 else notes.warn
        tell(
            f"Samples of the {method} method use {len(model.cycles)} fitted cycles, {model.resolution}. Against the "
            f"full model, the damage differs by {100 * typical:.2f} % typically and {100 * worst:.2f} % at worst.",
            name,
        )
        with context.progress(sampling.samples, "lives") as progress:
            lives = model.run(years, values, threads=context.threads, progress=progress)
        for flagged, text in (
            (lives.clipped, "had an impossible value, which was moved to the nearest possible one"),
            (lives.peak_stress_mpa > bridge.prestressing_steel.proof_strength_mpa, "pass the proof strength"),
            (lives.crushed, "pass the concrete's peak strain"),
            (lives.unbalanced, "find no equilibrium, and count as failed from then on"),
        ):
            if flagged.any():
                notes.warn(f"{flagged.sum()} of {sampling.samples} samples of the {method} method {text}.", name)
        every_year = np.arange(1.0, horizon + 1)
        share = np.searchsorted(np.sort(lives.life_years), every_year, "right") / sampling.samples
        bounds = ("", "_low", "_high")
        found = {
            "samples": pd.DataFrame(
                {
                    "sample": np.arange(sampling.samples),
                    **values,
                    "damage": lives.damage[-1],
                    "life_years": lives.life_years,
                }
            ),
            "reliability": pd.DataFrame(
                {
                    "service_years": every_year,
                    "failure_probability": share,
                    "standard_error": np.sqrt(np.maximum(share * (1 - share), 1 / sampling.samples) / sampling.samples),
                    "reliability_index": reliability_index(share),
                    "estimator": "monte-carlo",
                }
            ),
            "damage_quantiles": pd.DataFrame(
                [
                    (t, q, *quantile_interval(damage, q))
                    for t, damage in zip(years, lives.damage, strict=True)
                    for q in QUANTILES
                ],
                columns=["service_years", "quantile", *(f"damage{end}" for end in bounds)],
            ),
            "life_quantiles": pd.DataFrame(
                [(q, *quantile_interval(lives.life_years, q)) for q in QUANTILES],
                columns=["quantile", *(f"life_years{end}" for end in bounds)],
            ),
        }
        for key, frame in found.items():
            parts[key].append(frame.assign(joint=name, method=method)[["joint", "method", *frame.columns]])
    return {key: pd.concat(frames) for key, frames in parts.items()}
