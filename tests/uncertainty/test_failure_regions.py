"""Limit states that fail in more than one region, against closed forms and plain sampling."""

from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats
from support import study_case

from spanlife.bridge.reliability._over_time import reliability_table
from spanlife.report._notes import Notes
from spanlife.studies.crosswind._estimators import in_a_gust
from spanlife.studies.crosswind._study import build_scenario
from spanlife.uncertainty import RandomVector, Variable, failure_probability

ESTIMATORS = ["form", "sorm", "importance", "line", "subset"]
beyond = stats.norm.sf


def either(*probabilities):
    return 1 - np.prod(1 - np.array(probabilities))


def normals(size):
    return RandomVector({f"x{n}": Variable("normal", 0, 1) for n in range(size)})


def on_columns(margin):
    return lambda values: margin(np.array(list(values.values())))


def cliff(x, at):
    """A margin that is flat until just before it fails."""
    return np.minimum(10, 40 * (at - x))


# Variables, margin, and the closed form: the modes are independent, or exclude one another.
SYSTEMS = {
    "flat, then falling": (3, lambda x: np.minimum(6.5 - x[0], cliff(-x[1], 4.2)), either(beyond(6.5), beyond(4.2))),
    "a little farther": (3, lambda x: np.minimum(4 - x[0], cliff(x[2], 4.3)), either(beyond(4), beyond(4.3))),
    "a jump": (4, lambda x: np.where(x[1] < -4, -1, 6 - x[0]), either(beyond(6), beyond(4))),
    "a sloping jump": (2, lambda x: 5 - x[0] - 20 * (x[1] > 3.5), either(beyond(5), beyond(3.5))),
    "two-sided": (2, lambda x: np.minimum(3.5 - x[0], 5 * (3.7 + x[0])), beyond(3.5) + beyond(3.7)),
    "overlapping": (2, lambda x: np.minimum(1 - x[0], 3 * (1.2 - x[1])), either(beyond(1), beyond(1.2))),
    "twelve sides": (6, lambda x: 4 - np.abs(x).max(axis=0), either(*[2 * beyond(4)] * 6)),
    "off the axes": (10, lambda x: np.minimum(5 - x[0], cliff(x[1:].sum(axis=0) / 3, 4)), either(beyond(5), beyond(4))),
    "a jump off the axes": (5, lambda x: np.where(x[1:].sum(axis=0) > 8, -1, 5 - x[0]), either(beyond(5), beyond(4))),
    "flat at the start": (3, lambda x: cliff(x[1], 4.5), beyond(4.5)),
    "a band": (2, lambda x: np.where(abs(x[1] - 3.5) < 0.5, -1, 5 - x[0]), either(beyond(5), beyond(3) - beyond(4))),
    "a corner": (3, lambda x: np.where(x[1:].min(axis=0) > 2.5, -1, 5.5 - x[0]), either(beyond(5.5), beyond(2.5) ** 2)),
}


@pytest.mark.parametrize("estimator", ESTIMATORS)
@pytest.mark.parametrize("name", SYSTEMS)
def test_every_region_counts(name, estimator):
    size, margin, exact = SYSTEMS[name]
    found = failure_probability(on_columns(margin), normals(size), estimator)
    assert abs(found.probability - exact) <= 3 * found.standard_error + 0.01 * exact  # a rarer region is left out
    assert found.standard_error <= 0.11 * found.probability or (estimator in ("form", "sorm") and found.warnings)


@pytest.mark.parametrize("name", ["a little farther", "a jump off the axes"])
def test_the_intervals_of_a_system_cover_the_closed_form(name):
    size, margin, exact = SYSTEMS[name]
    found = [failure_probability(on_columns(margin), normals(size), "line", seed=seed) for seed in range(100)]
    assert np.mean([e.low <= exact <= e.high for e in found]) >= 0.885  # three binomial errors below 0.95


@pytest.mark.parametrize("estimator", ESTIMATORS)
def test_one_region_raises_no_alarm_and_probes_are_counted(estimator):
    calls = []

    def margin(x):
        calls.append(x.shape[1])
        return np.minimum(3.5 - (x[0] + x[1]) / np.sqrt(2), cliff(x[2], 6.5))  # the second adds 2e-7 of the first

    found = failure_probability(on_columns(margin), normals(3), estimator)
    assert not found.warnings and found.model_calls == sum(calls)


@pytest.mark.slow
@pytest.mark.parametrize("method", ["form", "line", pytest.param("subset", marks=pytest.mark.slow)])
@pytest.mark.parametrize(
    ("wind_m_s", "cov", "expected", "its_cov"), [(8, 0.1, 4.4e-5, 0.1), (10, 0.1, 1.2e-4, 0.1), (8, 0.2, 0.018, 0.095)]
)
def test_a_lorry_on_a_slippery_road(tmp_path, wind_m_s, cov, expected, its_cov, method):
    """Independent runs of the same model: importance sampling, taken to be good to 10 %, and 6,000 plain samples."""
    case = study_case(tmp_path, "crosswind-lorry", lorry={"friction": 0.5}, variables={"friction": {"cov": cov}})
    scenario = build_scenario(case, "embankment", 0.0, 100.0, wind_m_s)
    (found,), _ = in_a_gust(scenario, [method], np.random.default_rng(0), 0.1, 40_000)
    assert abs(found.probability - expected) <= 3 * np.hypot(found.standard_error, its_cov * expected)
    assert found.standard_error <= (0.3 if method == "form" else 0.11) * found.probability or found.warnings


@pytest.mark.parametrize("has_design_points", [True, False])
@pytest.mark.parametrize("drops_at", [5.0, np.inf])
def test_rare_years_count_a_sudden_way_to_fail_or_tell_that_they_miss_it(monkeypatch, drops_at, has_design_points):
    """Beyond five deviations of one variable, 2.9e-7, the joint fails at once; else its first year has 1e-14."""
    log_life = on_columns(lambda x: np.where(x[1] > drops_at, -1.0, 4.6 - 0.6 * x[0]))
    sampled = SimpleNamespace(horizon_years=20, log_life=log_life, vector=normals(2), method="spectrum", joint="A")
    notes = Notes()
    if not has_design_points:
        monkeypatch.setattr("spanlife.uncertainty._lifetime.design_points", lambda problem: [])
    first = reliability_table(sampled, np.exp(log_life(normals(2).sample(2000))), 5, 1, notes).iloc[0]
    is_told = any(note.message.identifier == "reliability.missed_failure_mode" for note in notes)
    assert is_told == (np.isfinite(drops_at) and not has_design_points)
    if np.isfinite(drops_at) and has_design_points:
        assert first["failure_probability"] == pytest.approx(2.87e-7, abs=3 * first["standard_error"], rel=0)
