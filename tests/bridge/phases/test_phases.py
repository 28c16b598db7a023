"""Girders on springs against beam elements, and phases against the bridges that they turn a bridge into."""

import numpy as np
import pytest
from plain_model import beam_moment
from support import Run, epw_text, gradient_example, hand_check, shipped, synthetic_weather

from spanlife import InputError
from spanlife._fast.life._stress import stresses
from spanlife.structure._beam import Beam


def beam_elements(girder, nodes_m, load_node=None, curvature=0.0):
    """The displacement method with cubic elements, which is exact at the nodes. Deflections and moments."""
    size, elements = 2 * len(nodes_m), []
    matrix, force = np.zeros((size, size)), np.zeros(size)
    for i, h in enumerate(np.diff(nodes_m)):
        ei = girder.stiffness_factors[np.searchsorted(girder.supports_m, nodes_m[i], "right") - 1]
        k = np.array(
            [
                [12, 6 * h, -12, 6 * h],
                [6 * h, 4 * h * h, -6 * h, 2 * h * h],
                [-12, -6 * h, 12, -6 * h],
                [6 * h, 2 * h * h, -6 * h, 4 * h * h],
            ]
        )
        matrix[2 * i : 2 * i + 4, 2 * i : 2 * i + 4] += ei * k / h**3
        force[[2 * i + 1, 2 * i + 3]] += ei * curvature * np.array([-1, 1])
        elements.append((ei * k[1] / h**3, ei * curvature))
    for position_m, soft in [*zip(girder.supports_m, girder.support_flexibility_m3, strict=True), *girder.props]:
        at = 2 * list(nodes_m).index(position_m)
        matrix[at, at] += 1 / max(soft, 1e-9)
    if load_node is not None:
        force[2 * load_node] = 1.0
    moved = np.linalg.solve(matrix, force)
    return moved[::2], np.array([row @ moved[2 * i : 2 * i + 4] + fixed for i, (row, fixed) in enumerate(elements)])


def test_springs_props_and_stiffness_meet_beam_elements():
    girder, nodes_m = (
        Beam((20.0, 30.0, 24.0), (1.0, 1.6, 0.7), (0.0, 40.0, 15.0, 90.0), ((28.0, 120.0),)),
        np.arange(0.0, 75.0, 2.0),
    )
    for node in (3, 10, 16, 30):
        deflections, moments = beam_elements(girder, nodes_m, node)
        np.testing.assert_allclose(
            girder.deflection_m3(nodes_m, np.full(len(nodes_m), nodes_m[node])), deflections, atol=1e-5
        )
        assert girder.influence_line(26.0)(nodes_m[node]) == pytest.approx(moments[13], abs=1e-3)
    assert girder.restraint_factor(26.0) == pytest.approx(beam_elements(girder, nodes_m, curvature=1.0)[1][13])


def damage(run, method="spectrum"):
    return run["damage"].query("layer == 1 and method == @method").set_index("service_years")["damage"]


def test_from_its_year_a_phase_damages_as_the_changed_bridge_does(tmp_path):
    case, year = hand_check(), hand_check()["opened"] + 40
    changed = hand_check()
    changed["joints"]["A"]["permanent_moment_knm"] -= 200
    changed["traffic"]["weight_limit_kn"] = 250
    changed["temperature"]["gradients"] = [[0.8 * g + 1, share] for g, share in case["temperature"]["gradients"]]
    phase = {
        "from_year": year,
        "weight_limit_kn": 250,
        "gradient_factor": 0.8,
        "gradient_shift_k": 1,
        "joints": {"A": {"added_moment_knm": -200}},
    }
    before, after, both = (damage(Run(tmp_path, c)) for c in (case, changed, case | {"phases": [phase]}))
    assert both[40] == pytest.approx(before[40], rel=2e-3)
    assert both[100] - both[40] == pytest.approx(after[100] - after[40], rel=2e-3)
    assert after[100] < 0.5 * before[100]


def test_external_prestress_meets_the_uncracked_section(tmp_path):
    """At the centroid a force P shortens the bonded steel by P / EA, less a little for the steel's stiffness."""
    case = shipped("pariser-strasse") | {"temperature": {"gradients": [[0, 1]]}}
    case["phases"] = [{"from_year": 1961, "external_prestress": {"force_kn": 4000, "depth_m": 0.446}}]
    case["traffic"]["history"] = None
    before, after = (
        stresses(phase.joint, np.array([1.0]), np.zeros(1)).tendon_mpa[0, 0, 3]
        for phase in Run(tmp_path, case).model().phases
    )
    assert before - after == pytest.approx(
        205_000 * 4.0 / (4.723 * 34_100 * np.exp(0.38 * (1 - np.sqrt(28 / 393))) ** 0.3), rel=0.04
    )


def test_a_prop_is_jacked_against_the_girder_as_it_was(tmp_path):
    """A force F at the middle of one span lowers the moment at x by F x / 2."""
    case = hand_check()
    case["girder"], case["joints"]["A"]["position_m"] = {"spans_m": [30.0]}, 6.0
    case["phases"] = [
        {"from_year": case["opened"] + 10, "props": [{"position_m": 15, "stiffness_kn_m": 1e13, "force_kn": 100}]}
    ]
    propped = Run(tmp_path, case).model().phases[1].joint
    assert propped.statics.mean.jacking_knm[0] == pytest.approx(-300)
    np.testing.assert_allclose(
        propped.statics.influence_line.ordinate_m, Beam((15.0, 15.0)).influence_line(6.0).ordinate_m, atol=1e-5
    )


@pytest.mark.slow
def test_a_closed_lane_and_another_climate_reach_the_history(tmp_path):
    for name, wind in (("a", 3.0), ("b", 0.5)):
        (tmp_path / f"{name}.epw").write_text(epw_text(synthetic_weather(4).assign(wind=wind)), encoding="utf-8")
    case, changed = (shipped("pariser-strasse") | {"uncertainty": None, "horizon_years": 60} for _ in range(2))
    for each, name in ((case, "a"), (changed, "b")):
        each["temperature"]["weather"] = {"files": [f"{name}.epw"]}
        each["traffic"] |= {"lorries_per_year": 400_000, "history": {"days": 28}}
    changed["traffic"]["lanes"] = [{"share": 1, "speed_km_h": 88}]
    run = Run(
        tmp_path,
        case | {"phases": [{"from_year": 1990, "closed_lanes": [1], "weather": {"files": ["b.epw"]}}]},
        "events",
    )
    expected = Run(tmp_path, changed)
    error = np.hypot(*(r.life("history")["damage_standard_error"] for r in (run, expected)))
    for method, within in (("spectrum", 0.0), ("history", 4 * error)):
        gained, true = (damage(r, method)[60] - damage(r, method)[30] for r in (run, expected))
        assert gained == pytest.approx(true, rel=0.01, abs=within)
    assert damage(run)[30] < 0.5 * damage(expected)[30]


@pytest.mark.parametrize(
    ("phase", "message"),
    [
        ({"from_year": 1900, "weight_limit_kn": 200}, "must lie after"),
        ({"from_year": 2000}, "changes nothing"),
        ({"from_year": 2000, "closed_lanes": [1]}, "leave a lane open"),
        ({"from_year": 2000, "props": [{"position_m": 0, "stiffness_kn_m": 1e5}]}, "on a support"),
    ],
)
def test_phases_that_do_not_fit_are_refused(tmp_path, phase, message):
    with pytest.raises(InputError, match=message):
        Run(tmp_path, hand_check(phases=[phase]))


def own_line_case(folder, **phase):
    """The example's joint as a user's own model gives it: a coarse influence line, and no position."""
    case, run = gradient_example(), Run(folder, gradient_example(), "stress")
    line = run["influence"][["position_m", "ordinate_m"]].iloc[::4].to_numpy().tolist()
    own = {"influence_line": line, "moment_per_kelvin_knm": run.joint().per_kelvin_knm()}
    case["joints"]["X-XI"] |= own | {"position_m": None}
    return case | {"phases": [{"from_year": 1978, "joints": {"X-XI": own}} | phase]}


def test_a_props_force_acts_on_a_joint_with_no_position(tmp_path):
    """Beam elements give an ordinate of -1.419 at 70 m, so 600 kN add 851.4 kNm."""
    prop = {"position_m": 70, "stiffness_kn_m": 1000, "force_kn": 600}
    run = Run(tmp_path, own_line_case(tmp_path, props=[prop]))
    added_knm = -600 * beam_moment(gradient_example()["girder"]["spans_m"], 88.4, 70.0)
    by_hand = Run(tmp_path, own_line_case(tmp_path, joints={"X-XI": {"added_moment_knm": float(added_knm)}}))
    assert run.life()["life_years"] == pytest.approx(by_hand.life()["life_years"], rel=0.003)
    assert "jacking the props adds 851 kNm" in run.notes("assumption")


def test_props_that_cannot_act_on_a_joints_own_line_are_told(tmp_path):
    case = gradient_example()
    case["phases"] = [
        {"from_year": 1970, "joints": {"X-XI": {"influence_line": [[82.2, 0], [88.4, 3], [107.5, 0]]}}},
        {"from_year": 1978, "props": [{"position_m": 70, "stiffness_kn_m": 1e5, "force_kn": 600}]},
    ]
    warnings = Run(tmp_path, case, "stress").notes("warning")
    assert (
        "beyond the joint's influence line" in warnings and "cannot change the joint's own influence_line" in warnings
    )


@pytest.mark.parametrize("factors", [[1, 1], [1, 3]])
def test_external_prestress_has_the_secondary_moment_of_a_straight_tendon(tmp_path, factors):
    """Over the middle of two equal spans it is 1.5 P e, whatever their stiffness, and falls straight to the ends."""
    case = hand_check(girder={"spans_m": [40, 40], "stiffness_factors": factors})
    phase = {"from_year": 2000, "external_prestress": {"force_kn": 3000, "depth_m": 1.5}}
    case["joints"]["A"] |= {"position_m": 30.0, "permanent_moment_knm": 7000}
    run = Run(tmp_path, case | {"phases": [phase]})
    secondary_knm = float(0.75 * 1.5 * 3000 * (1.5 - run["joints"]["centroid_depth_m"].iloc[0]))
    given = Run(tmp_path, case | {"phases": [phase | {"joints": {"A": {"added_moment_knm": secondary_knm}}}]})
    assert run.life()["damage"] == pytest.approx(given.life()["damage"], rel=1e-6)
    assert f"a straight tendon along the whole girder is used: {secondary_knm:.0f} kNm" in run.notes("warning")
    assert "secondary" not in given.notes("warning")


@pytest.mark.parametrize(
    ("measure", "kind", "words"),
    [
        # The medium-distance mix weighs 339 kN on average, and 260 kN under this limit.
        ({"weight_limit_kn": 300}, "warning", "fully obeyed. It removes 23 % of the model lorries' weight"),
        ({"closed_lanes": [2]}, "assumption", "closing of lanes is taken as fully obeyed"),
        ({"gradient_factor": 0.8}, "assumption", "the gradients change at once"),
        ({"joints": {"A": {"added_moment_knm": -200}}}, "assumption", "creep does not relax them"),
        ({"props": [{"position_m": 45, "stiffness_kn_m": 1e5}]}, "assumption", "never lift off"),
    ],
)
def test_a_measure_says_what_it_assumes(tmp_path, measure, kind, words):
    case = hand_check(phases=[{"from_year": 2030} | measure])
    case["traffic"]["lanes"] = [{"share": 0.5}, {"share": 0.5}]
    assert words in Run(tmp_path, case, "stress").notes(kind)
