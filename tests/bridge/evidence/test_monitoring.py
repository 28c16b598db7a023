"""Measurements against the dissertation's printed numbers, and against the truths of synthetic records."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support import ROOT, Run, hand_check, shipped

from spanlife import InputError
from spanlife._fast.life._stress import stresses
from spanlife.bridge.evidence._readings import from_readings
from spanlife.bridge.evidence.cores._strength import cylinder_strength_mpa, strength_at
from spanlife.bridge.evidence.counts._trend import fit_trend
from spanlife.bridge.evidence.fatigue_tests._fit import fit_curve
from spanlife.bridge.evidence.load_test._fit import quality
from spanlife.bridge.evidence.prestress._remaining import PrestressProbe
from spanlife.case._load import load_case

MONITORED = load_case(ROOT / "config" / "cases" / "pariser-strasse-monitored.yaml").monitoring
TRUTH = load_case(ROOT / "config" / "cases" / "every-measurement.yaml").monitoring.synthetic


def example(*blocks, **changes):
    case, given = shipped("pariser-strasse"), shipped("every-measurement")
    case["temperature"] = {"gradients": [[0.0, 0.9], [5.0, 0.1]]}
    del case["traffic"]["history"]
    return case | {"monitoring": {name: given["monitoring"][name] for name in (*blocks, "synthetic")}} | changes


@pytest.mark.parametrize(
    ("concrete", "printed"),
    [("B450", [77.7, 74.8, 68.4, 72.8, 78.0]), ("B300", [66.4, 61.9, 58.1, 56.2, 48.6, 57.2, 53.6])],
)
def test_cores_meet_tables_c1_and_c2(concrete, printed):
    rows = np.array([(c.strength_mpa, c.diameter_mm, c.height_mm) for c in MONITORED.cores[concrete].cores])
    np.testing.assert_allclose(cylinder_strength_mpa(*rows.T), printed, rtol=0.007)  # its factors are rounded


@pytest.mark.parametrize(("mean_mpa", "printed"), [(27.0, 7.4), (41.0, 7.5)])
def test_hardening_meets_the_worked_example_of_4_82(mean_mpa, printed):
    days = np.array(53 * 365.25)
    later, std = strength_at(days, 28.0, mean_mpa, 5.0, 0.38, 0.038)
    assert std == pytest.approx(printed, abs=0.06)
    assert strength_at(np.array(28.0), float(days), later, std, 0.38, 0.0)[0] == pytest.approx(mean_mpa)


def test_the_cut_tendon_meets_section_7(tmp_path):
    """Printed: 1.065 ‰ are 218.3 MPa, 39 % of 566.3 MPa."""
    case = example("prestress")
    case["monitoring"]["prestress"] = shipped("pariser-strasse-monitored")["monitoring"]["prestress"] | {
        "combine": "replace"
    }
    case["joints"]["X-XI"] |= {"permanent_moment_knm": 0, "secondary_moment_knm": 0}
    case["joints"]["X-XI"]["tendons"][0]["prestrain"] = 566.3 / 205_000
    run = Run(tmp_path, case, "stress")
    assert "held 218.3 MPa, 39 % of its initial 566 MPa" in run.notes("check")
    assert stresses(run.joint(), np.array([53.0]), np.zeros(1)).tendon_mpa[0, 0, 0] == pytest.approx(218.3, abs=0.2)


def test_a_cut_and_a_decompression_moment_give_back_the_true_loss(tmp_path):
    joint, at = Run(tmp_path, example(), "stress").joint(), np.array([53.0])
    true, moments_knm = replace(joint, loss=lambda t: 1.3 * joint.loss(t)), np.linspace(0.0, 4000.0, 401)
    found = stresses(true, at, moments_knm)
    released = found.tendon_mpa[0, 0, 0] / joint.tendon_modulus_mpa
    assert PrestressProbe(joint, 53.0, layer=0).loss_scale_for(released) == pytest.approx(1.3)
    opening_knm = np.interp(0.0, found.bottom_strain[0], moments_knm)
    assert PrestressProbe(joint, 53.0).loss_scale_for(opening_knm) == pytest.approx(1.3, rel=1e-3)


def test_few_readings_meet_student_and_en_1990():
    values = np.array([61.0, 70.5, 66.0, 74.0, 68.0])
    found = from_readings(values)
    assert (found.low, found.high) == pytest.approx(stats.ttest_1samp(values, 0.0).confidence_interval())
    assert 1.645 * found.std / values.std(ddof=1) == pytest.approx(2.33, abs=0.01)  # k_n of Table D1 for n = 5


def test_bias_and_scatter_by_hand():
    bias, scatter = quality(np.array([1.0, 2.0]), np.array([1.0, 4.0]))
    assert (bias, scatter) == pytest.approx((9 / 5, np.sqrt(np.exp(np.log(2) ** 2 / 2) - 1)))


def test_run_outs_are_censored_as_in_scipy():
    rng, range_mpa = np.random.default_rng(0), np.repeat([90.0, 100.0, 115.0], 10)
    cycles = (120 * np.exp(0.1 * rng.standard_normal(30)) / range_mpa) ** 5
    runout, cycles = cycles > 3.0, np.minimum(cycles, 3.0)
    knees = stats.CensoredData.right_censored(np.log(range_mpa * cycles**0.2), runout)
    assert runout.sum() > 8
    assert fit_curve(range_mpa, cycles, runout, 5.0, 5.0, fit_k1=False).median_knee_mpa.value == pytest.approx(
        np.exp(stats.norm.fit(knees)[0]), rel=1e-4
    )


@pytest.mark.parametrize("exponential", [False, True])
def test_a_trend_covers_its_truth_though_errors_follow_one_another(exponential):
    rng, years, covered = np.random.default_rng(0), np.arange(1985.5, 2015), []
    for _ in range(400):
        errors = [0.05 * rng.standard_normal()]
        for _ in years[1:]:
            errors.append(0.5 * errors[-1] + 0.043 * rng.standard_normal())
        true = 1e6 * 1.02 ** (years - 2000) if exponential else 1e6 + 15_000 * (years - 2000)
        growth = fit_trend(years, true * (1 + np.array(errors)), exponential=exponential).growth
        covered.append(growth.low < (0.02 if exponential else 15_000) < growth.high)
    assert 0.91 < np.mean(covered) < 0.99


@pytest.mark.slow
def test_every_update_covers_its_truth(tmp_path):
    """Twenty noisy records of each kind. A 95 % interval misses five or more of twenty with a chance of 0.3 %."""
    blocks = ("steel_tests", "survey", "fatigue_tests", "prestress", "load_test", "counts")
    case, truth, found = (example(*blocks, phases=shipped("every-measurement")["phases"]), TRUTH, [])
    case["uncertainty"] = None  # so the readings stand alone
    del case["monitoring"]["prestress"]["readings"]
    for seed in range(20):
        case["monitoring"]["synthetic"]["seed"] = seed
        found.append(Run(tmp_path, case, "updates")["monitoring"])
    true = {
        "Tendon modulus, MPa": truth.steel_modulus_mpa,
        "Width of deck, m": 9.9 * truth.width_factor,
        "Knee range, MPa": truth.knee_range_mpa * np.exp(0.1**2 / 2),
        "Slope k1": 3.0,
        "Factor on B3's half-time of shrinkage": 1.0,
        "Factor on B3's shrinkage, p6": truth.shrinkage_factor,
        "Factor on B3's creep, p2": truth.creep_factor,
        "Factor on the stiffness": None,  # below, since the surveyed deck already adds to it
        "Factor on the stiffness of the props": truth.prop_factor,
        "Transverse factor of lane 1, sagging": truth.transverse_factor,
        "Transverse factor of lane 1, hogging": truth.transverse_factor,
        "Lorries a year in 2000": 1_350_000 * truth.volume_factor,
        "Growth a year": 15_000 * truth.volume_factor,
    }
    table, built = pd.concat(found), Run(tmp_path, example(), "influence").bridge.build_section().stiffness_mnm2
    true["Factor on the stiffness"] = (
        truth.stiffness_factor * built / Run(tmp_path, case, "updates").bridge.build_section().stiffness_at_mnm2(52)
    )
    expected = table["quantity"].map(true)
    covered = ((table["low"] < expected) & (expected < table["high"])).groupby(table["quantity"]).sum()
    assert table["synthetic"].all() and set(covered.index) == set(true)
    assert covered.min() >= 16, covered


def test_updates_reach_the_life_and_the_ladder_ends_there(tmp_path):
    run = Run(
        tmp_path,
        example("cores", "fatigue_tests", "counts", phases=[{"from_year": 2020, "weight_limit_kn": 300}]),
        "ladder",
    )
    ladder, results = run["ladder"].set_index("step"), run["monitoring"].set_index("quantity")
    assert list(ladder.index[3:]) == ["cores", "fatigue tests", "traffic counts", "phase 1, from 2020"]
    assert ladder["damage"].iloc[-1] == pytest.approx(run.life()["damage"], rel=0.005)
    assert ladder.loc["the site's gradients", "damage"] == pytest.approx(
        Run(tmp_path, example()).life()["damage"], rel=0.005
    )
    assert run.joint().sn_curve.knee_range_mpa == results.loc["Knee range, MPa", "value"]
    assert run.inputs("lives").uncertainty.variables["sn_knee_range"].std == results.loc["Knee range, MPa", "std"]
    assert "are synthetic" in run.notes("warning")


def test_the_counted_profile_is_the_true_one(tmp_path):
    case = example("counts")
    case["traffic"] = shipped("pariser-strasse")["traffic"]
    history = Run(tmp_path, case, "updates").inputs("streams").traffic.history
    for name in ("hourly", "weekly", "monthly"):
        true = np.array(case["traffic"]["history"][name])
        np.testing.assert_allclose(getattr(history, name), true / true.mean(), rtol=0.03)  # four Poisson deviations
        assert getattr(history, name) != list(true)


@pytest.mark.slow
def test_springs_are_found_and_the_true_model_ranks_first(tmp_path):
    """The closed form of one span under one load at its middle: P L³ / 48 EI, plus P / 2k on springs."""
    case, rng = hand_check(), np.random.default_rng(0)
    case["girder"], case["joints"]["A"]["position_m"] = {"spans_m": [30.0]}, 6.0
    stiffness_knm2, x = (
        1.2e3 * Run(tmp_path, case, "influence").bridge.build_section().stiffness_at_mnm2(2026 - 1968),
        np.linspace(0, 15, 16),
    )
    mm = 1e3 * (300 * x * (3 * 30**2 - 4 * x**2) / 48 / stiffness_knm2 + 150 / 4e5)
    vehicle, covered = {"axle_loads_kn": [300], "axle_gaps_m": []}, 0
    test = {"year": case["assessed"], "vehicle": vehicle, "deflections": "test.xlsx", "fit": ["stiffness", "supports"]}
    for noise_mm in 0.01 * rng.standard_normal((20, 16)):
        rows = {"front_axle_m": 15, "position_m": x, "deflection_mm": mm + noise_mm, "model.soft": 1.5 * mm}
        pd.DataFrame(rows).to_excel(tmp_path / "test.xlsx", index=False)
        run = Run(tmp_path, case | {"monitoring": {"load_test": test}}, "updates")
        covered += 1 * ((run["monitoring"]["low"] < [1.2, 4e5]) & (run["monitoring"]["high"] > [1.2, 4e5]))
    assert covered.min() >= 16
    ranked = run["load_test_models"].set_index("model")
    assert ranked.index[0] == "fitted stiffness and supports" and ranked.loc["soft", "bias"] == pytest.approx(
        1 / 1.5, rel=0.01
    )


@pytest.mark.parametrize(
    ("monitoring", "message"),
    [
        ({"cores": {"B45": shipped("every-measurement")["monitoring"]["cores"]["B450"]}}, "Did you mean 'B450'"),
        ({"steel_tests": {"modulus_mpa": [205.0, 201.0, 203.0]}}, "far from the case's value"),
        ({"fatigue_tests": {"tests": "synthetic"}}, "Add monitoring.synthetic"),
        ({"prestress": {"readings": [{"joint": "X-XI", "year": 2013, "released_strain": 0.005}]}}, "no loss between"),
        (
            {"prestress": {"readings": [{"joint": "X-XI", "year": 2013, "layer": 9, "released_strain": 0.001}]}},
            "has 5 layers",
        ),
    ],
)
def test_readings_that_do_not_fit_are_refused(tmp_path, monitoring, message):
    with pytest.raises(InputError, match=message):
        Run(tmp_path, example() | {"monitoring": monitoring}, "updates")
