"""Strain records and temperature sensors."""

import numpy as np
import pandas as pd
import pytest
from support import Run, epw_text, hand_check, shipped, synthetic_weather

from spanlife import InputError
from spanlife._fast.history._crossings import crossings
from spanlife._fast.history._direct_count import DirectCount
from spanlife._fast.history._moments import histories
from spanlife.bridge.damage._step import damage_tables
from spanlife.bridge.evidence.strain._step import StrainInputs, counted_record
from spanlife.bridge.evidence.strain._synthetic import gauge_readings, write_logger
from spanlife.bridge.traffic._streams_step import bridge_ends_m, read_fleet, read_shards
from spanlife.runner._step import Context
from spanlife.traffic._stream import Stream

START_S = pd.Timestamp("2012-06-04", tz="UTC").timestamp()


@pytest.mark.longest
def test_four_weeks_of_strain_give_the_history_damage_of_the_same_weeks(tmp_path):
    (tmp_path / "w.epw").write_text(epw_text(synthetic_weather(28)), encoding="utf-8")
    case = shipped("pariser-strasse") | {"uncertainty": None, "horizon_years": 53}
    case["temperature"]["weather"] = {"files": ["w.epw"]}
    case["traffic"] |= {"lorries_per_year": 1_000_000, "history": {"days": 28}}
    run = Run(tmp_path, case, "counted")
    folder, index = run.streams()
    joint, fleet, shards = run.joint(), read_fleet(folder, 5), index.query("lorries_per_year == 1e6")
    parts = [stream for stream, _, _ in read_shards(folder, shards, fleet)]
    c = crossings(
        joint.statics.influence_line, fleet, run.bridge.traffic.build_lanes(), bridge_ends_m(run["influence"])
    )
    readings = gauge_readings(
        joint,
        0,
        52.5,
        run["temperature"]["gradient_k"].to_numpy(),
        c,
        Stream(*map(np.concatenate, zip(*parts, strict=True))),
        50.0,
    )
    strain = {"files": ["none"], "channels": {"G": {"joint": "X-XI"}}, "thermal_cycles": "keep"}
    inputs = StrainInputs(strain=strain, bridge=run.bridge, profile={}, utc_offset_h=0)
    # As a file, this record would hold 120 million samples.
    measured = counted_record(inputs, ((START_S + time_s, [values]) for time_s, values in readings), Context())
    damage = damage_tables(run.inputs("damage"), {**run.tables, **measured}, Context())["damage"].query("layer == 1")
    last_year = damage.groupby("method")["damage"].agg(lambda d: d.iloc[-1] - d.iloc[-2])
    # The life's history damage is a mean over pairings of traffic and weather. These four weeks are one pairing.
    history = DirectCount(joint, 0, 52.5, run["temperature"]["gradient_k"].to_numpy(), c)
    for part in histories(c, read_shards(folder, shards, fleet)):
        history.add(part)
    history.finish()
    assert last_year["measured"] == pytest.approx(history.damage * 365 / 28, rel=0.05)


def waves(folder, hours=48, flaw=lambda time_s, strain: strain, **keys):
    """Synthetic: one cycle of 250 µm/m a minute on channel A; channel B is dead."""
    time_s = np.arange(0.0, 3600.0 * hours, 2.0)
    strain = flaw(time_s, 125.0 * -np.cos(2 * np.pi * time_s / 60))
    pieces = np.array_split(np.flatnonzero(strain != -1e9), 7)
    write_logger(folder / "s.parquet", ["A", "B"], ((START_S + time_s[i], [strain[i], 0 * time_s[i]]) for i in pieces))
    case = hand_check(
        monitoring={"strain": {"files": ["s.parquet"], "channels": {"A": {"joint": "A"}, "B": {"joint": "A"}}} | keys}
    )
    case["traffic"]["lorries_per_year"] = 2 * 525_600
    return Run(folder, case)


@pytest.mark.parametrize(
    "flaw",
    [
        lambda t, e: e,
        lambda t, e: e + 150 * np.sin(2 * np.pi * t / 86_400),
        lambda t, e: np.where((t // 3600) % 5 == 2, np.nan, e),
        lambda t, e: np.where((t // 3600) % 5 == 2, -1e9, e + 900 * (t // 18_000 + ((t // 3600) % 5 > 2))),
        lambda t, e: np.where(t > 90_000, 7.0, e),
    ],
    ids=["clean", "drift", "invalid", "gaps with jumps", "dies"],
)
def test_a_year_of_waves_by_hand(tmp_path, flaw):
    run = waves(tmp_path, flaw=flaw)
    ranges, curve, steel = run["measured_ranges"], run.joint().sn_curve, run.bridge.prestressing_steel
    each = (250e-6 * steel.modulus_mpa / curve.knee_range_mpa) ** curve.k2 / curve.knee_cycles
    year = int(ranges["service_years"].iloc[0])
    damage = run["damage"].query("method == 'measured'")["damage"].to_numpy()
    assert damage[year + 1] - damage[year] == pytest.approx(525_600 * each, rel=0.03)
    assert all(
        text in run.notes("warning")
        for text in ("channel B is dead", "too short", "one or two seasons", "sampled at 0.5 Hz")
    )


def test_files_out_of_order_are_refused(tmp_path):
    with pytest.raises(InputError, match="the time goes back"):
        waves(tmp_path, 3, files=["s.parquet", "s.parquet"])
