"""The substitute vehicles against published results, closed forms and SciPy."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from support import is_from_one_row, shipped, study_case, study_results

from spanlife import InputError
from spanlife.report._figures import save_for_report
from spanlife.studies.crosswind import _estimators, _risk
from spanlife.studies.crosswind._kernels import RailParameters, rail_unloading
from spanlife.studies.crosswind._page import FIGURES
from spanlife.studies.crosswind._study import build_scenario, build_vehicle
from spanlife.studies.crosswind._vehicles import Felt

FORM = [1.19e-7, 5.41e-5, 1.40e-3, 1.06e-2, 3.28e-2]  # Table 6.5
LINE = [1.49e-7, 4.12e-5, 1.10e-3, 9.20e-3, 3.58e-2]


def scenario(folder, vehicle, wind_m_s, name="embankment", **changes):
    return build_scenario(
        study_case(folder, f"crosswind-{vehicle}", **changes), name, 0.0, 160.0 if vehicle == "rail" else 80.0, wind_m_s
    )


def estimates(own, *methods, cov=0.1):
    return _estimators.in_a_gust(own, list(methods), np.random.default_rng(0), cov, 100_000)[0]


def assert_within_factor(found, published, factor):
    assert (np.abs(np.log(np.array(found) / published)) < np.log(factor)).all(), found


def known_miss(figures):
    return pytest.mark.xfail(strict=False, raises=AssertionError, reason=figures)


@pytest.mark.parametrize(
    ("variable", "published"),
    [
        ("gust amplitude", 0.894),
        ("roll", 0.382),
        ("gust duration", 0.174),
        pytest.param("lift", 0.075, marks=known_miss("0.044, not 0.075")),
        pytest.param("side", 0.043, marks=known_miss("0.018, not 0.043")),
    ],
)
def test_the_direction_cosines_of_the_train(tmp_path, variable, published):
    """A cosine is about proportional to its load. The substitute's loads are expected to be within 20 %."""
    own = scenario(tmp_path, "rail", 16)
    _, point = _estimators.in_a_gust(own, ["form"], np.random.default_rng(0), 0.1, 10_000)
    assert abs(point.alpha[list(own.names).index(variable)]) == pytest.approx(published, rel=0.2)


def test_the_calibrated_train_is_within_a_factor_of_two(tmp_path):
    """The point at 16 m/s is calibrated; the others are the model's own."""
    tables = study_results(tmp_path, "crosswind-rail", vehicle_speeds_km_h=[160], risk={"gusts": "upward"})
    section = tables["risk"].set_index(["where", "per"])["failure_probability"]["embankment", "passage"]
    assert section == pytest.approx(7.558e-6, rel=0.25)  # (6.40); most of it comes from near the calibrated point
    curves = tables["crosswind"].groupby("method")["failure_probability"]
    assert_within_factor(curves.get_group("form"), FORM, 2)
    assert_within_factor(curves.get_group("line"), LINE, 2)
    factors = tables["importance_factors"].sort_values("importance_factor", ascending=False)
    assert list(factors["variable"]) == ["gust amplitude", "roll", "gust duration", "lift", "side"]
    laws, line = tables["other_laws"]["failure_probability"], curves.get_group("line").iloc[2]
    assert (
        laws[0] == pytest.approx(line, rel=0.1)
        and laws[0] < laws[1] < laws[2]
        and laws[2] / laws[0] == pytest.approx(2.34 / 1.13, rel=0.3)
    )  # Table 6.18
    derivatives = tables["index_derivatives"].query("kind == 'distribution'")["derivative"]
    assert_within_factor(derivatives, [-3.489, -0.233, -0.089, -3.324], 1.5)  # Table 6.13, of another vehicle
    assert all(tables[name]["substitute"].all() for name in set(tables) - {"notes", "inputs"})
    assert "substitute" in tables["notes"]["text"][0]
    assert "EN 14067-6" in tables.summary["answer"][-1]
    save_for_report(FIGURES, tables, tmp_path)
    assert len(list(tmp_path.glob("*.svg"))) == 5


def test_the_static_train(tmp_path):
    """It has a calibration of its own, 6.19, at 16 m/s."""
    roll = [[angle, value * 6.19 / 3.72] for angle, value in shipped("crosswind-rail")["train"]["aerodynamics"]["roll"]]
    train = {"suspension": None, "aerodynamics": {"roll": roll, "side": None, "lift": None}}
    assert_within_factor(
        [estimates(scenario(tmp_path, "rail", u, train=train), "form")[0].probability for u in (12, 14, 16, 18, 20)],
        FORM,
        2.5,
    )
    steady = scenario(tmp_path, "rail", 16, train=train).utilisation(np.array([[-8.0, 0, 0]]))[0, 0, -1]
    moment = 0.5 * 1.225 * 30 * (16**2 + (160 / 3.6) ** 2) * 6.19 * (np.sin(np.radians(19.8)) / 0.5) ** 1.5
    assert steady == pytest.approx(moment / (9.81 * 50482 * 0.75) / 0.9, rel=1e-3)


@pytest.mark.parametrize("has_bogies", [True, False])
def test_the_rail_kernel_meets_scipy(tmp_path, has_bogies):
    """The reference takes its forces from the gradient of the energy, and the wheel load from the primary springs."""
    train = {} if has_bogies else {"suspension": {"bogies": None}}
    v, time_s = build_vehicle(study_case(tmp_path, "crosswind-rail", train=train)).values, np.arange(401) / 100
    masses, weight, pivot = np.array([38e3, 38e3, 7e4, 5230, 3444]), 9.81 * 38e3, 0.6

    def loads(t):
        return np.multiply.outer([9e4, 5e4, 2e5], np.sin(t) ** 2)

    def track(t, order=0):  # lateral, vertical and roll, or their derivatives
        omega = np.array([5.0, 14.0, 9.0])
        return [4e-3, 3e-3, 3e-3] * ((order == 0) - omega**order * np.cos(omega * t + order * np.pi / 2))

    def motion(t, state):
        (q, dq), (side, lift, moment), base, dbase = state.reshape(2, 5).copy(), loads(t), track(t), track(t, 1)
        if not has_bogies:
            q[3:], dq[3:] = base[1:], dbase[1:]
        along = np.array([1, 0, -0.9, 0, -0.4])  # the lateral springs' travel, by each freedom
        s, ds = along @ q - base[0] - pivot * base[2], along @ dq - dbase[0] - pivot * dbase[2]
        stop = (abs(s) > 0.04) * np.sign(s) * max(0, 1e6 * (abs(s) - 0.04) + 1e5 * np.sign(s) * ds)
        secondary = 2e6 * (q[1:3] - q[3:]) + 8e4 * (dq[1:3] - dq[3:])
        primary = 9.6e6 * (q[3:] - base[1:]) + 32e3 * (dq[3:] - dbase[1:])
        lateral = 457e3 * s + 168e3 * ds + stop - weight * q[4]
        force = np.array([side, lift, moment - 1.9 * side, 0, 0]) - along * lateral
        force += np.r_[0, -secondary, secondary - primary] + weight * np.array([0, 0, 0.9 * q[2], 0, 0.4 * q[4] + s])
        # Frames that follow the track hand on all that they get.
        up, rolling = primary + (0 if has_bogies else force[3:])
        up -= has_bogies * 7252 * track(t, 2)[1]
        tipping = rolling + pivot * lateral + weight * pivot * base[2]
        return np.r_[dq, force / masses], (up + tipping / 0.75) / (9.81 * 50482)

    states = solve_ivp(lambda *x: motion(*x)[0], (0, 4), np.zeros(10), t_eval=time_s, rtol=1e-6, atol=1e-9).y
    expected, found = np.array([motion(*x)[1] for x in zip(time_s, states.T, strict=True)]), np.zeros((1, 400))
    parameters = RailParameters(*(np.array([v.get(name, 0.0)]) for name in RailParameters._fields))
    rail_unloading(parameters, loads(time_s)[None], np.array([track(t) for t in time_s]).T[None].copy(), 0.01, 5, found)
    assert found.max() == pytest.approx(expected.max(), rel=0.005) and np.abs(found[0] - expected[:-1]).mean() < 0.002


def test_the_train_s_modes_follow_from_its_springs(tmp_path):
    poles = build_vehicle(study_case(tmp_path, "crosswind-rail")).poles(0.0)
    sway, _, bounce, frames, _ = sorted(poles[poles.imag > 0], key=np.imag)
    assert sway.imag / (2 * np.pi) == pytest.approx(0.470, rel=0.005)  # fitted to Table 6.1, so no check of the model
    # Closed form: two masses on two springs. Damping hardly moves a pole's distance from zero.
    squares = np.roots([38e3 * 5230, -(38e3 * 11.6e6 + 5230 * 2e6), 2e6 * 9.6e6])
    assert np.abs([frames, bounce]) == pytest.approx(np.sqrt(squares), rel=0.01)


@pytest.mark.parametrize(
    ("vehicle", "published_hz"),
    [
        pytest.param("rail", 2.55, marks=known_miss("the upper roll mode is at 0.61 Hz, not 2.55 Hz")),
        pytest.param("rail", 1.13, marks=known_miss("the bounce is at 1.05 Hz, not 1.13 Hz")),
        pytest.param("lorry", 0.14, marks=known_miss("the lateral mode is at 0.23 Hz, not 0.14 Hz")),
    ],
)
def test_the_vehicle_has_the_published_mode(tmp_path, vehicle, published_hz):
    """Tables 6.1 and 7.1. The 5 % cover the rounding of the printed frequencies and of the vehicle's data."""
    poles = build_vehicle(study_case(tmp_path, f"crosswind-{vehicle}")).poles(100 / 3.6)
    assert np.abs(poles.imag / (2 * np.pi) / published_hz - 1).min() < 0.05


@pytest.mark.parametrize(("wind_m_s", "published"), [(14, 5.80 / 4.12), (16, 1.53 / 1.10)])
def test_a_rough_track_matters_about_as_much_as_published(tmp_path, wind_m_s, published):
    """Table 6.6. Both ratios have a sampling error of 6 %, and the published one is for another spectrum."""
    smooth, rough = (
        estimates(scenario(tmp_path, "rail", wind_m_s, train={"roughness": level}), "line", cov=0.04)[0].probability
        for level in (0, 1)
    )
    assert rough / smooth == pytest.approx(published, rel=0.2)


def test_the_lorry_s_critical_speeds_and_roll_mode(tmp_path):
    lorry = build_vehicle(study_case(tmp_path, "crosswind-lorry"))
    assert [3.6 * lorry.critical_speed_m_s(free_roll=free) for free in (False, True)] == pytest.approx(
        [237.8, 381.5], rel=0.02
    )
    assert lorry.curves["side"][240] == pytest.approx(3.217, rel=0.005)  # (7.9) at 30 degrees
    poles = lorry.poles(100 / 3.6)
    roll = poles[np.abs(poles - (-1.2382 + 2j * np.pi * 0.3925)).argmin()]
    assert (roll.real, roll.imag / 2 / np.pi) == pytest.approx((-1.2382, 0.3925), rel=0.03)  # Table 7.1
    for key, value, rises in (("lag_s", 0.25, False), ("preview_s", 0.75, True), ("gain_per_m", 0.85, True)):
        changed = replace(lorry, values={**lorry.values, key: value})
        assert (changed.critical_speed_m_s(free_roll=False) > lorry.critical_speed_m_s(free_roll=False)) == rises


def test_the_lorry_kernel_meets_the_steady_state_and_the_linear_model(tmp_path):
    own = scenario(tmp_path, "lorry", 12)
    lorry, speed = own.vehicle, 80 / 3.6
    p = {name: np.array([value]) for name, value in {**lorry.values, **dict.fromkeys(lorry.curves, 1.0)}.items()}
    felt = Felt(12 * np.minimum(np.arange(4001.0) / 100, 1)[None], np.zeros((1, 4001)))
    rollover = lorry.utilisation(own.wind, felt, np.full(4001, speed), p, np.zeros((1, 0)))[0, 0]
    angle = np.arctan(12 / speed)
    force = 0.5 * 1.225 * 9.5 * (144 + speed**2) * 0.92865 * angle * np.sin(angle + 0.9 * np.sin(angle))
    roll = force * (3 + 8 * 1.15) / (457_000 - 9.81 * 12_487 * 1.15)
    steady = 2 * (force * (3 + 8 * 1.83) + 9.81 * 12_487 * 1.15 * roll) / (1.86 * (9.81 * 14_300 - 2 * force))
    assert rollover[-1] == pytest.approx(steady, rel=0.02)  # the lorry crabs a little, which this leaves out

    def sway(speed_m_s):
        nudge = Felt(0.01 * (np.arange(4001) < 100)[None], felt.variance)
        still = {name: 1e-6 * p[name] for name in lorry.curves} | {"roll_friction_nm": np.zeros(1)}
        lane = lorry.utilisation(
            replace(own.wind, speed_m_s=speed_m_s), nudge, np.full(4001, speed_m_s), p | still, np.zeros((1, 0))
        )[0, 1]
        return np.ptp(lane[3000:]) / np.ptp(lane[1000:2000])

    assert sway(0.85 * lorry.critical_speed_m_s()) < 1 < sway(1.15 * lorry.critical_speed_m_s())


@pytest.mark.slow
@pytest.mark.parametrize(("vehicle", "wind_m_s"), [("rail", 18), ("lorry", 17)])
def test_the_estimators_agree_with_monte_carlo(tmp_path, vehicle, wind_m_s):
    plain, *others = estimates(scenario(tmp_path, vehicle, wind_m_s), "monte-carlo", "form", "line", "subset")
    for found in others:
        assert found.probability == pytest.approx(
            plain.probability, abs=3 * np.hypot(plain.standard_error, found.standard_error)
        )


def test_the_calibrated_lorry_meets_the_exposed_site(tmp_path):
    """Its reference area is fitted to this figure, so the test guards the calibration and validates nothing."""
    winds = np.array([10.0, 12, 14, 17, 20, 24])
    curve = _risk.Curve(
        winds,
        np.zeros(1),
        np.array([[estimates(scenario(tmp_path, "lorry", u), "line")[0].probability for u in winds]]),
    )
    wind, angle, shares = _risk.met_winds(_risk.rayleigh(4), 0, 1)
    assert_within_factor([shares @ curve(wind, angle)], [2.3734e-5], 3)


def test_the_published_trends_of_the_train(tmp_path):
    def line(wind_m_s=14, name="embankment", **changes):
        return estimates(scenario(tmp_path, "rail", wind_m_s, name, **changes), "line")[0].probability

    plain = line()
    assert plain < line(wind={"turbulence": True})
    assert line(train={"smoothing": "gm"}) < plain < line(name="tunnel-exit")


def by_line_sampling(folder, wind_m_s, name="embankment", **changes):
    return estimates(scenario(folder, "rail", wind_m_s, name, **changes), "line", cov=0.04)[0].probability


@known_miss("turbulence raises the probability 1.9 times, not 1.3 to 1.4 times")
def test_turbulence_over_a_gust_matters_as_much_as_published(tmp_path):
    """The tolerance is three sampling errors of the ratio."""
    ratio = by_line_sampling(tmp_path, 16, wind={"turbulence": True}) / by_line_sampling(tmp_path, 16)
    assert ratio == pytest.approx(1.35, rel=0.17)


@known_miss("a tunnel's exit acts like 1.8 m/s more wind, not 0.5 to 1 m/s")
def test_a_tunnel_s_exit_matters_as_much_as_published(tmp_path):
    at_exit = by_line_sampling(tmp_path, 14, "tunnel-exit")
    assert by_line_sampling(tmp_path, 14.5) < at_exit < by_line_sampling(tmp_path, 15)


def test_a_derivative_meets_a_second_run(tmp_path):
    own, rng = scenario(tmp_path, "rail", 16), np.random.default_rng(0)
    (before,), point = _estimators.in_a_gust(own, ["form"], rng, 0.1, 10_000)
    derivatives = {name: derivative for _, name, _, derivative in _estimators.index_derivatives(own, point)}
    for name, change, changed in (
        ("mass_kg", 500, scenario(tmp_path, "rail", 16, train={"mass_kg": 50_982})),
        ("coefficient_cov", 0.002, replace(own, coefficient_cov=0.102)),
    ):
        assert estimates(changed, "form")[0].reliability_index - before.reliability_index == pytest.approx(
            change * derivatives[name], rel=0.05
        )


@pytest.mark.parametrize("factor", [2, pytest.param(1.5, marks=known_miss("0.77 m/s, not about 0.5 m/s"))])
def test_the_deterministic_curve(tmp_path, factor):
    """From 160 to 200 km/h the published critical wind falls by about 0.5 m/s, which stands for up to 0.75."""
    gusty = scenario(tmp_path, "rail", 10)
    winds = [
        _estimators.critical_wind_m_s(replace(gusty, wind=replace(gusty.wind, speed_m_s=v)), 2.84)
        for v in (160 / 3.6, 200 / 3.6)
    ]
    assert_within_factor(winds[0] - winds[1], 0.5, factor)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"lorry": {"body_mass_kg": 12.5}}, "The unit is kg"),
        ({"lorry": {"roll_stiffness_nm": 45_700}}, "unstable even without wind"),
        ({"variables": {"fricton": {"distribution": "normal", "cov": 0.1}}}, "Did you mean 'friction'"),
        ({"risk": {"route": {"viaduct": {"tunnel_exit": True}}}}, "needs embankment and tunnel-exit"),
    ],
)
def test_bad_input(tmp_path, changes, message):
    with pytest.raises(InputError, match=message):
        study_results(tmp_path, "crosswind-lorry", **changes)


@pytest.mark.parametrize(
    ("bogies", "message"),
    [
        ({"frame_height_m": 6}, "not below the body's centre"),
        ({"frame_mass_kg": 20_000}, "less than the sprung masses"),
        ({"primary_stiffness_n_m": 1e5}, "unstable even without wind"),
    ],
)
def test_bad_bogies(tmp_path, bogies, message):
    with pytest.raises(InputError, match=message):
        study_results(tmp_path, "crosswind-rail", train={"suspension": {"bogies": bogies}})


@pytest.mark.parametrize(
    "changes",
    [
        {"scenarios": ["full-turbulence"], "records": 30, "risk": None},
        {"scenarios": ["tunnel-exit", "embankment"], "wind": {"shape": "autocorrelation", "turbulence": True}},
    ],
)
def test_other_scenarios_reach_the_report(tmp_path, changes):
    tables = study_results(tmp_path, "crosswind-rail", vehicle_speeds_km_h=[160], wind_speeds_m_s=[18], **changes)
    assert set(tables["crosswind_curves"]["scenario"]) == set(changes["scenarios"])
    assert (tables["crosswind"]["standard_error"] > 0).all() and "18 m/s" in tables.summary["answer"][0]
    assert is_from_one_row(tables.summary["answer"][0], tables["crosswind"])
