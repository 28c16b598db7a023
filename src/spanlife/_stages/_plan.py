"""Which stages a case has, and the part of the case that each one reads.

That part, with the hashes of the stage's data files and code, is kept as `settings/STAGE.json`. The file
is the rule's input, and is rewritten only if it differs. So a rule reruns when, and only when, one of the
three changed.
"""

import json
import math
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from spanlife._errors import InputError
from spanlife._fingerprint import code_hash, file_hash
from spanlife.case._base import DataFile
from spanlife.case._bridge import Bridge
from spanlife.case._fatigue import FatigueCase
from spanlife.case._joints import Placement
from spanlife.case._load import blocks
from spanlife.case._reference import case_rows
from spanlife.case._study import Study
from spanlife.case._temperature import Thermal
from spanlife.formats._parquet import replacing
from spanlife.formats._weather_years import reference_year_path

_STUDY_RULES = {"reliability": "estimates"}


def case_names(paths: Iterable[Path]) -> dict[str, Path]:
    """Each case by the name of its results folder."""
    named: dict[str, Path] = {}
    for path in paths:
        if path.stem.startswith(".") or not path.stem.isprintable() or set(path.stem) & set("{}"):
            raise InputError(f"{path}: a case's file name cannot start with a point, or hold braces. Rename it.")
        if named.setdefault(path.stem, path).resolve() != path.resolve():
            raise InputError(f"{path}: its results would replace those of {named[path.stem]}. Rename one of them.")
    return named


def stage_settings(case: Study, name: str) -> dict[str, Any]:
    """By rule. Blocks of the case stand in it as they are."""
    if isinstance(case, FatigueCase):
        settings = _fatigue_settings(case)
    else:
        settings = {_STUDY_RULES[case.study]: case.model_copy(update={"title": None})}
    settings["figures"] = {"study": case.study}
    settings["report"] = {"study": case.study, "title": case.title or name, "inputs": case_rows(case)}
    return settings


def _fatigue_settings(case: FatigueCase) -> dict[str, Any]:
    settings: dict[str, Any] = {}
    late: dict[str, Any] = {}
    bridge = {key: getattr(case, key) for key in Bridge.model_fields}
    bridge["traffic"] = case.traffic.model_copy(update={"history": None})
    if weather := case.temperature.weather:
        settings["weather"] = {"site": case.site, "weather": weather}
        settings["temperature"] = {
            "site": case.site,
            "thermal": {key: getattr(case.temperature, key) for key in Thermal.model_fields},
            "surfacing_m": case.section.surfacing_m,
            "outlines": [{"outline_m": p.outline_m, "holes_m": p.holes_m} for p in case.section.parts.values()],
        }
    placements = {n: {key: getattr(j, key) for key in Placement.model_fields} for n, j in case.joints.items()}
    settings["traffic"] = {key: bridge[key] for key in ("opened", "horizon_years", "girder", "traffic")}
    settings["traffic"]["joints"] = placements
    settings["stress"] = {"bridge": bridge, "gradients": case.temperature.gradients}
    if history := case.traffic.history:
        offset_h = math.ceil(case.site.longitude_deg / 15) if case.site else 0
        clock = {"utc_offset_h": offset_h if history.utc_offset_h is None else history.utc_offset_h}
        settings["streams"] = settings["traffic"] | {"traffic": case.traffic}
        settings["counting"] = {"traffic": case.traffic, "gradients": case.temperature.gradients, **clock}
        if weather:
            late["events"] = {"bridge": bridge, "seed": history.seed, **clock}
    settings["damage"] = settings["stress"] | {"assessed": case.assessed, "seed": history.seed if history else None}
    settings |= late
    if case.uncertainty:
        common = ("seed", "variables", "correlations")
        sampled = (*common, "samples", "design", "correlating")
        for rule, keys in (
            ("model", common),
            ("lives", sampled),
            ("stochastic", (*sampled, "target_index", "yearly_target_index")),
            ("sensitivity", (*common, "sensitivity", "campaigns", "budget")),
        ):
            settings[rule] = {"bridge": bridge, "uncertainty": {key: getattr(case.uncertainty, key) for key in keys}}
            settings[rule] |= {"assessed": case.assessed} if rule in ("lives", "stochastic") else {}
    return settings


def write_settings(settings: Mapping[str, Any], case_path: Path, folder: Path, scripts: Path) -> None:
    for rule, values in settings.items():
        files = {b.file: case_path.parent / b.file for _, b in blocks(values) if isinstance(b, DataFile)}
        if rule == "weather" and (region := values["weather"].dwd_reference_year):
            files[reference_year_path(region).name] = reference_year_path(region)
        content = {
            "code": code_hash(scripts / f"{rule}.py"),
            "files": {name: file_hash(path) for name, path in files.items()},
            "settings": values,
        }
        text = json.dumps(content, default=dict, indent=1, ensure_ascii=False)
        path = folder / "settings" / f"{rule}.json"
        if not path.is_file() or path.read_text(encoding="utf-8") != text:
            with replacing(path) as scratch:
                scratch.write_text(text, encoding="utf-8")
