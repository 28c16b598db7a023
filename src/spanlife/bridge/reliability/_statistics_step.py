"""Step `stochastic`: the quantiles and the reliability that follow from the sampled lives."""

import numpy as np
import pandas as pd
from scipy import special

from spanlife._base._message import Severity
from spanlife.bridge.damage._life_models import gathered
from spanlife.bridge.reliability._lives_step import QUANTILES
from spanlife.bridge.reliability._messages import Say
from spanlife.bridge.reliability._model_step import MODEL_TABLES, SampledModel, SamplingInputs, sampled_models
from spanlife.bridge.reliability._over_time import reliability_table, target_table
from spanlife.formats._parquet import join_results, read_result
from spanlife.report._notes import Notes
from spanlife.runner._step import Context, Resources, Tables, Workload, step
from spanlife.uncertainty._fitting import fit_distributions
from spanlife.uncertainty._statistics import Z_95, quantile_interval

_FLAGS = {
    "clipped": Say.clipped,
    "emptied": Say.emptied,
    "at_capacity": Say.at_capacity,
    "beyond_simulated": Say.beyond_simulated,
    "above_proof": Say.above_proof,
    "crushed": Say.crushed,
    "unbalanced": Say.unbalanced,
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
    bridge, sampling = inputs.bridge, inputs.uncertainty
    age = bridge.assessed - bridge.opened
    results = {}
    # All columns of all samples may not fit in memory.
    join_results(context.sources["lives"], context.targets["samples"], context.metadata)
    lives = pd.concat(
        read_result(path, ["joint", "method", "damage", "life_years", *_FLAGS]) for path in context.sources["lives"]
    )
    by_model = lives.groupby(["joint", "method"], observed=True)
    for sampled in sampled_models(bridge, sampling, tables, context):
        samples = by_model.get_group((sampled.joint, sampled.method))
        _note_flags(sampled, samples, context.notes)
        life_years = samples["life_years"].to_numpy()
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
        severity = Severity.WARNING if count > _FEW_SAMPLES * len(samples) else Severity.REMARK
        if count and flag in ("emptied", "at_capacity"):  # all joints and methods share their traffic
            notes.add(_FLAGS[flag](count=count, samples=len(samples)), severity=severity)
        elif count:
            notes.add(_FLAGS[flag](count=count, samples=len(samples), method=sampled.method), sampled.joint, severity)


def _convergence(samples: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for size in np.unique(np.geomspace(min(50, len(samples)), len(samples), 30).round().astype(int)):
        damage, life_years = samples["damage"].to_numpy()[:size], samples["life_years"].to_numpy()[:size]
        rows.append((size, "median damage", *quantile_interval(damage, 0.5)))
        rows.append((size, "5 % life in years", *quantile_interval(life_years, 0.05)))
    return pd.DataFrame(rows, columns=["samples", "statistic", "value", "value_low", "value_high"])


def _fit(sampled: SampledModel, damage: np.ndarray, seed: int, notes: Notes) -> pd.DataFrame:
    """Test whether the damage is lognormal, as Sanio assumes. No result here relies on it."""
    usable = damage[(damage > 0.0) & np.isfinite(damage)]
    if len(usable) < 16 or np.ptp(np.log(usable)) < 1e-9:
        return pd.DataFrame(columns=["share", "log_damage", "fitted_log_damage"], dtype=float)
    fit = fit_distributions(np.log(usable), ["normal"], seed=seed).iloc[0]
    p_values = {"anderson_p": fit["anderson_darling_p"], "kolmogorov_p": fit["kolmogorov_smirnov_p"]}
    verdict = Say.lognormal_fits() if min(p_values.values()) > 0.05 else Say.lognormal_rejected()
    moments = {"mean": fit["mean"], "error": Z_95 * fit["std"] / np.sqrt(len(usable)), "std": fit["std"]}
    found = Say.damage_fit(method=sampled.method, samples=len(usable), verdict=verdict, **moments, **p_values)
    notes.add(found, sampled.joint)
    normal = np.linspace(-3.0, 3.0, 61)
    shares = special.ndtr(normal)
    sampled_log, fitted_log = np.quantile(np.log(usable), shares), fit["mean"] + fit["std"] * normal
    return pd.DataFrame({"share": shares, "log_damage": sampled_log, "fitted_log_damage": fitted_log})
