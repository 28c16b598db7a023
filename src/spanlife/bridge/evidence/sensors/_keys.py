"""The keys of temperature sensors."""

import datetime
from collections.abc import Iterator
from typing import Annotated, Any, Literal

from pydantic import Field, Tag

from spanlife.bridge.climate._weather_keys import Weather
from spanlife.bridge.evidence._shared_keys import LoggerFile
from spanlife.bridge.evidence.sensors._messages import Say
from spanlife.case._base import Between, Block, Idle, Name, by_shape
from spanlife.case._hints import unknown_names
from spanlife.case._yaml import Fault
from spanlife.thermal._defaults import ThermalKey


class Sensors(Block):
    files: Annotated[list[LoggerFile], Field(min_length=1)]
    """Logger files."""
    channels: Annotated[dict[Name, str], Field(min_length=1)]
    """The channel of each point of `temperature.sensors_m`."""
    weather: Weather | None = None
    """The weather while they were read. By default that of the case."""
    calibrate: (
        Annotated[
            Annotated[list[ThermalKey], Tag("<list>")] | Annotated[Literal["all"], Tag("<text>")],
            by_shape("a list of thermal keys, or 'all'"),
        ]
        | None
    ) = None
    """The thermal keys to fit, by weighing the readings with their ranges. By default `all` if the case has
    `uncertainty`, and else none."""
    calibrate_until: datetime.date | None = None
    """Only readings before this day (UTC) are fitted, so that the later ones test the fit."""


class Keys(Block):
    sensors: Sensors | None = None
    """Temperature readings."""


class Truth(Block):
    asphalt_absorptivity: Annotated[float, Between(0.3, 1)] = 0.9
    """Six summer weeks of sensor readings, with a noise of 0.1 K."""


def faults(sensors: Sensors, case: Any) -> Iterator[Fault]:
    points = case.temperature.sensors_m
    yield from unknown_names(("channels",), sensors.channels, points, "points of temperature.sensors_m")
    if not case.temperature.weather:
        yield Fault((), "need a temperature field. Give temperature.weather.")


def idle(sensors: Sensors, case: Any) -> Iterator[Idle]:
    if not case.calibrated_keys:
        yield Idle(("calibrate_until",), Say.no_calibration(), Say.list_keys())
