"""The steps that every study ends with: its figures, its report, and its figures for a paper."""

import json
from collections import ChainMap
from collections.abc import Sequence
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

import pandas as pd

from spanlife._base._message import Message, Severity
from spanlife.case._base import CasePart
from spanlife.case._case import Case
from spanlife.case._reference import case_rows
from spanlife.formats._parquet import read_provenance, write_if_changed
from spanlife.report._catalogue import all_templates
from spanlife.report._notes import Notes
from spanlife.report._page import Report
from spanlife.runner._step import Context, Tables, step


class FigureInputs(CasePart):
    drawings: list[str]
    chosen_by: str | None = None

    def code_named(self) -> list[str]:
        return [*self.drawings, *filter(None, [self.chosen_by])]


class ReportInputs(CasePart):
    study: str
    title: str
    page: str
    key_rows: list[tuple[str, str, bool, str]]
    idle_messages: list[dict[str, Any]]
    page_parts: list[str] = []

    @classmethod
    def of_file(cls, case: Case, folder: Path, name: str, page: str, page_parts: Sequence[str] = ()) -> "ReportInputs":
        title, idle = case.title or name, [message.as_data() for message in case.idle_messages(folder)]
        return cls(
            study=case.study,
            title=title,
            page=page,
            key_rows=case_rows(case),
            idle_messages=idle,
            page_parts=list(page_parts),
        )

    def code_named(self) -> list[str]:
        return [self.page, *self.page_parts]

    def own_tables(self, notes: pd.DataFrame) -> Tables:
        """The table of the case's keys, and the steps' notes after a warning for each key that has no effect."""
        all_templates()  # so that these messages can be worded
        idle = Notes()
        for data in self.idle_messages:
            idle.add(Message.from_data(data), severity=Severity.ALARM)
        keys = pd.DataFrame(self.key_rows, columns=["key", "value", "is_default", "meaning"])
        return {"inputs": keys, "notes": pd.concat([idle.table(), notes], ignore_index=True)}


@step("figures")
def draw_figures(inputs: FigureInputs, tables: Tables, context: Context) -> Tables:
    from spanlife.report._figures import save_for_report  # Matplotlib is slow to import

    drawings = [drawing for name in inputs.drawings for drawing in resolve_name(name)]
    save_for_report(drawings, tables, context.targets["figures"])
    return {}


@step("paper", stage="figures", files={"paper": "paper"})
def draw_paper(inputs: FigureInputs, tables: Tables, context: Context) -> Tables:
    from spanlife.report._figures import numbered, save_for_paper

    drawings = [drawing for name in inputs.drawings for drawing in resolve_name(name)]
    choose = resolve_name(inputs.chosen_by) if inputs.chosen_by else numbered
    chosen, tables = choose(drawings, tables)
    save_for_paper(chosen, tables, context.targets["paper"])
    return {}


@step("report", stage="report", writes=["inputs"], files={"page": "report.html", "summary": "summary.json"})
def write_report(inputs: ReportInputs, tables: Tables, context: Context) -> Tables:
    own = inputs.own_tables(tables["notes"])
    tables = ChainMap(own, tables)  # type: ignore[arg-type]
    report = Report(inputs.title, inputs.study, resolve_name(inputs.page)(tables), own["notes"])
    hashes = json.loads(context.metadata["spanlife.input_hashes"])
    page = report.html(own["inputs"], context.sources.get("figures", []), hashes, _libraries(context))
    write_if_changed(context.targets["page"], page)
    write_if_changed(context.targets["summary"], report.summary_json())
    return {"inputs": own["inputs"]}


def _libraries(context: Context) -> dict[str, str]:
    """Return each library's version, or all its versions if the steps ran in different environments."""
    records = [*map(read_provenance, context.sources["notes"]), context.metadata]
    versions: dict[str, set[str]] = {}
    for record in records:
        for name, version in json.loads(record["spanlife.library_versions"]).items():
            versions.setdefault(name, set()).add(version)
    return {name: " and ".join(sorted(found)) for name, found in versions.items()}
