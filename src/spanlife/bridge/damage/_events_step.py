"""One year of the history as it happens, to show its worst day and events. Its stress is counted directly.

It is the year with the greatest gradient, under the traffic and the losses of the horizon.
"""

from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from spanlife._base._arrays import Floats
from spanlife._fast.history._crossings import Crossings, crossings
from spanlife._fast.history._direct_count import DirectCount
from spanlife._fast.history._moments import History, histories
from spanlife.bridge._bridge import Bridge
from spanlife.bridge._inputs import GRADIENTS, MeasuredPart
from spanlife.bridge.damage._life_models import gathered, in_phase, joint_from, rows_of
from spanlife.bridge.damage._messages import Say
from spanlife.bridge.traffic._streams_step import bridge_ends_m, read_fleet, read_shards
from spanlife.formats._parquet import read_result
from spanlife.runner._step import Context, Resources, Tables, step
from spanlife.traffic._fleet import Fleet
from spanlife.traffic._profile import HOURS_PER_YEAR

_CLASSES = 48


class EventInputs(MeasuredPart):
    bridge: Bridge
    seed: int
    utc_offset_h: int


@step(
    "events",
    stage="damage",
    when=lambda case: case.traffic.history and case.temperature.weather,
    reads=["influence", "losses", "life", "damage", *GRADIENTS, "updates", "streams"],
    writes=["events", "worst_day", "rainflow_matrix"],
    resources=lambda work: Resources(),
)
def event_tables(inputs: EventInputs, tables: Tables, context: Context) -> Tables:
    bridge, utc_offset_h, folders = inputs.bridge, inputs.utc_offset_h, context.sources["streams"]
    folder = folders[len(folders) * len(bridge.phases) // (len(bridge.phases) + 1)]  # the last phase's first block
    index = read_result(folder / "index.parquet")
    fleet = read_fleet(folder, len(bridge.traffic.vehicles()))
    index = index[index["period"] == index["period"].max()]
    horizon = float(bridge.horizon_years)
    phase = len(bridge.phases)
    year = _hottest_year(in_phase(tables, phase)["temperature"], utc_offset_h)
    results = {}
    for row in tables["life"].query("method == 'history'").itertuples():
        joint = joint_from(bridge, row.joint, tables, phase)
        weather = year.assign(gradient_k=joint.acting_gradient_k(year["gradient_k"].to_numpy()))
        distance = (index["lorries_per_year"] - joint.volume.at(np.array([horizon]))[0]).abs()
        shards = index[distance == distance.min()]
        lanes = bridge.traffic_in(phase).build_lanes()
        passages = crossings(joint.statics.influence_line, fleet, lanes, bridge_ends_m(tables["influence"]))
        direct = DirectCount(joint, row.layer - 1, horizon, weather["gradient_k"].to_numpy(), passages)
        for history, shift in _repeated_histories(passages, folder, shards, fleet, len(weather)):
            direct.add(history, shift)
        direct.finish()
        damage = rows_of(tables["damage"], row.joint).query("method == 'history' and layer == @row.layer")["damage"]
        run = {"hours": len(weather), "lorries": shards["lorries_per_year"].iloc[0], "damage": direct.damage}
        context.notes.add(Say.direct_count(**run, last_year=damage.diff().iloc[-1]), row.joint)
        shown = {
            "events": _events(direct, weather),
            "worst_day": _worst_day(direct, weather),
            "rainflow_matrix": _rainflow_matrix(direct),
        }
        results[row.joint, "history"] = {name: table.assign(layer=row.layer) for name, table in shown.items()}
    return gathered(results)


def _hottest_year(temperature: pd.DataFrame, utc_offset_h: int) -> pd.DataFrame:
    """Select the year with the greatest gradient. It starts at a local midnight, as the traffic does."""
    start = temperature["gradient_k"].abs().argmax() // HOURS_PER_YEAR * HOURS_PER_YEAR
    year = temperature.iloc[max(min(start, len(temperature) - HOURS_PER_YEAR), 0) :][:HOURS_PER_YEAR]
    begins = year["time"].dt.tz_localize(None) + pd.Timedelta(hours=utc_offset_h - 1)
    return pd.DataFrame({"begins": begins, "gradient_k": year["gradient_k"]}).iloc[-begins.iloc[0].hour % 24 :]


def _repeated_histories(
    passages: Crossings, folder: Path, shards: pd.DataFrame, fleet: Fleet, hours: int
) -> Iterator[tuple[History, int]]:
    for shift in range(0, hours, shards["hours"].sum()):
        needed = shards[shift + shards["first_hour"] < hours]
        yield from ((history, shift) for history in histories(passages, read_shards(folder, needed, fleet)))


def _local_times(time_s: Floats, hour: Iterable[int], weather: pd.DataFrame) -> Floats:
    hour = np.array(hour, int)
    return weather["begins"].to_numpy()[hour] + np.round(1e3 * (time_s - 3600.0 * hour)).astype("timedelta64[ms]")


def _events(direct: DirectCount, weather: pd.DataFrame) -> pd.DataFrame:
    peak, valley = direct.worst["peak"], direct.worst["valley"]
    return pd.DataFrame(
        {
            "local_time": _local_times(peak["time_s"], peak["hour"], weather),
            "gradient_k": weather["gradient_k"].to_numpy()[peak["hour"]],
            "lorries_on_bridge": peak["lorries"],
            "traffic_moment_knm": peak["traffic_knm"],
            "duration_s": np.abs(peak["time_s"] - valley["time_s"]),
            "range_mpa": peak["stress_mpa"] - valley["stress_mpa"],
            "share_of_damage": direct.worst["damage"] / (direct.damage or 1.0),
        }
    )


def _worst_day(direct: DirectCount, weather: pd.DataFrame) -> pd.DataFrame:
    day = direct.worst_day
    thermal_knm = direct.per_kelvin_knm * weather["gradient_k"].to_numpy()[day["hour"]]
    columns = {"stress_mpa": day["stress_mpa"], "stress_without_traffic_mpa": direct.stress_mpa(thermal_knm)}
    return pd.DataFrame({"local_time": _local_times(day["time_s"], day["hour"], weather), **columns})


def _rainflow_matrix(direct: DirectCount) -> pd.DataFrame:
    """Bin the counted cycles into a rainflow matrix of about _CLASSES classes each way."""
    start, end, cycles, damage = direct.from_to()
    width = 1.0
    if len(start):
        width = direct.class_mpa * max(np.ceil(np.ptp(np.append(start, end)) / direct.class_mpa / _CLASSES), 1)
    classes = {"from_mpa": (np.floor(start / width) + 0.5) * width, "to_mpa": (np.floor(end / width) + 0.5) * width}
    table = pd.DataFrame(classes | {"class_width_mpa": width, "cycles": cycles, "damage": damage})
    return table.groupby(["from_mpa", "to_mpa", "class_width_mpa"], as_index=False).sum()
