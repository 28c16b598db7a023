"""Validate a case together with the files that it names, without computing."""

from pathlib import Path

from spanlife._notes import Notes
from spanlife._stages._job import Context
from spanlife._stages._plan import stage_settings
from spanlife.case._load import load_case
from spanlife.case._temperature import WeatherInputs


def check_case(path: Path) -> Notes:
    settings, notes = stage_settings(load_case(path), path.stem), Notes()
    if "weather" in settings:
        from spanlife._stages._weather import weather_table  # pvlib is slow to import

        weather_table(WeatherInputs(**settings["weather"]), path.parent, notes)
    if "streams" in settings:
        from spanlife._stages._streams import build_fleet

        traffic = settings["streams"]["traffic"]
        build_fleet(traffic, traffic.history, Context(path.parent, notes=notes))
    return notes
