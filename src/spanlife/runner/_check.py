"""Validate a case together with the files that it names, without computing."""

import json
from pathlib import Path

from spanlife._notes import Notes
from spanlife.bridge.case._temperature import WeatherInputs
from spanlife.case._idle import idle_warnings
from spanlife.case._load import load_cases
from spanlife.runner._job import Context
from spanlife.runner._plan import as_json, stage_settings


def check_case(path: Path) -> Notes:
    """Logger files, which may be of any length, and the files of a sweep's later variants wait for the run."""
    notes = Notes()
    first, *others = load_cases(path).values()
    settings = stage_settings(first, path.stem)
    for case in (first, *others):
        for text in idle_warnings(case, path.parent if case is first else None):
            notes.warn(text)
    if "weather" in settings:
        from spanlife.bridge.chain._weather import weather_table  # pvlib is slow to import

        weather_table(WeatherInputs(**settings["weather"]), path.parent, notes)
    if "streams" in settings:
        from spanlife.bridge.chain._streams import build_fleet

        traffic = settings["streams"]["traffic"]
        build_fleet(traffic, traffic.history, Context(path.parent, notes=notes))
    if "monitoring" in settings and "synthetic_monitoring" not in settings:
        from spanlife.bridge.evidence._monitoring import monitoring_tables

        monitoring_tables(
            json.loads(json.dumps(settings["monitoring"], default=as_json)), Context(path.parent, notes=notes)
        )
    if "crosswind" in settings and (risk := settings["crosswind"].risk):
        from spanlife.studies.crosswind._route import wind_hours

        wind_hours(risk.climate, path.parent)
    return notes
