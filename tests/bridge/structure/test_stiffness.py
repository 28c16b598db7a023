"""The girder hardens: in its restraint, and under a load test."""

import numpy as np
import pandas as pd
import pytest
from plain_model import PlainSection
from support import Run, gradient_example, hand_check, shipped

from spanlife._fast.life._stress import stresses
from spanlife.structure._losses import Prestress


def with_stiffness(case, stiffness, **girder):
    return case | {"girder": case["girder"] | {"stiffness": stiffness} | girder}


@pytest.mark.parametrize("springs", [None, [2e5] * 7])
def test_a_case_that_keeps_28_days_is_told_what_aged_gives(tmp_path, springs):
    young, aged = (
        Run(tmp_path, with_stiffness(gradient_example(), stiffness, support_stiffness_kn_m=springs))
        for stiffness in ("28-days", "aged")
    )
    assert f"aged' gives a spectrum damage of {aged.life()['damage']:.3g} at the horizon" in young.notes("warning")
    assert aged.life()["damage"] > 1.5 * young.life()["damage"] and "28 days" not in aged.notes("warning")


def test_a_joints_own_moment_per_kelvin_is_used_as_given_and_told(tmp_path):
    aged, case = Run(tmp_path, with_stiffness(gradient_example(), "aged")), with_stiffness(gradient_example(), "aged")
    case["joints"]["X-XI"]["moment_per_kelvin_knm"] = aged.joint().per_kelvin_knm(0.0)
    run = Run(tmp_path, case)
    assert run.life()["damage"] == pytest.approx(Run(tmp_path, gradient_example()).life()["damage"], rel=0.002)
    assert f"1.12 times as much, and a spectrum damage of {aged.life()['damage']:.3g}" in run.notes("assumption")


def load_tested(folder, case, factor):
    """Two equal spans with a load in the middle of each deflect as a propped cantilever: 7 P L³ / 768 EI there."""
    deflection_mm = 7e3 * 400 * 40**3 / 768 / (factor * PlainSection(case, "A").stiffness_knm2(2026 - 1968))
    rows = {"front_axle_m": 60, "position_m": [20, 60] * 3, "deflection_mm": deflection_mm + np.tile([1e-3, -1e-3], 3)}
    pd.DataFrame(rows).to_csv(folder / "test.csv", index=False)
    vehicle = {"axle_loads_kn": [400, 1, 400], "axle_gaps_m": [20, 20]}  # the light axle stands on the support
    return Run(
        folder, case | {"monitoring": {"load_test": {"year": 2026, "vehicle": vehicle, "deflections": "test.csv"}}}
    )


@pytest.mark.parametrize("stiffness", ["aged", "28-days"])
def test_a_load_test_that_confirms_the_girder_changes_no_mean(tmp_path, stiffness):
    case = hand_check(girder={"spans_m": [40, 40], "stiffness": stiffness})
    case["joints"]["A"]["position_m"] = 30.0
    case["uncertainty"] = {"variables": {"concrete_modulus": {"distribution": "lognormal", "cov": 0.15}}}
    run = load_tested(tmp_path, case, 1.0)
    assert run["monitoring"]["value"].iloc[0] == pytest.approx(1.0, abs=1e-4)
    assert run.life()["damage"] == pytest.approx(Run(tmp_path, case).life()["damage"], rel=0.002)
    assert run.inputs("lives").uncertainty.variables["concrete_modulus"].cov < 0.06
    assert ("less than that of the girder which was tested" in run.notes("warning")) == (stiffness == "28-days")


@pytest.mark.parametrize("stiffness", ["aged", "28-days"])
def test_a_joints_own_moment_follows_a_measured_stiffness(tmp_path, stiffness):
    case = hand_check(girder={"spans_m": [40, 40], "stiffness": stiffness})
    case["joints"]["A"] |= {"position_m": 30.0, "moment_per_kelvin_knm": 500}
    run = load_tested(tmp_path, case, 1.2)
    assert run["joints"]["moment_per_kelvin_knm"].item() == pytest.approx(600, rel=1e-3)
    assert "1.200 times as stiff" in run.notes("warning")
    assert "modulus of 28 days" not in run.notes("warning")


def test_b3_and_the_section_together_shorten_the_tendons_once(tmp_path):
    """The concrete beside a centric tendon shortens by J times its stress, and by its shrinkage (4-64).

    The model's sum is a little more, since q1 is less than 1/E. With q1 in the loss too, it would be 8 % more.
    """
    case = gradient_example(prestress_loss=shipped("pariser-strasse")["prestress_loss"] | {"relaxation_1000h": 0})
    tendon = {"depth_m": 0.455, "count": 28, "area_mm2": 531, "prestrain": 0.002175}
    case["joints"]["X-XI"] |= {"permanent_moment_knm": 0, "secondary_moment_knm": 0, "tendons": [tendon], "rebar": []}
    joint, days = Run(tmp_path, case, "stress").joint(), np.array(28 + 53 * 365.25)
    stress_mpa, b3 = (
        Prestress.of(joint.section, joint.tendons, 205_000, 0.0).concrete_stress_mpa[0],
        joint.loss_model.concrete,
    )
    expected = stress_mpa * b3.compliance_per_mpa(days, 14.0) + b3.shrinkage(days) - b3.shrinkage(np.array(14.0))
    shortening = 0.002175 - stresses(joint, np.array([53.0]), np.zeros(1)).tendon_mpa[0, 0, 0] / 205_000
    assert expected <= shortening < 1.02 * expected
