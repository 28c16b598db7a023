"""Step `counting`, first part of the history method: one block of simulated traffic becomes a table of cycles.

Besides the `history` itself, three simpler cases are counted, to show where it differs from the spectrum
method: each lorry `alone`; lorries `meeting`, under gradients unrelated to the flow; and flow and gradient
`coinciding` as they do, but with no cycles that span hours.
"""

import math
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd

from spanlife._base._arrays import Floats, Integers
from spanlife._fast.history._crossings import Crossings, crossings
from spanlife._fast.history._moments import histories
from spanlife._fast.history._pairing import REPLICATES, Counting, PairedCycles, Pairing, pairings, repeated_cycles
from spanlife._fast.history._thinning import thin
from spanlife._fast.history._traffic_hours import GATE, TrafficHours, count_hours
from spanlife.bridge._inputs import GRADIENTS
from spanlife.bridge.climate._keys import Gradients
from spanlife.bridge.damage._life_models import in_phase, influence_from, rows_of
from spanlife.bridge.traffic._replay import replay_profile
from spanlife.bridge.traffic._step import TrafficInputs
from spanlife.bridge.traffic._streams_step import block_resources, bridge_ends_m, read_fleet, read_shards
from spanlife.formats._parquet import read_result
from spanlife.runner._step import Context, Tables, step
from spanlife.traffic._profile import HOURS_PER_YEAR, Profile

_CYCLES_KEPT = 48_000  # for each joint, over all volumes
_WEATHER_YEARS_PER_REPLICATE = 14
_ALONE_M_S = 1e7  # so fast that no two lorries meet


class Climate(NamedTuple):
    """The gradients that the traffic meets: hours of weather in their order, or the classes that the case gives."""

    gradient_k: Floats
    time_shares: Floats
    flow: Floats  # [hour, day of the week]
    hour_of_day: Integers
    month: Integers
    is_hourly: bool


def climate_of(profile: Profile, utc_offset_h: int, gradients: Gradients | None, tables: Tables) -> Climate:
    if gradients:
        gradient_k, shares = np.array(gradients).T
        unknown = np.full(len(shares), -1)
        flow = profile.simulated_flow(364)[:, None]
        return Climate(gradient_k, shares / shares.sum(), flow, unknown, unknown, False)
    middle = (tables["temperature"]["time"] + pd.Timedelta(hours=utc_offset_h - 0.5)).dt
    hour, month = middle.hour.to_numpy(), middle.month.to_numpy()
    flow = profile.flow(hour[:, None], np.arange(7), month[:, None] - 1)
    gradient_k = tables["temperature"]["gradient_k"].to_numpy()
    return Climate(gradient_k, np.full(len(hour), 1.0 / len(hour)), flow / (flow.mean() or 1.0), hour, month, True)


def moment_columns(types: int) -> list[str]:
    return [
        f"{end}_{sign}_knm.{n + 1}" for end in ("low", "high") for n in range(types) for sign in ("sagging", "hogging")
    ]


@dataclass(frozen=True)
class _BlockCounter:
    climate: Climate
    pairings: list[Pairing]
    keep: int  # cycles of each replicate and volume
    share: float  # of all simulated days

    def count(
        self, traffic: TrafficHours, per_kelvin_knm: float, alone: bool, rng: np.random.Generator
    ) -> Iterator[pd.DataFrame]:
        climate, traffic_cycles = self.climate, traffic.all_cycles()
        counting = Counting(traffic, per_kelvin_knm * climate.gradient_k, self.keep, rng)
        passes = math.ceil(_WEATHER_YEARS_PER_REPLICATE / max(len(climate.gradient_k) / HOURS_PER_YEAR, 0.1))
        for replicate, pairing in enumerate(self.pairings):
            by_part = {
                "alone" if alone else "meeting": counting.within_hours(traffic_cycles, pairing, climate.time_shares)
            }
            if climate.is_hourly and not alone:
                by_part["coinciding"] = counting.within_hours(traffic_cycles, pairing)
                by_part["history"] = counting.history(pairing, passes)
            for part, cycles in by_part.items():
                cycles = counting.thinned(cycles, self.keep)
                yield self.table(cycles, traffic.parts_knm[cycles.point], part, replicate, 1.0 / REPLICATES)

    def thermal_cycles(
        self, per_kelvin_knm: float, range_knm: float, types: int, rng: np.random.Generator
    ) -> pd.DataFrame:
        """Count the cycles of the gradients alone, with no traffic at all."""
        level = per_kelvin_knm * self.climate.gradient_k / range_knm
        low, high = repeated_cycles(level, GATE)
        kept, per_year = thin(level[low], level[high], np.full(len(low), HOURS_PER_YEAR / len(level)), self.keep, rng)
        hours = np.column_stack([low[kept], high[kept]])
        no_traffic_knm = np.zeros((len(kept), 2, types, 2), np.float32)
        return self.table(PairedCycles(hours, hours, per_year), no_traffic_knm, "history", -1, 1.0)

    def table(self, cycles: PairedCycles, parts_knm: Floats, part: str, replicate: int, weight: float) -> pd.DataFrame:
        climate, types = self.climate, parts_knm.shape[2]
        low, high = cycles.weather_hour.T
        return pd.DataFrame(parts_knm.reshape(len(low), 4 * types), columns=moment_columns(types)).assign(
            low_gradient_k=climate.gradient_k[low],
            high_gradient_k=climate.gradient_k[high],
            per_year=cycles.per_year * weight * self.share,
            part=part,
            replicate=replicate,
            low_hour_of_day=climate.hour_of_day[low].astype(np.int8),
            high_hour_of_day=climate.hour_of_day[high].astype(np.int8),
            low_month=climate.month[low].astype(np.int8),
            high_month=climate.month[high].astype(np.int8),
        )


class CountingInputs(TrafficInputs):
    gradients: Gradients | None
    utc_offset_h: int

    @classmethod
    def of(cls, case: Any, **given: Any) -> Self:
        return super().of(case, traffic=case.traffic)


@step(
    "counting",
    when=lambda case: case.traffic.history,
    reads=["influence", "joints", *GRADIENTS, "updates", "streams"],
    files={"counted": "counted/{block}.parquet"},
    resources=lambda work: block_resources(work, 2 * len(work.case.joints), 1500, 4),
)
def counted_cycles(inputs: CountingInputs, tables: Tables, context: Context) -> Tables:
    block = int(context.block)
    (folder,) = context.sources["streams"]
    phase, block_days = inputs.history_blocks()[block]
    traffic = inputs.traffic_in(phase)
    tables = in_phase(tables, phase)
    history, types = traffic.history, len(traffic.vehicles())
    assert history
    profile = history.profile()
    counted_flow = None
    flow = profile.simulated_flow(block_days)
    if history.replay:
        recorded = read_result(folder / "hours.parquet")
        profile = replay_profile(history, recorded)
        flow = profile.flow(*(recorded[name].to_numpy() for name in ("hour_of_day", "weekday", "month")))
        counted_flow = recorded["lorries"].to_numpy() / recorded["lorries"].mean()
    climate = climate_of(profile, inputs.utc_offset_h, inputs.gradients, tables)
    days = history.block_days()
    index = read_result(folder / "index.parquet")
    fleet = read_fleet(folder, types)
    states = index.groupby(["period", "level", "lorries_per_year"])
    mean_states = min((~states["for_samples"].first()).sum(), 6)  # so that samples leave the mean result alone
    keep = round(_CYCLES_KEPT * min(math.sqrt(len(days)), 3.0) / len(days) / REPLICATES / mean_states)
    share = block_days / history.days
    lengths = set(states["hours"].sum())
    counters = {
        hours: _BlockCounter(climate, pairings(flow[:hours], climate.flow, counted_flow), keep, share)
        for hours in lengths
    }
    tasks = [(state, False) for state in reversed(states.groups)] + [(s, True) for s in states.groups if s[1] == 1]

    def count(passages: Crossings, per_kelvin_knm: float, task: tuple[tuple[int, int, float], bool]) -> pd.DataFrame:
        (period, level, lorries), alone = task
        rng = np.random.default_rng([history.seed, 1, block, period, level, alone])
        files = states.get_group(task[0])
        shards, hour_count = read_shards(folder, files, fleet), int(files["hours"].sum())
        if alone:
            shards = ((s._replace(speed_m_s=np.full(len(s.time_s), _ALONE_M_S)), first, n) for s, first, n in shards)
        hours = count_hours(passages, histories(passages, shards), hour_count, types, rng)
        parts = list(counters[hour_count].count(hours, per_kelvin_knm, alone, rng))
        progress(1)
        return pd.concat(parts).assign(period=period, level=level, lorries_per_year=lorries)

    lines = tables["influence"]
    frames = []
    with context.progress(len(tasks) * len(tables["joints"]), "volumes") as progress:
        for name, moment_knm in tables["joints"][["joint", "moment_per_kelvin_knm"]].to_numpy():
            per_kelvin_knm = inputs.measures(phase).gradient_factor * moment_knm  # for a kelvin of the weather's
            line = influence_from(rows_of(lines, name))
            passages = crossings(line, fleet, traffic.build_lanes(), bridge_ends_m(lines))
            with ThreadPoolExecutor(context.threads) as pool:
                parts = list(pool.map(partial(count, passages, per_kelvin_knm), tasks))
            if climate.is_hourly:
                rng = np.random.default_rng([history.seed, 2, block])
                thermal = counters[len(flow)].thermal_cycles(per_kelvin_knm, passages.range_knm, types, rng)
                parts.append(thermal.assign(period=-1, level=0, lorries_per_year=0.0))
            frames.append(pd.concat(parts).assign(joint=name))
    return {"counted": pd.concat(frames, ignore_index=True).assign(phase=phase)}
