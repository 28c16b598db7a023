"""How many lorries there are: in samples, and after counts."""

import numpy as np
import pytest
from support import Run, gradient_example

YEARS = np.array([53.0, 200.0])


def model_with(folder, lorries, **changes):
    case = gradient_example(**changes)
    case["traffic"]["lorries_per_year"] = lorries
    return Run(folder, case).model()


@pytest.mark.parametrize(
    ("lorries", "name", "mean"),
    [
        ({"in_year": [2013, 1.5e6], "growth_per_year": 15_000}, "growth_per_year", 15_000),
        ({"in_year": [2013, 1.5e6], "growth_rate": 0.005}, "growth_rate", 0.005),
        ({"table": [[1960, 5e5], [2013, 1.5e6]]}, "growth_per_year", 0),
        ({"table": [[1960, 5e5], [2013, 1.5e6], [2100, 1.5e6]]}, "growth_per_year", 0),
    ],
)
def test_a_sampled_growth_starts_in_the_last_known_year(tmp_path, lorries, name, mean):
    """The past is that of the mean; the future is that of a case which grows so from 2013."""
    growth = mean + (0.002 if name == "growth_rate" else 8000)
    model = model_with(tmp_path, lorries)
    past, total = model.run(YEARS, {"traffic_growth": np.array([growth])}).damage[:, 0]
    expected = model_with(tmp_path, {"in_year": [2013, 1.5e6], name: growth}).run(YEARS).damage[:, 0]
    assert past == pytest.approx(model.run(YEARS).damage[0, 0], rel=1e-9)
    assert total - past == pytest.approx(expected[1] - expected[0], rel=1e-4)


@pytest.mark.slow
def test_samples_that_empty_the_road_or_overfill_a_lane_are_bounded_and_told(tmp_path):
    """From 750,000, the road is empty within 200 years below a growth of -3750, and its lane full above 26,250."""
    variables = {"traffic_growth": {"distribution": "normal", "std": 15_000}}
    run = Run(tmp_path, gradient_example(uncertainty={"samples": 400, "variables": variables}), "stochastic")
    samples = run["samples"]
    assert list(samples["emptied"]) == list(samples["traffic_growth"] < -3750)
    assert list(samples["at_capacity"]) == list(samples["traffic_growth"] > 26_250)
    assert f"{samples['emptied'].sum()} of 400 samples the traffic falls to zero" in run.notes("warning")
    assert f"{samples['at_capacity'].sum()} of 400 samples have more lorries than a lane" in run.notes("warning")
    full = model_with(tmp_path, {"table": [[1960, 750_000], [2060, 6e6]]}).run(YEARS).damage
    assert run.model().run(YEARS, {"traffic_growth": np.array([52_500.0])}).damage == pytest.approx(full, rel=1e-6)


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"lorries_per_year": {"at_opening": 5e5, "growth_per_year": -5000}}, "no lorries at all from 2060 to 2160"),
        ({"lorries_per_year": {"in_year": [2010, 4e5], "growth_per_year": 2e4}}, "no lorries at all from 1961 to 1990"),
        ({"lorries_per_year": 8e6}, "From 2030 there are more lorries than a lane can carry"),
    ],
)
def test_a_mean_traffic_that_no_road_has_is_told(tmp_path, changes, warning):
    case = gradient_example(phases=[{"from_year": 2030, "closed_lanes": [2]}])
    case["traffic"] |= {"lanes": [{"share": 0.5}, {"share": 0.5}]} | changes
    assert warning in Run(tmp_path, case, "influence").notes("warning")


@pytest.mark.longest
def test_a_sample_beyond_the_mean_traffic_meets_the_history_of_that_traffic(tmp_path):
    """At 1.4 deviations of the example's growth. A straight line from the mean volumes is 9 % low here."""

    def last_year(growth, uncertainty, values):
        case = gradient_example(uncertainty=uncertainty)
        case["traffic"] |= {"history": {"days": 56}, "lanes": [{"share": 0.9}, {"share": 0.1, "speed_km_h": 88}]}
        case["traffic"]["lorries_per_year"]["growth_per_year"] = growth
        run = Run(tmp_path, case)
        lives, life = run.model(method="history").run(np.array([199.0, 200.0]), values), run.life("history")
        return np.diff(lives.damage[:, 0])[0], life["damage_standard_error"] / life["damage"], lives

    sample = {"traffic_growth": np.array([29_000.0])}
    found, error, lives = last_year(
        15_000, {"variables": {"traffic_growth": {"distribution": "normal", "std": 1e4}}}, sample
    )
    expected, other_error, _ = last_year(29_000, None, None)
    assert (
        found == pytest.approx(expected, rel=3 * np.hypot(error, other_error)) and np.hypot(error, other_error) < 0.03
    )
    assert not lives.beyond_simulated[0] and last_year(15_000, None, sample)[2].beyond_simulated[0]


def counted(folder, lorries, counts, until="life", **changes):
    (folder / "counts.csv").write_text("year,lorries_per_year\n" + "".join(f"{y},{n}\n" for y, n in counts.items()))
    case = gradient_example(monitoring={"counts": {"files": ["counts.csv"]}} if counts else None, **changes)
    case["traffic"]["lorries_per_year"] = lorries
    case["joints"]["X-XI"]["permanent_moment_knm"] = 2000
    return Run(folder, case, until)


RELIEVED = {"table": [[1960, 2e6], [2005, 4e5]], "stepped": True}


@pytest.mark.parametrize("first", [2009, 2010])
def test_counts_that_confirm_todays_traffic_leave_the_life(tmp_path, first):
    counts = dict(zip(range(2012, first - 1, -1), [399_000, 401_000, 401_000, 399_000], strict=False))
    found, expected = (counted(tmp_path, RELIEVED, given).life()["remaining_years"] for given in (counts, {}))
    assert found == pytest.approx(expected, rel=0.002) and round(found) == 46


@pytest.mark.parametrize("years", [2, 6])
@pytest.mark.parametrize(
    "lorries",
    [
        RELIEVED,
        8e5,
        "guideline-medium-distance",
        {"at_opening": 2e5, "growth_rate": 0.01},
        {"table": [[1970, 2e5], [2040, 9e5]]},
    ],
)
def test_counts_change_no_year_before_them(tmp_path, lorries, years):
    run = counted(tmp_path, lorries, dict.fromkeys(range(2013 - years, 2013), 150_000), "influence")
    middle = np.arange(200) + 0.5
    found, before = (
        each.bridge.build_volume().at(middle) for each in (run, counted(tmp_path, lorries, {}, "influence"))
    )
    np.testing.assert_allclose(found[: 53 - years], before[: 53 - years])
    assert found[53 - years : 53].mean() == pytest.approx(150_000)
    assert "they begin with 150,000 a year" in run.notes("warning")
    if years == 2 or "2040" in str(lorries):  # the case's own course goes on, from the counted level
        np.testing.assert_allclose(found[53:] / found[53], before[53:] / before[53])


def test_counts_narrow_the_volume_only_by_the_lorries_that_they_saw(tmp_path):
    """Four of 53 level years are counted, so 49/53 of the scatter of their sum stays."""
    uncertainty = {"variables": {"traffic_volume": {"distribution": "lognormal", "cov": 0.2}}}
    run = counted(tmp_path, 4e5, dict.fromkeys(range(2009, 2013), 4e5), "updates", uncertainty=uncertainty)
    variables = run.inputs("lives").uncertainty.variables
    level, past = variables["traffic_volume"].cov, variables["past_traffic"].cov
    assert level < 0.06 and np.hypot(level * 49 / 53, past) == pytest.approx(0.2 * 49 / 53)
