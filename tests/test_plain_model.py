"""The public, plain model. Each compiled form in `_fast` is held to it here, and it to an independent reference."""

import numpy as np
import pandas as pd
import pytest
import shapely
from plain_model import PlainSection, beam_moment
from support import Run, epw_text, hand_check, shipped, synthetic_weather

from spanlife import InputError, assess
from spanlife._fast.history._crossings import crossings
from spanlife._fast.history._moments import histories
from spanlife._fast.life._stress import stresses
from spanlife.fatigue import SNCurve, fatigue_life
from spanlife.structure import CrossSection, Girder, prestress_losses, tendon_stresses
from spanlife.structure._beam import InfluenceLine
from spanlife.thermal import read_weather, temperature_field
from spanlife.traffic import Vehicle, crossing_moments, load_model, lorry_stream, moment_history
from spanlife.traffic._fleet import Fleet, model_axles
from spanlife.traffic._stream import Lane, Stream

CASE = hand_check()
OUTLINES = [part["outline_m"] for part in CASE["section"]["parts"].values()]
SECTION = CrossSection(OUTLINES, 43)
TENDONS, REBAR = (pd.DataFrame(CASE["joints"]["A"][key]) for key in ("tendons", "rebar"))


@pytest.mark.parametrize("seed", range(3))
def test_a_girder_meets_beam_elements(seed):
    rng = np.random.default_rng(seed)
    spans_m = rng.uniform(15, 50, seed + 2).round(1)
    joint_m, *places_m = (rng.uniform(0.02, 0.98, 6) * spans_m.sum()).round(1)
    expected = [beam_moment(spans_m, joint_m, place_m) for place_m in places_m]
    assert Girder(spans_m).influence_line(joint_m, [-1, *places_m, 999]) == pytest.approx([0, *expected, 0], abs=1e-6)
    free_knm = PlainSection(CASE, "A").stiffness_knm2(50.0) * 1e-5 / 1.9
    expected_knm = beam_moment(spans_m, joint_m, None, free_knm)
    assert Girder(spans_m).thermal_moment(joint_m, SECTION, 50.0) == pytest.approx(expected_knm, rel=1e-5)


@pytest.mark.parametrize(("years", "normal_kn"), [(0.0, 0.0), (30.0, 1500.0), (100.0, -2000.0)])
def test_stresses_meet_scipys_solver_and_the_kernel_meets_them(tmp_path, years, normal_kn):
    """The joint is open at the top, closed, and open at the soffit. 400 slices leave about 0.01 MPa."""
    case = hand_check()
    case["joints"]["A"]["normal_force_kn"] = normal_kn
    reference, added_knm = PlainSection(case, "A"), np.linspace(-11_000, 7000, 10)
    loss = reference.loss(years)
    moments_knm = 5800 + 2600 * (1 - loss) + added_knm
    plain = tendon_stresses(
        SECTION, TENDONS, moments_knm, loss=loss, service_years=years, rebar=REBAR, normal_force_kn=normal_kn
    )
    np.testing.assert_allclose(plain, [reference.tendon_stresses(years, each) for each in added_knm], atol=0.05)
    compiled = stresses(Run(tmp_path, case, "stress").joint("A"), np.array([years]), added_knm).tendon_mpa[0]
    np.testing.assert_allclose(compiled, plain, atol=0.05)


@pytest.mark.parametrize("model", ["en1992", "b3"])
def test_losses_are_those_of_a_case(model):
    mix = {"cement_kg_m3": 350, "water_cement_ratio": 0.45, "aggregate_cement_ratio": 5.0} if model == "b3" else {}
    case = hand_check(prestress_loss={"model": model, **mix})
    expected = assess(case, "losses")["losses"].query("joint == 'A'").drop(columns="joint")
    options = {"tensile_strength_mpa": 1420 / 0.9, "b3_mix": tuple(mix.values()) or None}
    found = prestress_losses(SECTION, TENDONS, 5800 + 2600, expected["service_years"], **options)
    pd.testing.assert_frame_equal(found, expected)


def test_a_crossing_meets_the_closed_form_of_two_axles():
    """Two equal axles at a distance a on a span L give P·(2L − a)²/(8L) under the axle at L/2 − a/4."""
    x_m = np.linspace(0, 20, 201)
    moments = crossing_moments(Vehicle([100, 100], [4]), x_m, Girder([20]).influence_line(9, x_m))
    assert moments["moment_knm"].max() == pytest.approx(100 * 36**2 / 160)
    assert list(moments["moment_knm"].iloc[[0, -1]]) == [0, 0]


def test_the_compiled_history_meets_the_plain_one():
    """The compiled polygons are within 0.1 % of each lorry's peak, and up to three lorries meet."""
    vehicles, shares = load_model("flm4")
    stream, x_m = lorry_stream(vehicles, shares, 5e6, 1, seed=3), np.linspace(0, 96, 481)
    assert (np.diff(stream["time_s"]) * stream["speed_m_s"][1:]).min() >= 30 + 4.5
    line_m = Girder([30, 38, 28]).influence_line(37.6, x_m)
    fleet = Fleet(*model_axles(vehicles), np.arange(5), 5)
    passages = crossings(InfluenceLine(x_m, line_m), fleet, [Lane()], (0.0, 96.0))
    time_s, vehicle, speed_m_s = (stream[name].to_numpy() for name in stream)
    (history,) = histories(passages, [(Stream(time_s, 0 * vehicle, vehicle, speed_m_s, 1.0 + 0 * time_s), 0, 1)])
    times_s, first = np.unique(history.time_s, return_index=True)
    plain = moment_history(stream, vehicles, x_m, line_m, times_s)
    np.testing.assert_allclose(history.moment_knm[first], plain, atol=0.003 * plain.max())


def test_miners_sum_by_each_rule():
    """Closed form: 10⁴ cycles of twice the knee's range, and 10⁶ of half of it."""
    below = {"two-slope": 0.5**7, "elementary": 0.5**3, "haibach": 0.5**5, "original": 0.0}
    for rule, damage in below.items():
        assert SNCurve(80, 1e6, 3, 7, rule).damage([160, 40, 0], [1e4, 1e6, 1e9]) == pytest.approx(0.08 + damage)


@pytest.mark.parametrize("seed", range(5))
def test_a_tabulated_curve_meets_interpolation_on_logarithmic_axes(seed):
    rng = np.random.default_rng(seed)
    points_mpa = np.sort(rng.uniform(20, 300, seed + 2))[::-1]
    cycles = 1e4 * np.exp(np.append(0, np.cumsum(-np.diff(np.log(points_mpa)) * rng.uniform(2, 12, seed + 1))))
    order, ranges_mpa = rng.permutation(seed + 2), rng.uniform(points_mpa[-1], points_mpa[0], 30)
    curve = SNCurve.from_table(points_mpa[order], cycles[order])
    expected = np.exp(-np.interp(-np.log(ranges_mpa), -np.log(points_mpa), np.log(cycles)))
    assert [curve.damage(each, 1) for each in ranges_mpa] == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize(
    ("damage", "life_years"), [([2.0, 9.0], 5.0), ([0.5, 0.5], 20.0), ([0.2, 0.2], 50.0), ([0.5, 0.0], np.inf)]
)
def test_a_life_is_where_the_sum_reaches_the_limit(damage, life_years):
    assert fatigue_life([10, 20], damage) == pytest.approx(life_years)


@pytest.fixture(scope="module")
def weather_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("weather") / "synthetic.epw"
    path.write_text(epw_text(synthetic_weather(6)), encoding="utf-8")
    return path


@pytest.mark.filterwarnings("ignore:.*:UserWarning")
def test_the_field_is_that_of_a_case_and_the_kernel_meets_the_plain_form(weather_file):
    """The kernel iterates the surfaces to 0.03 K, and takes their coefficients from the steps before."""
    case = shipped("pariser-strasse")
    site = {key: case["site"][key] for key in ("latitude_deg", "longitude_deg", "axis_azimuth_deg")}
    sensors_m = {"deck": (0.0, 0.1)}
    case |= {"site": site, "temperature": {"weather": {"files": [str(weather_file)]}, "sensors_m": sensors_m}}
    case["temperature"]["asphalt"] = {"absorptivity": 0.93}
    expected = assess(case, "temperature")

    with pytest.warns(UserWarning, match="does not cover all seasons"):
        weather = read_weather(weather_file, latitude_deg=site["latitude_deg"], longitude_deg=site["longitude_deg"])
    pd.testing.assert_frame_equal(weather, expected["weather"])
    outlines_m = [part["outline_m"] for part in case["section"]["parts"].values()]
    arguments = weather, outlines_m, case["section"]["surfacing_m"], *site.values()
    options = {"sensors_m": sensors_m, "properties": {"asphalt.absorptivity": 0.93}}
    compiled = temperature_field(*arguments, **options)
    pd.testing.assert_frame_equal(compiled, expected["temperature"])
    pd.testing.assert_frame_equal(temperature_field(*arguments, **options, compiled=False), compiled, atol=0.05, rtol=0)


SLAB = [[[0, 0], [5, 0], [5, 1], [0, 1]]]
MISTAKES = {
    "spans_m": lambda: Girder([30_000]),
    "joint_m": lambda: Girder([30]).influence_line(31, [1]),
    "z must run down": lambda: CrossSection([[[0, 0], [5, 0], [5, -1], [0, -1]]], 40),
    "overlap": lambda: CrossSection([*SLAB, shapely.box(1, 0, 2, 1)], 40),
    "list of outlines|rows of": lambda: CrossSection(SLAB[0], 40),
    "prestrain": lambda: tendon_stresses(SECTION, [[1.6, 6, 1120, 4.4]], 0),
    "depth_m of tendons": lambda: tendon_stresses(SECTION, [[165, 6, 1120, 0.0044]], 0),
    "loss": lambda: tendon_stresses(SECTION, TENDONS, 0, loss=15),
    "cannot carry": lambda: tendon_stresses(SECTION, TENDONS[:1], -60_000),
    "no column count": lambda: tendon_stresses(SECTION, TENDONS.drop(columns="count"), 0),
    "axle_gaps_m": lambda: Vehicle([70, 130]),
    "lorries_per_year": lambda: lorry_stream(*load_model("flm3"), 1e8, 1),
    "ranges_mpa": lambda: SNCurve(80, 1e6, 3, 5).damage([np.nan], [1]),
    "order of the cycles": lambda: SNCurve(80, 1e6, 3, miner="consistent").damage([90], [1]),
    "range in MPa first": lambda: SNCurve(1e6, 80, 3, 5),
    "does not fit ranges_mpa": lambda: SNCurve(80, 1e6, 3, 5).damage([[90], [70]], [1, 2]),
    "counted from the opening": lambda: fatigue_life([1969, 1970], [0.3, 0.3]),
    "water-cement": lambda: prestress_losses(
        SECTION, TENDONS, 8400, 50, tensile_strength_mpa=1570, b3_mix=(350, 50, 5)
    ),
    "fewer cycles": lambda: SNCurve.from_table([50, 100], [1e5, 1e6]),
    "no key 'albedo'": lambda: temperature_field(pd.DataFrame(), SLAB, 0.08, 50, 7, 0, properties={"albedo": 0.2}),
}


@pytest.mark.parametrize("words", MISTAKES)
def test_a_likely_mistake_is_refused_by_name(words):
    with pytest.raises(ValueError, match=words):
        MISTAKES[words]()


def test_leaving_the_range_of_a_model_draws_a_warning():
    with pytest.warns(UserWarning, match="peak strain"):
        tendon_stresses(SECTION, TENDONS, 200_000)
    with pytest.warns(UserWarning, match="B3 holds for water_cement_ratio"):
        prestress_losses(SECTION, TENDONS, 8400, [50], tensile_strength_mpa=1570, b3_mix=(350, 0.3, 5))
    with pytest.raises(InputError, match="latitude_deg"):
        read_weather(dwd_reference_year=5, latitude_deg=510, longitude_deg=7)
