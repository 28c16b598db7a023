"""The code's two checks.

Expected values: for the hand check, an independent calculation, with the tolerances stated with it; for other bridges,
the checks written out plainly below, with no code of spanlife.
"""

import copy
import itertools

import numpy as np
import pytest
from plain_model import PlainSection, beam_moment
from support import hand_check, shipped

from spanlife import InputError, assess

GERMAN = {"code": "din-en1992-2", "girder_type": "box", "lambda_1": {"tendon": 1.75, "rebar": 1.2}}
EXPECTED = {  # the utilisations by the equivalent range and by the damage sum
    ("A", "tendon", 1): (3.28, 109.1),
    ("A", "tendon", 2): (2.058, 22.25),
    ("A", "tendon", 3): (0.7239, 0.1173),
    ("A", "rebar", 1): (3.428, 892.6),
    ("B", "tendon", 1): (3.767, 253.1),
    ("B", "tendon", 2): (1.781, 18.87),
}
CODES = {
    "en1992-2": (0.9, [1.0], (80, 5, 5), (162.5, 5, 9)),
    "din-en1992-2": (0.75, [0.9, 1.1], (80, 3, 5), (175, 5, 9)),
}
LORRY = {"axle_loads_kn": [70, 150, 240], "axle_gaps_m": [3.2, 6.5]}


def checked(case=None, **verification):
    return assess((case or hand_check()) | {"verification": GERMAN | verification}, "code_values")


def utilisations(found, check):
    return found["verification"].query("check == @check")["utilisation"].to_numpy()


def value_in_use(found, key):
    return found["code_values"].query("key == @key")[["value", "status"]].to_numpy().tolist()


def test_the_hand_check_meets_an_independent_calculation():
    table = checked(shipped("hand-check"), secondary_factors=[1])["verification"].set_index(
        ["check", "joint", "steel", "layer"]
    )
    by_range, by_sum = np.array(list(EXPECTED.values())).T
    assert len(table) == 2 * len(EXPECTED)
    np.testing.assert_allclose(table.loc["equivalent-range"].loc[list(EXPECTED), "utilisation"], by_range, rtol=0.01)
    np.testing.assert_allclose(table.loc["damage-sum"].loc[list(EXPECTED), "utilisation"], by_sum, rtol=0.03)


def rainflow_ranges(signal):
    """The ranges of a repeated signal, by the simplified count of ASTM E1049, 5.4.5."""
    start = int(np.argmax(signal))
    stack, ranges = [], []
    for value in turning_points([*signal[start:], *signal[: start + 1]]):
        stack.append(value)
        while len(stack) > 2 and abs(stack[-1] - stack[-2]) >= abs(stack[-2] - stack[-3]):
            ranges.append(abs(stack[-2] - stack[-3]))
            del stack[-3:-1]
    return np.array(ranges)


def turning_points(signal):
    values = np.array(signal)[np.append(True, np.diff(signal) != 0)]
    return values[np.r_[True, np.diff(np.sign(np.diff(values))) != 0, True]]


def plain_checks(case, gradients_k, axle_factor, lambda_1):
    """Both utilisations of each layer, for one own lorry, constant traffic, and a horizon of 80 years.

    The stress history of each crossing is counted, where spanlife counts that of the moment.
    """
    factor, secondary_factors, tendon_curve, rebar_curve = CODES[case["verification"]["code"]]
    case = copy.deepcopy(case)
    joint, spans, traffic = case["joints"]["A"], case["girder"]["spans_m"], case["traffic"]
    for tendon in joint["tendons"]:
        tendon["prestrain"] *= factor
    section = PlainSection(case, "A", 300)
    x = np.linspace(0, sum(spans), 10 * sum(spans) + 1)
    line, front = np.array([beam_moment(spans, joint["position_m"], at) for at in x]), np.arange(0, 130, 0.05)
    per_kelvin = beam_moment(spans, joint["position_m"], None, section.stiffness_knm2() * 1e-5 / section.height)
    centroid, bond = np.average(section.z, weights=section.area), [1.0] * len(joint["tendons"])
    for bars in joint["rebar"]:  # each is the only layer on its side
        near = [t for t in joint["tendons"] if (t["depth_m"] > centroid) == (bars["depth_m"] > centroid)]
        a_s, a_p = bars["count"] * bars["area_mm2"], sum(t["count"] * t["area_mm2"] for t in near)
        ratio = 0.3 * np.sqrt(bars["area_mm2"] * 4 / np.pi) / (1.6 * np.sqrt(1120))
        bond.append((a_s + a_p) / (a_s + a_p * np.sqrt(ratio)))
    knee, k1, k2 = np.array([tendon_curve] * len(joint["tendons"]) + [rebar_curve] * len(joint["rebar"])).T

    def over_knee(years, gradient, secondary_factor, loads, behind):
        """Each layer's stress history over its design knee range."""
        moment = sum(p * np.interp(front - back, x, line, 0, 0) for p, back in zip(loads, behind, strict=True))
        moment *= traffic["transverse_factor"]
        solved = np.unique([*np.linspace(moment.min(), moment.max(), 7), *turning_points(moment.round(6))])
        added = (secondary_factor - 1) * joint["secondary_moment_knm"] * (1 - section.loss(years))
        stress = np.array([section.steel_stresses(years, gradient * per_kelvin + added + each) for each in solved])
        return np.array([np.interp(moment, solved, own) for own in (bond * stress / (knee / 1.15)).T])

    tried = list(itertools.product(gradients_k, secondary_factors))
    flm3 = [np.ptp(over_knee(80, *each, [120 * axle_factor] * 4, [0, 1.2, 7.2, 8.4]), axis=1) for each in tried]
    busiest = 0.8 * traffic["lorries_per_year"]
    lambdas = 1.2 * np.array([lambda_1["tendon"]] * len(joint["tendons"]) + [lambda_1["rebar"]] * len(joint["rebar"]))
    lambdas *= (busiest / 2e6) ** (1 / k2) * 0.8 ** (1 / k2) * (1 / 0.8) ** (1 / k2)
    sums, (points, weights) = np.zeros((len(tried), len(knee))), np.polynomial.legendre.leggauss(2)
    for start, end in ((0, 1), (1, 10), (10, 50), (50, 80)):
        for years, span in zip(start + (points + 1) / 2 * (end - start), weights / 2 * (end - start), strict=True):
            for n, each in enumerate(tried):
                for place, history in enumerate(over_knee(years, *each, LORRY["axle_loads_kn"], [0, 3.2, 9.7])):
                    ratio = rainflow_ranges(history)
                    per_lorry = np.sum(ratio ** np.where(ratio >= 1, k1[place], k2[place])) / 1e6
                    sums[n, place] += span * traffic["lorries_per_year"] * per_lorry
    return lambdas * np.max(flm3, axis=0), sums.max(axis=0)


def layer(depth_m, count):
    return {"depth_m": depth_m, "count": count, "area_mm2": 1120, "prestrain": 0.0044}


@pytest.mark.parametrize(
    ("code", "kind", "joint", "axle_factor", "lambda_1"),
    [
        # It hogs, 2 m from a support. λ1 is that of 38 m at a support.
        ("en1992-2", "beam", (32, -13_000, [layer(0.2, 10), layer(0.5, 4)]), 1.75, {"tendon": 1.392, "rebar": 1.01}),
        # Just beyond 15 % of its span, with so little prestress that a lorry opens either edge.
        ("din-en1992-2", "box", (35.8, -3200, [layer(0.3, 2), layer(0.9, 1)]), 1.4, {"tendon": 1.756, "rebar": 1.214}),
    ],
)
def test_other_bridges_meet_the_plain_checks(code, kind, joint, axle_factor, lambda_1):
    case = hand_check(horizon_years=80, verification={"code": code, "girder_type": kind})
    case["joints"]["A"] |= dict(zip(("position_m", "permanent_moment_knm", "tendons"), joint, strict=True))
    case["joints"]["A"]["rebar"] = [{"depth_m": z, "count": 40, "area_mm2": a} for z, a in ((0.06, 201), (1.84, 113))]
    lanes = [{"share": 0.2}, {"share": 0.8}]
    case["traffic"] = {"model": [LORRY], "transverse_factor": 1.1, "lorries_per_year": 500_000, "lanes": lanes}
    warm_k, cool_k = {"box": (10, -5), "beam": (15, -8)}[kind]
    by_range, by_sum = plain_checks(case, [0.6 * 0.82 * warm_k, 0, 0.6 * cool_k], axle_factor, lambda_1)
    found = assess(case, "code_values")
    # The plain model looks for the least stress at seven moments, and integrates with two points a period.
    np.testing.assert_allclose(utilisations(found, "equivalent-range"), by_range, rtol=0.01)
    np.testing.assert_allclose(utilisations(found, "damage-sum"), by_sum, rtol=0.03)


def test_with_no_design_values_the_sum_on_the_site_is_the_spectrum_damage():
    found = checked(gradients="site", prestress_factor=1, steel_factor=1, secondary_factors=[1])
    damage = found["damage"].query("service_years in (58, 100)").pivot(index="layer", columns="service_years")["damage"]
    sums = found["verification"].query("check == 'damage-sum' and steel == 'tendon'")
    np.testing.assert_allclose(sums[["utilisation_at_assessment", "utilisation"]][:2], damage[:2], rtol=0.005)
    assert sums["year"].iloc[0] == 1968 + int(found["life"]["life_years"].item())


def test_given_values_replace_the_codes_and_are_listed_as_given():
    usual, given = checked(), checked(load_factor=1.1, joints={"A": {"lambda_1": {"rebar": 1.5}, "at_support": False}})
    ratios = utilisations(given, "equivalent-range") / utilisations(usual, "equivalent-range")
    np.testing.assert_allclose(ratios, [1.1, 1.1, 1.1, 1.1 * 1.5 / 1.2])
    assert (value_in_use(usual, "load_factor"), value_in_use(given, "load_factor")) == (
        [["1", "secondary"]],
        [["1.1", "given"]],
    )


def test_a_joint_with_no_girder_takes_the_greatest_lambda_and_says_so():
    case = hand_check(girder=None)
    line = [[0, 0], [15, -3], [30, 0], [32, 0.5], [34, 0], [50, -2.5], [68, 0]]
    case["joints"]["A"] |= {"position_m": None, "influence_line": line, "moment_per_kelvin_knm": 500}
    found = checked(case, lambda_1={})
    assert value_in_use(found, "axle_factor") == [["1.75", "recalled"]]
    assert value_in_use(found, "lambda_1") == [["1.7", "unverified"], ["1.3", "unverified"]]
    assert "span is not known" in (said := " ".join(found.summary["warnings"])) and "at a support" in said


@pytest.mark.parametrize(
    ("verification", "warning"),
    [
        ({"tendon_curve": "coupler-mean"}, "which is a mean curve"),
        ({"tendon_curve": "steel-duct"}, "a stronger S-N curve than the best estimate"),
        ({"prestress_factor": 0.4, "frequent_factor": 1, "gradient_cool_k": -30}, "cannot carry"),
    ],
)
def test_what_undermines_the_check_is_the_first_warning(verification, warning):
    case = hand_check()
    if "cannot" in warning:
        case["joints"]["A"] |= {"tendons": case["joints"]["A"]["tendons"][:1], "rebar": []}
    found = checked(case, **verification)
    assert warning in " ".join(found["notes"].query("rank == 1")["text"])
    assert "cannot" not in warning or found.summary["joints"][0]["code"] == "fails"


@pytest.mark.parametrize(
    ("verification", "message"),
    [
        ({"joints": {"a": {}}}, r"verification\.joints\.a: there is no such joint"),
        ({"joints": {"A": {"tendon_curves": {4: "steel-duct"}}}}, "no such layer. Use 1 to 3"),
        ({"gradient_cool_k": 5}, "A cooler top is negative"),
        ({"prestress_factor": 75}, "not per cent"),
        ({"steel_factor": 0.87}, "It divides"),
        ({"rebar_curve": {"knee_range_mpa": 100, "k1": 5}}, "k2: is missing"),
        ({"code": "EC2"}, "en1992-2"),
    ],
)
def test_slips_in_the_block_are_refused(verification, message):
    with pytest.raises(InputError, match=message):
        checked(**verification)


@pytest.mark.parametrize("gradients", ["code", "site"])
def test_the_ladder_starts_with_the_code_check(gradients):
    case = hand_check(verification=GERMAN | {"gradients": gradients})
    ladder = assess(case | {"monitoring": {"steel_tests": {"modulus_mpa": [2e5, 1.9e5, 2.1e5]}}}, "ladder")["ladder"]
    assert list(ladder["step"][:2]) == ["the code check", "mean values"]
    assert ladder["damage"].iloc[0] == pytest.approx(utilisations(assess(case), "damage-sum")[0], rel=0.002)
    assert ladder["damage"].iloc[-2] == pytest.approx(assess(case, "life")["life"]["damage"].item(), rel=0.002)


@pytest.mark.parametrize(
    ("steel", "opened", "prompt"),
    [
        ({"grade": "St 145/160"}, 1968, "St 145/160 is an old quenched and tempered steel"),
        ({"modulus_mpa": 205_000, "proof_strength_mpa": 1420}, 1968, "may be quenched and tempered"),
        ({"modulus_mpa": 205_000, "proof_strength_mpa": 1420}, 2000, None),
        ({"grade": "St 160/180"}, 1968, None),
    ],
)
def test_an_old_quenched_steel_prompts_the_check_for_stress_corrosion(steel, opened, prompt):
    case = hand_check(opened=opened, prestressing_steel=steel | {"sn_curve": "coupler-mean"})
    steps = [text for text in assess(case, "first_look").summary["next_steps"] if "stress corrosion" in text]
    assert [prompt in text for text in steps] == ([True] if prompt else [])
