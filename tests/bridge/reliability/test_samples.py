"""A sample equals the run that has the sample's values as its means, for every variable and every key of a phase."""

import copy

import numpy as np
import pytest
from support import Run, epw_text, hand_check, synthetic_weather

from spanlife.bridge._case import FatigueCase
from spanlife.bridge.phases._keys import JointChange, Phase
from spanlife.bridge.reliability._keys import OF_THE_WEATHER
from spanlife.fatigue._variables import quantities

HORIZON = np.array([100.0])


def layers(key, change):
    return lambda case, value: [t.update({key: change(t[key], value)}) for t in case["joints"]["A"]["tendons"]]


def at(*path, of=lambda old, value: value):
    def edit(case, value):
        for key in path[:-1]:
            case = case[key]
        case[path[-1]] = of(case.get(path[-1]), value)

    return edit


def times(old, factor):
    return (np.array(1.0 if old is None else old) * factor).tolist()


def modulus(case, factor):
    concrete = case["concretes"]["C35"]
    concrete["modulus_mpa"] = factor * 21500 * (concrete["mean_strength_mpa"] / 10) ** (1 / 3)


def volume(case, factor):
    case["traffic"]["lorries_per_year"] = {k: factor * n for k, n in case["traffic"]["lorries_per_year"].items()}


def gradient(case, shift_k):
    case["temperature"]["gradients"] = [[g + shift_k, share] for g, share in case["temperature"]["gradients"]]


def position(case, at_m):
    """The girder's weight moves the permanent moment. test_first_look holds that moment to the tables."""
    joint, bridge = case["joints"]["A"], FatigueCase(**hand_check(girder=case["girder"]))
    moments_m2 = bridge.build_girder().even_load_moment_m2(np.array([joint["position_m"], at_m]))
    joint["permanent_moment_knm"] += float(bridge.weight_kn_m() * np.diff(moments_m2)[0])
    joint["position_m"] = at_m


def transverse(case, factor):
    for block in (case["traffic"], case["traffic"]["lanes"][1]):
        block["transverse_factor"] *= factor


def per_kelvin(case, factor):
    case["temperature"]["gradients"] = [[factor * g, share] for g, share in case["temperature"]["gradients"]]
    for phase in (phase for phase in case["phases"] if "gradient_shift_k" in phase):
        phase["gradient_shift_k"] *= factor


def width(name, mean_m):
    return at("section", "parts", name, "outline_m", of=lambda points, value: times(points, [value / mean_m, 1]))


# By variable: a value about two deviations from the mean, and how to make it the case's own.
VARIABLES = {
    "prestrain": (0.0042, layers("prestrain", lambda _, value: value)),
    "tendon_area": (1070, layers("area_mm2", lambda _, value: value)),
    "tendon_depth": (1.6, layers("depth_m", lambda depth, value: depth + value - 1.65)),
    "tendon_modulus": (205_000, at("prestressing_steel", "modulus_mpa")),
    "sn_knee_range": (50, at("prestressing_steel", "sn_curve", "knee_range_mpa")),
    "sn_k1": (4, at("prestressing_steel", "sn_curve", "k1")),
    "sn_k2": (6, at("prestressing_steel", "sn_curve", "k2")),
    "miner_limit": (0.5, at("prestressing_steel", "sn_curve", "miner_limit")),
    "concrete_strength.C35": (55, at("concretes", "C35", "mean_strength_mpa")),
    "hardening_s": (0.33, at("concretes", "C35", "hardening_s")),
    "concrete_modulus": (1.2, modulus),
    "part_width.deck": (11.6, width("deck", 11.0)),
    "permanent_moment": (6100, at("joints", "A", "permanent_moment_knm")),
    "joint_position": (37.9, position),
    "secondary_moment": (2900, at("joints", "A", "secondary_moment_knm")),
    "transverse_factor": (1.1, transverse),
    "traffic_growth": (-2000, at("traffic", "lorries_per_year", "growth_per_year")),
    "traffic_volume": (2, volume),
    "loss_scale": (1.2, at("prestress_loss", "scale")),
    "lorry_weight.1": (1.2, at("traffic", "model", 0, "axle_loads_kn", of=times)),
    "lorry_weight.2": (1.1, at("traffic", "model", 1, "axle_loads_kn", of=times)),
    "gradient": (0.5, gradient),
    "moment_per_kelvin": (1.1, per_kelvin),
}
LINE = [[20, 0], [25, -1], [30, 0], [37.6, 4], [68, 0]]
MEASURES = {
    "props": {"props": [{"position_m": 45, "stiffness_kn_m": 6e4, "force_kn": 100}]},
    "external_prestress": {"external_prestress": {"force_kn": 800, "depth_m": 1.5}},
    "weight_limit_kn": {"weight_limit_kn": 480},
    "closed_lanes": {"closed_lanes": [1]},
    "gradient_factor": {"gradient_factor": 1.3},
    "gradient_shift_k": {"gradient_shift_k": 3},
    "added_moment_knm": {"joints": {"A": {"added_moment_knm": 400}}},
    "influence_line": {"joints": {"A": {"influence_line": LINE}}},
    "moment_per_kelvin_knm": {"joints": {"A": {"moment_per_kelvin_knm": 700}}},
    "weather": {"weather": {"files": ["calm.epw"]}},
}
RECIPE = {"cement_kg_m3": 320, "water_cement_ratio": 0.5, "aggregate_cement_ratio": 6}


def bridge(*measures, stiffness="28-days", loss=None, springs=None, joint=None):
    case = hand_check(temperature={"gradients": [[-3, 0.3], [5, 0.7]]})
    case["prestress_loss"] = loss or {"table": [[0, 0.05], [10, 0.15], [50, 0.2]]}
    case["prestressing_steel"]["sn_curve"]["knee_range_mpa"] = 40
    case["girder"] |= {"stiffness": stiffness, "support_stiffness_kn_m": springs}
    case["joints"]["A"] |= joint or {}
    case["traffic"] |= {
        "model": [
            {"axle_loads_kn": [140, 230], "axle_gaps_m": [4.5]},
            {"axle_loads_kn": [90, 200, 170], "axle_gaps_m": [3, 1.5]},
        ],
        "mix": [0.6, 0.4],
        "lanes": [{"share": 0.7}, {"share": 0.3, "direction": "-x", "transverse_factor": 0.8}],
    }
    return case | {"phases": [{"from_year": 1975 + 5 * n} | MEASURES[key] for n, key in enumerate(measures)]}


def assert_sample_is_the_run(folder, case, model, names):
    """The tables over position and stiffness, and the notional size at its mean, cost up to 0.5 % of the damage."""
    edited = copy.deepcopy(case)
    for name in names:
        VARIABLES[name][1](edited, VARIABLES[name][0])
    found = model.run(HORIZON, {name: np.array([VARIABLES[name][0]], float) for name in names})
    expected = Run(folder, edited).model().run(HORIZON)
    assert (found.damage[-1], found.miner_limit) == (
        pytest.approx(expected.damage[-1], rel=0.005),
        expected.miner_limit,
    )
    assert found.life_years == pytest.approx(expected.life_years, rel=0.005)
    return found


BRIDGES = {
    "plain": bridge(),
    "aged, by B3, with all measures": bridge(*list(MEASURES)[:7], stiffness="aged", loss={"model": "b3"} | RECIPE),
    "on springs, by EN 1992": bridge(
        loss={"model": "en1992"}, springs=[None, 3e5, 3e5, None], joint={"normal_force_kn": -900, "local_loss": 0.05}
    ),
}


@pytest.fixture(scope="module", params=BRIDGES)
def case_and_model(request, tmp_path_factory):
    return BRIDGES[request.param], Run(tmp_path_factory.mktemp("mean"), BRIDGES[request.param]).model()


@pytest.mark.slow
@pytest.mark.parametrize("name", VARIABLES)
def test_each_variable(tmp_path, case_and_model, name):
    case, model = case_and_model
    moved, mean = assert_sample_is_the_run(tmp_path, case, model, [name]), model.run(HORIZON)
    assert moved.life_years != mean.life_years or moved.damage != mean.damage


@pytest.mark.slow
@pytest.mark.parametrize("measure", MEASURES)
def test_all_variables_at_once_under_each_measure(tmp_path, measure):
    case, names = bridge(measure, stiffness="aged"), list(VARIABLES)
    if measure == "weather":  # a run can neither shift its gradients nor widen the deck under the same field
        for name, wind in (("windy", 4.0), ("calm", 0.5)):
            (tmp_path / f"{name}.epw").write_text(epw_text(synthetic_weather(3).assign(wind=wind)), encoding="utf-8")
        site = {"latitude_deg": 51.2, "longitude_deg": 7.5, "axis_azimuth_deg": 90}
        case |= {"site": site, "temperature": {"weather": {"files": ["windy.epw"]}}}
        names = [name for name in names if name not in ("gradient", "moment_per_kelvin", "part_width.deck")]
    if measure == "moment_per_kelvin_knm":  # it follows the stiffness: see the next two tests
        names = [name for name in names if not name.startswith(("concrete", "hardening", "part_width"))]
    assert_sample_is_the_run(tmp_path, case, Run(tmp_path, case).model(), names)


def test_a_joints_own_moment_per_kelvin_scatters_with_the_hardening(tmp_path):
    """EN 1992-1-1 (3.2) and (3.5) give the ratio of the hardened moduli, here at 50 years.

    The ratio changes by 0.1 % over the years, and the damage grows with about the third power of the moment.
    """
    case, slower = bridge(stiffness="aged"), bridge(stiffness="aged")
    ratio = float(np.exp(0.3 * (0.33 - 0.25) * (1 - np.sqrt(28 / (50 * 365.25)))))
    case["joints"]["A"]["moment_per_kelvin_knm"], slower["joints"]["A"]["moment_per_kelvin_knm"] = 700, 700 * ratio
    slower["concretes"]["C35"]["hardening_s"] = 0.33
    found = Run(tmp_path, case).model().run(HORIZON, {"hardening_s": np.array([0.33])}).damage[-1]
    assert found == pytest.approx(Run(tmp_path, slower).model().run(HORIZON).damage[-1], rel=0.003)


def test_a_joints_own_moment_per_kelvin_scatters_with_the_stiffness(tmp_path):
    """It is proportional to EI, so the user's own model would give 1.2 times as much for this sample."""
    case, stiffer = bridge(), bridge()
    case["joints"]["A"]["moment_per_kelvin_knm"], stiffer["joints"]["A"]["moment_per_kelvin_knm"] = 500, 600
    modulus(stiffer, 1.2)
    found = Run(tmp_path, case).model().run(HORIZON, {"concrete_modulus": np.array([1.2])}).damage
    assert found == pytest.approx(Run(tmp_path, stiffer).model().run(HORIZON).damage, rel=1e-6)


def test_the_past_s_traffic_is_that_up_to_the_last_known_year(tmp_path):
    """The tables' steps fall on the year of the assessment, 2026."""
    case, doubled = bridge(), bridge()
    case["traffic"]["lorries_per_year"] = {"table": [[1968, 4e5], [2026, 5e5]], "stepped": True}
    doubled["traffic"]["lorries_per_year"] = {"table": [[1968, 8e5], [2026, 5e5]], "stepped": True}
    found = Run(tmp_path, case).model().run(HORIZON, {"past_traffic": np.array([2.0])}).damage
    assert found == pytest.approx(Run(tmp_path, doubled).model().run(HORIZON).damage, rel=1e-6)


def test_no_variable_and_no_key_of_a_phase_is_left_out(tmp_path):
    def kinds(names):
        return {name.partition(".")[0] for name in names}

    # The factors on the weather's gradients have their test in test_ensemble.
    assert kinds([*VARIABLES, *OF_THE_WEATHER, "past_traffic"]) == kinds(
        quantities(Run(tmp_path, bridge(), "stress").joint())
    )
    assert set(MEASURES) == {*Phase.model_fields, *JointChange.model_fields} - {"from_year", "name", "joints"}
