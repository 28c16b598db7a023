"""What measuring a variable would buy, if it confirmed the mean."""

from collections.abc import Callable
from functools import cache

import numpy as np
import pandas as pd

from spanlife._arrays import Floats
from spanlife._notes import Notes
from spanlife.bridge.case._sampling import Sampling
from spanlife.bridge.scatter._sampled_model import SampledModel
from spanlife.uncertainty._measurement_value import best_set, measuring_variants, quantile_gain, values_from
from spanlife.uncertainty._replicates import replicated_normals
from spanlife.uncertainty._variables import Variable
from spanlife.uncertainty._vector import Values

Output = Callable[[Values], tuple[Floats, Floats]]  # ln(damage) and life
_LIFE_QUANTILE = 0.05
_GAINS = ["gain_years", "gain_years_low", "gain_years_high"]


def _common_normals(sampled: SampledModel, sampling: Sampling, size: int) -> Floats:
    return replicated_normals(size, len(sampled.vector), np.random.default_rng([sampling.seed, 6]))


def measuring_table(sampled: SampledModel, output: Output, sampling: Sampling, size: int, notes: Notes) -> pd.DataFrame:
    """Tabulate what measuring each variable gains. One with no `measured` scatter has nothing to gain."""
    vector, u = sampled.vector, _common_normals(sampled, sampling, size)
    names, variants = measuring_variants(vector, sampling.measured(sampled.means))
    variables = pd.Index(["+".join(group) for group in vector.groups], name="variable")
    columns = [f"{name}{end}" for name in ("measurement_value", "complement") for end in ("", "_low", "_high")]
    table = pd.DataFrame([[0.0] * 3 + [1.0] * 3 + [0.0] * 3] * len(variables), variables, [*columns, *_GAINS])
    if names:
        outputs = [output(vector._with(variant).from_normal(u)) for variant in variants]
        log_damage, life_years = np.array(outputs).swapaxes(0, 1)
        table.loc[names, columns] = values_from(log_damage, names)
        one_measured = life_years[2 : 2 + len(names)]
        table.loc[names, _GAINS] = [quantile_gain(life_years[0], after, _LIFE_QUANTILE) for after in one_measured]
        before, after = log_damage[:2].std(axis=1)
        text = (
            f"By the {sampled.method} method, measuring everything narrows the deviation of ln(damage) from "
            f"{before:.2f} to {after:.2f}."
        )
        if table["measurement_value"].isna().any():
            notes.remark(f"{text} That is no sure gain, so the measurement values are not defined.", sampled.joint)
        else:
            notes.check(text, sampled.joint)
    return table.assign(measurable=variables.isin(names))


def campaign_table(sampled: SampledModel, output: Output, sampling: Sampling, size: int, notes: Notes) -> pd.DataFrame:
    """Tabulate the years of life that each campaign gains, and then the best set within the budget."""
    u, campaigns = _common_normals(sampled, sampling, 2 * size), sampling.campaigns

    @cache
    def life_years(names: tuple[str, ...]) -> Floats:
        narrowed: dict[str, Variable] = {}
        for name in names:  # where two campaigns measure one variable, the better counts
            for key, variable in sampling.measured(sampled.means, campaigns[name]).items():
                narrowed[key] = min(variable, narrowed.get(key, variable), key=lambda v: v.std or 0.0)
        return output(sampled.vector._with(narrowed).from_normal(u))[1]

    @cache
    def gain(names: tuple[str, ...]) -> tuple[float, float, float]:
        return quantile_gain(life_years(()), life_years(names), _LIFE_QUANTILE)

    costs = {name: campaign.cost for name, campaign in campaigns.items()}
    sets: list[tuple[tuple[str, ...], bool]] = [((name,), False) for name in campaigns]
    if sampling.budget is not None:
        best, all_tried = best_set(costs, sampling.budget, lambda names: gain(names)[0])
        sets.append((best, True))
        if not all_tried:
            notes.assume(
                "Too many sets of campaigns fit the budget to try all; the best is that of the most promising."
            )
    rows = [(" + ".join(names), is_best, sum(costs[name] for name in names), *gain(names)) for names, is_best in sets]
    table = pd.DataFrame(rows, columns=["campaign", "is_best_set", "cost", *_GAINS])
    gain_per_cost = table["gain_years"] / table["cost"].where(table["cost"] > 0)
    return table.assign(gain_years_per_cost=gain_per_cost, budget=float(sampling.budget or np.nan))
