"""The thermal keys' ranges, and how they reach the life. All weather here is synthetic."""

import numpy as np
import pandas as pd
import pytest
from key_cases import merged
from scipy import stats
from support import Run, epw_text, gradient_example, shipped, synthetic_weather

from spanlife import InputError
from spanlife.bridge.climate._ensemble_step import UNSEEN_COV, tails_k
from spanlife.bridge.climate._field_model import run_field
from spanlife.bridge.climate._site_step import site_climate_tables
from spanlife.bridge.climate._temperature_step import whole_years
from spanlife.runner._step import Context
from spanlife.thermal._defaults import wind_range
from spanlife.uncertainty._sampling import standard_normals

SCATTER = {"samples": 500, "variables": {"miner_limit": {"distribution": "lognormal", "cov": 0.01}}}


def summer(folder, *changes, until="thermal_ranges", weather=None):
    (folder / "w.epw").write_text(epw_text(synthetic_weather(12) if weather is None else weather), encoding="utf-8")
    case = gradient_example(site=shipped("pariser-strasse")["site"] | {"longitude_deg": 7.5})
    case["temperature"] = {"weather": {"files": ["w.epw"]}, "mesh_size_m": 0.05}
    for change in changes:
        case = merged(case, change)
    return Run(folder, case, until)


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    return summer(tmp_path_factory.mktemp("summer"))


def test_the_wind_at_the_deck_meets_en_1991_1_4():
    """Its roughness factors at 20 m: 0.702 in category IV and 1.290 in category I; 1.007 at 10 m in category II."""
    low, _, high = wind_range(20.0)
    assert (low, high) == pytest.approx((0.702 / 1.007, 1.290 / 1.007), abs=0.002)


@pytest.mark.longest
def test_a_low_deck_and_water_give_the_greater_gradients(run):
    def greatest_k(**site):
        field = run.inputs("temperature")
        field = field.model_copy(update={"site": field.site.model_copy(update=site)})
        return run_field(field, run["weather"]).gradient_k.max()

    assert greatest_k(clearance_m=1) > greatest_k(clearance_m=5) + 0.2 > greatest_k(clearance_m=50) + 0.4
    assert greatest_k(ground="water") > greatest_k(ground="grass") > greatest_k(ground="pavement")


def test_the_factor_has_the_scatter_of_fields_drawn_from_all_ranges_at_once(run):
    """The bound is two standard errors of a deviation from 64 plain samples; these are stratified."""
    inputs, scatter = run.inputs("ensemble"), run["gradient_scatter"].iloc[0]
    u = standard_normals(64, len(inputs.ranges), "latin-hypercube", np.random.default_rng(0))
    fields = (run_field(inputs.field.with_values(inputs.at(row)), run["weather"]) for row in u)
    factors = np.array([tails_k(field.gradient_k)[0] for field in fields])
    factors /= tails_k(run["temperature"]["gradient_k"].to_numpy())[0]
    assert factors.std() == pytest.approx(np.sqrt(scatter["warm_cov"] ** 2 - UNSEEN_COV**2), rel=0.18)
    assert factors.mean() == pytest.approx(1.0, abs=2 * factors.std() / 8)


@pytest.mark.parametrize(("key", "end"), [("wind_factor", "low"), ("ground_albedo", "high")])
def test_the_damage_at_a_range_s_end_is_that_of_the_case_with_that_value(run, tmp_path, key, end):
    row = run["thermal_ranges"].set_index("key").loc[key]
    damage = summer(tmp_path, {"temperature": {key: float(row[end])}}, until="life").life()["damage"]
    assert row[f"damage_at_{end}"] == pytest.approx(damage, rel=0.03) and abs(damage / row["damage"] - 1) > 0.2


def test_without_scatter_the_band_is_a_warning_and_with_it_the_samples_have_it(run, tmp_path):
    band = run["thermal_ranges"].set_index("key").loc["all", ["damage_at_low", "damage_at_high"]].to_numpy(float)
    assert f"between {band[0]:.2g} and {band[1]:.2g}" in run.notes("warning")
    samples = summer(tmp_path, {"uncertainty": SCATTER}, until="lives")
    lives = pd.read_parquet(samples.folder / "lives" / "0-1.parquet")
    shares = [(lives["damage"] < damage).mean() for damage in band]
    assert shares == pytest.approx([0.05, 0.95], abs=0.02)  # two standard errors
    assert lives["weather_record"].std() == pytest.approx(0.05, rel=0.05)


def test_a_case_s_own_variables_and_ranges_take_the_place_of_the_published_ones(run, tmp_path):
    fixed = {key: [ends.value] * 2 for key, ends in run.inputs("ensemble").ranges.items()}
    own = {"variables": {"weather_record": {"distribution": "normal", "std": 0}}}
    narrow = summer(tmp_path, {"temperature": {"ranges": fixed}, "uncertainty": own}, until="model")
    variables = narrow.inputs("model").uncertainty.variables
    assert variables["weather_record"].std == 0 and variables["warm_gradient"].cov == pytest.approx(UNSEEN_COV)
    with pytest.raises(InputError, match=r"ranges.wind_factor.*from below the key's value"):
        summer(tmp_path, {"temperature": {"ranges": {"wind_factor": [1.5, 2]}}})


@pytest.mark.parametrize("name", ["warm_gradient", "cool_gradient", "weather_record"])
def test_a_factor_on_the_gradients_equals_the_case_with_those_gradients(tmp_path, name):
    case = gradient_example()
    case["joints"]["X-XI"]["permanent_moment_knm"] = -3500 if name == "cool_gradient" else 900
    model, horizon = Run(tmp_path, case).model(), np.array([200.0])
    for row in case["temperature"]["gradients"]:
        row[0] *= 1.2 if {"warm_gradient": row[0] > 0, "cool_gradient": row[0] < 0}.get(name, True) else 1.0
    sampled, expected = model.run(horizon, {name: np.array([1.2, 1.0])}).damage[0], Run(tmp_path, case).life()["damage"]
    assert sampled[0] == pytest.approx(expected, rel=0.005) and sampled[0] > 1.05 * sampled[1]


def test_a_gap_is_bridged_and_the_field_goes_on(run):
    """Two of seven like days are missing before a warm spell. A new start took that spell for the past."""
    field, weather = run.inputs("temperature"), run["weather"]
    weather = weather.iloc[weather.index % 24].reset_index(drop=True).assign(time=weather["time"])
    weather = weather.assign(air_temperature_c=weather["air_temperature_c"] + 10.0 * (weather.index >= 7 * 24))
    kept = weather.drop(range(4 * 24, 6 * 24))
    whole, gappy = (run_field(field, hours).mean_c for hours in (weather, kept))
    assert len(gappy) == len(kept) and np.abs(gappy - whole[kept.index]).max() < 0.02


def test_a_long_record_gives_its_trend_and_gumbel_s_50_year_value(run):
    """Twelve years whose gradients grow by 1 % a year. SciPy's Gumbel law has the moments of their maxima."""
    time = pd.date_range("2001-01-01 01:00", "2013-01-01", freq="h", tz="UTC")
    growth = 1.0 + 0.01 * (time.year - 2001) + 0.005 * (-1) ** time.year
    gradient_k = np.resize(run["temperature"]["gradient_k"].to_numpy(), len(time)) * growth
    hourly, context = pd.DataFrame({"time": time, "gradient_k": gradient_k}), Context()
    found = site_climate_tables(run.inputs("site_climate"), {**run.tables, "temperature": hourly}, context)
    years, values = found["damage_by_year"], found["site_gradients"].set_index(["top", "value"])
    assert list(years["year"]) == list(range(2001, 2013)) and years["per_decade_low"].iloc[0] > 1.0
    assert years["damage"].mean() == pytest.approx(run.life()["damage"], rel=0.01)  # the record's, by Miner's rule
    assert any(note.message.identifier == "climate.rising_trend" for note in context.notes)
    maxima_k = np.array([year["gradient_k"].max() for year in whole_years(hourly).values()])
    scale_k = maxima_k.std(ddof=1) * np.sqrt(6) / np.pi
    law = stats.gumbel_r(maxima_k.mean() - np.euler_gamma * scale_k, scale_k)
    assert values.loc[("warmer", "50-year"), "gradient_k"] == pytest.approx(law.isf(1 / 50))
    assert (gradient_k > values.loc[("warmer", "frequent"), "gradient_k"]).mean() == pytest.approx(0.01, abs=0.001)
    # EN 1991-1-5 for a box: 10 K times 0.82 under 80 mm, and 5 K; 0.6 of each.
    assert list(values["code_k"]) == pytest.approx([8.2, 4.92, -5, -3])
