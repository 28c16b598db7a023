"""Step `stochastic`: the quantiles and the reliability that follow from the sampled lives."""

import numpy as np
import pandas as pd
from scipy import special

from spanlife.bridge.damage._life_models import gathered
from spanlife.bridge.reliability._lives_step import QUANTILES
from spanlife.bridge.reliability._model_step import MODEL_TABLES, SampledModel, SamplingInputs, sampled_models
from spanlife.bridge.reliability._over_time import reliability_table, target_table
from spanlife.formats._parquet import join_results, read_result
from spanlife.report._notes import Notes
from spanlife.runner._step import Context, Resources, Tables, Workload, step
from spanlife.uncertainty._fitting import fit_distributions
from spanlife.uncertainty._statistics import Z_95, quantile_interval

_FLAGS = {
    "clipped": "had an impossible value, which was moved to the nearest possible one",
    "emptied": "lose all their lorries before the horizon, which flatters their lives",
    "at_capacity": "have more lorries than a lane can carry, and were held at that capacity",
    "beyond_simulated": "have more lorries than were simulated, so their damage is extrapolated, and too low",
    "above_proof": "pass the proof strength, beyond which the elastic model does not hold",
    "crushed": "pass the concrete's peak strain",
    "unbalanced": "find no equilibrium, and count as failed from then on",
}
_FITTED_SAMPLES = 5000
_FEW_SAMPLES = 0.001  # a share that hardly moves a quantile


class StatisticsInputs(SamplingInputs):
    KEYS = ("target_index", "yearly_target_index")


def _resources(work: Workload) -> Resources:
    return Resources(2 * work.case.life_models, 2e-4 * work.case.uncertainty.samples * work.case.life_models, 2)


@step(
    "stochastic",
    stage="stochastic",
    when=lambda case: case.uncertainty,
    reads=[*MODEL_TABLES, "lives", "band"],
    writes=["samples", "reliability", "targets", "damage_quantiles", "life_quantiles", "convergence", "damage_fit"],
    resources=_resources,
    figures=["spanlife.bridge.reliability._figures:FIGURES"],
)
def stochastic_tables(inputs: StatisticsInputs, tables: Tables, context: Context) -> Tables:
    bridge, sampling, results = inputs.bridge, inputs.uncertainty, {}
    # All columns of all samples may not fit in memory.
    join_results(context.sources["lives"], context.targets["samples"], context.metadata)
    lives = pd.concat(
        read_result(path, ["joint", "method", "damage", "life_years", *_FLAGS]) for path in context.sources["lives"]
    )
    by_model = lives.groupby(["joint", "method"], observed=True)
    for sampled in sampled_models(bridge, sampling, tables, context):
        samples = by_model.get_group((sampled.joint, sampled.method))
        _note_flags(sampled, samples, context.notes)
        life_years, age = samples["life_years"].to_numpy(), bridge.assessed - bridge.opened
        reliability = reliability_table(sampled, life_years, age, sampling.seed, context.notes)
        quantiles = [(q, *quantile_interval(life_years, q)) for q in QUANTILES]
        results[sampled.joint, sampled.method] = {
            "reliability": reliability,
            "targets": target_table(reliability, bridge.opened, sampling.target_index, sampling.yearly_target_index),
            "life_quantiles": pd.DataFrame(
                quantiles, columns=["quantile", "life_years", "life_years_low", "life_years_high"]
            ),
            "convergence": _convergence(samples),
            "damage_fit": _fit(sampled, samples["damage"].to_numpy()[:_FITTED_SAMPLES], sampling.seed, context.notes),
        }
    return {**gathered(results), "damage_quantiles": tables["band"]}


def _note_flags(sampled: SampledModel, samples: pd.DataFrame, notes: Notes) -> None:
    flags = samples[list(_FLAGS)].assign(clipped=samples["clipped"] & ~samples["emptied"] & ~samples["at_capacity"])
    for flag, count in flags.sum().items():
        note = notes.warn if count > _FEW_SAMPLES * len(samples) else notes.remark
        if count and flag in ("emptied", "at_capacity"):  # all joints and methods share their traffic
            note(f"{count} of {len(samples)} samples {_FLAGS[flag]}.")
        elif count:
            note(f"{count} of {len(samples)} samples of the {sampled.method} method {_FLAGS[flag]}.", sampled.joint)


def _convergence(samples: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for size in np.unique(np.geomspace(min(50, len(samples)), len(samples), 30).round().astype(int)):
        damage, life_years = samples["damage"].to_numpy()[:size], samples["life_years"].to_numpy()[:size]
        rows.append((size, "median damage", *quantile_interval(damage, 0.5)))
        rows.append((size, "5 % life in years", *quantile_interval(life_years, 0.05)))
    return pd.DataFrame(rows, columns=["samples", "statistic", "value", "value_low", "value_high"])


def _fit(sampled: SampledModel, damage: np.ndarray, seed: int, notes: Notes) -> pd.DataFrame:
    """Test whether the damage is lognormal, as the dissertation takes it to be. No result here relies on it."""
    usable = damage[(damage > 0.0) & np.isfinite(damage)]
    if len(usable) < 16 or np.ptp(np.log(usable)) < 1e-9:
        return pd.DataFrame(columns=["share", "log_damage", "fitted_log_damage"], dtype=float)
    fit = fit_distributions(np.log(usable), ["normal"], seed=seed).iloc[0]
    verdict = "fits" if min(fit["anderson_darling_p"], fit["kolmogorov_smirnov_p"]) > 0.05 else "is rejected"
    notes.check(
        f"By the {sampled.method} method ln(damage) has the mean {fit['mean']:.2f} ± "
        f"{Z_95 * fit['std'] / np.sqrt(len(usable)):.2f} and the deviation {fit['std']:.2f}, over {len(usable)} "
        f"samples with finite, positive damage. A lognormal law {verdict} (Anderson-Darling p = "
        f"{fit['anderson_darling_p']:.3f}, Kolmogorov-Smirnov p = {fit['kolmogorov_smirnov_p']:.3f}); no result "
        "relies on one.",
        sampled.joint,
    )
    normal = np.linspace(-3.0, 3.0, 61)
    shares = special.ndtr(normal)
    sampled_log, fitted_log = np.quantile(np.log(usable), shares), fit["mean"] + fit["std"] * normal
    return pd.DataFrame({"share": shares, "log_damage": sampled_log, "fitted_log_damage": fitted_log})
