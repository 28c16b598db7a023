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


def test_samples_that_empty_the_road_or_overfill_a_lane_are_bounded_and_told(tmp_path):
    """From 750,000, the road is empty within 200 years below a growth of -3750, and its lane full above 26,250."""
    variables = {"traffic_growth": {"distribution": "normal", "std": 15_000}}
    run = Run(tmp_path, gradient_example(uncertainty={"samples": 400, "variables": variables}), "stochastic")
    samples = run["samples"]
    assert list(samples["emptied"]) == list(samples["traffic_growth"] < -3750)
    assert list(samples["at_capacity"]) == list(samples["traffic_growth"] > 26_250)
    assert f"{samples['emptied'].sum()} of 400 samples lose all their lorries" in run.notes("warning")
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
    assert warning in Run(tmp_path, case, "traffic").notes("warning")
