"""Counting once, against direct counting of the stress history with the rainflow package."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
import rainflow
from support import Run, epw_text, hand_check, shipped, synthetic_weather

from spanlife._fast._equilibrium import equilibrium
from spanlife._fast._simd import WIDTH
from spanlife._fast.history._crossings import crossings
from spanlife._fast.history._moments import histories
from spanlife._fast.history._pairing import Counting, Pairing
from spanlife._fast.history._thinning import thin
from spanlife._fast.history._traffic_hours import count_hours
from spanlife._fast.life._model import LifeModel
from spanlife._fast.life._samples import Samples
from spanlife.bridge.reliability._keys import Sampling
from spanlife.bridge.traffic._streams_step import read_fleet, read_shards
from spanlife.fatigue._cycles import Cycles
from spanlife.fatigue._variables import quantities
from spanlife.traffic._fleet import Fleet, model_axles
from spanlife.traffic._stream import Lane, Road, generate
from spanlife.traffic._vehicles import FLM4

LANES = (Lane(0.7), Lane(0.3, -1))
FLEET = Fleet(*model_axles(FLM4), np.arange(5), 5)
ENDS_M = (0.0, 152.41)
HORIZON = np.array([200.0])


def direct_damage(joint, stream, gradient_k, values, years=HORIZON, layers=None, hourly=False):
    """Of each layer, in a year. The sample's own influence line and weights make the moment history."""
    values = {name: np.full(WIDTH, float(np.ravel(value)[0])) for name, value in values.items()}
    states, actions, tendons = Samples(joint, values, WIDTH, frozenset()).at(years)
    line = joint.statics.girder.influence_line(values.get("joint_position", [joint.statics.position_m])[0])
    weights = np.array([values.get(f"lorry_weight.{n}", [1.0])[0] for n in range(1, 6)])
    stream = stream._replace(factor=stream.factor * weights[stream.pattern])
    (history,) = histories(crossings(line, FLEET, LANES, ENDS_M), [(stream, 0, len(gradient_k))])
    moment = (
        actions.steady_mnm[0, 0] + history.moment_knm / 1e3 + gradient_k[history.hour] * actions.per_kelvin_mnm[0, 0, 0]
    )
    grid = np.linspace(moment.min(), moment.max(), 3000)
    plane, damage = equilibrium(states, grid[None, :, None]), []
    for depth_m in tendons.depth_m[:layers, 0]:
        curve = tendons.modulus_mpa[0] * (plane.strain + depth_m * plane.curvature_per_m)[0, :, 0]
        cycles, turn = [], grid[curve.argmin()]
        for part in np.split(moment, history.starts[1:-1] if hourly else []):
            stress = np.interp(np.insert(part, np.flatnonzero(np.diff(part > turn)) + 1, turn), grid, curve)
            cycles += rainflow.extract_cycles(np.append(np.roll(stress, -stress.argmax()), stress.max()).tolist())
        size, _, count = np.array(cycles).T[:3]
        ratio, slopes = size / tendons.knee_range_mpa[0, 0], (tendons.upper_slope[0, 0], tendons.lower_slope[0, 0])
        damage.append(count @ ratio ** np.where(ratio >= 1, *slopes) / 1e6)
    return np.array(damage) * 8760 / len(gradient_k)


def example(folder, **traffic):
    (folder / "w.epw").write_text(epw_text(synthetic_weather(4)), encoding="utf-8")
    case = shipped("pariser-strasse") | {"uncertainty": None}
    case["temperature"]["weather"] = {"files": ["w.epw"]}
    case["traffic"] |= {"lanes": [{"share": 0.7}, {"share": 0.3, "direction": "-x"}], "history": None} | traffic
    return case


@pytest.fixture(scope="module")
def joint(tmp_path_factory):
    folder = tmp_path_factory.mktemp("joint")
    return Run(folder, example(folder), "stress").joint()


@cache
def one_run():
    """Synthetic gradients with a daily and a slow wave, and ten days of traffic."""
    hour, rng = np.arange(240), np.random.default_rng(0)
    stream = generate(Road(LANES, 170), FLEET, np.array([0.2, 0.05, 0.5, 0.15, 0.1]), 1.5e6, np.ones(240), 0, rng)
    return stream, 1.5 + 3 * np.sin(hour * np.pi / 12) + 2 * np.sin(hour / 30)


def counted_once(joint):
    """Each simulated hour falls on its own hour of weather, so that this is the very same history."""
    (stream, gradient_k), rng = one_run(), np.random.default_rng(1)
    c, hour = crossings(joint.statics.influence_line, FLEET, LANES, ENDS_M), np.arange(240)[:, None]
    traffic = count_hours(c, histories(c, [(stream, 0, 240)]), 240, 5, rng)
    pairing = Pairing(list(hour), np.ones(240), hour, np.ones((240, 1)))
    found = Counting(traffic, joint.per_kelvin_knm() * gradient_k, 16_000, rng).history(pairing, 1)
    counts = np.array([[0 * found.per_year, found.per_year]])
    cycles = Cycles(
        gradient_k[found.weather_hour], traffic.parts_knm[found.point], counts, np.array([[0, 1.5e6]]), True
    )
    return lambda values, years=HORIZON: (
        LifeModel(joint, cycles).each_cycle(years, values).damage[0, :, :, 0] @ found.per_year
    )


@pytest.mark.slow
@pytest.mark.parametrize("years", [1.0, 200.0])
def test_counting_once_meets_direct_counting_at_mean_values(joint, years):
    at = np.array([years])
    np.testing.assert_allclose(counted_once(joint)({}, at), direct_damage(joint, *one_run(), {}, at), rtol=0.01)


def test_a_layer_whose_stress_is_not_monotone(joint):
    """It lies above the centroid: its stress falls with the moment until the joint opens, and then rises."""
    joint = replace(
        joint,
        tendons=(*joint.tendons[:4], replace(joint.tendons[4], depth_m=0.25)),
        sn_curve=replace(joint.sn_curve, k2=3),
    )
    expected = direct_damage(joint, *one_run(), {})
    np.testing.assert_allclose(counted_once(joint)({}), expected, rtol=0.01)


@pytest.mark.longest
def test_counting_once_meets_direct_counting_for_random_samples(joint):
    once, rng, means = counted_once(joint), np.random.default_rng(2), quantities(joint)
    variables = Sampling(**shipped("pariser-strasse")["uncertainty"]).variables
    for _ in range(8):
        values = {
            name: given.build(means[name].mean).from_normal(rng.standard_normal(1)) for name, given in variables.items()
        }
        np.testing.assert_allclose(once(values), direct_damage(joint, *one_run(), values), rtol=0.05)


@pytest.fixture(scope="module")
def pooled(tmp_path_factory):
    """A flatter S-N curve keeps the luck of the direct count small."""
    folder = tmp_path_factory.mktemp("pooled")
    case = example(folder, history={"days": 112, "hourly": [1] * 12 + [3] * 12})
    case["prestressing_steel"]["sn_curve"]["k2"] = 5
    return Run(folder, case, "events")


@pytest.mark.longest
@pytest.mark.parametrize("lorries", [0.75e6, 1.3e6, 2.6e6, 3.75e6])
def test_the_whole_stage_meets_a_long_direct_count_of_other_traffic(pooled, lorries):
    """At the first and last volume of the life, and at two that were not simulated."""
    model, hours = pooled.model(method="history"), 96 * int(2.5e7 / lorries * 4)
    joint = replace(model.joint, volume=replace(model.joint.volume, lorries_per_year=np.array([lorries]), growth=0))
    found = np.diff(replace(model, joint=joint).run(np.array([199.0, 200.0])).damage[:, 0])[0]
    flow = np.resize([0.5] * 12 + [1.5] * 12, hours)
    stream = generate(Road(LANES, 170), FLEET, joint.mix.shares[0], lorries, flow, 0, np.random.default_rng(5))
    gradient_k = np.resize(pooled["temperature"]["gradient_k"], hours)
    assert found == pytest.approx(direct_damage(joint, stream, gradient_k, {}, layers=1)[0], rel=0.05)


@pytest.mark.slow
def test_the_reports_direct_count_meets_the_rainflow_package(pooled):
    folder, index = pooled.streams()
    stream = next(read_shards(folder, index.query("level == 3"), read_fleet(folder, 5)))[0]
    expected = direct_damage(pooled.joint(), stream, pooled["temperature"]["gradient_k"].to_numpy(), {}, layers=1)[0]
    assert pooled["rainflow_matrix"]["damage"].sum() * 8760 / 96 == pytest.approx(expected, rel=0.002)
    worst, day = pooled["events"].iloc[0], pooled["worst_day"]
    assert worst["lorries_on_bridge"] >= 2 and np.ptp(day["local_time"].to_numpy()) == np.timedelta64(1, "D")
    assert pooled["damage_by_time"]["share_of_damage"].sum() == pytest.approx(1)


@pytest.mark.slow
def test_the_steps_of_the_split_meet_direct_counts(tmp_path):
    """Nothing ages and the gradient is constant, so a step's damage is 200 times that of a year counted directly.

    These steps close each hour's cycles within it. `scatter` is that of either count from seed to seed.
    """
    case = example(tmp_path, lorries_per_year=2e6, history={"days": 56})
    case |= {"temperature": {"gradients": [[4.0, 1.0]]}, "prestress_loss": {"table": [[0, 0.2]]}}
    case["prestressing_steel"]["sn_curve"]["k2"] = 5
    for concrete in case["concretes"].values():
        concrete["hardening_s"] = 0
    run, hours = Run(tmp_path, case), 24 * 56
    split, joint = run["history_split"].set_index("step"), run.joint()
    meeting = generate(Road(LANES, 170), FLEET, joint.mix.shares[0], 2e6, np.ones(hours), 0, np.random.default_rng(5))
    alone = meeting._replace(speed_m_s=np.full(len(meeting.time_s), 1e7))
    for step, stream, scatter in (("single lorries in a row", alone, 0.005), ("lorries meeting", meeting, 0.015)):
        expected = 200 * direct_damage(joint, stream, np.full(hours, 4.0), {}, layers=1, hourly=True)[0]
        assert split["damage"][step] == pytest.approx(expected, rel=2.5 * np.sqrt(2) * scatter)


@pytest.mark.slow
def test_meeting_and_thermal_cycles_add_damage(pooled, tmp_path):
    """Among many lorries the thermal cycles add less than the count's own error, so they are looked for among few."""
    assert pooled["history_split"].set_index("step")["factor"]["lorries meeting"] > 1.4
    sparse = Run(tmp_path, example(tmp_path, lorries_per_year=5000, history={"days": 365}))["history_split"].iloc[-1]
    assert sparse["step"] == "thermal cycles" and sparse["factor"] > 1 + 3 * sparse["standard_error"] / sparse["damage"]


@pytest.mark.slow
@pytest.mark.parametrize("weather", [False, True])
def test_sparse_lorries_on_a_short_span_meet_the_spectrum_method(tmp_path, weather):
    case = hand_check(girder={"spans_m": [15]})
    case["joints"]["A"] |= {"position_m": 7.0, "permanent_moment_knm": 10_000}
    case["traffic"] |= {"lorries_per_year": 20_000, "history": {"days": 30, "seed": 3}}
    case["traffic"]["mix"] = {1968: [0.8, 0.05, 0.05, 0.05, 0.05], 2000: [0.2, 0.05, 0.5, 0.15, 0.1]}
    if weather:
        case |= {key: example(tmp_path)[key] for key in ("site", "temperature")}
    run = Run(tmp_path, case)
    assert run.life("history")["damage"] == pytest.approx(run.life()["damage"], rel=0.03)


def test_thermal_cycles_count_without_any_lorry(tmp_path):
    case = example(tmp_path, lorries_per_year=0, history={"days": 2})
    run = Run(tmp_path, case)
    stream = generate(Road(LANES, 170), FLEET, np.ones(5) / 5, 0, np.ones(96), 0, np.random.default_rng(0))
    expected = direct_damage(run.joint(), stream, run["temperature"]["gradient_k"].to_numpy(), {}, np.array([199.5]))[0]
    assert run.life()["damage"] == 0
    assert run["damage"].query("method == 'history' and layer == 1")["damage"].diff().iloc[-1] == pytest.approx(
        expected, rel=0.01
    )


@pytest.mark.longest
def test_the_standard_error_meets_the_scatter_over_seeds(tmp_path):
    lives = [
        Run(tmp_path, example(tmp_path, lorries_per_year=5e5, history={"days": 20, "seed": s})).life("history")
        for s in range(8)
    ]
    damage, error = (np.array([life[name] for life in lives]) for name in ("damage", "damage_standard_error"))
    assert 0.5 < damage.std(ddof=1) / np.sqrt(np.mean(error**2)) < 1.6  # the 95 % range of chi with 7 degrees


@pytest.mark.parametrize("seed", range(3))
def test_thinning_keeps_the_damage(seed):
    rng = np.random.default_rng(seed)
    high, count = rng.normal(0.6, 0.35, 200_000), rng.random(200_000)
    low = high - rng.uniform(0.1, 1.2, 200_000)
    kept, new_count = thin(low, high, count, 8000, rng)
    assert len(kept) == pytest.approx(8000, abs=20)
    for opens_at in (0.0, 1.0, 1.8):
        damage = (high - low + 10 * (np.maximum(high, opens_at) - np.maximum(low, opens_at))) ** 7
        assert damage[kept] @ new_count == pytest.approx(damage @ count, rel=0.01)
