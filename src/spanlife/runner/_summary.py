"""The answer of a run that stopped before its report, in the report's own words."""

import json
from collections import ChainMap
from pathlib import Path
from pkgutil import resolve_name

from spanlife.case._studies import study_named
from spanlife.formats._parquet import write_if_changed
from spanlife.report._notes import Notes
from spanlife.report._page import Findings, Report
from spanlife.runner._job import SavedTables
from spanlife.runner._page_steps import ReportInputs
from spanlife.runner._plan import Plan, settings_path
from spanlife.runner._step import Tables


def saved_report(plan: Plan, steps: list[str], folder: Path) -> tuple[Tables, Report]:
    """Say what the tables of these steps show. Each is read when it is first used, since samples can be many."""
    sources = {table: [folder / plan.steps[name].writes[table]] for name in steps for table in plan.results_of([name])}
    notes = [folder / path for name in steps for path in plan.steps[name].paths("notes")]
    saved, inputs = SavedTables(sources | ({"notes": notes} if notes else {})), report_inputs(folder)
    own = inputs.own_tables(saved.get("notes", Notes().table()))
    tables: Tables = ChainMap(own, saved)  # type: ignore[arg-type]
    if has_answer(plan, steps):
        findings = resolve_name(inputs.page)(tables)
    else:
        findings = Findings(["There is no answer yet: the run stopped before it."], {})
    return tables, Report(inputs.title, inputs.study, findings, tables["notes"])


def has_answer(plan: Plan, steps: list[str]) -> bool:
    return study_named(plan.study).answer_table in plan.results_of(steps)


def write_summary(plan: Plan, steps: list[str], folder: Path, report: Report | None = None) -> None:
    """Write summary.json of these steps, unless a report says more. Outdated results must have been removed."""
    if not (folder / plan.steps["report"].writes["page"]).is_file():
        write_if_changed(folder / "summary.json", (report or saved_report(plan, steps, folder)[1]).summary_json())


def report_inputs(folder: Path) -> ReportInputs:
    return ReportInputs(**json.loads((folder / settings_path("report")).read_bytes())["settings"])
