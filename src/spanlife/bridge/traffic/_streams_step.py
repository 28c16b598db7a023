"""Step `streams`, for the history method: streams of lorries, in Parquet files of two weeks each.

Lorries meet more often the more there are. So traffic is simulated at a few volumes for each mix.
"""

import math
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from typing import Any, Self

import numpy as np
import pandas as pd

from spanlife._base._arrays import Floats
from spanlife._base._fingerprint import file_hash
from spanlife.bridge.reliability._keys import BridgeVariable
from spanlife.bridge.traffic._history_keys import Dynamic, History
from spanlife.bridge.traffic._keys import Traffic
from spanlife.bridge.traffic._messages import Say
from spanlife.bridge.traffic._replay import note_volume, replayed
from spanlife.bridge.traffic._step import TrafficInputs
from spanlife.case._base import Block
from spanlife.formats._parquet import read_result, write_result
from spanlife.formats.traffic._vehicle_records import read_vehicle_records
from spanlife.runner._step import Context, Resources, Tables, Workload, step
from spanlife.traffic._fleet import Fleet, WeightMode, model_axles, recorded_fleet
from spanlife.traffic._stream import Road, Stream, generate
from spanlife.traffic._volume import Volume

_SHARD_DAYS = 14
_LEAST_CUT_DAYS = 182
_FEW_LORRIES = 1000
_REACH_STD = 4.0
_LIGHT_LORRY_KN = 73.5  # 7.5 t
_USUAL_LIGHT_SHARE = 0.2  # assumed


class TrafficScatter(Block):
    variables: dict[str, BridgeVariable]


class StreamInputs(TrafficInputs):
    uncertainty: TrafficScatter | None
    utc_offset_h: int | None  # for replayed lorries

    @classmethod
    def of(cls, case: Any, **given: Any) -> Self:
        every = case.uncertainty.variables if case.uncertainty else {}
        variables = {name: every[name] for name in ("traffic_growth", "traffic_volume") if name in every}
        if variables or (every and case.monitoring and case.monitoring.counts):  # counts bring their own scatter
            given = {"assessed": case.assessed, "uncertainty": TrafficScatter(variables=variables)}
        utc_offset_h = case.utc_offset_h if case.traffic.history.replay else None
        return super().of(case, traffic=case.traffic, utc_offset_h=utc_offset_h, **{"uncertainty": None} | given)


def build_fleet(traffic: Traffic, history: History, context: Context) -> Fleet:
    vehicles = traffic.unlimited_vehicles()
    if history.records:
        records = read_vehicle_records(context.folder / history.records.file, history.records.options())
        say = Say.records_replayed if history.replay else Say.records_drawn
        context.notes.add(say(lorries=len(records.loads_kn), cars=records.cars, implausible=records.implausible))
        light_share = np.mean(records.loads_kn.sum(axis=1) < _LIGHT_LORRY_KN)
        if light_share > _USUAL_LIGHT_SHARE:
            context.notes.add(Say.many_light_lorries(share=light_share))
        if records.has_times and not history.replay:
            context.notes.add(Say.unused_times())
        if history.dynamic_factor == 1.0:
            context.notes.add(Say.no_dynamic_factor())
        return replace(recorded_fleet(records.loads_kn, records.gaps_m, vehicles), limit_kn=traffic.weight_limit_kn)
    if traffic.second_vehicle:
        context.notes.add(Say.no_second_vehicle())
    modes = {
        n - 1: [WeightMode(**dict(mode)) for mode in lorry_modes] for n, lorry_modes in history.weight_modes.items()
    }
    types, limit_kn = len(vehicles), traffic.weight_limit_kn
    return Fleet(*model_axles(vehicles), np.arange(types), types, False, history.weight_cov, modes, limit_kn)


def build_road(traffic: Traffic, history: History, length_m: float) -> Road:
    factor, platoons, jams = history.dynamic_factor, history.platoons, history.jams
    options = {"dynamic_mean": factor.mean if isinstance(factor, Dynamic) else factor}
    options |= {"dynamic_std": factor.std} if isinstance(factor, Dynamic) else {}
    options |= {"platoon_share": platoons.share, "platoon_gap_m": platoons.gap_m} if platoons else {}
    options |= {"jam_hours_per_year": jams.hours_per_year, "jam_gap_m": jams.gap_m} if jams else {}
    return Road(traffic.build_lanes(), length_m, history.least_gap_m, **options)


def bridge_ends_m(influence: pd.DataFrame) -> tuple[float, float]:
    return float(influence["position_m"].min()), float(influence["position_m"].max())


def _volumes(inputs: StreamInputs, phase: int, capacity: float, context: Context) -> tuple[Floats, int]:
    """The volumes to simulate, [period, volume], and how many of the first serve the mean traffic.

    Those run from the least to the greatest of each period, at least a factor of two apart. Further ones
    cover the samples, since the damage of a lorry grows faster than in a straight line with their number.
    """
    mix, volume, measures = inputs.build_mix(phase), inputs.build_volume(phase), inputs.measures(phase)
    years = np.linspace(measures.from_years, measures.until_years - 1e-6, 4 * inputs.horizon_years + 1)
    rows, reach = [], []
    for period in range(len(mix.shares)):
        period_years = years[mix.period(years) == period]
        lorries = volume.at(period_years)
        if lorries.max() > capacity:
            context.notes.add(Say.beyond_capacity(capacity=capacity))
        high = min(max(lorries.max(), 1000.0), capacity)
        low = np.clip(lorries.min(), high / 10, high / 2)
        rows.append([low, high] if len(mix.shares) > 1 or low > high / 3 else [low, (2 * low + high) / 3, high])
        reach.append(_sampled_reach(inputs, volume, period_years) / high)
    further = min(math.ceil(math.log2(max(reach))), 3) if max(reach) > 1.05 else 0
    ratios = np.maximum(reach, 1.05)[:, None] ** (np.arange(1, further + 1) / max(further, 1))
    return np.hstack([rows, np.array(rows)[:, -1:] * ratios]), len(rows[0])


def _sampled_reach(inputs: StreamInputs, volume: Volume, service_years: Floats) -> float:
    """The most lorries a year that samples have, up to _REACH_STD deviations from the mean."""
    variables = inputs.uncertainty.variables if inputs.uncertainty else {}
    if not {"traffic_growth", "traffic_volume"} & set(variables):
        return 0.0
    angle = np.linspace(0.0, np.pi / 2, 7)
    growth, factor = (
        variables[name].build(mean).from_normal(_REACH_STD * u) if name in variables else np.full(len(u), mean)
        for name, mean, u in (("traffic_growth", volume.growth, np.cos(angle)), ("traffic_volume", 1.0, np.sin(angle)))
    )
    return min(float(volume.sampled(service_years, growth, factor).per_year.max()), volume.capacity_per_year)


def block_resources(work: Workload, minutes: float, mem_mb: float, threads: int) -> Resources:
    return Resources(minutes, mem_mb, threads, range(len(work.case.history_blocks())))


def _check_fleet(inputs: StreamInputs, context: Context) -> None:
    assert inputs.traffic.history
    fleet = build_fleet(inputs.traffic, inputs.traffic.history, context)
    if inputs.traffic.history.replay:
        replayed(inputs.traffic, fleet, inputs.utc_offset_h or 0, context)


@step(
    "streams",
    stage="traffic",
    when=lambda case: case.traffic.history,
    reads=["influence", "updates"],
    files={"streams": "streams/{block}"},
    resources=lambda work: block_resources(work, 2, 500, 2),
    check=_check_fleet,
)
def write_streams(inputs: StreamInputs, tables: Tables, context: Context) -> Tables:
    history = inputs.traffic.history
    influence = tables["influence"]
    block = int(context.block)
    assert history
    phase, days = inputs.history_blocks()[block]
    folder = context.targets["streams"]
    metadata = context.metadata
    traffic = inputs.traffic_in(phase)
    fleet = build_fleet(traffic, history, context)
    flow = history.profile().simulated_flow(days)
    road = build_road(traffic, history, np.ptp(bridge_ends_m(influence)) + fleet.length_m.max())
    shares = inputs.build_mix(phase).shares
    replay = replayed(traffic, fleet, inputs.utc_offset_h or 0, context) if history.replay else None
    if replay:
        days, flow = len(replay.hours) // 24, np.ones(len(replay.hours))
        volumes, mean_levels = np.full((len(shares), 1), replay.lorries_per_year), 1
        years = np.arange(inputs.measures(phase).from_years, inputs.measures(phase).until_years) + 0.5
        note_volume(replay, inputs.build_volume(phase).at(years).max(), context.notes)
        write_result(folder / "hours.parquet", replay.hours, metadata)
    else:
        peak_flow = history.profile().flow(*np.indices((24, 7, 12))).max()
        volumes, mean_levels = _volumes(inputs, phase, road.capacity_per_year(fleet, peak_flow), context)
    weight_kn = fleet.loads_kn.sum(axis=1)

    def write_shard(key: tuple[int, int, int]) -> dict[str, object]:
        period, level, day = key
        hours = flow[24 * day : 24 * (day + _SHARD_DAYS)]
        rng = np.random.default_rng([history.seed, 0, block, *key])
        if replay:
            stream = replay.within(24 * day, len(hours), road, rng)
        else:
            stream = generate(road, fleet, shares[period], volumes[period, level], hours, 24 * day, rng)
        columns = {
            "time_s": stream.time_s,
            "lane": (stream.lane + 1).astype(np.int8),
            "lorry": (fleet.lorry[stream.pattern] + 1).astype(np.int8),
            "pattern": stream.pattern.astype(np.int32),
            "speed_m_s": stream.speed_m_s,
            "weight_kn": (stream.factor * weight_kn[stream.pattern]).astype(np.float32),
        }
        name = f"mix-{period + 1}-volume-{level + 1}-day-{day + 1:03d}.parquet"
        write_result(folder / name, pd.DataFrame(columns), metadata)
        return {
            "phase": phase,
            "period": period,
            "level": level + 1,
            "lorries_per_year": volumes[period, level],
            "for_samples": level >= mean_levels,
            "first_hour": 24 * day,
            "hours": len(hours),
            "lorries": len(stream.time_s),
            "file": name,
            "hash": file_hash(folder / name),
        }

    # A volume that only samples reach needs no more lorries than the greatest of the mean traffic.
    needed_days = np.clip(days * volumes[:, mean_levels - 1, None] / volumes, min(days, _LEAST_CUT_DAYS), days)
    keys = [(*state, day) for state, own in np.ndenumerate(needed_days) for day in range(0, round(own), _SHARD_DAYS)]
    with ThreadPoolExecutor(context.threads) as pool:
        index = pd.DataFrame(pool.map(write_shard, keys))
    if index.groupby(["period", "level"])["lorries"].sum().max() < _FEW_LORRIES:
        remedy = Say.longer_record() if replay else Say.more_days()
        context.notes.add(Say.few_simulated(lorries=_FEW_LORRIES, remedy=remedy))
    axles = {
        "lorry": fleet.lorry + 1,
        "axle_loads_kn": list(fleet.loads_kn),
        "behind_front_m": list(fleet.behind_front_m),
    }
    write_result(folder / "patterns.parquet", pd.DataFrame({"pattern": np.arange(len(weight_kn)), **axles}), metadata)
    write_result(folder / "index.parquet", index, metadata)
    return {}


def read_indexes(folders: Iterable[Path]) -> pd.DataFrame:
    return pd.concat(read_result(folder / "index.parquet") for folder in folders)


def read_fleet(folder: Path, types: int) -> Fleet:
    patterns = read_result(folder / "patterns.parquet")
    loads_kn, behind_m = (np.stack(patterns[name].to_list()) for name in ("axle_loads_kn", "behind_front_m"))
    return Fleet(loads_kn, behind_m, patterns["lorry"].to_numpy(np.int64) - 1, types)


def read_shards(folder: Path, index: pd.DataFrame, fleet: Fleet) -> Iterator[tuple[Stream, int, int]]:
    for shard in index.itertuples():
        table = read_result(folder / shard.file)
        time_s, lane, pattern, speed_m_s, weight_kn = (
            table[name].to_numpy() for name in ("time_s", "lane", "pattern", "speed_m_s", "weight_kn")
        )
        factor = weight_kn / fleet.loads_kn.sum(axis=1)[pattern]
        yield Stream(time_s, lane - 1, pattern, speed_m_s, factor), shard.first_hour, shard.hours
