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
