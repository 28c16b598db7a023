"""Gauges and sensors that fail. All records are synthetic, unless a test takes a real file.

The right damage per lorry is Miner's sum over the lorries that were put into the record, by hand.
"""

import re
from itertools import groupby

import numpy as np
import pandas as pd
import pytest
from scipy.signal import detrend, lfilter
from scipy.stats import kurtosis, skew
from support import Run, epw_text, hand_check, nibelungen, real_file, shipped, synthetic_weather

from spanlife import InputError
from spanlife.bridge.evidence.strain._figures import strain_record
from spanlife.bridge.evidence.strain._step import StrainInputs, counted_record
from spanlife.cli import main
from spanlife.runner._step import Context

MONDAY_S, HOUR, DAY = pd.Timestamp("2012-06-04", tz="UTC").timestamp(), 3600, 86_400
FAULT = "is dead|is stuck|is saturated|is drifting|unusable|few samples|a fifth"


@pytest.fixture(scope="module")
def bridge(tmp_path_factory):
    case = hand_check()
    case["traffic"]["lorries_per_year"] = 8760 * 60
    return Run(tmp_path_factory.mktemp("bridge"), case, "influence").bridge


class Road:
    """A healthy record: pulses of 3 s and 100 to 300 µm/m, on noise and a daily swing."""

    def __init__(self, days=4, rate_hz=2, per_hour=lambda t: 60, noise=0.3, swing=60, seed=0, digits=1):
        self.rng, self.time_s = np.random.default_rng(seed), np.arange(days * DAY * rate_hz) / rate_hz
        slots_s = np.arange(5, days * DAY, 10)
        slots_s = slots_s[self.rng.random(len(slots_s)) < per_hour(slots_s) / 360]
        self.heights, self.digits = self.rng.uniform(100, 300, len(slots_s)), digits
        offsets = np.arange(-int(1.5 * rate_hz), int(1.5 * rate_hz) + 1)
        self.thermal = swing * np.sin(2 * np.pi * self.time_s / DAY)
        strain = self.thermal + self.noise(noise)
        strain[slots_s[:, None] * rate_hz + offsets] += (
            self.heights[:, None] * np.cos(offsets / rate_hz * np.pi / 3) ** 2
        )
        self.strain = strain.round(digits)
        self.damage = ((0.195 * self.heights / 80) ** 5).sum() / 1e6 / (days * 24 * 60)

    def noise(self, size):
        return size * self.rng.standard_normal(len(self.time_s))

    def failing(self, hours, reading):
        during = np.any([(self.time_s >= a * HOUR) & (self.time_s < b * HOUR) for a, b in hours], axis=0)
        return np.where(during, np.round(reading, self.digits), self.strain)


class Measured:
    def __init__(self, bridge, road, *channels, pieces=3, **keys):
        names, context = "ABC"[: len(channels)], Context()
        strain = {"files": ["none"], "channels": {n: {"joint": "A", "layer": i + 1} for i, n in enumerate(names)}}
        parts = np.array_split(np.arange(len(road.time_s)), pieces)
        self.tables = counted_record(
            StrainInputs(strain=strain | keys, bridge=bridge, profile={}, utc_offset_h=0),
            ((MONDAY_S + road.time_s[i], [channel[i] for channel in channels]) for i in parts),
            context,
        )
        self.damage = self.tables["measured_ranges"]["damage_per_lorry"].iloc[0]
        warnings = (str(note.message) for note in context.notes if note.kind == "warning")
        self.alarms = " ".join(text for text in warnings if re.search(FAULT, text))

    def hours(self):
        """The stretches that the warnings name, in hours of the record."""
        found = re.findall(r"from (\S+ \S+) to (\S+ \S+) UTC", self.alarms)
        return np.array([[(pd.Timestamp(t, tz="UTC").timestamp() - MONDAY_S) / HOUR for t in pair] for pair in found])


# The shortest remainder, 20 hours, holds 1200 lorries. Their damage scatters by 1.1 / √1200 = 3 %, and noise adds 2 %.
DEATHS = {
    "noise below the gate": lambda r: r.noise(0.3),
    "noise above the gate": lambda r: r.noise(3),
    "noise as great as lorries": lambda r: r.noise(100),
    "uniform noise": lambda r: r.rng.uniform(-9, 9, len(r.time_s)),
    "coloured noise": lambda r: lfilter([1], [1, -0.8], r.noise(10)),
    "random walk": lambda r: lfilter([1], [1, -0.9999], r.noise(0.3)),
    "noise and wander": lambda r: r.noise(2) + r.thermal + 500,
    "aliased hum": lambda r: r.noise(1) + 10 * np.sin(2 * np.pi * 49.97 * r.time_s),
    "loud aliased hum": lambda r: r.noise(1) + 80 * np.sin(2 * np.pi * 49.97 * r.time_s),
    "stuck": lambda r: 37.0,
    "stuck at the top": lambda r: 5000.0,
    "flickering": lambda r: 37.0 + 0.1 * (r.rng.random(len(r.time_s)) < 0.02),
}


@pytest.mark.slow
@pytest.mark.parametrize("death", DEATHS)
@pytest.mark.parametrize(
    "hours",
    [[(0, 30)], [(20.3, 96)], [(49.1, 52.1)], [(a, a + 3) for a in range(2, 92, 7)][:12]],
    ids=["start", "most", "one night", "on and off"],
)
def test_a_dead_stretch_is_left_out_and_named(bridge, death, hours):
    road = Road()
    found = Measured(bridge, road, road.failing(hours, DEATHS[death](road)))
    assert found.damage == pytest.approx(road.damage, rel=0.12)
    np.testing.assert_allclose(found.hours(), hours, atol=0.51)  # a window of margin, and one or two of doubt
    shown = found.tables["strain_hours"]
    assert shown["left_out_s"].sum() == pytest.approx(np.diff(found.hours()).sum() * HOUR)
    assert ((shown["fault"] != "") == (shown["left_out_s"] > 0)).all()


def test_short_drop_outs_are_found_by_their_number(bridge):
    road = Road()
    found = Measured(bridge, road, np.where(road.time_s % HOUR < 2400, road.strain, road.thermal + road.noise(0.3)))
    assert "is dead" in found.alarms and found.damage == pytest.approx(road.damage, rel=0.12)


@pytest.mark.parametrize("rate_hz", [1, 10])
def test_dense_traffic_is_not_taken_for_noise(bridge, rate_hz):
    road = Road(2, rate_hz)
    per_hour, size = np.where(road.time_s % DAY > 6 * HOUR, 800, 100), len(road.time_s)
    lorries = (road.rng.random(size) < per_hour / HOUR / rate_hz) * road.rng.uniform(50, 200, size)
    strain = np.convolve(lorries, np.sin(np.linspace(0, 2 * np.pi, 10 * rate_hz + 1)), "same") + road.noise(0.5)
    assert not len(Measured(bridge, road, strain.round(1)).hours())


@pytest.mark.parametrize("rate_hz", [20, 100])
def test_hum_and_spikes_do_not_keep_a_dead_gauge_alive(bridge, rate_hz):
    road = Road(1, rate_hz)
    left = road.noise(2) + 20 * np.sin(2 * np.pi * 50.01 * road.time_s)
    left[:: 1000 * rate_hz] += 400
    found = Measured(bridge, road, road.failing([(12, 24)], left))
    np.testing.assert_allclose(found.hours(), [(12, 24)], atol=0.35)


@pytest.mark.parametrize("death", ["noise above the gate", "noise as great as lorries", "coloured noise"])
def test_nothing_but_noise_is_refused(bridge, death):
    road = Road(2)
    with pytest.raises(InputError, match="channel A is dead"):
        Measured(bridge, road, DEATHS[death](road))


def by_day(time_s):
    return 90 * (time_s % DAY > 6 * HOUR) * (time_s % DAY < 22 * HOUR) * (time_s // DAY % 7 != 6)


ROADS = {
    "busy": {"per_hour": lambda t: 300},
    "empty nights and Sunday": {"days": 8, "per_hour": by_day},
    "empty weekend": {"days": 8, "per_hour": lambda t: by_day(t) * (t // DAY % 7 < 5)},
    "noise above the gate": {"days": 7, "per_hour": by_day, "noise": 2},
    "no noise": {"days": 7, "per_hour": by_day, "noise": 0, "swing": 0},
    "coarse digit": {"days": 7, "per_hour": by_day, "digits": 0},
    "three lorries an hour": {"days": 14, "per_hour": lambda t: by_day(t) / 30, "rate_hz": 1},
    "hot days": {"swing": 250},
}


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("kind", ROADS)
def test_a_healthy_gauge_keeps_all_its_time(bridge, kind, seed):
    road = Road(seed=seed, **ROADS[kind])
    found = Measured(bridge, road, road.strain)
    assert not found.alarms
    # Noise and the swing widen each range by a few µm/m, and the damage by five times that share.
    assert found.damage == pytest.approx(road.damage, rel=0.2 if kind in ("noise above the gate", "hot days") else 0.07)


def test_another_channel_shows_that_a_sunday_was_not_quiet(bridge):
    road = Road(7)
    found = Measured(bridge, road, road.failing([(144, 168)], road.noise(0.3) + road.thermal), road.strain)
    np.testing.assert_allclose(found.hours(), [(144, 168)], atol=0.35)
    assert "channel B" not in found.alarms


@pytest.mark.parametrize(("rate_hz", "top"), [(1, 200), (1, 295), (10, 200), (10, 295)])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_range_that_is_too_small_throughout_is_refused(bridge, rate_hz, top, sign):
    road = Road(2, rate_hz, swing=5)
    with pytest.raises(InputError, match="A is saturated from 2012-06-04 00:00 to 2012-06-06 00:00 UTC"):
        Measured(bridge, road, sign * np.minimum(road.strain, top))


def test_a_saturated_stretch_goes_with_its_light_lorries(bridge):
    road = Road(3, 10, swing=5)
    found = Measured(bridge, road, road.failing([(24, 48)], np.minimum(road.strain, 270)))
    assert "saturated" in found.alarms and found.damage == pytest.approx(road.damage, rel=0.06)
    np.testing.assert_allclose(found.hours(), [(24, 48)], atol=0.7)


@pytest.mark.parametrize("thermal_cycles", ["drop", "keep"])
@pytest.mark.parametrize(("hours", "reach"), [((50.05, 50.051), 1), ((50, 56), 1), ((60, 96), 12)])
def test_steps_and_ramps_are_left_out(bridge, hours, reach, thermal_cycles):
    road = Road(swing=20)
    away = np.interp(road.time_s / HOUR, hours, [0, 2000])
    found = Measured(bridge, road, road.strain + away, thermal_cycles=thermal_cycles)
    assert "drifting" in found.alarms and found.damage == pytest.approx(road.damage, rel=0.1)
    np.testing.assert_allclose(found.hours(), [hours], atol=reach)


@pytest.mark.parametrize("rate_hz", [1, 10])
def test_spikes_are_named_and_stay_counted(bridge, rate_hz):
    road = Road(2, rate_hz)
    strain = road.strain.copy()
    strain[np.array([10_000, 100_000, 150_000]) * rate_hz] = [1500, -1400, 1500]
    found = Measured(bridge, road, strain)
    assert all(time in found.alarms for time in ("06-04 02:46:40", "06-05 03:46:40", "06-05 17:40:00"))
    spikes = 3 * (0.195 * 1400 / 80) ** 3 / 1e6 / (2 * 24 * 60)  # at the least, on the slope above the knee
    assert found.damage > road.damage + spikes and not len(found.hours())


def test_a_channel_with_no_valid_sample_is_dead_beside_a_sound_one(bridge):
    road = Road(1)
    found = Measured(bridge, road, road.strain, np.nan * road.strain, road.noise(5))
    assert "channel B is dead" in found.alarms and "channel C is dead" in found.alarms
    assert set(found.tables["measured_ranges"]["channel"]) == {"A"}


def test_the_figure_marks_what_is_left_out(bridge):
    road = Road(2)
    tables = Measured(bridge, road, road.failing([(9, 15)], road.noise(3)), road.strain, road.noise(5)).tables
    figure = strain_record(tables["measured_ranges"], tables["strain_hours"])
    labels = [text.get_text() for text in figure.axes[0].get_legend().get_texts()]
    assert [label for label in labels if "left out" in label] == ["A left out: dead", "C left out: dead"]


def test_the_pieces_change_nothing(bridge):
    road = Road()
    strain = road.failing([(10.2, 30.7)], road.noise(4)) + 900 * (road.time_s > 70.1 * HOUR)
    whole, cut = (Measured(bridge, road, strain, pieces=pieces) for pieces in (1, 701))
    assert whole.alarms == cut.alarms != ""
    for name, table in whole.tables.items():
        pd.testing.assert_frame_equal(table, cut.tables[name], rtol=1e-9)


@pytest.mark.parametrize("seed", range(5))
def test_the_kernel_meets_plain_numpy(seed):
    from spanlife.bridge.evidence.strain._window_shape import SHAPE, window_shapes

    rng = np.random.default_rng(seed)
    signal = np.cumsum(rng.standard_normal(3700)).round().clip(-15, 15)
    signal[rng.choice(3700, 100, replace=False)] = np.nan
    shapes = window_shapes(np.r_[np.nan, 7.0, signal], np.array([0, 1, 2, 3702]), np.full(3, 0.05))
    valid = signal[np.isfinite(signal)]
    steps, minutes = np.diff(valid), valid.reshape(3, 300, 4).mean(axis=2)
    rest = detrend(minutes)
    turns = np.minimum(np.abs(steps[1:]), np.abs(steps[:-1]))[steps[1:] * steps[:-1] < 0]
    plain = {
        "samples": 3600,
        "digit_mpa": np.abs(steps[steps != 0]).min(),
        "repeats": (steps == 0).sum(),
        "longest_repeat": max(len(list(run)) for _, run in groupby(valid)),
        "least_hits": (valid == valid.min()).sum(),
        "least_near": ((valid > valid.min()) & (valid <= valid.min() + 3)).sum(),
        "greatest_plateau": max(len(list(run)) for value, run in groupby(signal) if value == valid.max()),
        "spike_mpa": max(turns.max(), *np.abs(steps[[0, -1]])),
        "level_mpa": valid.mean(),
        "swing_mpa": np.ptp(rest),
        "std_mpa": rest.std(),
        "skewness": skew(rest, axis=None),
        "kurtosis": kurtosis(rest, axis=None, fisher=False),
        "step_std_mpa": np.sqrt((np.diff(rest) ** 2).sum() / 1800),
        "noise_mpa": np.sqrt((np.diff(rest) ** 2).sum(axis=1).min() / 600),
    }
    assert {name: shapes[2, SHAPE.index(name)] for name in plain} == pytest.approx(plain, abs=1e-9)
    assert shapes[:2, 0].tolist() == [0, 1]


@pytest.mark.parametrize(
    ("flaw", "told"),
    [
        (lambda r: r.strain, ""),
        (lambda r: np.minimum(r.strain, 250), "is clipped"),
        (lambda r: r.failing([(5, 6)], 3.0), "is stuck within samples 180001 to 216000"),
        (lambda r: r.failing([(5, 5.00001)], 4000), "has spikes within samples 180001 to 180001"),
        (lambda r: r.noise(3), "nothing but noise"),
    ],
)
def test_the_command_count_warns(tmp_path, capsys, flaw, told):
    pd.DataFrame({"A": flaw(Road(1, 10))}).to_parquet(tmp_path / "in.parquet")
    assert main(["count", str(tmp_path / "in.parquet"), "--channel", "A", "--output", str(tmp_path / "o.parquet")]) == 0
    out = " ".join(capsys.readouterr().out.split())
    assert told in out and out.count("Warning") == bool(told)


@pytest.mark.parametrize(
    ("file", "channel"),
    [("MD_2025_05_06_09_08_25.txt", "DMS_1 CH=4"), ("UniBw_2022-04-11_support_load_01DMS_CNAt100Hz.csv.zip", "DMS_CN")],
)
def test_real_gauges_draw_no_alarm(tmp_path, capsys, file, channel):
    path = real_file(f"monitoring/{file}")
    assert main(["count", str(path), "--channel", channel, "--output", str(tmp_path / "o.parquet")]) == 0
    assert "Warning: the channel" not in capsys.readouterr().out


@pytest.fixture(scope="module")
def thermometers(tmp_path_factory):
    """Three sensors that were generated with an absorptivity of 0.75, and a case that reads them from a file."""
    folder = tmp_path_factory.mktemp("sensors")
    (folder / "w.epw").write_text(epw_text(synthetic_weather(16)), encoding="utf-8")
    case, given = shipped("pariser-strasse"), shipped("every-measurement")
    case["temperature"] = given["temperature"] | {"weather": {"files": [str(folder / "w.epw")]}, "mesh_size_m": 0.1}
    sensors = given["monitoring"]["sensors"] | {"calibrate_until": None, "calibrate": ["asphalt.absorptivity"]}
    case["monitoring"] = {"sensors": sensors, "synthetic": (truth := {"asphalt_absorptivity": 0.75})}
    run = Run(folder, case, "synthetic_sensors")
    case["monitoring"] = {"sensors": sensors | {"files": ["sensors.csv"]}}
    sound = Run(folder, case | {"monitoring": {"sensors": sensors, "synthetic": truth}}, "sensors")["calibrated"]
    return case, pd.read_csv(run.folder / "synthetic" / "sensors" / "sensors.csv", comment="#"), sound.iloc[0]


LATE = np.arange(384) >= 200
SENSOR_FLAWS = {
    "": lambda c, noise: c,
    "stuck": lambda c, noise: np.where(LATE, c[200], c),
    "stuck, with a flickering digit": lambda c, noise: np.where(LATE, 20 + 0.1 * (noise > 0), c.round(1)),
    "dead": lambda c, noise: np.where(LATE, 12 + 0.2 * noise, c),
    "dead, and loud": lambda c, noise: np.where(LATE, 12 + 5 * noise, c),
    "dead, throughout": lambda c, noise: 12 + noise,
    "saturated": lambda c, noise: np.minimum(c, np.quantile(c, 0.93)),
    "drifting": lambda c, noise: c + np.interp(np.arange(384), [200, 384], [0, 12]),
    "drifting, by a step": lambda c, noise: c - 6 * LATE,
    "spiking": lambda c, noise: c + 30 * (np.arange(384) % 100 == 61),
}


@pytest.mark.slow
@pytest.mark.parametrize("flaw", SENSOR_FLAWS)
def test_a_failing_thermometer_does_not_move_the_calibration(thermometers, tmp_path, flaw):
    case, readings, sound = thermometers
    deck_c = SENSOR_FLAWS[flaw](readings["T1"].to_numpy(), np.random.default_rng(1).standard_normal(384))
    readings.assign(T1=deck_c).to_csv(tmp_path / "sensors.csv", index=False)
    run = Run(tmp_path, case, "sensors")
    told = re.findall(r"The sensor (\w+) is (\w+) from", " ".join(run["notes"]["text"]))
    assert (("deck", flaw.split(",")[0]) in told) if flaw else not told
    assert {name for name, _ in told} <= {"deck"}
    # That of the sound record. With no reading in the deck, the case's value stays.
    expected = sound["before" if flaw == "dead, throughout" else "value"]
    assert sound["value"] < 0.78 and run["calibrated"]["value"].iloc[0] == pytest.approx(expected, abs=0.01)


def test_real_thermometers_draw_no_alarm(tmp_path):
    case = nibelungen()
    case["monitoring"]["sensors"]["calibrate"] = []
    assert "The sensor " not in Run(tmp_path, case, "sensors").notes("warning")
