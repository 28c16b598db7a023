"""No answer for one joint passes for that of the bridge."""

import re

import pytest
from scipy import stats
from support import hand_check, shipped

from spanlife import assess


def test_six_like_joints_are_about_six_times_as_likely_to_fail():
    """With Miner's limit as the only variable, each joint's probability has a closed form. It is sampled to 10 %."""
    case = hand_check(girder={"spans_m": [38] * 15, "stiffness": "aged"})
    joint = case["joints"]["A"] | {"permanent_moment_knm": 4900, "rebar": []}
    case["joints"] = {f"K{n}": joint | {"position_m": 197.6 + 38 * n} for n in range(6)}
    case["uncertainty"] = {"samples": 200, "variables": {"miner_limit": {"distribution": "lognormal", "cov": 0.3}}}
    found = assess(case, "stochastic")
    limit = stats.lognorm(0.29356, scale=1 / 1.09**0.5)
    each = limit.cdf(found["life"]["damage"])
    bounds, text = found.summary["any_joint"], " ".join(found.summary["answer"])
    assert bounds["failure_probability_low"] == pytest.approx(each.max(), rel=0.25)
    assert bounds["failure_probability_high"] == pytest.approx(1 - (1 - each).prod(), rel=0.15)
    assert bounds["reliable_until_low"] < min(joint["reliable_until"] for joint in found.summary["joints"])
    assert f"Before {bounds['reliable_until_low']}, judge the joints together" in text
    assert "probability that any of the 6 joints fails is greater" in text and not re.search(r"\bbridge\b", text)


def test_without_scatter_the_page_says_so_too_but_not_for_one_joint():
    answer = assess(shipped("hand-check"), "life").summary["answer"]
    assert "by the best estimate joint A lasts until 2045." in answer[0] and "bridge" not in answer[0]
    assert any("Each answer is for one joint alone" in text for text in answer)
    assert not any("one joint alone" in text for text in assess(hand_check(), "life").summary["answer"])
