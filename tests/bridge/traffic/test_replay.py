"""Weighed lorries at their recorded times. The reference counts the whole record with the plain, public functions."""

import numpy as np
import pandas as pd
import pytest
from support import hand_check, real_file, write_case

from spanlife import InputError, assess
from spanlife.fatigue import SNCurve, count_cycles
from spanlife.formats._options import Options
from spanlife.formats.traffic._vehicle_records import read_vehicle_records
from spanlife.structure import CrossSection, Girder, tendon_stresses
from spanlife.traffic import Vehicle, moment_history

LORRIES_PER_YEAR = 400_000


def record(days=2):
    """Pairs by day, 1.5 s apart, of which the second drives in lane 1 or 2. The rows are in no order."""
    rng = np.random.default_rng(1)
    first_s = np.concatenate([86_400 * day + np.arange(8 * 3600, 18 * 3600, 300.0) for day in range(days)])
    time_s = np.concatenate([first_s, first_s + 1.5]) + rng.uniform(0.0, 0.1, 2 * len(first_s)).round(2)
    lane = np.concatenate([np.ones(len(first_s), int), rng.integers(1, 3, len(first_s))])
    columns = {"time_s": time_s, "lane": lane, "speed_km_h": rng.uniform(78, 82, len(lane)).round()}
    columns |= {"load_1_kn": rng.uniform(150, 200, len(lane)).round(), "gap_1_m": 4.0, "load_2_kn": 250.0}
    return pd.DataFrame(columns).sample(frac=1.0, random_state=1)


def replay_case(folder, lorries, **history):
    times = pd.Timestamp("2024-06-03") + pd.to_timedelta(lorries["time_s"].round(2), "s")
    lorries.drop(columns="time_s").assign(time=times.dt.round("ms")).to_csv(folder / "weighed.csv", index=False)
    case = hand_check(temperature={"gradients": [[4, 1.0]]}, prestress_loss={"table": [[0, 0.2]]})
    case["concretes"]["C35"]["hardening_s"] = 0.0
    lanes = [{"share": 0.75, "transverse_factor": 1.1}, {"share": 0.25, "transverse_factor": 0.7}]
    history = {"records": "weighed.csv", "replay": True, "dynamic_factor": 1.05} | history
    case["traffic"] = {"model": "flm4", "mix": "local", "lorries_per_year": LORRIES_PER_YEAR, "lanes": lanes}
    case["traffic"]["history"] = history
    return case


def plain_damage_per_lorry(case, lorries, limit_kn=np.inf):
    section = CrossSection([part["outline_m"] for part in case["section"]["parts"].values()], 43, hardening_s=0.0)
    girder, x_m, joint = Girder([30, 38, 28]), np.linspace(0, 96, 481), case["joints"]["A"]
    times_s = (np.unique(lorries["time_s"] // 300 * 300)[:, None] + np.arange(-1, 8, 0.005)).ravel()
    traffic_knm = 0.0
    for lane, factor in ((1, 1.1), (2, 0.7)):
        rows = lorries[lorries["lane"] == lane]
        loads_kn = rows[["load_1_kn", "load_2_kn"]].to_numpy()
        vehicles = [Vehicle(1.05 * min(limit_kn / loads.sum(), 1.0) * loads, [4.0]) for loads in loads_kn]
        stream = np.c_[rows["time_s"], np.arange(len(rows)), rows["speed_km_h"] / 3.6]
        traffic_knm += moment_history(stream, vehicles, x_m, factor * girder.influence_line(37.6, x_m), times_s)
    tried_knm = np.linspace(traffic_knm.min(), traffic_knm.max(), 200)
    moments_knm = 5800 + 0.8 * 2600 + 4 * girder.thermal_moment(37.6, section) + tried_knm
    steel = {key: pd.DataFrame(joint[key]) for key in ("tendons", "rebar")}
    curve_mpa = tendon_stresses(section, steel["tendons"], moments_knm, loss=0.2, rebar=steel["rebar"])[:, 0]
    cycles = count_cycles(np.interp(traffic_knm, tried_knm, curve_mpa), residue="repeat")
    return SNCurve(80, 1e6, 3, 5).damage(cycles.range, cycles.count) / len(lorries)


def test_the_damage_is_that_of_the_record_counted_directly_also_under_a_later_weight_limit(tmp_path):
    """The compiled polygons are within 0.1 %, which is 0.5 % of the damage. Each hour's residue closes on its own."""
    lorries = record()
    case = replay_case(tmp_path, lorries) | {"phases": [{"from_year": 2028, "weight_limit_kn": 410}]}
    found = assess(write_case(tmp_path, case), "life")
    per_lorry = 60 * plain_damage_per_lorry(case, lorries) + 40 * plain_damage_per_lorry(case, lorries, 410)
    assert found["life"].set_index("method")["damage"]["history"] == pytest.approx(
        LORRIES_PER_YEAR * per_lorry, rel=0.015
    )
    assert any("the history damage may be too low" in text for text in found["notes"]["text"])


def test_times_that_are_not_replayed_draw_a_warning(tmp_path):
    case = replay_case(tmp_path, record(), replay=False, days=1)
    warnings = assess(write_case(tmp_path, case), "traffic").summary["warnings"]
    assert any("have times, which are not used" in text for text in warnings)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda rows: rows.assign(lane=3), "lorries in lane 3, but traffic.lanes has 2"),
        (lambda rows: rows.drop(columns="lane"), "has no column 'lane'"),
        (lambda rows: pd.concat([rows, rows]), "start before the one ahead"),
        (lambda rows: rows.assign(time_s=rows["time_s"] // 60 * 60), "start before the one ahead"),
    ],
)
def test_a_record_that_cannot_be_replayed_is_refused(tmp_path, change, message):
    with pytest.raises(InputError, match=message):
        assess(write_case(tmp_path, replay_case(tmp_path, change(record()))), "traffic")


def test_the_times_of_real_records_are_read():
    """Expected: the file's first line, read by eye with the format's table."""
    passages = read_vehicle_records(real_file("traffic/btls_garage_docs.txt"), Options(), with_times=True).passages
    assert list(passages.iloc[0]) == [pd.Timestamp("2012-11-16 09:28:13.7"), 4, pytest.approx(62 / 3.6)]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda rows: rows.assign(lane=1), "Lane 2 has 0% of the replayed lorries"),
        (
            lambda rows: rows.assign(load_1_kn=20.0, load_2_kn=25.0),
            "100% of the weighed lorries are lighter than 7.5 t",
        ),
    ],
)
def test_a_record_that_may_be_of_other_traffic_than_the_cases_draws_a_warning(tmp_path, change, message):
    found = assess(write_case(tmp_path, replay_case(tmp_path, change(record()))), "traffic")
    assert found["notes"].query("kind == 'warning'")["text"].str.contains(message).any()
