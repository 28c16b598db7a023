"""Temperature sensors, weighed with the ranges of the thermal keys. The records are synthetic."""

import numpy as np
import pandas as pd
import pytest
from support import Run, epw_text, gradient_example, shipped, synthetic_weather

from spanlife.bridge.climate._ensemble_step import tails_k
from spanlife.bridge.climate._field_model import run_field
from spanlife.bridge.evidence.sensors._comparison import DAILY_ERROR_K, Responses, calibrate, covariance_left

POINTS_M = {"deck": [0, 0.08], "web": [2.42, 0.8], "soffit": [0, 1.35]}
DAYS = 32  # of which the first two settle the field


@pytest.fixture(scope="module")
def unmeasured(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sensors")
    (folder / "w.epw").write_text(epw_text(synthetic_weather(DAYS)), encoding="utf-8")
    case = gradient_example(site=shipped("pariser-strasse")["site"] | {"longitude_deg": 7.5})
    case["temperature"] = {"weather": {"files": [str(folder / "w.epw")]}, "mesh_size_m": 0.05, "sensors_m": POINTS_M}
    return case, Run(folder, case, "gradient_scatter")


def measured(folder, unmeasured, truth, added_k=0.0, until="gradient_scatter", **sensors):
    """Enter readings of the field with the keys `truth`, and return the run and the true warm tail."""
    case, before = unmeasured
    true = run_field(before.inputs("temperature").with_values(truth), before["weather"], list(POINTS_M.values()))
    readings = pd.DataFrame(true.sensors_c + added_k, before["weather"]["time"], list(POINTS_M))
    (readings + 0.1 * np.random.default_rng(0).standard_normal(readings.shape)).to_csv(folder / "s.csv")
    sensors = {"files": ["s.csv"], "channels": {name: name for name in POINTS_M}, "calibrate": "all"} | sensors
    return Run(folder, case | {"monitoring": {"sensors": sensors}}, until), tails_k(true.gradient_k)[0]


def warm_tail_k(run):
    return tails_k(run["temperature"]["gradient_k"].to_numpy())[0]


@pytest.mark.slow
def test_sensors_find_the_true_gradients_and_leave_the_planned_scatter(tmp_path, unmeasured):
    truth = {"asphalt.conductivity_w_m_k": 1.5, "wind_factor": 0.6, "asphalt.absorptivity": 0.92}
    (run, true_k), before = measured(tmp_path, unmeasured, truth), unmeasured[1]
    left, planned = run["gradient_scatter"].iloc[0], before["gradient_scatter"].set_index("sensor_days").loc[DAYS - 2]
    assert true_k / warm_tail_k(before) > 1.2 and abs(warm_tail_k(run) / true_k - 1) < left["warm_cov"]
    assert left["warm_cov"] == pytest.approx(planned["warm_cov"], rel=0.15)
    assert left["warm_cov"] < 0.6 * before["gradient_scatter"]["warm_cov"].iloc[0]


def test_an_error_that_all_sensors_share_moves_nothing(tmp_path, unmeasured):
    """As of a weather station that is 2 K too cold. A fit of the temperatures themselves took it for sunshine."""
    found = measured(tmp_path, unmeasured, {}, added_k=2.0, until="calibrated")[0]["calibrated"]
    assert len(found) == 12 and (abs(found["value"] - found["before"]) < (found["high"] - found["low"]) / 4).all()


def test_one_key_is_recovered_and_tested_on_later_days(tmp_path, unmeasured):
    keys = {"calibrate": ["asphalt.absorptivity"], "calibrate_until": "2021-06-26"}
    run, _ = measured(tmp_path, unmeasured, {"asphalt.absorptivity": 0.8}, until="temperature", **keys)
    found, errors = run["calibrated"].iloc[0], run["sensor_errors"].query("period == 'test'").set_index("sensor")
    assert found["low"] < 0.8 < found["high"] < 0.83
    assert errors.loc["deck", "rmse_k"] < 0.5 * errors.loc["deck", "rmse_uncalibrated_k"]
    assert run["temperature"]["gradient_k"].max() == pytest.approx(
        run["sensors"].query("sensor == 'gradient'")["computed_c"].max(), abs=0.02
    )


@pytest.mark.parametrize("fitted", [[True, True, True], [True, False, False]])
def test_the_stated_covariance_is_that_of_the_errors_over_truths_from_the_prior(fitted):
    """A linear field with the errors that the model assumes. The bound is three standard errors of a deviation."""
    rng, days, keys, errors = np.random.default_rng(0), 10, np.array(fitted), []
    by_day = Responses(0.4 * rng.standard_normal((days, 3, 3)), 0.2 * rng.standard_normal((days, 3, 2)))
    responses = Responses(*(np.repeat(part, 24, axis=0) for part in by_day))
    for truth in rng.standard_normal((600, 3)):
        noise_k = np.repeat(DAILY_ERROR_K * rng.standard_normal((days, 3)), 24, axis=0) + 0.3 * rng.standard_normal(3)
        readings_c = responses.to_keys_k @ truth + responses.to_flaws_k @ rng.standard_normal(2) + noise_k
        errors.append(calibrate(lambda u: responses.to_keys_k @ u, readings_c, responses, keys).deviations - truth)
    stated = np.sqrt(np.diag(covariance_left(responses, np.ones((24 * days, 3), bool), keys)))
    np.testing.assert_allclose(np.std(errors, axis=0), stated, rtol=0.09)
