"""Speed limits do not depend on how far apart the listed speeds are."""

import numpy as np
import pytest
from support import shipped

from spanlife import assess
from spanlife.studies.crosswind._speeds import speed_limit, speeds_between

ENDS_KM_H = np.array([60.0, 200.0])


def curved_risk(speed_km_h):
    """Its logarithm is concave, and it is 1e-3 at 105 km/h."""
    return 1e-3 * (speed_km_h / 105) ** 6


def test_a_limit_between_distant_speeds_meets_the_closed_form():
    """The chord gives 125 km/h. Over 10 km/h its error is at most 10² / (8 · 100) km/h."""
    found = speed_limit(ENDS_KM_H, curved_risk(ENDS_KM_H), 1e-3, curved_risk)
    assert found == pytest.approx((105, 100, 110), abs=0.125)


@pytest.mark.parametrize(("target", "limit_km_h"), [(1e-7, np.nan), (0.1, 200)])
def test_a_limit_stays_within_the_listed_speeds(target, limit_km_h):
    found = speed_limit(ENDS_KM_H, curved_risk(ENDS_KM_H), target, curved_risk)
    np.testing.assert_equal(found.speed_limit_km_h, limit_km_h)


@pytest.mark.parametrize(("further_risk", "limit_km_h"), [(np.nan, 60), (0.0, 190)])
def test_without_an_estimate_or_a_slope_the_limit_is_the_highest_safe_speed(further_risk, limit_km_h):
    assert speed_limit(ENDS_KM_H, curved_risk(ENDS_KM_H), 1e-3, lambda _: further_risk).speed_limit_km_h == limit_km_h


@pytest.mark.parametrize("listed_km_h", [[60, 200], [33, 74.5, 450], [80, 120]])
def test_no_wide_gap_is_left(listed_km_h):
    gaps_km_h = np.diff(sorted([*listed_km_h, *speeds_between(np.array(listed_km_h), 20)]))
    assert gaps_km_h.min() > 0 and gaps_km_h.max() <= 20


def test_two_listed_speeds_give_the_limit_of_fifteen():
    """With a speed every 10 km/h the limit at 20 m/s is 139 km/h. The chord between these two gives 179 km/h."""
    case = shipped("crosswind-rail") | {"vehicle_speeds_km_h": [60, 200], "wind_speeds_m_s": [14, 20]}
    del case["train"]["suspension"], case["risk"]["storm"]
    case["train"]["aerodynamics"] = {"roll": case["train"]["aerodynamics"]["roll"]}
    found = assess(case, "stochastic")
    assert list(found["speed_limits"]["speed_limit_km_h"]) == pytest.approx([200, 139], abs=1)
    assert set(found["risk"]["vehicle_speed_km_h"]) == {60, 200}
    assert any("winds are up to 6 m/s apart" in text for text in found.summary["warnings"])
