"""The history method's cycles as a table. Summed by the public curve, they must give the kernel's damage."""

import pytest
from support import hand_check

from spanlife import assess
from spanlife.fatigue import SNCurve


def with_history(**changes):
    case = hand_check(**changes)
    case["traffic"]["history"] = {"days": 3}
    return case


def under_hogging():
    """Here the stress of the middle layer falls and rises again within a cycle."""
    case = with_history(phases=[{"from_year": 2005, "gradient_factor": 1.3, "weight_limit_kn": 400}])
    case["joints"]["A"] |= {"permanent_moment_knm": -3500, "secondary_moment_knm": 1000}
    case["traffic"]["mix"] = "guideline-long-distance"
    return case


@pytest.mark.parametrize("case", [with_history(), under_hogging()], ids=["sagging", "hogging, with phases and mixes"])
def test_miners_sum_over_the_table_is_the_damage_of_each_layer_at_the_assessment_and_the_horizon(case):
    """Classes of 2 % and two times in ten years leave about 0.5 %."""
    found, curve = assess(case, "damage"), SNCurve(80, 1e6, 3, 5)
    damage = found["damage"].query("method == 'history'").set_index(["layer", "service_years"])["damage"]
    for year in (2026, 2068):
        table = found["stress_cycles"].query("to_year <= @year")
        summed = {layer: curve.damage(rows["range_mpa"], rows["cycles"]) for layer, rows in table.groupby("layer")}
        assert summed == pytest.approx(damage.xs(year - 1968, level=1).to_dict(), rel=0.01)
    assert table["mean_mpa"].between(600, 1100).all()  # the prestrain alone gives 858 MPa, less a fifth in the end
