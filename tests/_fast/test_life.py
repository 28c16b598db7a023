from dataclasses import replace

import fatpack
import numpy as np
import pytest
from plain_model import plain_damage
from scipy import stats
from support import Run, hand_check

from spanlife._fast.life._coarse_model import PILOT_SAMPLES, coarsened
from spanlife.fatigue._variables import quantities

HORIZON = np.array([100.0])


def small_bridge(**joint):
    case = hand_check(temperature={"gradients": [[-3, 0.3], [5, 0.7]]})
    case["prestress_loss"] = {"table": [[0, 0.05], [10, 0.15], [50, 0.2]]}
    lorries = [
        {"axle_loads_kn": [70, 130], "axle_gaps_m": [4.5]},
        {"axle_loads_kn": [90, 200, 170], "axle_gaps_m": [3, 1.5]},
    ]
    case["traffic"] |= {"model": lorries, "mix": [0.4, 0.6]}
    case["joints"]["A"] |= joint
    return case


def steady_bridge(**curve):
    """Nothing ages and traffic is constant, so the life has a closed form in the stress ranges."""
    case = hand_check(prestress_loss={"table": [[0, 0.2]]}, horizon_years=400)
    case["concretes"]["C35"]["hardening_s"] = 0
    case["traffic"]["lorries_per_year"] = 2e6
    case["prestressing_steel"]["sn_curve"] |= {"knee_range_mpa": 40} | curve
    return case


def spectrum(run):
    rows = run["ranges"].query("service_years == 0")
    return rows["range_mpa"].to_numpy(), rows["cycles_per_year"].to_numpy()


def one_span():
    return small_bridge(position_m=11.0, permanent_moment_knm=9500, secondary_moment_knm=0) | {
        "girder": {"spans_m": [27]}
    }


def opens_at_the_top():
    tendons = [{"depth_m": depth, "count": 6, "area_mm2": 1120, "prestrain": 0.0044} for depth in (0.6, 0.15)]
    return small_bridge(position_m=29.0, permanent_moment_knm=-11_000, tendons=tendons, rebar=[])


def two_cell_slab():
    case = small_bridge(permanent_moment_knm=4500)
    holes = [[[y, 0.3], [y + 1.6, 0.3], [y + 1.4, 1.6], [y + 0.2, 1.6]] for y in (-2.0, 0.4)]
    part = {"concrete": "C35", "outline_m": [[-4, 0], [-2.5, 1.9], [2.5, 1.9], [4, 0]], "holes_m": holes}
    return case | {"section": {"parts": {"slab": part}}}


def aged():
    case = small_bridge()
    return case | {"girder": case["girder"] | {"stiffness": "aged"}}


@pytest.mark.parametrize("bridge", [one_span, opens_at_the_top, two_cell_slab, aged])
def test_other_bridges_meet_the_plain_model(tmp_path, bridge):
    run, expected = Run(tmp_path, bridge()), plain_damage(bridge(), "A")
    np.testing.assert_allclose(run["damage"].query("service_years == 100")["damage"], expected, rtol=0.01)
    assert run.life()["layer"] == expected.argmax() + 1
    assert (run["stress"]["top_strain"].max() > 0) == (bridge is opens_at_the_top)


def test_own_influence_line_gives_the_girders_life(tmp_path):
    run, case = Run(tmp_path, hand_check()), hand_check()
    run["influence"][["position_m", "ordinate_m"]].to_csv(tmp_path / "line.csv", index=False)
    del case["girder"], case["joints"]["A"]["position_m"]
    case["joints"]["A"] |= {"influence_line": "line.csv", "moment_per_kelvin_knm": run.joint().per_kelvin_knm()}
    assert Run(tmp_path, case).life()["life_years"] == pytest.approx(run.life()["life_years"], rel=1e-9)


@pytest.mark.parametrize(("miner", "k2"), [("two-slope", 7), ("elementary", 3), ("haibach", 5), ("original", np.inf)])
def test_miner_rules_meet_fatpack(tmp_path, miner, k2):
    run = Run(tmp_path, steady_bridge(miner=miner, k2=7))
    ranges, counts = spectrum(run)
    curve = fatpack.BiLinearEnduranceCurve(40.0)
    curve.Nc, curve.Nd, curve.m1, curve.m2 = 1e6, 1e6, 3, min(k2, 7)
    counted = ranges >= (40 if miner == "original" else 0)
    assert ranges.min() < 40 < ranges.max()
    assert run.life()["life_years"] == pytest.approx(1 / curve.find_miner_sum(np.c_[ranges, counts][counted]), rel=1e-4)


def test_consistent_rule_meets_haibachs_sum(tmp_path):
    """Each range joins in at the damage 1 - (range / knee)^(k1 - 1); between these the rate is constant."""
    run = Run(tmp_path, steady_bridge(miner="consistent", knee_range_mpa=75))
    ranges, counts = spectrum(run)
    ratio = np.sort(ranges)[::-1] / 75
    rate = np.cumsum(counts[np.argsort(ranges)[::-1]] * ratio**3 / 1e6)
    expected = np.sum(np.diff(np.append(np.maximum(1 - ratio**2, 0), 1)) / rate)
    assert ratio[0] > 1 and expected < 400
    assert run.life()["life_years"] == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize("miner", ["original", "consistent"])
def test_no_damage_is_an_infinite_life(tmp_path, miner):
    life = Run(tmp_path, steady_bridge(miner=miner, knee_range_mpa=300)).life()
    assert (life["damage"], life["life_years"], life["extrapolated"]) == (0.0, np.inf, True)


def test_life_past_the_horizon_goes_on_at_the_last_rate(tmp_path):
    case = steady_bridge(knee_range_mpa=150) | {"horizon_years": 60}
    case["traffic"]["lorries_per_year"] = {"at_opening": 0, "growth_per_year": 1000}
    life = Run(tmp_path, case).life()
    # Damage grows with the square of time, so the last rate is twice the mean one.
    assert life["life_years"] == pytest.approx(60 + (1 - life["damage"]) / (2 * life["damage"] / 60))
    assert life["extrapolated"]


def test_changing_mix_and_volume_add_up(tmp_path):
    def damage(mix, lorries, horizon):
        case = steady_bridge() | {"horizon_years": horizon, "assessed": 1968}
        case["traffic"] |= {"mix": mix, "lorries_per_year": lorries}
        return Run(tmp_path, case).life()["damage"]

    light, heavy, table = [1, 0, 0, 0, 0], [0, 0, 1, 0, 0], {"table": [[1968, 1e6], [1990, 2e4]], "stepped": True}
    expected = damage(light, 1e6, 22) + damage(heavy, 2e4, 28)
    assert damage({1950: light, 1990: heavy}, table, 50) == pytest.approx(expected, rel=1e-4)


def random_values(joint, size, seed):
    rng = np.random.default_rng(seed)
    return {name: q.mean * (1 + 0.04 * rng.standard_normal(size)) for name, q in quantities(joint).items()}


@pytest.mark.parametrize("miner", ["two-slope", "consistent"])
def test_a_life_does_not_depend_on_its_neighbours_or_the_threads(tmp_path, miner):
    case = small_bridge()
    case["prestressing_steel"]["sn_curve"] |= {"miner": miner, "knee_range_mpa": 50}
    model = Run(tmp_path, case).model()
    model = replace(model, resolution=replace(model.resolution, curve_intervals=12, time_nodes=6))
    values, order = random_values(model.joint, 1100, 0), np.random.default_rng(1).permutation(1100)
    shuffled = model.run(HORIZON, {name: column[order] for name, column in values.items()}, threads=2)
    np.testing.assert_array_equal(shuffled.life_years, model.run(HORIZON, values).life_years[order])


def test_impossible_samples_are_clipped_and_told(tmp_path):
    model = Run(tmp_path, small_bridge()).model()
    lives = model.run(HORIZON, {"loss_scale": np.array([-0.5, 0.0, 1.0, 9.0])})
    assert list(lives.clipped) == [True, False, False, True]
    assert lives.life_years[0] == lives.life_years[1]


def test_a_sample_without_equilibrium_counts_as_failed(tmp_path):
    model = Run(tmp_path, small_bridge(tendons=hand_check()["joints"]["A"]["tendons"][:1], rebar=[])).model()
    lives = model.run(HORIZON, {"permanent_moment": np.array([5800.0, -30_000.0])})
    assert list(lives.unbalanced) == [False, True]
    assert (lives.life_years[1], lives.damage[-1, 1]) == (0.0, np.inf)
    assert lives.life_years[0] == model.run(HORIZON).life_years[0]


@pytest.mark.parametrize("miner", ["two-slope", "original", "consistent"])
def test_economy_keeps_the_damage_to_one_per_cent(tmp_path, miner):
    gradient_k = np.linspace(-4, 8, 40)
    shares = stats.norm.pdf(gradient_k, 1, 2)
    case = hand_check(temperature={"gradients": np.c_[gradient_k, shares / shares.sum()].tolist()})
    case["prestressing_steel"]["sn_curve"] |= {"miner": miner, "knee_range_mpa": 40}
    model = Run(tmp_path, case).model()
    cheap = coarsened(model, random_values(model.joint, PILOT_SAMPLES, 0), 100).model
    fresh = random_values(model.joint, 64, 1)
    found, expected = (m.run(HORIZON, fresh).damage[-1] for m in (cheap, model))
    assert np.isclose(found, expected, rtol=0.01, atol=0).mean() >= 0.9
    assert cheap.resolution != model.resolution
