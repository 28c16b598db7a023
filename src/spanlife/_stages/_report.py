"""Stage `report`: the page and the summary."""

import json
import shutil
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from spanlife._stages._job import Tables
from spanlife.case._idle import idle_warnings
from spanlife.case._load import STUDIES
from spanlife.report._combination import combination_findings
from spanlife.report._crosswind import crosswind_findings
from spanlife.report._fatigue import fatigue_findings
from spanlife.report._first_passage import first_passage_findings
from spanlife.report._page import html_page, summary_json
from spanlife.report._reliability import reliability_findings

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
