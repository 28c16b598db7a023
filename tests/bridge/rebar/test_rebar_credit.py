"""The tendons' life without the rebar, and the rebar's own life at mean values. All bridges are invented."""

import numpy as np
import pytest
from plain_model import PlainSection, beam_moment
from support import hand_check

from spanlife import assess

VIADUCT = {
    "format": 1,
    "opened": 1967,
    "assessed": 2026,
    "horizon_years": 90,
    "concretes": {"girder": "B450"},
    "section": {
        "surfacing_m": 0.07,
        "box": {
            "concrete": "girder",
            "height_m": 2.72,
            "deck_width_m": 14.5,
            "deck_thickness_m": 0.28,
            "edge_thickness_m": 0.20,
            "box_width_m": 7.0,
            "web_thickness_m": 0.55,
            "bottom_thickness_m": 0.20,
        },
    },
    "girder": {"spans_m": [35, 42, 42, 48, 42, 35], "stiffness": "aged"},
    "prestressing_steel": {"grade": "St 150/170", "sn_curve": "coupler-mean"},
    "prestress_loss": {"model": "en1992"},
    "traffic": {"mix": "long-distance", "lorries_per_day": 4000},
    "temperature": {
        "gradients": np.c_[[-1, 0, 1, 2, 3, 4, 5, 6.5, 8.5], np.array([23, 22, 18, 13, 9, 6, 4, 4, 1]) / 100].tolist()
    },
}
JOINT = {
    "position_m": 128.6,
    "permanent_moment_knm": 2062,
    "secondary_moment_knm": 9400,
    "tendons": [
        {"height_m": height_m, "count": count, "area_mm2": 1500, "force_kn": 1250}
        for height_m, count in ((0.45, 4), (1.5, 6), (2.35, 8))
    ],
}
BARS = {"rebar": [{"height_m": 0.05, "count": 35, "diameter_mm": 12}]}


@pytest.mark.parametrize("verification", [None, {"code": "din-en1992-2"}])
def test_the_first_page_gives_the_damage_of_the_same_case_without_rebar(verification):
    """The stated forces give prestrains that differ a little with the rebar, hence the tolerance."""
    found = assess(VIADUCT | {"joints": {"K": JOINT | BARS}, "verification": verification}, "verification")
    without = assess(VIADUCT | {"joints": {"K": JOINT}}, "damage")
    (joint,) = found.summary["joints"]
    assert joint["damage"] == pytest.approx(0.0056, rel=0.01)
    assert joint["damage_without_rebar"] == pytest.approx(without["life"]["damage"].item(), rel=0.03)
    assert "Without it the tendons last beyond 2057, with a damage of 0.17" in found.summary["answer"][1]
    assert "rebar" not in " ".join(without.summary["answer"])
    fails = any("Rebar layer 1 fails the code check from 1967" in text for text in found.summary["warnings"])
    assert fails == bool(verification)


@pytest.mark.parametrize(
    ("given", "curve"), [(None, (162.5, 1e6, 5, 9)), ({"knee_range_mpa": 58.5, "knee_cycles": 1e7}, (58.5, 1e7, 3, 5))]
)
def test_the_rebars_damage_meets_a_plain_calculation(given, curve):
    """One axle, one gradient, and a section that does not change: the damage is that of one crossing times all."""
    case = hand_check(temperature={"gradients": [[5, 1]]}, prestress_loss={"table": [[0, 0.2]]})
    case["traffic"] = {"model": [{"axle_loads_kn": [400]}], "lorries_per_year": 100_000}
    case["concretes"]["C35"]["hardening_s"] = 0
    case["prestressing_steel"]["sn_curve"] |= {"miner": "elementary", "k2": None, "miner_limit": 0.5}
    case["verification"] = given and {"code": "en1992-2", "rebar_curve": given | {"k1": 3, "k2": 5}}
    section, spans_m = PlainSection(case, "A", 300), case["girder"]["spans_m"]
    line = [beam_moment(spans_m, 37.6, at_m) for at_m in (*range(97), 37.6)]
    thermal_knm = 5 * beam_moment(spans_m, 37.6, None, section.stiffness_knm2() * 1e-5 / section.height)
    low, high = (section.steel_stresses(1, thermal_knm + 400 * each)[-1] for each in (min(line), max(line)))
    bond_factor = (2712 + 11_200) / (2712 + 11_200 * np.sqrt(0.3 * 12 / (1.6 * np.sqrt(1120))))
    knee_mpa, knee_cycles, k1, k2 = curve
    ratio = bond_factor * (high - low) / (1.25 * knee_mpa)
    expected = 1e7 * ratio ** (k1 if ratio > 1 else k2) / knee_cycles
    look = assess(case, "damage")["first_look"].iloc[0]
    assert look["rebar_damage"] == pytest.approx(expected, rel=0.01)
    assert look["rebar_life_years"] == pytest.approx(100 / expected, rel=0.01)


def test_rebar_that_fails_before_the_tendons_qualifies_the_headline():
    found = assess(hand_check(), "damage")
    (joint,) = found.summary["joints"]
    assert joint["life_ends_without_rebar"] < joint["life_ends"] and joint["rebar_life_ends"] < joint["life_ends"]
    assert found.summary["answer"][0].endswith(f"rebar whose own life ends earlier, in {joint['rebar_life_ends']}.")
    assert "before the tendons do" in found.summary["warnings"][0]
    assert any(step.startswith("Already now, do not count on the rebar") for step in found.summary["next_steps"])


def test_rebar_of_a_closed_joint_is_not_relied_on():
    case = hand_check()
    case["joints"]["A"]["permanent_moment_knm"] = 500
    found = assess(case, "damage")
    assert not found["first_look"]["relies_on_rebar"].any() and "rebar" not in " ".join(found.summary["answer"])
