"""Each design value acts as the same value typed into the case does. All bridges are invented.

Figures in the assertions come from an independent calculation, and are given to three or four digits.
"""

import copy

import numpy as np
import pytest
from plain_model import PlainSection
from support import hand_check

from spanlife import InputError, assess

GERMAN = {"code": "din-en1992-2", "lambda_1": {"tendon": 1.75, "rebar": 1.2}}
EUROPEAN = {"code": "en1992-2"}
AGED = {"spans_m": [30, 38, 28], "stiffness": "aged"}


def bridge(verification, joint=None, **changes):
    case = hand_check(verification=verification, **changes)
    case["joints"]["A"] |= joint or {}
    return case


def layer(depth_m, count, **keys):
    return {"depth_m": depth_m, "count": count, "area_mm2": 1120, "prestrain": 0.0044, **keys}


def checked(case):
    return assess(case, "verification")


def utilisations(found, check=None):
    table = found["verification"]
    return table["utilisation"][table["check"] == (check or table["check"])].to_numpy()


def said(found, kind="warning"):
    return " ".join(found["notes"].query("kind == @kind")["text"])


def lambda_1(found):
    return dict(found["code_values"].query("key == 'lambda_1'")[["applies_to", "value"]].to_numpy())


def over_a_support(verification, **changes):
    joint = {"position_m": 45, "permanent_moment_knm": -24_500, "secondary_moment_knm": 5000, "rebar": []}
    joint["tendons"] = [layer(0.15, 18), layer(0.3, 8)]
    case = bridge(verification, joint, girder={"spans_m": [45, 45], "stiffness": "aged"}, **changes)
    case["traffic"]["lorries_per_year"] = 1_700_000
    return case


def test_the_greater_factor_on_the_secondary_moment_governs_a_sagging_joint():
    found = checked(bridge(GERMAN, {"permanent_moment_knm": 2450}, girder=AGED))
    typed = {"permanent_moment_knm": 2450, "secondary_moment_knm": 1.1 * 2600}
    by_hand = checked(bridge(GERMAN | {"secondary_factors": [1]}, typed, girder=AGED))
    np.testing.assert_allclose(utilisations(found), utilisations(by_hand), rtol=1e-6)
    assert utilisations(found, "damage-sum").max() == pytest.approx(2.88, rel=0.005)


def test_the_factor_on_the_secondary_moment_holds_in_every_phase():
    phases = [{"from_year": 2000, "external_prestress": {"force_kn": 1000, "depth_m": 1.2}}]
    found = checked(bridge(GERMAN, phases=phases))
    by_hand = checked(bridge(GERMAN | {"secondary_factors": [1]}, {"secondary_moment_knm": 1.1 * 2600}, phases=phases))
    np.testing.assert_allclose(utilisations(found), utilisations(by_hand), rtol=1e-6)
    assert "no factor on external prestress" in said(found, "assumption")


def test_a_stated_force_and_its_prestrain_give_one_code_check():
    """A factor on the secondary moment must not derive the prestrain anew. The plain model gives the stresses."""
    by_prestrain = bridge(GERMAN, {"permanent_moment_knm": 2450}, prestress_loss={"table": [[0, 0], [1, 0.15]]})
    stresses_mpa = PlainSection(by_prestrain, "A", 300).steel_stresses(0, 0.0)
    by_force = copy.deepcopy(by_prestrain)
    for tendon, stress_mpa in zip(by_force["joints"]["A"]["tendons"], stresses_mpa, strict=False):
        del tendon["prestrain"]
        tendon["force_kn"] = 1e-3 * stress_mpa * tendon["area_mm2"]
    np.testing.assert_allclose(utilisations(checked(by_force)), utilisations(checked(by_prestrain)), rtol=0.003)


def test_the_smaller_factor_governs_a_hogging_joint():
    found, typed = checked(over_a_support(GERMAN)), over_a_support(GERMAN | {"secondary_factors": [1]})
    typed["joints"]["A"]["secondary_moment_knm"] *= 0.9
    np.testing.assert_allclose(utilisations(found), utilisations(checked(typed)), rtol=1e-6)
    assert set(found["verification"]["secondary_factor"]) == {0.9}


def test_both_cycles_over_a_support_count():
    """One range for each lorry gives 0.933, and passes."""
    found = checked(over_a_support(GERMAN | {"secondary_factors": [1]}))
    assert utilisations(found, "damage-sum").max() == pytest.approx(1.084, rel=0.005)
    assert found.summary["joints"][0]["code"] == "fails"


def test_the_spectrum_method_keeps_one_range_and_warns_with_the_counted_damage():
    """With no partial factors and the site's gradients, the code's sum is the counted damage at mean values."""
    mean = {"gradients": "site", "prestress_factor": 1, "steel_factor": 1, "secondary_factors": [1]}
    lanes = [{"share": 0.7}, {"share": 0.3, "direction": "-x", "transverse_factor": 1.3}]
    case = over_a_support(GERMAN | mean, phases=[{"from_year": 2030, "weight_limit_kn": 400, "closed_lanes": [1]}])
    case["traffic"]["lanes"] = lanes
    found = checked(case)
    counted, one_range = utilisations(found, "damage-sum").max(), found["life"]["damage"].item()
    assert counted > 1.1 * one_range
    assert f"gives a damage of {counted:.3g}, not {one_range:.3g}" in said(found)
    assert "Rainflow counting of each crossing" not in said(assess(hand_check(), "life"))


@pytest.mark.parametrize(
    ("shares", "phases"),
    [((0.49, 0.51), []), ((0.01, 0.99), []), ((0.5, 0.5), [{"from_year": 2060, "closed_lanes": [1]}])],
)
def test_the_equivalent_range_takes_the_worst_lane(shares, phases):
    alone, case = bridge(GERMAN, girder=AGED), bridge(GERMAN, girder=AGED, phases=phases)
    alone["traffic"]["transverse_factor"] = 1.3
    lanes = [{"share": share, "transverse_factor": factor} for share, factor in zip(shares, (1.3, 0.9), strict=True)]
    case["traffic"]["lanes"] = [*lanes, {"share": 0, "transverse_factor": 2}]
    found = utilisations(checked(case), "equivalent-range")
    np.testing.assert_allclose(found, utilisations(checked(alone), "equivalent-range"), rtol=1e-4)
    assert found.max() == pytest.approx(4.07, rel=0.01)


def test_a_weight_limit_leaves_the_equivalent_range_and_the_report_says_why():
    free, limited = (
        checked(bridge(GERMAN)),
        checked(bridge(GERMAN, phases=[{"from_year": 1990, "weight_limit_kn": 300}])),
    )
    np.testing.assert_allclose(utilisations(limited, "equivalent-range"), utilisations(free, "equivalent-range"))
    assert (utilisations(limited, "damage-sum") < utilisations(free, "damage-sum")).all()
    assert "stands for unrestricted traffic" in said(limited) and "unrestricted" not in said(free)


def bare_deck(verification, prestrain=0.0044, **changes):
    joint = {"position_m": 66, "permanent_moment_knm": -9500, "secondary_moment_knm": 2300, "rebar": []}
    joint["tendons"] = [layer(0.25, 6, prestrain=prestrain), layer(0.6, 4, prestrain=prestrain)]
    case = bridge(verification, joint, **changes)
    case["section"]["surfacing_m"] = 0
    return case


def test_the_sum_of_a_bare_deck_is_the_counted_damage_with_typed_design_values():
    """With one range for each lorry the sum is 4.15. The joint is near a support, so counting adds to that."""
    typed = bare_deck(None, 0.9 * 0.0044, temperature={"gradients": [[0.6 * 1.1 * -5, 1]]})
    typed["prestressing_steel"]["sn_curve"] = {"knee_range_mpa": 80 / 1.15, "k1": 5, "k2": 5}
    damage_sum = utilisations(checked(bare_deck(EUROPEAN)), "damage-sum").max()
    assert f"gives a damage of {damage_sum:.3g}, not 4.15" in said(assess(typed, "life"))


def test_a_bare_deck_has_a_greater_cool_gradient():
    def bare(**keys):
        return checked(bare_deck(EUROPEAN | keys))

    found, typed = bare(), bare(gradient_cool_k=-5.5)
    np.testing.assert_allclose(found["verification"]["gradient_k"], 0.6 * 1.1 * -5)
    np.testing.assert_allclose(utilisations(found), utilisations(typed))
    assert "deck is bare" in said(bare(gradient_cool_k=-5)) and "deck is bare" not in said(typed)
    assert "it must include the factor 1.1" in said(typed, "assumption")


@pytest.mark.parametrize(
    ("curve", "expected"),
    [
        ("steel-duct", {"tendons in steel ducts": "1.37"}),
        ({"knee_range_mpa": 120, "k1": 5, "k2": 7}, {"tendons in steel ducts": "1.37"}),
        ("plastic-duct", {"tendons in plastic ducts": "1.22"}),
        ({"knee_range_mpa": 100, "k1": 5, "k2": 7}, {}),
    ],
)
def test_lambda_1_follows_the_kind_of_tendon(curve, expected):
    found = checked(bridge(EUROPEAN | {"joints": {"A": {"tendon_curves": {1: curve}}}}))
    assert lambda_1(found) == expected | {"couplers": "1.756", "rebar": "1.214"}


def test_a_given_lambda_1_of_tendons_is_the_couplers_unless_there_are_none():
    mixed = checked(bridge(GERMAN, {"tendons": [layer(1.65, 6, coupled=0), layer(1.1, 6)]}))
    assert lambda_1(mixed) == {"tendons in steel ducts": "1.37", "couplers": "1.75", "rebar": "1.2"}
    in_ducts = checked(bridge(EUROPEAN | {"tendon_curve": "steel-duct", "lambda_1": {"tendon": 1.4}}))
    assert lambda_1(in_ducts)["tendons in steel ducts"] == "1.4"


def test_lambda_1_where_the_fit_for_ducts_ends():
    case = over_a_support(EUROPEAN | {"tendon_curve": "steel-duct"})
    assert lambda_1(found := checked(case)) == {"tendons in steel ducts": "1.43"}  # of a coupler
    assert "not known at a support" in said(found)
    single = bridge(EUROPEAN, {"position_m": 8, "secondary_moment_knm": 0, "rebar": []}, girder={"spans_m": [15]})
    assert lambda_1(checked(single)) == {"couplers": "1.72"}


@pytest.mark.parametrize(("duct", "mean"), [("steel", (150, 5, 7)), ("plastic", (187.5, 5, 10))])
def test_coupled_selects_both_curves_and_lambda_1(duct, mean):
    found = checked(bridge(EUROPEAN, {"tendons": [layer(1.65, 6, coupled=0, duct=duct), layer(1.1, 6)]}))
    own = layer(1.65, 6, sn_curve=dict(zip(("knee_range_mpa", "k1", "k2"), mean, strict=True)))
    curves = {"joints": {"A": {"tendon_curves": {1: f"{duct}-duct"}}}}
    by_hand = checked(bridge(EUROPEAN | curves, {"tendons": [own, layer(1.1, 6)]}))
    np.testing.assert_allclose(utilisations(found), utilisations(by_hand))
    np.testing.assert_allclose(found["damage"]["damage"], by_hand["damage"]["damage"])
    assert "an assumed mean curve, not one from tests" in said(found, "assumption")


def test_a_half_coupled_layer_equals_the_layer_split_in_two():
    found = checked(bridge(GERMAN, {"tendons": [layer(1.65, 6, coupled=0.5), layer(1.1, 6)]}))
    split = checked(bridge(GERMAN, {"tendons": [layer(1.65, 3), layer(1.65, 3, coupled=0), layer(1.1, 6)]}))
    for key in ("damage", "equivalent_range", "damage_sum"):
        assert found.summary["joints"][0][key] == pytest.approx(split.summary["joints"][0][key], rel=1e-6)


def test_a_half_coupled_layer_whose_couplers_are_the_stronger_is_an_alarm():
    case = bridge(EUROPEAN | {"tendon_curve": "plastic-duct"}, {"tendons": [layer(1.65, 12, coupled=0.5)]})
    case["prestressing_steel"]["sn_curve"] = "plastic-duct-mean"
    assert said(checked(case)).count("Enter the uncoupled tendons as a layer") == 2


def test_the_code_check_says_that_it_does_not_use_a_layers_own_curve():
    found = checked(bridge(GERMAN, {"tendons": [layer(1.65, 6, sn_curve="steel-duct"), layer(1.1, 6)]}))
    assert "own sn_curve of tendon layer 1 holds for the best estimate only" in said(found)
    assert "'coupled: 0'" in said(found)


def with_bars(verification, **bars):
    return bridge(verification, {"permanent_moment_knm": 2550, "rebar": [{"depth_m": 1.84, **bars}]}, girder=AGED)


def test_the_total_area_of_a_rebar_layer_is_refused_by_the_code_check_alone():
    with pytest.raises(InputError, match=r"rebar\[1\]: one bar would be 59 mm thick.*diameter_mm"):
        checked(with_bars(GERMAN, count=1, area_mm2=2712))
    lumped, bars = (assess(with_bars(None, count=count, area_mm2=2712 / count), "damage") for count in (1, 24))
    assert lumped["life"]["damage"].item() == pytest.approx(bars["life"]["damage"].item())
    assert lumped["first_look"]["rebar_damage"].iloc[0] > bars["first_look"]["rebar_damage"].iloc[0]


@pytest.mark.parametrize(("count", "bars"), [(2, 24), (1, 5), (3, 24)])
def test_an_area_that_may_be_of_many_bars_errs_on_the_safe_side(count, bars):
    lumped = checked(with_bars(GERMAN, count=count, area_mm2=113 * bars / count))
    right = checked(with_bars(GERMAN, count=bars, area_mm2=113))
    assert utilisations(lumped)[-1] > utilisations(right)[-1]
    assert "may be the area of many bars" in said(lumped) and "many bars" not in said(right)


def test_the_bond_factor_takes_stated_diameters():
    """EN 1992-1-1, (6.64), for two bars of 40 mm beside eight round tendons of 36 mm."""
    case = with_bars(GERMAN, count=2, diameter_mm=40)
    case["joints"]["A"]["tendons"] = [{"depth_m": 1.5, "count": 8, "diameter_mm": 36, "prestrain": 0.0044}]
    rebar, tendons = 2 * 40**2, 8 * 36**2
    expected = (rebar + tendons) / (rebar + tendons * np.sqrt(0.3 * 40 / 36))
    assert checked(case)["verification"]["bond_factor"].iloc[-1] == pytest.approx(expected)


def test_the_inputs_list_a_layer_by_its_number_and_a_lane_that_opens_again():
    phases = [{"from_year": 1970, "closed_lanes": [1]}, {"from_year": 2009, "closed_lanes": []}]
    case = bridge(GERMAN | {"joints": {"A": {"tendon_curves": {3: "steel-duct"}}}}, phases=phases)
    case["traffic"]["lanes"] = [{"share": 0.8}, {"share": 0.2}]
    found = assess(case, "life")
    listed = dict(found["inputs"][["key", "value"]].to_numpy())
    assert listed["verification.joints.A.tendon_curves.3.name"] == "steel-duct"
    assert listed["phases[2]"] == "from_year: 2009, closed_lanes: []"
    assert "From 2009, lane 1 is open again" in said(found, "assumption")


def test_a_fault_names_a_layer_by_its_number():
    one_slope = {"knee_range_mpa": 100, "k1": 3}
    with pytest.raises(InputError, match=r"tendon_curves\.3\.k2: is missing"):
        checked(bridge(GERMAN | {"joints": {"A": {"tendon_curves": {3: one_slope}}}}))
