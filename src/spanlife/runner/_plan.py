"""Which steps a case has, and the part of the case that each one reads.

That part, with the hashes of the step's data files and code, is kept as `settings/STEP.json`. The file
is the rule's input, and is rewritten only if it differs. So a rule reruns when, and only when, one of the
three changed.
"""

import json
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from spanlife._fingerprint import code_hash, file_hash
from spanlife.bridge.case._bridge import Bridge
from spanlife.bridge.case._case import FatigueCase
from spanlife.bridge.case._joints import Placement
from spanlife.bridge.case._temperature import Thermal
from spanlife.case._base import DataFile, blocks
from spanlife.case._case import Study
from spanlife.case._reference import case_rows
from spanlife.formats._parquet import replacing
from spanlife.formats._weather_years import reference_year_path

ON_REQUEST = ("parameter_studies", "paper")  # steps that the report does not wait for
_STUDY_RULES = {
    "reliability": "estimates",
    "first-passage": "first_passage",
    "load-combination": "combination",
    "crosswind": "crosswind",
}


def stage_settings(case: Study, name: str) -> dict[str, Any]:
    """By rule. Blocks of the case stand in it as they are."""
    if isinstance(case, FatigueCase):
        settings = _fatigue_settings(case)
    else:
        settings = {_STUDY_RULES[case.study]: case.model_copy(update={"title": None})}
    settings["figures"] = settings["paper"] = {"study": case.study}
    settings["report"] = {"study": case.study, "title": case.title or name, "inputs": case_rows(case)}
    settings["report"]["case"] = json.dumps(case, default=as_json)  # as text, so that its files are not hashed again
    return settings


def _fatigue_settings(case: FatigueCase) -> dict[str, Any]:
    """In an order in which the steps can run."""
    bridge = {key: getattr(case, key) for key in Bridge.model_fields}
    bridge["traffic"] = case.traffic.model_copy(update={"history": None})
    weather, history, gradients = case.temperature.weather, case.traffic.history, case.temperature.gradients
    field = {
        "site": case.site,
        "thermal": {key: getattr(case.temperature, key) for key in Thermal.model_fields},
        "surfacing_m": case.section.surfacing_m,
        "outlines": [{"outline_m": p.outline_m, "holes_m": p.holes_m} for p in case.section.parts.values()],
    }
    offset_h = math.ceil(case.site.longitude_deg / 15) if case.site else 0
    clock = {"utc_offset_h": offset_h if not history or history.utc_offset_h is None else history.utc_offset_h}
    roadway = {key: bridge[key] for key in ("opened", "horizon_years", "girder", "traffic", "phases")}
    roadway["joints"] = {n: {key: getattr(j, key) for key in Placement.model_fields} for n, j in case.joints.items()}
    if case.has_springs() or (case.monitoring and case.monitoring.load_test):
        roadway |= {key: bridge[key] for key in ("section", "concretes")}
    climates = {n: phase.weather for n, phase in enumerate(case.phases, 1) if phase.weather}
    settings: dict[str, Any] = {
        "weather": weather and {"site": case.site, "weather": weather},
        **_monitoring_settings(case, bridge, field),
        "temperature": weather and field,
        "climates": field | {"weather": climates} if climates else None,
        "traffic": roadway,
        "stress": {"bridge": bridge, "gradients": gradients},
        "streams": history and roadway | {"traffic": case.traffic} | _traffic_scatter(case),
        "counting": history and roadway | {"traffic": case.traffic, "gradients": gradients, **clock},
        **_strain_settings(case, bridge, clock),
        "damage": {
            "bridge": bridge,
            "gradients": gradients,
            "assessed": case.assessed,
            "seed": history and history.seed,
        },
        "events": history and weather and {"bridge": bridge, "seed": history.seed, **clock},
        "ladder": case.monitoring
        and {"bridge": bridge, "gradients": gradients, "ladder": case.monitoring.ladder, "field": field},
    }
    if case.combination:
        settings["bridge_combination"] = roadway | {
            "traffic": case.traffic,
            "combination": case.combination,
            "assessed": case.assessed,
        }
    if case.uncertainty:
        common = ("seed", "variables", "correlations")
        sampled = (*common, "samples", "design", "correlating")
        for rule, keys in (
            ("model", common),
            ("lives", sampled),
            ("stochastic", (*sampled, "target_index", "yearly_target_index")),
            ("sensitivity", (*common, "sensitivity", "campaigns", "budget")),
        ):
            own = {"bridge": bridge, "uncertainty": {key: getattr(case.uncertainty, key) for key in keys}}
            settings[rule] = own | ({"assessed": case.assessed} if rule in ("lives", "stochastic") else {})
        if not case.phases:
            settings["parameter_studies"] = settings["sensitivity"] | {"gradients": gradients}
    return {step: values for step, values in settings.items() if values}


def _traffic_scatter(case: FatigueCase) -> dict[str, Any]:
    given = case.uncertainty.variables if case.uncertainty else {}
    variables = {name: given[name] for name in ("traffic_growth", "traffic_volume") if name in given}
    if not (variables or (given and case.monitoring and case.monitoring.counts)):  # counts bring their own
        return {}
    return {"assessed": case.assessed, "uncertainty": {"variables": variables}}


def _with_truth(case: FatigueCase, step: str, given: Any, settings: dict[str, Any]) -> dict[str, Any]:
    """A step that reads records, after the one that generates those which are synthetic."""
    assert case.monitoring
    if not any(isinstance(block, DataFile) and block.is_synthetic for _, block in blocks(given)):
        return {step: settings}
    return {
        f"synthetic_{step}": settings | {"truth": case.monitoring.synthetic, "assessed": case.assessed},
        step: settings,
    }


def _profile(case: FatigueCase) -> dict[str, Any]:
    return {key: getattr(case.traffic.history, key, None) for key in ("hourly", "weekly", "monthly")}


def _monitoring_settings(case: FatigueCase, bridge: dict[str, Any], field: dict[str, Any]) -> dict[str, Any]:
    settings: dict[str, Any] = {}
    if case.monitoring and (records := case.monitoring.records()):
        own: dict[str, Any] = {"bridge": bridge, "monitoring": records, "profile": _profile(case)}
        if case.uncertainty:
            own["uncertainty"] = {key: getattr(case.uncertainty, key) for key in ("variables", "correlations")}
        settings |= _with_truth(case, "monitoring", records, own)
    if case.monitoring and (sensors := case.monitoring.sensors):
        own = {"sensors": sensors, "field": field, "weather": sensors.weather or case.temperature.weather}
        settings |= _with_truth(case, "sensors", sensors, own)
    return settings


def _strain_settings(case: FatigueCase, bridge: dict[str, Any], clock: dict[str, int]) -> dict[str, Any]:
    if not (strain := case.monitoring and case.monitoring.strain):
        return {}
    return _with_truth(case, "strain", strain, {"strain": strain, "bridge": bridge, "profile": _profile(case), **clock})


def write_settings(settings: Mapping[str, Any], case_path: Path, folder: Path, scripts: Path) -> None:
    for rule, values in settings.items():
        found = [block for _, block in blocks(values)]
        files = {b.file: case_path.parent / b.file for b in found if isinstance(b, DataFile) and not b.is_synthetic}
        years = [reference_year_path(region) for b in found if (region := getattr(b, "dwd_reference_year", None))]
        content = {
            "code": code_hash(scripts / f"{rule}.py"),
            "files": {name: file_hash(path) for name, path in (files | {path.name: path for path in years}).items()},
            "settings": values,
        }
        write_if_changed(folder / "settings" / f"{rule}.json", json.dumps(content, default=as_json, ensure_ascii=False))


def as_json(value: Any) -> Any:
    return value.isoformat() if hasattr(value, "isoformat") else dict(value)


def write_if_changed(path: Path, text: str) -> None:
    if not path.is_file() or path.read_text(encoding="utf-8") != text:
        with replacing(path) as scratch:
            scratch.write_text(text, encoding="utf-8")
