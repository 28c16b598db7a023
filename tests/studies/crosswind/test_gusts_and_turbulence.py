"""Ten minutes of turbulence, against closed forms, Wetzel's dissertation, and the risk of single gusts."""

import numpy as np
import pytest
from support import study_case, study_results

from spanlife.studies.crosswind import _estimators
from spanlife.studies.crosswind._study import build_scenario
from spanlife.studies.crosswind._turbulence import Turbulence
from spanlife.studies.crosswind._wind import Terrain, Wind


def test_an_eddy_is_averaged_alike_at_any_speed():
    """Closed form: a line whose ends have a coherence of exp(-x) keeps 2 (x - 1 + exp(-x)) / x²."""
    eddy_m = np.array([1000.0, 200.0, 40.0])
    x = 16 * 26 / eddy_m
    for speed_m_s in (0.0, 44.4):
        kept = Wind(Terrain(), 16, speed_m_s).admittance(np.hypot(16, speed_m_s) / eddy_m, 26, 1e-6)
        np.testing.assert_allclose(kept, 2 * (x - 1 + np.exp(-x)) / x**2, rtol=1e-6)


def test_the_mean_square_has_the_quadratic_part():
    """(5.8) and (5.24), up to 4 Hz. The records leave out what faster eddies add to the quadratic part, some 5 %."""
    wind, frequency_hz = Wind(Terrain(), 16, 44.4), np.arange(1, 401) / 100
    turbulence = Turbulence.over(26, 4, wind, 4.0, 400)
    u = np.random.default_rng(0).standard_normal((400, turbulence.dimensions))
    mean, variance = turbulence.felt(u, np.arange(0, 100, 0.1))
    square = mean**2 + variance
    assert square.mean() == pytest.approx(wind.spectrum(frequency_hz).sum() / 100, rel=0.02)
    assert square.var() == pytest.approx(wind.force_spectra(frequency_hz, 26, 4)[1].sum() / 100, rel=0.1)
    assert not np.any(turbulence.felt(0 * u[:1], np.arange(5.0)))


def test_the_estimators_of_ten_minutes_agree(tmp_path):
    scenario = build_scenario(study_case(tmp_path, "crosswind-rail"), "full-turbulence", 0.0, 160.0, 16.0)
    counted, *others = _estimators.in_turbulence(scenario, 100, np.random.default_rng(0))
    assert counted.probability == pytest.approx(0.22, abs=0.15)  # Table 6.2; three errors of 100 and of 200 records
    for found in others:
        assert found.probability == pytest.approx(counted.probability, abs=3 * counted.standard_error)


@pytest.mark.longest
def test_both_routes_agree_and_meet_table_6_2(tmp_path):
    """Published: 0.22 and 0.81 of 200 records, and 0.1997 and 0.8553 from single gusts by line sampling."""
    tables = study_results(tmp_path, "crosswind-turbulence")
    table, published = tables["ten_minutes"], np.array([0.22, 0.81])
    error = np.hypot(table["in_turbulence_error"], np.sqrt(published * (1 - published) / 200))
    assert (np.abs(table["in_turbulence"] - published) < 3 * error).all()
    assert (table["in_turbulence"] / table["from_gusts"]).between(0.5, 2).all()
    np.testing.assert_allclose(table["from_gusts"], [0.1997, 0.8553], rtol=0.15)  # the first is calibrated
    assert not tables["notes"]["text"].str.contains("less than half").any()


@pytest.mark.longest
@pytest.mark.parametrize(("vehicle", "wind_m_s"), [("rail", 19), ("lorry", 14)])
def test_both_routes_agree_where_nothing_is_published(tmp_path, vehicle, wind_m_s):
    point = {"vehicle_speeds_km_h": [80], "wind_speeds_m_s": [wind_m_s], "wind_angles_deg": [0], "risk": None}
    tables = study_results(tmp_path, f"crosswind-{vehicle}", **point, scenarios=["embankment", "full-turbulence"])
    assert (tables["ten_minutes"]["in_turbulence"] / tables["ten_minutes"]["from_gusts"]).between(0.5, 2).all()


def test_gusts_that_fall_short_of_the_turbulence_raise_an_alarm(tmp_path):
    short_gusts = {"wind": {"shape": "one-minus-cosine", "gust_length_m": 10}, "methods": ["form"]}
    tables = study_results(tmp_path, "crosswind-turbulence", **short_gusts, wind_speeds_m_s=[18], records=30)
    assert tables["notes"].query("rank == 1")["text"].str.contains("less than half the risk").any()
