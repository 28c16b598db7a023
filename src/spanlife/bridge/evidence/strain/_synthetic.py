"""A synthetic strain record."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from spanlife._base._arrays import Floats
from spanlife._fast.history._crossings import Crossings, crossings
from spanlife._fast.history._direct_count import DirectCount
from spanlife._fast.history._moments import moments_by_type
from spanlife.bridge._inputs import GRADIENTS
from spanlife.bridge.damage._life_models import in_phase, joint_from
from spanlife.bridge.evidence._shared_keys import is_generated
from spanlife.bridge.evidence._synthetic import LABEL, WithTruth
from spanlife.bridge.evidence.strain._step import StrainInputs
from spanlife.bridge.traffic._history_keys import History
from spanlife.bridge.traffic._streams_step import bridge_ends_m, build_fleet, build_road
from spanlife.fatigue._joint import Joint
from spanlife.formats._parquet import replacing
from spanlife.runner._step import Context, Resources, Tables, step
from spanlife.traffic._stream import Stream, generate

_STRAIN_DAYS, _STRAIN_HZ = 7, 50


class StrainTruth(WithTruth, StrainInputs):
    pass


def gauge_readings(
    joint: Joint,
    layer: int,
    service_years: float,
    gradient_k: Floats,
    passages: Crossings,
    stream: Stream,
    rate_hz: float,
) -> Iterator[tuple[Floats, Floats]]:
    """Yield the time and the strain in µm/m that a perfect gauge shows, hour by hour."""
    gradient_k = joint.acting_gradient_k(gradient_k)
    direct = DirectCount(joint, layer, service_years, gradient_k, passages)
    for hour, gradient in enumerate(gradient_k):
        time_s = 3600.0 * hour + np.arange(round(3600 * rate_hz)) / rate_hz
        near = slice(*np.searchsorted(stream.time_s, [time_s[0] - 3600.0, time_s[-1]]))
        nearby = Stream(*(column[near] for column in stream))
        moment_knm = moments_by_type(passages._replace(lorry=0 * passages.lorry), nearby, time_s, 1)[0].sum(axis=(1, 2))
        yield time_s, 1e6 / joint.tendon_modulus_mpa * direct.stress_mpa(moment_knm + direct.per_kelvin_knm * gradient)


@step(
    "synthetic_strain",
    when=lambda case: case.monitoring and is_generated(case.monitoring.strain),
    reads=["influence", "losses", *GRADIENTS, "updates"],
    files={"synthetic_strain": "synthetic/strain"},
    resources=lambda work: Resources(),
)
def write_strain(inputs: StrainTruth, tables: Tables, context: Context) -> Tables:
    """Generate a strain record from the first Monday of August in the year before the assessment.

    Gauges drift by 15 µm/m a day.
    """
    truth, strain, bridge = inputs.truth, inputs.strain, inputs.bridge
    year, rng = max(bridge.assessed - 1, bridge.opened), np.random.default_rng([truth.seed, 2])
    phase, start = bridge.phase_in(year), pd.date_range(f"{year}-08-01", periods=1, freq="W-MON")[0]
    traffic, hours = bridge.traffic_in(phase), np.arange(24 * _STRAIN_DAYS)
    service_years = year + start.day_of_year / 365.25 - bridge.opened
    gradient_k = np.zeros(len(hours))
    if "temperature" in tables:
        temperature = in_phase(tables, phase)["temperature"]
        first = int(np.argmax(temperature["time"].dt.day_of_year >= start.day_of_year))
        gradient_k = np.resize(temperature["gradient_k"].to_numpy()[first:], len(hours))
    fleet, ends_m = build_fleet(traffic, History(), context), bridge_ends_m(tables["influence"])
    mix, road = bridge.build_mix(phase), build_road(traffic, History(), np.ptp(ends_m))
    flow, at = inputs.profile.flow(hours % 24, hours // 24 % 7, 0 * hours + 7), np.array([service_years])
    stream = generate(road, fleet, mix.shares[mix.period(at)[0]], bridge.build_volume().at(at)[0], flow, 0, rng)
    stream, gauges = stream._replace(factor=truth.weight_factor * stream.factor), []
    for gauge in strain.channels.values():
        joint = joint_from(bridge, gauge.joint, tables, phase)
        passages = crossings(joint.statics.influence_line, fleet, traffic.build_lanes(), ends_m)
        gauges.append(gauge_readings(joint, gauge.layer - 1, service_years, gradient_k, passages, stream, _STRAIN_HZ))
    start_s = (start - pd.Timedelta(hours=inputs.utc_offset_h)).tz_localize("UTC").timestamp()
    pieces = (_with_flaws(readings, start_s, rng) for readings in zip(*gauges, strict=True))
    write_logger(context.targets["synthetic_strain"] / "strain.parquet", list(strain.channels), pieces)
    return {}


def _with_flaws(
    readings: Sequence[tuple[Floats, Floats]], start_s: float, rng: np.random.Generator
) -> tuple[Floats, list[Floats]]:
    time_s = readings[0][0]
    drift = 15.0 * np.sin(2 * np.pi * time_s / 86_400)
    strains_um_m = [np.round(strain + drift + 0.3 * rng.standard_normal(len(time_s)), 1) for _, strain in readings]
    return start_s + time_s, strains_um_m


def write_logger(path: Path, channels: Sequence[str], pieces: Iterator[tuple[Floats, list[Floats]]]) -> None:
    fields = [pa.field(name, pa.float32(), metadata={"unit": "um/m"}) for name in channels]
    schema = pa.schema([pa.field("time", pa.timestamp("ms", "UTC")), *fields], {"synthetic": LABEL[2:-1]})
    options = {"use_dictionary": list(channels), "column_encoding": {"time": "DELTA_BINARY_PACKED"}}
    with replacing(path) as scratch, pq.ParquetWriter(scratch, schema, **options) as writer:
        for time_s, values in pieces:
            columns = [np.round(1e3 * time_s).astype(np.int64), *(channel.astype(np.float32) for channel in values)]
            writer.write_table(pa.table(columns, schema=schema))
