"""A joint's reliability over time: Monte Carlo where it sees enough failures, and weighted samples elsewhere."""

import numpy as np
import pandas as pd

from spanlife._base._arrays import Booleans, Floats
from spanlife._base._message import Severity
from spanlife.bridge.reliability._messages import Say
from spanlife.bridge.reliability._model_step import SampledModel
from spanlife.report._notes import Notes
from spanlife.uncertainty._estimate import Problem
from spanlife.uncertainty._lifetime import Cumulative, Tail, lower_tail
from spanlife.uncertainty._statistics import Z_95, reliability_index

LEAST_PROBABILITY = 1e-8
_ENOUGH_FAILURES = 100  # a coefficient of variation of 0.1
_TARGET_COV = 0.1
_MOST_CALLS = 1_500_000


def reliability_table(sampled: SampledModel, life_years: Floats, age: int, seed: int, notes: Notes) -> pd.DataFrame:
    """Tabulate each year's failure probabilities and indices. `age` is the service years at the assessment."""
    years = np.arange(sampled.horizon_years + 1)
    limits = np.log(np.maximum(years, 1e-12))
    size = len(life_years)
    failures = np.searchsorted(np.sort(life_years), years, "right") * (years > 0)
    earlier = np.maximum(np.arange(len(years)) - 1, 0)
    counts = {"all": failures, "year": failures - failures[earlier], "since": np.maximum(failures - failures[age], 0)}
    estimates = {
        name: (n / size, np.sqrt(np.maximum(n * (1 - n / size), n == size)) / size) for name, n in counts.items()
    }
    estimator = np.full(len(years), "monte-carlo", object)

    if min(counts["all"][1:].min(), counts["year"][1:].min()) < _ENOUGH_FAILURES:
        problem = Problem(sampled.log_life, sampled.vector, np.random.default_rng([seed, 2]), _TARGET_COV, _MOST_CALLS)
        tail = lower_tail(problem, limits[1:], LEAST_PROBABILITY)
        rare = Cumulative(np.pad(tail.cumulative.estimates, [(0, 0), (1, 0)]))
        for name, start in (("all", None), ("year", earlier), ("since", age)):
            few = counts[name] < _ENOUGH_FAILURES
            pairs = zip(rare.between(start), estimates[name], strict=True)
            estimates[name] = tuple(np.where(few, np.maximum(new, 0.0), old) for new, old in pairs)  # type: ignore[assignment]
        unseen = rare.between()[0] == 0.0
        for name in estimates:  # where nothing failed, all that is known is a bound
            empty = unseen & (counts[name] < _ENOUGH_FAILURES) & (years > (age if name == "since" else 0))
            estimates[name][0][empty] = estimates[name][1][empty] = tail.bound
        is_rare = failures < _ENOUGH_FAILURES
        estimator[is_rare], estimator[is_rare & unseen] = tail.estimator, "upper-bound"
        _note_accuracy(sampled, tail, is_rare, problem.calls, notes)
        if unseen[1] and tail.bound > LEAST_PROBABILITY * 10:
            notes.add(Say.only_a_bound(method=sampled.method, bound=tail.bound), sampled.joint)

    # Where two estimators meet, the curve must not fall; the later value has the smaller error.
    total, since = (np.minimum.accumulate(np.minimum(estimates[name][0], 1.0)[::-1])[::-1] for name in ("all", "since"))
    with np.errstate(divide="ignore", invalid="ignore"):  # nothing may survive
        alive, alive_at_assessment = 1.0 - total[earlier], np.where(years > age, 1.0 - total[age], np.nan)
        kinds = {
            "yearly": (estimates["year"][0] / alive, estimates["year"][1] / alive),
            "surviving": (since / alive_at_assessment, estimates["since"][1] / alive_at_assessment),
            "surviving_yearly": (
                estimates["year"][0] / alive_at_assessment,
                estimates["year"][1] / alive_at_assessment,
            ),
        }
    columns = {"service_years": years, "failure_probability": total, "standard_error": estimates["all"][1]}
    columns |= {"reliability_index": reliability_index(total), "estimator": estimator}
    for kind, (probability, error) in kinds.items():
        probability = np.where(np.isfinite(probability), np.minimum(probability, 1.0), np.nan)
        columns |= {f"{kind}_probability": probability, f"{kind}_standard_error": error}
        columns[f"{kind}_index"] = reliability_index(probability)
    return pd.DataFrame(columns).iloc[1:]


def _note_accuracy(sampled: SampledModel, tail: Tail, is_rare: Booleans, calls: int, notes: Notes) -> None:
    names = {"method": sampled.method, "estimator": tail.estimator}
    missed_years = np.flatnonzero(np.pad(tail.missed, (1, 0)) & is_rare)
    if len(missed_years):
        last = missed_years[-1]
        notes.add(Say.missed_failure_mode(**names, years=last, probability=tail.floor[last - 1]), sampled.joint)
    accuracy = Say.rare_failures(**names, lives=calls, probability=LEAST_PROBABILITY, cov=tail.worst_cov)
    notes.add(accuracy, sampled.joint, Severity.CHECK if tail.worst_cov <= 1.5 * _TARGET_COV else Severity.WARNING)


def target_table(
    reliability: pd.DataFrame, opened: int, target_index: float, yearly_target_index: float
) -> pd.DataFrame:
    """Find the first year in which each index is below its target; NaN if none is, up to the horizon."""
    rows = []
    for kind, prefix, target in (
        ("cumulative", "", target_index),
        ("surviving", "surviving_", target_index),
        ("yearly", "yearly_", yearly_target_index),
    ):
        probability = reliability[f"{prefix}probability" if prefix else "failure_probability"]
        probability = probability.where(reliability["estimator"] != "upper-bound")
        spread = np.exp(Z_95 * reliability[f"{prefix}standard_error"] / probability.where(probability > 0))
        below = (
            reliability_index((probability * factor).clip(upper=1.0)) < target for factor in (1.0, spread, 1.0 / spread)
        )
        service_years = [reliability["service_years"][crossed].min() for crossed in below]
        rows.append((kind, target, service_years[0], *(opened + years - 1 for years in service_years)))
    return pd.DataFrame(rows, columns=["kind", "target_index", "service_years", "year", "year_low", "year_high"])
