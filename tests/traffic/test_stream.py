"""Generated traffic against its specification, and its moments against brute force."""

import numpy as np
import pytest
from scipy import stats
from support import Run, hand_check, real_file

from spanlife import InputError
from spanlife._fast.history._crossings import TOLERANCE, crossings
from spanlife._fast.history._moments import histories, moments_by_type
from spanlife.formats._options import Options
from spanlife.formats._parquet import read_result
from spanlife.formats.traffic._vehicle_records import read_vehicle_records
from spanlife.structure._beam import Beam, InfluenceLine
from spanlife.traffic._fleet import Fleet, WeightMode, model_axles
from spanlife.traffic._profile import Profile
from spanlife.traffic._stream import Lane, Road, Stream, generate
from spanlife.traffic._vehicles import FLM4, crossing_knm

SHARES = np.array([0.2, 0.05, 0.5, 0.15, 0.1])
LANES = (Lane(0.7), Lane(0.3, -1, 30.0, 0.8, 0.5))


def flm4(**options):
    return Fleet(*model_axles(FLM4), np.arange(5), 5, **options)


def stream_of(road, fleet=None, per_hour=300, hours=500, flow=None, seed=0):
    flow = np.ones(hours) if flow is None else flow
    return generate(road, fleet or flm4(), SHARES, 8760 * per_hour, flow, 0, np.random.default_rng(seed))


def gaps_m(stream, lane=0):
    """To the next lorry of the same hour."""
    own = Stream(*(column[stream.lane == lane] for column in stream))
    gaps = np.diff(own.time_s) * own.speed_m_s[:-1] - flm4().length_m[own.pattern[:-1]]
    return gaps[np.diff(own.time_s // 3600) == 0], own.speed_m_s[:-1][np.diff(own.time_s // 3600) == 0]


def test_flows_lanes_and_mix():
    profile = Profile(tuple(np.linspace(1, 4, 24)), (5, 5, 5, 5, 5, 2, 0), tuple(np.linspace(1, 2, 12)))
    flow = profile.simulated_flow(364)
    stream = stream_of(Road(LANES, 100), per_hour=40, flow=flow)
    counts, open_hours = np.bincount((stream.time_s // 3600).astype(int), minlength=len(flow)), flow > 0
    assert flow.mean() == pytest.approx(1, abs=0.005) and not counts[~open_hours].any()
    assert 0.01 < stats.chisquare(counts[open_hours], (flow * counts.sum() / flow.sum())[open_hours]).pvalue < 0.99
    np.testing.assert_allclose(np.bincount(stream.lane), 40 * flow.sum() * np.array([0.7, 0.3]), atol=1)
    np.testing.assert_allclose(np.bincount(stream.pattern), len(stream.lane) * SHARES, atol=2)
    assert (np.diff(stream.time_s) >= 0).all() and set(stream.speed_m_s[stream.lane == 1]) == {30.0}


def test_free_gaps_are_shifted_exponential():
    gaps, _ = gaps_m(stream_of(Road((Lane(),), 100, least_gap_m=40), hours=40))
    mean_m = 80_000 / 300 - flm4().length_m @ SHARES
    assert gaps.min() >= 40 - 1e-6
    assert stats.kstest(gaps, stats.expon(40, mean_m - 40).cdf).pvalue > 0.01


def test_platoons():
    stream = stream_of(Road((Lane(),), 100, platoon_share=0.3, platoon_gap_m=12))
    gaps, _ = gaps_m(stream)
    close = np.isclose(gaps, 12)
    assert stats.binomtest(close.sum(), len(gaps), 0.3).pvalue > 0.01
    assert gaps[~close].min() >= 30 - 1e-6 and len(stream.lane) == 300 * 500


def test_jams_keep_the_flow_and_nobody_drives_through_them():
    stream = stream_of(Road((Lane(),), 100, jam_hours_per_year=876, jam_gap_m=8, dynamic_mean=1.2))
    gaps, speed = gaps_m(stream)
    slow = stream.speed_m_s < 10
    assert len(np.unique(stream.time_s[slow] // 3600)) == 50 and len(stream.lane) == 300 * 500
    assert gaps[speed < 10].mean() == pytest.approx(8, rel=0.02) and gaps[speed < 10].min() >= 4 - 1e-6
    assert (np.diff(stream.time_s + 100 / stream.speed_m_s) > 0).all()
    assert set(stream.factor[slow]) == {1.0} and set(stream.factor[~slow]) == {1.2}


def lognormal(mean, std):
    spread = 1 + (std / mean) ** 2
    return stats.lognorm(np.sqrt(np.log(spread)), scale=mean / np.sqrt(spread))


def test_weights():
    modes = {2: [WeightMode(0.3, 160, 20), WeightMode(0.7, 400, 45)]}
    stream = stream_of(Road(LANES, 100), flm4(weight_cov=0.12, modes=modes), hours=50)
    assert stats.kstest(stream.factor[stream.pattern != 2], lognormal(1, 0.12).cdf).pvalue > 0.01
    weight_kn = 490 * stream.factor[stream.pattern == 2]
    assert (
        stats.kstest(weight_kn, lambda x: 0.3 * lognormal(160, 20).cdf(x) + 0.7 * lognormal(400, 45).cdf(x)).pvalue
        > 0.01
    )
    dynamic = stream_of(Road(LANES, 100, dynamic_mean=1.1, dynamic_std=0.05), hours=50).factor
    assert stats.kstest(dynamic, lognormal(1.1, 0.05).cdf).pvalue > 0.01


def test_the_seed_decides():
    first, again, other = (stream_of(Road(LANES, 100), hours=3, seed=seed).time_s for seed in (0, 0, 1))
    assert np.array_equal(first, again) and not np.array_equal(first, other)


LINES = {
    "continuous": Beam((25.0, 32.0, 25.0)).influence_line(31.0),
    "one span": Beam((12.0,)).influence_line(5.0),
    "cut off": InfluenceLine(np.array([10.0, 30, 31, 60]), np.array([1.0, -2, 3, 0.5])),
}


@pytest.mark.parametrize("name", LINES)
def test_the_history_misses_no_peak(name):
    """Every axle is put on the influence line every 4 ms, and at each turning point."""
    line, lanes = LINES[name], (Lane(0.6), Lane(0.4, -1, 30.0, 0.8, 0.5))
    ends_m = line.position_m[0], line.position_m[-1]
    stream = stream_of(Road(lanes, 100, platoon_share=0.3, jam_hours_per_year=4380), flm4(weight_cov=0.2), 500, 2)
    c = crossings(line, flm4(), lanes, ends_m)
    (history,) = histories(c, [(stream, 0, 2)])

    def brute_force(time_s):
        moment = np.zeros(len(time_s))
        for entry_s, number, pattern, speed, factor in zip(*stream, strict=True):
            lane, on = lanes[number], slice(*np.searchsorted(time_s, [entry_s, entry_s + 110 / speed]))
            front_m = ends_m[lane.direction < 0] + lane.direction * (speed * (time_s[on] - entry_s) - 1e-4)
            moment[on] += factor * crossing_knm(
                FLM4[pattern], line.scaled(lane.sagging_factor, lane.hogging_factor), front_m, lane.direction
            )
        return moment

    parts, present = moments_by_type(c, history.stream, history.time_s, 5)
    bound = TOLERANCE * present.max() * 1.6 * np.abs(c.moment_knm).max()
    np.testing.assert_allclose(parts.sum(axis=(1, 2)), history.moment_knm, atol=0.05)
    time_s = np.arange(0, 7200, 0.004)
    after, dense = np.searchsorted(history.time_s, time_s, "right"), brute_force(time_s)
    around = np.sort([history.moment_knm[after - 1], history.moment_knm[after]], axis=0)
    assert (dense >= around[0] - bound).all() and (dense <= around[1] + bound).all()
    if name != "cut off":  # there the moment jumps at the turning points
        np.testing.assert_allclose(history.moment_knm, brute_force(history.time_s), atol=bound)
    assert present.max() >= 3


def test_cutting_a_stream_into_shards_changes_nothing():
    stream = stream_of(Road(LANES, 100), per_hour=1500, hours=6)
    c = crossings(LINES["continuous"], flm4(), LANES, (0.0, 82.0))
    shards = [(Stream(*(column[stream.time_s // 7200 == n] for column in stream)), 2 * n, 2) for n in range(3)]
    (whole,), pieces = histories(c, [(stream, 0, 6)]), list(histories(c, shards))
    assert any(len(piece.stream.lane) > len(shard[0].lane) for piece, shard in zip(pieces, shards, strict=True))
    np.testing.assert_allclose(np.concatenate([piece.moment_knm for piece in pieces]), whole.moment_knm, atol=1e-4)


def mon_line(loads_kg, gaps_mm):
    head = f"{1:9d}{1:2d}{2:2d}2020{3:2d}{4:2d}{500:5d}"
    head += f"{len(loads_kg):2d}{2:2d}{sum(loads_kg):6d}{80:3d}{sum(gaps_mm):5d}11{1800:4d}"
    return head + "".join(f"{load:5d}{gap:5d}" for load, gap in zip(loads_kg, [*gaps_mm, 0], strict=True))


def test_lorries_are_drawn_from_records(tmp_path):
    lines = [
        mon_line([7000, 11500, 10000], [13500, 1300]),
        mon_line([900, 800], [2700]),
        mon_line([5000, 6000], [4000]),
    ]
    (tmp_path / "wim.txt").write_text("\n".join(lines))
    (tmp_path / "wim.csv").write_text(
        "load 1 [t];gap 1 [m];load 2 [t];gap 2 [m];load 3 [t]\n7;13,5;11,5;1,3;10\n0,9;2,7;0,8;;\n5;4;6;;"
    )
    records, table = (read_vehicle_records(tmp_path / name, Options()) for name in ("wim.txt", "wim.csv"))
    np.testing.assert_allclose(records.loads_kn, 9.80665 * np.array([[7, 11.5, 10], [5, 6, 0]]))
    np.testing.assert_allclose(np.c_[table.loads_kn, table.gaps_m], np.c_[records.loads_kn, [[13.5, 1.3], [4, 0]]])
    case = hand_check()
    case["traffic"]["history"] = {"days": 1, "records": "wim.txt"}
    run = Run(tmp_path, case)
    folder, index = run.streams()
    drawn = read_result(folder / index["file"][0])
    assert drawn.groupby("lorry")["weight_kn"].mean().to_dict() == pytest.approx({1: 11 * 9.80665, 2: 28.5 * 9.80665})
    assert "1 vehicles under 3.5 t" in run.notes("assumption") and "dynamic" in run.notes("warning")
    (tmp_path / "wim.txt").write_text("\n".join([*lines, lines[0][:62]]))
    with pytest.raises(InputError, match="line 4"):
        read_vehicle_records(tmp_path / "wim.txt", Options())


def test_real_mon_file():
    records = read_vehicle_records(real_file("traffic/btls_garage_docs.txt"), Options())
    tonnes = records.loads_kn.sum(axis=1) / 9.80665
    assert len(tonnes) + records.cars + records.implausible == 5000 and len(tonnes) > 4950
    assert (tonnes.min(), tonnes.max()) == pytest.approx((3.5, 91.4), abs=0.05)
