"""The field and its ensemble against published yearly maxima, and against the sensors of a real bridge.

These print the table of docs/verification.md. No default was fitted to them, so some values are missed.
Those tests are expected failures, and pass if the model improves.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
import pytest
from support import Run, nibelungen, real_file, shipped

from spanlife.bridge.climate._ensemble_step import YEARLY_COV, run_ensemble, tails_k
from spanlife.bridge.climate._field_model import run_field


def slab(depth_m):
    return {"outline_m": [[-6, 0], [6, 0], [6, depth_m], [-6, depth_m]]}


def two_webs(depth_m):
    right = [[7, 0], [7, 0.25], [4, 0.25], [4, depth_m], [3, depth_m], [3, 0.25]]
    return {"outline_m": right + [[-y, z] for y, z in right[::-1]]}


def box(depth_m):
    right, cell = [[7, 0], [7, 0.25], [3.5, 0.25], [3.5, depth_m]], [[3, 0.25], [3, depth_m - 0.2]]
    outline, hole = (half + [[-y, z] for y, z in half[::-1]] for half in (right, cell))
    return {"outline_m": outline, "holes_m": [hole]}


# JCSS Probabilistic Model Code, thermal actions, Table A.3.5: the mean of the yearly maxima in K.
PUBLISHED_K = {
    slab: {0.6: 15.8, 0.9: 12.1, 1.2: 9.4},
    two_webs: {1.2: 15.4, 1.8: 12.9, 2.4: 11.3},
    box: {2.0: 9.8, 3.3: 8.6, 4.7: 8.7},
}
# The model's error is about 15 %: the ensemble's standard deviation is 13 to 19 % of its mean for these sections.
EXPECTED_ERROR = 0.15
MISSED_MEANS = {
    (slab, 0.6): "12.6 K, which is 20 % below the published 15.8 K",
    (slab, 1.2): "10.9 K, which is 16 % above the published 9.4 K",
    (two_webs, 1.8): "16.0 K, which is 24 % above the published 12.9 K",
    (two_webs, 2.4): "14.7 K, which is 30 % above the published 11.3 K",
}
MISSED_BANDS = {(two_webs, 2.4): "the band of 11.6 to 18.2 K lies above the published 11.3 K"}


def sections(misses):
    """Parametrize a test by all published sections. Those in `misses` are expected to fail."""
    marks = {section: pytest.mark.xfail(strict=False, reason=reason) for section, reason in misses.items()}
    every = [(shape, depth_m) for shape in PUBLISHED_K for depth_m in PUBLISHED_K[shape]]
    return pytest.mark.parametrize(("shape", "depth_m"), [pytest.param(*s, marks=marks.get(s, ())) for s in every])


def in_potsdam(part):
    case = shipped("pariser-strasse") | {"uncertainty": None, "verification": None}
    case["site"] = {"latitude_deg": 52.381, "longitude_deg": 13.062, "axis_azimuth_deg": 0}
    case["temperature"] = {"weather": {"files": [str(real_file("weather/potsdam_2004-2018.csv"))]}}
    case["section"] = {"surfacing_m": 0.05, "parts": {"deck": {"concrete": "B300", **part}}}
    case["joints"]["X-XI"] |= {"tendons": [case["joints"]["X-XI"]["tendons"][0] | {"depth_m": 0.5}], "rebar": []}
    return case


class Maxima(NamedTuple):
    mean_k: float
    low_k: float  # of the ensemble's 90 % band
    high_k: float
    yearly_cov: float  # of the warm tail


@pytest.fixture(scope="module")
def maxima(tmp_path_factory):
    @cache
    def of(shape, depth_m):
        run = Run(tmp_path_factory.mktemp("potsdam"), in_potsdam(shape(depth_m)), "gradient_scatter")
        years = run["temperature"].groupby(run["temperature"]["time"].dt.year)["gradient_k"]
        maxima_k = years.max().loc[2004:2018]
        scatter = run["gradient_scatter"].iloc[0]
        log_std = np.sqrt(np.log1p(scatter["warm_cov"] ** 2) + np.log1p(scatter["weather_cov"] ** 2))
        low_k, high_k = maxima_k.mean() * np.exp(log_std * (np.array([-1.645, 1.645]) - log_std / 2))
        tails = years.apply(lambda year: tails_k(year.to_numpy())[0]).loc[2004:2018]
        yearly_cov = tails.std() / tails.mean()
        print(f"\n{shape.__name__} {depth_m}: {PUBLISHED_K[shape][depth_m]};", end=" ")
        print(f"{maxima_k.mean():.1f} ± {maxima_k.std():.1f} K ({low_k:.1f} to {high_k:.1f});", end=" ")
        print(f"the warm tail of a year scatters by {yearly_cov:.3f}")
        return Maxima(maxima_k.mean(), low_k, high_k, yearly_cov)

    return of


@pytest.mark.slow
@sections(MISSED_MEANS)
def test_published_yearly_maxima(maxima, shape, depth_m):
    assert maxima(shape, depth_m).mean_k == pytest.approx(PUBLISHED_K[shape][depth_m], rel=EXPECTED_ERROR)


@pytest.mark.slow
@sections(MISSED_BANDS)
def test_the_band_covers_the_published_maxima(maxima, shape, depth_m):
    computed = maxima(shape, depth_m)
    assert computed.low_k < PUBLISHED_K[shape][depth_m] < computed.high_k


@pytest.mark.slow
@sections({})
def test_the_scatter_between_years(maxima, shape, depth_m):
    # Two standard errors of a standard deviation from 15 years.
    assert maxima(shape, depth_m).yearly_cov == pytest.approx(YEARLY_COV, rel=0.4)


def test_the_nibelungen_bridge(tmp_path):
    run = Run(tmp_path, nibelungen(calibrate=[], calibrate_until=None), "sensors")
    errors, inputs = run["sensor_errors"].set_index("sensor").drop("gradient"), run.inputs("sensors")
    series = run["sensors"].query("settled").pivot(index="time", columns="sensor", values="measured_c")
    measured_k = (series["deck"] - series["bottom slab"]).dropna()
    weather = Run(tmp_path, nibelungen(), "weather")["weather"]
    points_m = [inputs.field.thermal.sensors_m[name] for name in ("deck", "bottom slab")]
    compared = weather["time"].isin(measured_k.index).to_numpy()
    default_k = (run_field(inputs.field, weather, points_m).sensors_c[compared] @ [1, -1]).mean()
    slopes_k = run_ensemble(inputs, weather, points_m, np.full(len(inputs.ranges), 1.645)).responses().to_keys_k
    half_k = 1.645 * np.linalg.norm([1, -1] @ slopes_k[compared].mean(axis=0))
    print(f"\n{errors}\ndeck less bottom slab: {measured_k.mean():.2f} K; {default_k:.2f} ± {half_k:.2f} K")
    every_hour = run["sensors"].set_index("sensor").eval("(computed_c - measured_c) ** 2").groupby("sensor").mean()
    print(f"with the hours that remember unrecorded weather:\n{every_hour**0.5}")
    assert len(errors) == 4 and (errors["rmse_k"] < 1.0).all()
    assert abs(measured_k.mean() - default_k) < half_k


@pytest.mark.parametrize("keys", ["all", ["sunshine_factor", "wind_factor", "concrete.conductivity_w_m_k"]])
def test_five_days_of_calibration_do_no_harm(tmp_path, keys):
    """A free fit of four keys made three of the four sensors up to 0.8 K worse."""
    errors = Run(tmp_path, nibelungen(calibrate=keys), "sensors")["sensor_errors"].query("period == 'test'")
    print(f"\n{errors}")
    worse_k = (errors["rmse_k"] - errors["rmse_uncalibrated_k"])[errors["sensor"] != "gradient"]
    assert len(worse_k) == 4 and (worse_k > 0).sum() < 3
