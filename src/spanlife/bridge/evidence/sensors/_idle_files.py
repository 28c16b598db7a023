"""The options of the sensors' files that those files have no use for."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

from spanlife.bridge.evidence._logger_channels import idle_logger_options
from spanlife.bridge.evidence.sensors._keys import Sensors
from spanlife.case._base import Idle
from spanlife.case._idle import idle_options
from spanlife.formats.weather._files import read_weather


def idle_with_files(sensors: Sensors, case: Any, folder: Path) -> Iterator[Idle]:
    yield from idle_logger_options(sensors.files, list(sensors.channels.values()), folder)
    weather_files = sensors.weather.files if sensors.weather else None
    for number, entry in enumerate(weather_files or ()):
        yield from idle_options(entry, ("weather", "files", number), partial(read_weather, folder / entry.file))
