"""The worth of a campaign over all that it may find, against closed forms and against plain nested sampling."""

import numpy as np
import pytest
from scipy import integrate, optimize, stats
from support import Run, hand_check

from spanlife import InputError
from spanlife.uncertainty._preposterior import Lines, Question, revealed_by

COVS = {"sn_knee_range": (0.2, 0.08), "traffic_volume": (0.5, 0.0), "miner_limit": (0.3, 0.25)}  # before and after
POWERS = {"sn_knee_range": -5, "traffic_volume": 1, "miner_limit": -1}
COSTS = {"sn_knee_range": 3, "traffic_volume": 2, "miner_limit": 4}


def single_slope(knee_mpa, **uncertainty):
    """With one S-N slope and lognormal variables, ln(damage) is normal."""
    variables = {
        n: {"distribution": "lognormal", "cov": cov, "measured": {"cov": left}} for n, (cov, left) in COVS.items()
    }
    campaigns = {name: {"cost": cost, "variables": [name]} for name, cost in COSTS.items()}
    case = hand_check(uncertainty={"variables": variables, "campaigns": campaigns, **uncertainty})
    case["prestressing_steel"]["sn_curve"] |= {"k1": 5, "k2": 5, "knee_range_mpa": knee_mpa}
    return case


class ClosedForm:
    """ln(damage over its limit) is the mean run's, plus `shift`, plus `revealed` z, plus `hidden` e."""

    def __init__(self, run, names):
        logs = {name: np.log1p(np.square(covs)) for name, covs in COVS.items()}
        self.log_damage = np.log(run["damage"].query("layer == 1 and service_years > 0")["damage"].to_numpy())
        self.shift = -sum(POWERS[name] * logs[name][0] / 2 for name in COVS)
        self.revealed = np.sqrt(sum(POWERS[name] ** 2 * -np.diff(logs[name])[0] for name in names))
        self.hidden = np.sqrt(sum(POWERS[name] ** 2 * logs[name][0] for name in COVS) - self.revealed**2)

    def failed(self, years, z):
        return stats.norm.cdf((self.log_damage[years - 1] + self.shift + self.revealed * z) / self.hidden)

    def worth(self, until_years, strengthening, failure):
        def mean(function):
            return integrate.quad(lambda z: function(z) * stats.norm.pdf(z), -9, 9, limit=400, epsabs=1e-14)[0]

        def costs(z):
            return strengthening * (1 - self.failed(58, z)), failure * (
                self.failed(until_years, z) - self.failed(58, z)
            )

        whole, now = mean(lambda z: 1 - self.failed(58, z)), [mean(lambda z, i=i: costs(z)[i]) for i in (0, 1)]
        z = np.linspace(-8, 8, 16_001)
        other = (np.greater(*costs(z)) != (now[0] > now[1])) @ (stats.norm.pdf(z) * (1 - self.failed(58, z))) / 1000
        return (min(now) - mean(lambda z: min(costs(z)))) / whole, other / whole


@pytest.mark.slow
@pytest.mark.parametrize(("knee_mpa", "failure_cost"), [(100, 1000), (100, 4000), (190, 5e6)])
def test_the_saving_and_the_chance_meet_their_closed_forms(tmp_path, knee_mpa, failure_cost):
    """Waiting is cheaper; strengthening is; and failure is rare. The bound on the saving is 5 %."""
    decision = {"failure_cost": failure_cost, "strengthening_cost": 200, "until": 2060}
    run = Run(tmp_path, single_slope(knee_mpa, decision=decision, budget=6), "campaigns")
    table, exact = run["campaigns"], {}
    for names in [(), *((name,) for name in COVS), *(tuple(n for n in COVS if n != left) for left in COVS)]:
        exact[names] = ClosedForm(run, names).worth(2060 - 1968, 200, failure_cost)
    for row in table.itertuples():
        saving, chance = exact[tuple(row.campaign.split(" + "))]
        assert row.expected_saving == pytest.approx(saving, rel=0.05, abs=0.02)
        assert row.chance_of_other_decision == pytest.approx(chance, rel=0.05, abs=0.002)
        assert saving < 0.01 or 0.9 * saving < row.expected_saving_low < saving < row.expected_saving_high
    net = {names: worth[0] - cost for names, worth in exact.items() if (cost := sum(map(COSTS.get, names))) <= 6}
    assert table["campaign"].iloc[-1] == " + ".join(max(net, key=net.get)) and table["expected_saving"].max() > 10

    law, first = ClosedForm(run, ["sn_knee_range"]), table.iloc[0]
    for news, z in (("bad", 1.645), ("good", -1.645)):
        life_years = np.interp(-law.shift - law.revealed * z - 1.645 * law.hidden, law.log_damage, np.arange(1, 101))
        assert life_years == 100 < first[f"life_5_if_{news}_years"] or first[
            f"life_5_if_{news}_years"
        ] == pytest.approx(life_years, rel=0.03)


def test_without_costs_the_decision_is_the_target_of_reliability(tmp_path):
    run = Run(tmp_path, single_slope(200), "campaigns")
    law, first, target = ClosedForm(run, ["sn_knee_range"]), run["campaigns"].iloc[0], stats.norm.sf(3.8)

    def finding_at_target(years):
        return optimize.brentq(lambda z: law.failed(years, z) - law.failed(58, z) - target, -8, 5)

    horizon, next_year = finding_at_target(100), finding_at_target(59)
    assert run["decision"]["act"].iloc[0] and np.isnan(first["expected_saving"])
    assert first["chance_of_other_decision"] == pytest.approx(
        stats.norm.cdf(horizon) + stats.norm.sf(next_year), abs=0.01
    )


@pytest.mark.parametrize("information", [[3.0, 0, 0], [1e8, 0, 0], [0, 1e8, 0], [0, 0, 1e8], [9.0, 9.0, 9.0]])
def test_a_curved_life_meets_nested_sampling(information):
    """The bound is 5 % of the saving, and for the idle third variable 1 % of what all together save."""

    def log_life(u):
        return (
            5.2
            - 0.6 * u[..., 0]
            - 0.25 * u[..., 1]
            + 0.04 * u[..., 0] ** 2
            + 0.05 * u[..., 0] * u[..., 1]
            + 0.01 * u[..., 2]
        )

    revealed = revealed_by(np.diag(information), np.eye(3))
    found = Lines(log_life, 3, 1024, Question(40, [90], 0.1), np.random.default_rng(0)).worth(revealed).saving[0]
    z, e = (stats.norm.ppf(stats.qmc.Sobol(3, seed=seed).random(2048)) for seed in (1, 2))
    life = np.exp(log_life(np.sqrt(np.diag(revealed)) * z[:, None] + np.sqrt(1 - np.diag(revealed)) * e))
    costs = np.array([0.1 * (life > 40).mean(axis=1), ((life > 40) & (life <= 90)).mean(axis=1)])
    assert found == pytest.approx(
        (costs.mean(axis=1).min() - costs.min(axis=0).mean()) / (life > 40).mean(), rel=0.05, abs=6e-4
    )


def test_a_second_way_to_fail_is_noticed():
    question, rng = Question(1, [90], 0.1), np.random.default_rng(0)
    assert Lines(lambda u: 5.5 - np.abs(u[:, 0] + 0.3), 2, 256, question, rng).misses_failures
    assert not Lines(lambda u: 5.5 - u[:, 0], 2, 256, question, rng).misses_failures


@pytest.mark.slow
@pytest.mark.parametrize(
    ("knee_mpa", "keys", "advice"),
    [
        (500, {}, "No reading could change the decision, so a measurement has no value of information."),
        (100, {"decision": {"failure_cost": 10, "strengthening_cost": 2, "until": 2060}}, "No campaign is economical"),
        (100, {"decision": {"failure_cost": 1000, "strengthening_cost": 200, "until": 2060}}, "measure: sn_knee_range"),
    ],
)
def test_the_advice_follows_the_decision(tmp_path, knee_mpa, keys, advice):
    run = Run(tmp_path, single_slope(knee_mpa, samples=500, sensitivity={"samples": 256}, **keys), "sensitivity")
    assert sum(advice in step for step in run.tables.summary["next_steps"]) == 1


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"decision": {"failure_cost": 9, "strengthening_cost": 2, "until": 2026}}, "after the assessment"),
        ({"campaigns": {"a": {"cost": 1, "variables": ["warm_gradient"]}}}, "no scatter of their own"),
        ({"campaigns": {"a": {"cost": 1, "kind": "cores", "variables": ["miner_limit"]}}}, "exactly one of"),
        ({"campaigns": {"a": {"cost": 1, "count": 3, "variables": ["miner_limit"]}}}, "readings of a kind"),
    ],
)
def test_a_campaign_or_decision_that_does_not_fit_is_refused(tmp_path, keys, message):
    with pytest.raises(InputError, match=message):
        Run(tmp_path, single_slope(100, **keys))
