"""The value of information of a measurement: if it confirms the mean, and over all its possible results."""

from dataclasses import replace
from functools import cache
from itertools import combinations

import numpy as np
import pandas as pd
from scipy import special

from spanlife._base._arrays import Floats, Integers
from spanlife.bridge.reliability._keys import Sampling
from spanlife.bridge.reliability._model_step import SampledModel
from spanlife.bridge.value_of_information._campaigns import Planner
from spanlife.bridge.value_of_information._log_damage import LogDamage
from spanlife.bridge.value_of_information._messages import Say
from spanlife.report._notes import Notes
from spanlife.uncertainty._control import Outputs
from spanlife.uncertainty._measurement_value import SETS_TRIED, best_set, measuring_variants, quantile_gain, values_from
from spanlife.uncertainty._preposterior import Interval, Lines, Question
from spanlife.uncertainty._replicates import replicated_normals, with_interval

Names = tuple[str, ...]  # of campaigns
_LIFE_QUANTILE = 0.05
_NEWS = {"bad": 0.05, "good": 0.95}  # quantiles of the possible results of a measurement
_SHORT_LIVES = 0.06  # the share of lives that this quantile and its interval rest on
_GAINS = ["gain_years", "gain_years_low", "gain_years_high"]
_COLUMNS = {"campaign": str, "is_best_set": bool} | dict.fromkeys(  # of the campaigns' table, even if it is empty
    ("cost", *_GAINS, "gain_years_per_cost", "budget", "expected_saving", "chance_of_other_decision", "net_saving"),
    float,
)
_SAMPLES_PER_LINE, _FEWEST_LINES = 8, 256


class Outlook:
    """A joint's decision, and what a measurement may do to it.

    With costs, the decision is whether to strengthen now. Without, it is whether the reliability meets its target up
    to the horizon, and whether it does so next year.
    """

    def __init__(self, sampled: SampledModel, sampling: Sampling, opened: int, age: int, size: int) -> None:
        self.opened = opened
        costs = sampling.decision
        until = [sampled.horizon_years, min(age + 1.0, sampled.horizon_years)]
        self._question = Question(age, until, special.ndtr(-sampling.target_index))
        self._failure_cost = np.nan
        if costs:
            self._failure_cost = costs.failure_cost
            self._question = Question(age, [costs.until - opened], costs.strengthening_cost / costs.failure_cost)
        lines = max(size // _SAMPLES_PER_LINE, _FEWEST_LINES)
        rng = np.random.default_rng([sampling.seed, 7])
        vector = sampled.vector
        self.lines = Lines(
            lambda u: sampled.log_of_any_life(vector.from_normal(u)), len(vector), lines, self._question, rng
        )

    def worth(self, revealed: Floats) -> dict[str, float]:
        saving, chance = self.lines.worth(revealed)
        columns = with_interval("expected_saving", self._failure_cost * np.array(saving))
        return columns | with_interval("chance_of_other_decision", chance)

    def life_5(self, revealed: Floats, news: float) -> Interval:
        return self.lines.life_quantile(revealed, _LIFE_QUANTILE, news)

    def table(self, everything: Floats) -> pd.DataFrame:
        """Tabulate the decision as it stands, and the value of information of all possible measurements."""
        probability, threshold = self.lines.probability(), self._question.threshold
        row = {"until": self.opened + round(self._question.until[0]), "has_costs": np.isfinite(self._failure_cost)}
        row |= {
            **with_interval("probability", probability),
            "threshold": threshold,
            "act": not probability[0] <= threshold,
        }
        return pd.DataFrame(
            [row | with_interval("life_5_years", self.life_5(0.0 * everything, 0.5)) | self.worth(everything)]
        )


def _common_normals(sampling: Sampling, ranks: Integers, size: int) -> Floats:
    return replicated_normals(size, len(ranks), np.random.default_rng([sampling.seed, 6]))[:, ranks]


def measuring_table(
    planner: Planner, outlook: Outlook, output: LogDamage, ranks: Integers, size: int, notes: Notes
) -> pd.DataFrame:
    """Tabulate what measuring each variable gains. One with no `measured` scatter has nothing to gain."""
    sampled, sampling = planner.sampled, planner.sampling
    vector = sampled.vector
    u = _common_normals(sampling, ranks, 2 * size if output.rough else size)
    left = {name: v for name, v in sampling.measured(sampled.means).items() if v != vector.variables[name]}
    names, variants = measuring_variants(vector, left)
    variables = pd.Index(["+".join(group) for group in vector.groups], name="variable")
    columns = [f"{name}{end}" for name in ("measurement_value", "complement") for end in ("", "_low", "_high")]
    table = pd.DataFrame([[0.0] * 3 + [1.0] * 3 + [0.0] * 3] * len(variables), variables, [*columns, *_GAINS])
    if names:
        shares = [_SHORT_LIVES, 0.0] + [_SHORT_LIVES] * len(names) + [0.0] * len(names)
        found = list(map(output.controlled, (vector._with(variant).from_normal(u) for variant in variants), shares))
        log_damage, life_years = Outputs.stacked(log for log, _ in found), [lives for _, lives in found]
        table.loc[names, columns] = values_from(log_damage, names)
        one_measured = life_years[2 : 2 + len(names)]
        table.loc[names, _GAINS] = [quantile_gain(life_years[0], after, _LIFE_QUANTILE) for after in one_measured]
        before, after = np.sqrt(log_damage.variances().mean(axis=0)[:2])
        template = Say.hardly_narrowed if table["measurement_value"].isna().any() else Say.narrowed
        notes.add(template(method=sampled.method, before=before, after=after), sampled.joint)
    alone = dict(zip(names, variants[2:], strict=False))
    worths = [outlook.worth(planner.stated(dict(alone.get(name, {}))).revealed()) for name in variables]
    return table.assign(measurable=variables.isin(names)).join(pd.DataFrame(worths, variables))


def decision_table(planner: Planner, outlook: Outlook, notes: Notes) -> pd.DataFrame:
    """Tabulate the decision, with all campaigns and all `measured` scatters together."""
    sampled = planner.sampled
    campaigns = planner.knowledge(planner.sampling.campaigns)
    left = campaigns.left | planner.sampling.measured(sampled.means)
    left |= {name: v for name, v in campaigns.left.items() if (v.std or 0.0) < (left[name].std or 0.0)}
    costs = planner.sampling.decision
    if costs and costs.until - outlook.opened > sampled.horizon_years:
        notes.add(Say.decision_beyond_horizon(year=costs.until))
    if outlook.lines.misses_failures:
        notes.add(Say.several_failure_modes(method=sampled.method), sampled.joint)
    everything = replace(campaigns, left=left)
    return outlook.table(everything.revealed()).assign(measurable=bool(left) or everything.information.any())


def campaign_table(
    planner: Planner, outlook: Outlook, output: LogDamage, ranks: Integers, size: int, notes: Notes
) -> pd.DataFrame:
    """Tabulate what each campaign may lead to, and then the best set within the budget."""
    sampling = planner.sampling
    u = _common_normals(sampling, ranks, 2 * size)
    costs = {n: c.cost for n, c in sampling.campaigns.items()}

    @cache
    def outputs(names: Names) -> tuple[float, Floats]:
        """The deviation of ln(damage), and the lives."""
        log_damage, life_years = output.controlled(planner.knowledge(names).confirmed().from_normal(u), _SHORT_LIVES)
        return np.sqrt(log_damage.variances().mean()), life_years

    @cache
    def gain(names: Names) -> Interval:
        return quantile_gain(outputs(())[1], outputs(names)[1], _LIFE_QUANTILE)

    @cache
    def rough_lives(names: Names) -> Floats:
        if output.rough:
            return output.rough.lives(planner.knowledge(names).confirmed().from_normal(u)).life_years
        return outputs(names)[1]

    def rough_gain(names: Names) -> float:
        """Good enough to choose a set by. The gain that is reported is the life model's."""
        return quantile_gain(rough_lives(()), rough_lives(names), _LIFE_QUANTILE)[0]

    sets: list[tuple[Names, bool]] = [((name,), False) for name in costs]
    if costs and (sampling.decision or sampling.budget is not None):
        budget = np.inf if sampling.budget is None else sampling.budget
        if sampling.decision:
            best, all_tried = _best_by_saving(planner, outlook, costs, budget)
        else:
            best, all_tried = best_set(costs, budget, rough_gain)
        sets.append((best, True))
        if not all_tried:
            notes.add(Say.too_many_sets())
    rows = []
    for names, is_best in sets:
        revealed = planner.knowledge(names).revealed()
        cost = float(sum(costs[name] for name in names))
        if not is_best and not revealed.any():
            notes.add(Say.narrows_nothing(campaign=names[0]))
        row = {
            "campaign": " + ".join(names),
            "is_best_set": is_best,
            "cost": cost,
            **with_interval("gain_years", gain(names)),
        }
        row |= {"gain_years_per_cost": gain(names)[0] / (cost or np.nan), "budget": float(sampling.budget or np.nan)}
        row |= {"log_damage_std": outputs(())[0], "log_damage_std_left": outputs(names)[0]}
        for news, share in _NEWS.items():
            row |= with_interval(f"life_5_if_{news}_years", outlook.life_5(revealed, share))
        row |= outlook.worth(revealed)
        rows.append(row | {"net_saving": row["expected_saving"] - cost})
    return pd.DataFrame(rows) if rows else pd.DataFrame(columns=_COLUMNS).astype(_COLUMNS)


def _best_by_saving(planner: Planner, outlook: Outlook, costs: dict[str, float], budget: float) -> tuple[Names, bool]:
    """Find the set with the greatest net saving, which may be empty. Also tell whether all candidates were tried."""
    every_set = (names for count in range(1, len(costs) + 1) for names in combinations(costs, count))
    totals = ((names, sum(costs[name] for name in names)) for names in every_set)
    cost = {names: total for names, total in totals if total <= budget * (1 + 1e-12)}
    # The saving grows with what is revealed, so a set that reveals less than a cheaper one cannot be the best.
    telling, most = {}, 0.0
    for names in sorted(cost, key=cost.__getitem__):
        revealed = planner.knowledge(names).revealed()
        share = outlook.lines.revealed_share(revealed)
        if share > most:
            telling[names], most = revealed, share
    tried = list(telling)[:: -(-len(telling) // SETS_TRIED) or 1]
    net = {(): 0.0} | {names: outlook.worth(telling[names])["expected_saving"] - cost[names] for names in tried}
    return max(net, key=net.__getitem__), len(tried) == len(telling)
