"""Invented cases in which two features meet, and which release 2 got wrong.

Where a case has a second description that release 2 read rightly, the expected value is release 2's for that one.
"""

import numpy as np
import pytest
from key_cases import merged, normal
from law_answers import Answer, Csv
from law_evidence import decompression_knm, hourly_counts, released_strain
from support import idle_warnings, shipped

from spanlife import InputError, assess

BASE = merged(shipped("hand-check"), {"girder": {"stiffness": "aged"}})
ONLY_A = merged(BASE, {"joints": {"B": None}})
BOX = {"concrete": "girder", "height_m": 2.72, "deck_width_m": 14.5, "deck_thickness_m": 0.28, "edge_thickness_m": 0.2}
SHARES = [0.23, 0.22, 0.18, 0.13, 0.09, 0.06, 0.04, 0.04, 0.01]
VIADUCT = {
    **{"format": 1, "opened": 1967, "assessed": 2026, "horizon_years": 90, "concretes": {"girder": "B450"}},
    "section": {
        "surfacing_m": 0.07,
        "box": BOX | {"box_width_m": 7.0, "web_thickness_m": 0.55, "bottom_thickness_m": 0.2},
    },
    "girder": {"spans_m": [35, 42, 42, 48, 42, 35], "stiffness": "aged"},
    "prestressing_steel": {"grade": "St 150/170", "sn_curve": "coupler-mean"},
    "prestress_loss": {"model": "en1992"},
    "joints": {
        "KF3": {
            **{"position_m": 128.6, "permanent_moment_knm": 2062, "secondary_moment_knm": 9400},
            "tendons": [
                {"height_m": height_m, "count": count, "area_mm2": 1500, "force_kn": 1250}
                for height_m, count in ((0.45, 4), (1.5, 6), (2.35, 8))
            ],
        }
    },
    "traffic": {"mix": "long-distance", "lorries_per_day": 4000},
    "temperature": {"gradients": np.c_[[-1, 0, 1, 2, 3, 4, 5, 6.5, 8.5], SHARES].tolist()},
}


def with_layers(case, joint, *changes):
    """Change the first layers of a joint. One change alone goes to all."""
    layers = case["joints"][joint]["tendons"]
    changes = changes * len(layers) if len(changes) == 1 else changes + ({},) * (len(layers) - len(changes))
    return merged(case, {"joints": {joint: {"tendons": list(map(merged, layers, changes))}}})


def measured(case, **monitoring):
    return case | {"monitoring": monitoring}


def damage(case, joint="A"):
    return Answer(case).damage(joint).max()


def warnings_of(answer):
    assert answer.measured
    return " ".join(answer.notes.table().query("kind == 'warning'")["text"])


def areas_mm2(answer):
    return [round(layer.area_mm2) for joint in answer.bridge.joints.values() for layer in joint.tendons]


def failure_probability(case, year):
    """By plain Monte Carlo; 2,000 samples leave a standard error of 0.011."""
    answer = Answer(case)
    values = answer.sampling.build(answer.means("A")).sample(2000, seed=np.random.default_rng(1))
    lives = answer.model("A", answer.sampling.scaled()).run(np.array([float(answer.bridge.horizon_years)]), values)
    return np.mean(lives.life_years <= year - answer.bridge.opened)


THINNER_B = with_layers(BASE, "B", {"area_mm2": 960})


def test_a_tested_area_leaves_other_tendons_alone():
    answer = Answer(measured(THINNER_B, steel_tests={"area_mm2": [1118, 1122, 1120, 1119, 1121, 1120]}))
    assert answer.damage("B").max() == pytest.approx(12.09, rel=0.005)
    assert "monitoring.steel_tests.layers" in warnings_of(answer)


def test_an_area_between_two_kinds_of_tendon_changes_none_until_the_layers_are_named():
    tests = {"area_mm2": [1030, 1040, 1050]}
    answer = Answer(measured(THINNER_B, steel_tests=tests))
    assert areas_mm2(answer) == [1120, 1120, 1120, 960, 960]
    assert "monitoring.steel_tests.layers" in warnings_of(answer)
    named = Answer(measured(THINNER_B, steel_tests=tests | {"layers": {"B": "all"}}))
    assert (areas_mm2(named), warnings_of(named)) == ([1120, 1120, 1120, 1040, 1040], "")


def test_an_area_that_fits_no_tendon_changes_none():
    answer = Answer(measured(BASE, steel_tests={"area_mm2": [800, 810, 820]}))
    assert areas_mm2(answer) == [1120] * 5
    assert "No layer's area is within a fifth" in warnings_of(answer)


def test_named_layers_of_two_kinds_get_the_tested_area_with_a_warning():
    answer = Answer(measured(THINNER_B, steel_tests={"area_mm2": [1030, 1040, 1050], "layers": {"A": [2], "B": [1]}}))
    assert areas_mm2(answer) == [1120, 1040, 1120, 1040, 960]
    assert "layer 1 of joint B have another area" in warnings_of(answer)


@pytest.mark.parametrize(
    ("layers", "message"), [({"C": "all"}, "'C' is not among the joints"), ({"B": [3]}, "this joint has 2 layers")]
)
def test_tests_of_layers_that_do_not_exist_are_refused(layers, message):
    with pytest.raises(InputError, match=message):
        Answer(measured(BASE, steel_tests={"area_mm2": [1110, 1120, 1130], "layers": layers}))


def test_a_tested_round_bar_keeps_the_bond_of_a_round_bar():
    bars = {"area_mm2": None, "diameter_mm": 36}
    case = with_layers(ONLY_A, "A", bars) | {"verification": {"code": "en1992-2"}}
    confirmed = measured(case, steel_tests={"area_mm2": [np.pi * 18**2] * 3})
    assert Answer(confirmed).utilisations() == pytest.approx(Answer(case).utilisations())


def test_a_tested_modulus_keeps_a_stated_force():
    case = with_layers(ONLY_A, "A", {"prestrain": None, "force_kn": 945})
    tests = {"modulus_mpa": [204_000, 205_000, 206_000, 205_000, 204_500, 205_500]}
    assert damage(measured(case, steel_tests=tests)) == pytest.approx(2.51, rel=0.005)


CYCLES = np.ravel(
    [
        [2_000_000, 594_850, 2_000_000, 1_386_795, 1_485_969],
        [649_882, 339_411, 646_072, 514_363, 2_000_000],
        [417_247, 338_813, 347_627, 302_444, 263_101],
        [162_101, 221_940, 171_234, 263_407, 173_639],
        [88_562, 153_156, 106_826, 73_192, 82_199],
    ]
)
SPECIMENS = Csv.of(range_mpa=np.repeat([70, 90, 110, 140, 180], 5), cycles=CYCLES, runout=1 * (CYCLES == 2_000_000))
STRONGER = merged(ONLY_A, {"prestressing_steel": {"sn_curve": {"knee_range_mpa": 120}}})


def test_fatigue_tests_reach_a_layer_that_repeats_the_steels_curve():
    case = with_layers(STRONGER, "A", {"sn_curve": {"knee_range_mpa": 120, "k1": 3, "k2": 5}}, {})
    assert damage(measured(case, fatigue_tests={"tests": SPECIMENS, "fit_k1": False})) == pytest.approx(2.24, rel=0.005)


def test_fatigue_tests_leave_another_curve_and_name_the_key_that_includes_it():
    case = with_layers(STRONGER, "A", {"sn_curve": {"knee_range_mpa": 110, "k1": 3, "k2": 5}}, {})
    tests = {"tests": SPECIMENS, "fit_k1": False}
    answer = Answer(measured(case, fatigue_tests=tests))
    assert answer.damage("A")[0] == Answer(case).damage("A")[0]
    assert "monitoring.fatigue_tests.layers" in warnings_of(answer)
    named = Answer(measured(case, fatigue_tests=tests | {"layers": {"A": "all"}}))
    assert named.damage("A").max() == pytest.approx(2.24, rel=0.005)
    assert "all of them get the fitted curve" in warnings_of(named)


@pytest.mark.parametrize(
    ("surveyed_m", "depths_m", "warns"),
    [(1.62, [1.62, 1.07, 0.47], False), (1.12, [1.67, 1.12, 0.52], True), (0.82, [1.65, 1.1, 0.5], True)],
)
def test_a_surveyed_depth_is_of_the_layer_that_it_clearly_fits(surveyed_m, depths_m, warns):
    answer = Answer(measured(ONLY_A, survey={"joints": {"A": {"tendon_depth_m": [surveyed_m] * 3}}}))
    assert [layer.depth_m for layer in answer.bridge.joints["A"].tendons] == pytest.approx(depths_m)
    assert ("monitoring.survey.joints.A.layer" in warnings_of(answer)) == warns


def test_a_cut_tendon_stands_for_other_joints_only_if_the_case_says_so():
    readings = {"readings": [{"joint": "A", "year": 2015, "released_strain": 0.0033}]}
    own, of_all = (Answer(measured(BASE, prestress=readings | keys)) for keys in ({}, {"holds_for": "all-joints"}))
    assert [released_strain(each, "A", 1) for each in (own, of_all)] == pytest.approx([0.0033, 0.0033])
    assert own.damage("B").max() == pytest.approx(damage(BASE, "B"))
    assert of_all.damage("B").max() > 2.0 * damage(BASE, "B")
    assert "monitoring.prestress.holds_for" in warnings_of(own)
    assert "holds_for" not in warnings_of(of_all)


def test_an_own_moment_per_kelvin_follows_the_stiffness_that_cores_find():
    pairs = zip([52, 55, 50, 53, 51, 54], [47_000, 48_000, 46_000, 47_500, 46_500, 47_000], strict=True)
    cores = [{"diameter_mm": 100, "height_mm": 200, "strength_mpa": f, "modulus_mpa": e} for f, e in pairs]
    variables = {
        "concrete_modulus": {"distribution": "lognormal", "cov": 0.15},
        "sn_knee_range": {"distribution": "lognormal", "cov": 0.13},
    }
    joint = {"permanent_moment_knm": 5300, "moment_per_kelvin_knm": 544.9}
    case = merged(ONLY_A, {"joints": {"A": joint}, "uncertainty": {"variables": variables}})
    # The own moment is the girder's at the horizon. In the first years it is greater, which adds a little damage.
    found = failure_probability(measured(case, cores={"C35": {"year": 2025, "cores": cores}}), 2026)
    assert found == pytest.approx(0.43, abs=0.035)


def test_a_decompression_moment_is_weighed_with_the_scatter_of_the_moments():
    variables = {
        **{"prestrain": normal(cov=0.04), "loss_scale": normal(std=0.15)},
        **{"permanent_moment": normal(std=1200), "secondary_moment": normal(cov=0.1)},
    }
    reading = {"joint": "KF3", "year": 2026, "decompression_moment_knm": 3500, "scatter": 0.005}
    answer = Answer(measured(VIADUCT, prestress={"readings": [reading]}) | {"uncertainty": {"variables": variables}})
    # The prior scatters by about 1,500 kNm. The reading's error, 2 % of the prestress, is under 300 kNm.
    assert decompression_knm(Answer(VIADUCT), "KF3", 2026) == pytest.approx(3124, abs=1)
    assert 3480 < decompression_knm(answer, "KF3", 2026) < 3500


def with_growth_scatter(std, **traffic):
    variables = {"traffic_growth": normal(std=std), "miner_limit": {"distribution": "lognormal", "cov": 0.05}}
    changes = {"horizon_years": 130, "joints": {"A": {"permanent_moment_knm": 5100}}}
    return merged(ONLY_A, changes | {"traffic": traffic, "uncertainty": {"variables": variables}})


def test_a_small_scatter_of_a_growth_that_is_not_stated_is_a_share():
    case = with_growth_scatter(0.01, lorries_per_year=None, lorries_per_day={"table": [[1968, 800], [2025, 1750]]})
    assert failure_probability(case, 2098) == pytest.approx(0.38, abs=0.035)


def test_a_share_is_refused_as_the_scatter_of_a_growth_in_lorries():
    with pytest.raises(InputError, match="looks like a share"):
        Answer(with_growth_scatter(0.01))


def test_a_table_of_one_row_is_level_before_it():
    case = merged(ONLY_A, {"traffic": {"lorries_per_year": None}})
    case["traffic"]["lorries_per_year"] = {"table": [[2025, 600_000]], "growth_rate": 0.03}
    assert damage(case) == pytest.approx(3.165, rel=0.005)


def test_a_factor_on_the_gradients_leaves_the_moment_of_one_kelvin():
    plain, halved = (
        assess(VIADUCT | {"phases": phases}, "first_look")
        for phases in ([], [{"from_year": 1988, "gradient_factor": 0.5}])
    )
    for table, column in (("joints", "moment_per_kelvin_knm"), ("first_look", "opening_gradient_k")):
        assert halved[table][column].iloc[-1] == pytest.approx(plain[table][column].iloc[-1])
    assert halved["first_look"]["opening_gradient_k"].iloc[-1] == pytest.approx(2.9, abs=0.1)


def test_a_girder_that_the_code_check_reads_is_not_called_idle():
    line = [[77, 0], [100, -2.5], [119, 0], [125.4, 2.4], [150, -1.2], [167, 0]]
    own = {"position_m": 125.4, "influence_line": line, "moment_per_kelvin_knm": 1123}
    case = merged(VIADUCT, {"joints": {"KF3": own}, "girder": {"stiffness": None}})
    assert idle_warnings(Answer(case | {"verification": {"code": "din-en1992-2"}}).case, None) == []
    assert any(text.startswith("girder has no effect") for text in idle_warnings(Answer(case).case, None))


def test_a_site_that_sets_the_clock_of_counts_is_not_called_idle():
    case = measured(ONLY_A, counts=hourly_counts())
    with_site = Answer(case | {"site": {"latitude_deg": 51, "longitude_deg": 20, "axis_azimuth_deg": 0}})
    peaks_h = [
        each.measured["monitoring_points"].query("figure == 'profile:hourly'")["y"].argmax()
        for each in (Answer(case), with_site)
    ]
    assert (idle_warnings(with_site.case, None), peaks_h[1] - peaks_h[0]) == ([], 2)


def test_a_limit_of_three_and_a_half_tonnes_is_accepted_and_one_in_tonnes_is_not():
    vehicles = Answer(merged(ONLY_A, {"traffic": {"weight_limit_kn": 34.3}})).bridge.traffic.vehicles()
    assert [sum(vehicle.axle_loads_kn) for vehicle in vehicles] == pytest.approx([34.3] * 5)
    with pytest.raises(InputError, match="kN, not tonnes"):
        Answer(merged(ONLY_A, {"traffic": {"weight_limit_kn": 30}}))


@pytest.mark.parametrize(("limit_kn", "warns"), [(34.3, False), (40, True), (74, False)])
def test_a_limit_that_may_be_in_tonnes_is_warned_of(limit_kn, warns):
    notes = assess(ONLY_A | {"phases": [{"from_year": 2000, "weight_limit_kn": limit_kn}]}, "stress")["notes"]
    assert notes["text"].str.contains("If 40 t are meant, give weight_limit_kn: 392").any() == warns


def test_a_lognormal_prior_does_not_carry_a_value_beyond_its_reading():
    """The reading of 1.4 has an error of 3 to 4 % against the prior's 30 %, and so 98 % of the weight."""
    strains = Csv.of(lane=1, sign="sagging", in_lane=[139.0, 140.0, 141.0], at_centre=100.0)
    variables = {"transverse_factor": {"distribution": "lognormal", "cov": 0.3}}
    case = merged(ONLY_A, {"traffic": {"transverse_factor": 1.0}, "uncertainty": {"variables": variables}})
    answer = Answer(measured(case, load_test={"year": 2015, "strains": strains}))
    assert 1.385 < answer.bridge.traffic.build_lanes()[0].sagging_factor < 1.4


def with_own_statics(case, name):
    """The joint takes its line and its hardened moment per kelvin from the girder, as a user's own model would."""
    joint = Answer(case).joint(name, case["opened"])
    line = np.c_[joint.statics.influence_line.position_m, joint.statics.influence_line.ordinate_m].tolist()
    return merged(case, {"joints": {name: {"influence_line": line, "moment_per_kelvin_knm": joint.per_kelvin_knm(50)}}})


def test_a_surveyed_position_moves_the_permanent_moment_of_a_joint_with_its_own_statics():
    survey = {"joints": {"KF3": {"position_m": [129.39, 129.4, 129.41]}}}
    own = with_own_statics(VIADUCT, "KF3")
    of_girder, of_own = (Answer(measured(case, survey=survey)) for case in (VIADUCT, own))
    # The shear there is the weight of 24 m less 10 m of girder, to within the end moments' difference over the span.
    moved_knm = of_own.bridge.joints["KF3"].permanent_knm - 2062
    assert moved_knm == pytest.approx(0.8 * 14.0 * of_own.bridge.weight_kn_m(), rel=0.02)
    assert moved_knm == pytest.approx(of_girder.bridge.joints["KF3"].permanent_knm - 2062)
    assert not [text for text in idle_warnings(of_own.case, None) if text.startswith(("girder ", "joints"))]


@pytest.mark.parametrize("change", [{"girder": None}, {"joints": {"KF3": {"position_m": 300}}}])
def test_a_position_on_no_girder_cannot_be_surveyed(change):
    case = merged(with_own_statics(VIADUCT, "KF3"), change)
    survey = {"joints": {"KF3": {"position_m": [case["joints"]["KF3"]["position_m"] + 0.5] * 3}}}
    answer = Answer(measured(case, survey=survey))
    assert any(text.startswith("monitoring.survey.joints.KF3.position_m") for text in idle_warnings(answer.case, None))
    assert answer.damage("KF3").max() == pytest.approx(damage(case, "KF3"))


def test_an_own_moment_per_kelvin_restrains_external_prestress_as_the_girder_does():
    case = VIADUCT | {"phases": [{"from_year": 2000, "external_prestress": {"force_kn": 3000, "depth_m": 2.0}}]}
    shares = [
        Answer(each).joint("KF3", 2000).statics.mean.secondary_share.item()
        for each in (case, with_own_statics(case, "KF3"))
    ]
    assert shares[1] == pytest.approx(shares[0], rel=1e-9)


def cores_of(strength_mpa, **more):
    rows = [{"diameter_mm": 100, "height_mm": 200, "strength_mpa": strength_mpa + n, **more} for n in (-1, 0, 1)]
    return {"year": 2025, "cores": rows}


@pytest.mark.parametrize(
    ("stated", "cores", "warns"),
    [(34_000, cores_of(75), True), (None, cores_of(75), False), (34_000, cores_of(75, modulus_mpa=40_000), False)],
)
def test_cores_that_cannot_move_a_stated_modulus_say_so(stated, cores, warns):
    case = merged(VIADUCT, {"concretes": {"girder": {"mean_strength_mpa": 40, "modulus_mpa": stated}}})
    assert ("concretes.girder.modulus_mpa" in warnings_of(Answer(measured(case, cores={"girder": cores})))) == warns


def test_the_concrete_of_a_joints_own_section_blurs_a_modulus_as_one_of_the_girder_does():
    """The weight of the reading is 0.1² over that and the squares of its errors: 0.1 of a core, 0.05, and 0.1."""
    own = {"box": VIADUCT["section"]["box"] | {"concrete": "joint"}}
    case = merged(VIADUCT, {"concretes": {"joint": "B450"}, "joints": {"KF3": {"section": own}}})
    case["uncertainty"] = {"variables": {"concrete_modulus": normal(cov=0.1)}}
    answer = Answer(measured(case, cores={"girder": cores_of(55, modulus_mpa=40_000)}))
    row = answer.measured["monitoring"].set_index("quantity").loc["girder: modulus at 28 days, MPa"]
    weight = 0.1**2 / (0.1**2 + 0.1**2 / 3 + 0.05**2 + 0.1**2)
    assert row["std"] / row["value"] == pytest.approx(0.1 * np.sqrt(1.0 - weight), rel=0.03)


def correlated(case, first, second, coefficient):
    variables = {first: normal(cov=0.03), second: normal(cov=0.05)}
    return case | {"uncertainty": {"variables": variables, "correlations": [[first, second, coefficient]]}}


def test_steel_tests_move_a_correlated_variable_as_two_normal_variables_do():
    case = correlated(BASE, "tendon_modulus", "prestrain", -0.8)
    answer = Answer(measured(case, steel_tests={"modulus_mpa": [204_000, 205_000, 206_000]}))
    deviations = (answer.bridge.prestressing_steel.modulus_mpa / 195_000 - 1.0) / 0.03
    assert deviations > 1.0
    prestrains = [joint.tendons[0].prestrain for joint in answer.bridge.joints.values()]
    assert prestrains == pytest.approx([0.0044 * (1.0 - 0.8 * 0.05 * deviations)] * 2)


def test_a_survey_moves_a_correlated_variable_or_says_that_it_does_not():
    survey = {"joints": {"A": {"tendon_depth_m": [1.68] * 3, "layer": 1}}}
    alone, one_of_two = (
        Answer(measured(correlated(case, "tendon_depth", "permanent_moment", 0.8), survey=survey))
        for case in (ONLY_A, BASE)
    )
    joint = alone.bridge.joints["A"]
    deviations = (joint.tendons[0].depth_m / 1.65 - 1.0) / 0.03
    assert joint.permanent_knm == pytest.approx(5800 * (1.0 + 0.8 * 0.05 * deviations))
    assert "correlated" not in warnings_of(alone)
    assert "changes tendon_depth, but not permanent_moment" in warnings_of(one_of_two)


def test_a_sampled_moment_per_kelvin_restrains_external_prestress_as_a_typed_one_does():
    case = BASE | {"phases": [{"from_year": 1990, "external_prestress": {"force_kn": 3000, "depth_m": 1.5}}]}
    stated, typed = (merged(case, {"joints": {"A": {"moment_per_kelvin_knm": knm}}}) for knm in (150, 210))
    sampled = Answer(stated).model("A").run(np.array([100.0]), {"moment_per_kelvin": np.array([1.4])})
    assert sampled.damage.item() == pytest.approx(damage(typed), rel=1e-3)


@pytest.mark.parametrize("scatter", [{}, {"uncertainty": {"variables": {"loss_scale": normal(cov=0.3)}}}])
def test_a_good_reading_at_one_joint_does_not_hide_a_bad_one_at_another(scatter):
    """The reading at B is above the initial prestress, as one in several is."""
    readings = [
        {"joint": name, "year": 2020, "released_strain": strain} for name, strain in (("A", 0.003), ("B", 0.0045))
    ]
    answer = Answer(measured(BASE | scatter, prestress={"readings": readings, "combine": "replace"}))
    assert answer.damage("A").max() == pytest.approx(damage(measured(BASE, prestress={"readings": readings[:1]})))
    assert answer.damage("B").max() == pytest.approx(damage(BASE, "B"))
    assert "more prestress than it had at first" in warnings_of(answer)


def test_a_depth_that_is_nearer_to_layer_2_but_may_be_of_layer_1_moves_neither():
    case = with_layers(ONLY_A, "A", {"depth_m": 1.53}, {"depth_m": 1.65})
    answer = Answer(measured(case, survey={"joints": {"A": {"tendon_depth_m": [1.65] * 3}}}))
    assert answer.damage("A").max() == pytest.approx(damage(case))
    assert "monitoring.survey.joints.A.layer" in warnings_of(answer)


def test_a_thick_bar_with_a_stated_diameter_is_not_taken_for_many():
    """57 mm is the bar No. 18 of ASTM A615."""
    case = merged(ONLY_A, {"joints": {"A": {"rebar": [{"depth_m": 1.8, "count": 4, "diameter_mm": 57}]}}})
    table = assess(case | {"verification": {"code": "en1992-2"}}, "verification")["verification"]
    assert table.query("steel == 'rebar'")["utilisation"].min() > 0.0
