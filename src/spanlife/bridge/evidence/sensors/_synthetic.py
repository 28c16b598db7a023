"""Synthetic readings of temperature sensors."""

import numpy as np

from spanlife.bridge._inputs import changed
from spanlife.bridge.climate._weather_step import weather_table
from spanlife.bridge.evidence._shared_keys import is_generated
from spanlife.bridge.evidence._synthetic import WithTruth, write_record
from spanlife.bridge.evidence.sensors._step import SensorInputs, sensor_series
from spanlife.report._notes import Notes
from spanlife.runner._step import Context, Resources, Tables, step


class SensorTruth(WithTruth, SensorInputs):
    pass


@step(
    "synthetic_sensors",
    when=lambda case: case.monitoring and is_generated(case.monitoring.sensors),
    files={"synthetic_sensors": "synthetic/sensors"},
    resources=lambda work: Resources(5),
)
def write_sensors(inputs: SensorTruth, tables: Tables, context: Context) -> Tables:
    truth, sensors, folder = inputs.truth, inputs.sensors, context.targets["synthetic_sensors"]
    weather = weather_table(inputs.weather, context.folder, Notes())
    start = max(min(int(np.argmax(weather["time"].dt.month == 5)), len(weather) - 72 * 24), 0)
    weather = weather.iloc[start : start + 72 * 24]
    true = changed(inputs.field, [(["thermal", "asphalt", "absorptivity"], truth.asphalt_absorptivity)])
    values = sensor_series(true, weather, list(sensors.channels))[0][-42 * 24 :]
    values = values + 0.1 * np.random.default_rng([truth.seed, 1]).standard_normal(values.shape)
    channels = dict(zip(sensors.channels.values(), values.T, strict=True))
    write_record(folder, "sensors", {"time": weather["time"].iloc[-len(values) :].to_numpy(), **channels})
    return {}
