"""Correlations and principal components against closed forms, and the vehicles' rankings against Wetzel's."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support import study_case, study_results

from spanlife.studies.crosswind._screening import screening_tables
from spanlife.studies.crosswind._study import build_scenario
from spanlife.uncertainty._correlation import correlations, principal_components


@pytest.fixture
def sample():
    a, b, noise = np.random.default_rng(0).standard_normal((3, 4000))
    return pd.DataFrame({"a": 1e3 * a, "b": b, "constant": 0.1, "output": 0.64 * a - 0.48 * b + 0.6 * noise})


def test_correlations_meet_scipy_and_their_normal_error(sample):
    found = correlations(sample, np.random.default_rng(0))
    expected = np.array([stats.pearsonr(sample[name], sample["output"]).statistic for name in "ab"])
    np.testing.assert_allclose(found["correlation"], [*expected, np.nan])
    np.testing.assert_allclose(found["correlation_error"][:2], (1 - expected**2) / np.sqrt(4000), rtol=0.25)
    with pytest.raises(FloatingPointError, match="not finite"):
        correlations(sample.assign(output=np.inf), np.random.default_rng(0))


def test_principal_components_meet_the_closed_form(sample):
    """Independent inputs with correlations r give eigenvalues of 1 ± |r|, with the vectors (± r / |r|, 1) / √2."""
    found = principal_components(sample, np.random.default_rng(0)).set_index("component")
    for component, sign in ((1, 1), (3, -1)):
        rows, expected = found.loc[component], np.array([0.8 * sign, -0.6 * sign, 1]) / np.sqrt(2)
        assert (np.abs(rows["eigenvalue"] - (1 + 0.8 * sign)) < 3 * rows["eigenvalue_error"]).all()
        assert (np.abs(rows["loading"] - expected) < 3 * rows["loading_error"]).all()
        assert rows["loading_error"].max() < 0.02


def screened(folder, vehicle, speed_km_h, wind_m_s):
    scenario = build_scenario(study_case(folder, f"crosswind-{vehicle}"), "embankment", 0.0, speed_km_h, wind_m_s)
    return screening_tables(scenario, 1)["vehicle_screening"].set_index(["criterion", "variable"]).sort_index()


def test_the_train_s_variables_rank_as_in_table_6_10(tmp_path):
    ranked = screened(tmp_path, "rail", 160.0, 16.0).loc["wheel unloading"].sort_values("mu_star", ascending=False)
    assert list(ranked.index) == ["gust amplitude", "roll", "gust duration", "lift", "side"]


def test_the_lorry_s_leading_variables_are_those_of_section_7_3(tmp_path):
    found = screened(tmp_path, "lorry", 80.0, 14.0)["correlation"]
    lowering = {"gust amplitude", "side", "centre_above_axis_m", "cross_slope", "air_density_kg_m3", "gust duration"}
    assert set(found["either"].nsmallest(6).index) == set(found["rollover"].nsmallest(6).index) == lowering
    assert set(found["lane departure"].nsmallest(3).index) == {"gust amplitude", "yaw", "air_density_kg_m3"}
    assert set(found["lane departure"].nlargest(2).index) == {"friction", "gain_per_m"}


@pytest.mark.slow
def test_the_slippery_road_fails_the_lorry_by_skidding_in_light_winds(tmp_path):
    """The probability is that of an independent run of the same model by importance sampling, good to 10 %."""
    tables = study_results(tmp_path, "crosswind-slippery", wind_speeds_m_s=[10])
    (found,) = tables["crosswind"].itertuples()
    assert found.failure_probability == pytest.approx(1.2e-4, abs=3 * np.hypot(found.standard_error, 1.2e-5))
    assert tables["importance_factors"].set_index("variable")["importance_factor"].idxmax() == "friction"
    if len(tables["other_laws"]):  # a smooth fit that cannot follow the skid must be left out; it gave six times this
        assert 0.5 < tables["other_laws"]["failure_probability"].iloc[0] / found.failure_probability < 2
