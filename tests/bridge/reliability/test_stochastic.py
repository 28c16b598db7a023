import numpy as np
import pytest
from scipy import stats
from support import Run, hand_check


def single_slope(knee_mpa, cov, samples=4000):
    """With one slope k and a lognormal knee, ln(damage) is exactly normal, with deviation k * zeta."""
    variables = {"sn_knee_range": {"distribution": "lognormal", "cov": cov}}
    case = hand_check(uncertainty={"samples": samples, "seed": 0, "variables": variables})
    case["prestressing_steel"]["sn_curve"] |= {"k1": 5, "k2": 5, "knee_range_mpa": knee_mpa}
    return case


def exact_index(run, cov):
    zeta = np.sqrt(np.log1p(cov**2))
    damage = run["damage"].query("layer == 1 and service_years > 0")["damage"].to_numpy()
    return -(np.log(damage) + 5 * zeta**2 / 2) / (5 * zeta)


def test_lognormal_damage_meets_its_closed_form(tmp_path):
    run = Run(tmp_path, single_slope(100, 0.15), "stochastic")
    index, table = exact_index(run, 0.15), run["reliability"]
    seen = stats.norm.sf(index) > 0.01
    error = (table["failure_probability"] - stats.norm.sf(index)).abs()
    assert seen.sum() > 30 and (error <= 2 * table["standard_error"])[seen].all()
    spread = 5 * np.sqrt(np.log1p(0.15**2))
    band = run["damage_quantiles"].query("service_years == 100")
    expected = np.exp(spread * (stats.norm.ppf(band["quantile"]) - index[-1]))
    assert ((band["damage_low"] <= expected) & (expected <= band["damage_high"])).all()


def test_samples_are_a_latin_hypercube_about_the_cases_values(tmp_path):
    variables = {
        "prestrain": {"distribution": "normal", "std": 1e-4},
        "traffic_volume": {"distribution": "uniform", "std": 0.1},
    }
    samples = Run(tmp_path, hand_check(uncertainty={"samples": 200, "variables": variables}), "stochastic")["samples"]
    strata = np.floor(200 * stats.norm.cdf(samples["prestrain"], 0.0044, 1e-4))
    assert sorted(strata) == list(range(200))
    assert samples["traffic_volume"].mean() == pytest.approx(1.0, abs=1e-3)


@pytest.mark.parametrize("knee_mpa", [110, 185])
def test_rare_failures_meet_the_closed_form_down_to_1e_8(tmp_path, knee_mpa):
    run = Run(tmp_path, single_slope(knee_mpa, 0.15), "stochastic")
    table, index = run["reliability"], exact_index(run, 0.15)
    exact, seen = stats.norm.sf(index), index < stats.norm.isf(1e-8)
    assert index[seen].max() > 5 and (table["estimator"][index > 3] != "monte-carlo").all()
    np.testing.assert_allclose(table["reliability_index"][seen], index[seen], atol=0.1)
    assert (table["failure_probability"].diff().iloc[1:] >= 0).all()
    assert (table["failure_probability"] >= exact)[table["estimator"] == "upper-bound"].all()

    before, at_assessment = np.append(0, exact[:-1]), exact[58 - 1]
    expected = {"yearly": (exact - before) / (1 - before), "surviving": (exact - at_assessment) / (1 - at_assessment)}
    for kind, truth in expected.items():
        error = ((table[f"{kind}_probability"] - truth) / table[f"{kind}_standard_error"])[seen].dropna()
        assert (
            len(error) >= 25
            and error.abs().max() < 4.5
            and (table[f"{kind}_standard_error"] / truth)[error.index].median() < 0.2
        )
    crossed = run["targets"].set_index("kind").loc["cumulative"]
    if index[-1] < 3.8:
        assert crossed["year_low"] - 1 <= 1968 + np.argmax(index < 3.8) <= crossed["year_high"] + 1
    else:
        assert np.isnan(crossed["year"])


def test_rare_failures_are_found_where_most_lives_are_infinite(tmp_path):
    """Under an endurance limit the life is monotone in the knee, so one life gives the exact probability."""
    case = single_slope(130, 0.1)
    case["prestressing_steel"]["sn_curve"] |= {"miner": "original", "k1": 3}
    run = Run(tmp_path, case, "stochastic")
    knee_mpa = np.linspace(20, 130, 2000)
    failing_mpa = knee_mpa[run.model().run(np.array([100.0]), {"sn_knee_range": knee_mpa}).life_years <= 100].max()
    zeta = np.sqrt(np.log1p(0.01))
    assert np.isinf(run["samples"]["life_years"]).mean() > 0.95
    assert run["reliability"]["reliability_index"].iloc[-1] == pytest.approx(
        np.log(130 / failing_mpa) / zeta - zeta / 2, abs=0.1
    )


def test_correlation_and_impossible_samples(tmp_path):
    variables = {
        "loss_scale": {"distribution": "normal", "std": 0.5},
        "prestrain": {"distribution": "normal", "cov": 0.03},
    }
    uncertainty = {
        "samples": 2000,
        "variables": variables,
        "correlations": [["loss_scale", "prestrain", -0.6]],
        "correlating": "iman-conover",
    }
    run = Run(tmp_path, hand_check(uncertainty=uncertainty), "stochastic")
    samples = run["samples"]
    assert samples["loss_scale"].corr(samples["prestrain"]) == pytest.approx(-0.6, abs=0.01)
    assert list(samples["clipped"]) == list(samples["loss_scale"] < 0)
    assert f"{samples['clipped'].sum()} of 2000 samples of the spectrum method had an impossible value" in run.notes(
        "warning"
    )
