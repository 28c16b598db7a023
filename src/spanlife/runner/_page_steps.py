"""Stage `report`: the page and the summary."""

import json
import shutil
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from spanlife.bridge.pages._findings import fatigue_findings
from spanlife.case._idle import idle_warnings
from spanlife.case._load import STUDIES
from spanlife.report._page import html_page, summary_json
from spanlife.runner._job import Tables
from spanlife.studies.crosswind._page import crosswind_findings
from spanlife.studies.first_passage._page import first_passage_findings
from spanlife.studies.load_combination._page import combination_findings
from spanlife.studies.reliability._page import reliability_findings

_FINDINGS = {
    "fatigue": fatigue_findings,
    "reliability": reliability_findings,
    "first-passage": first_passage_findings,
    "load-combination": combination_findings,
    "crosswind": crosswind_findings,
}


def inputs_table(settings: Mapping[str, Any]) -> pd.DataFrame:
    return pd.DataFrame(settings["inputs"], columns=["key", "value", "is_default", "meaning"])


def with_idle_keys(notes: pd.DataFrame, settings: Mapping[str, Any], folder: Path) -> pd.DataFrame:
    """The stages' notes, after a warning for each key of the case that has no effect."""
    case = STUDIES[settings["study"]](**json.loads(settings["case"]))
    rows = [("warning", "", text) for text in idle_warnings(case, folder)]
    return pd.concat([pd.DataFrame(rows, columns=notes.columns, dtype=str), notes], ignore_index=True)


def report_texts(
    settings: Mapping[str, Any], tables: Tables, figures: Sequence[Path], metadata: Mapping[str, str]
) -> dict[str, str]:
    findings = _FINDINGS[settings["study"]](tables)
    return {
        "page": html_page(settings["title"], findings, tables, figures, metadata),
        "summary": summary_json(settings["title"], settings["study"], findings, tables["notes"], metadata),
    }


def remove(path: Path) -> None:
    """Delete the result of a stage that the case no longer has, so that it is not taken for a current one."""
    if path.is_dir():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)
