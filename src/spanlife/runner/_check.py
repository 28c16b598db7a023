"""Validate a case together with the files that it names, and take a first look at it."""

from pathlib import Path
from pkgutil import resolve_name
from tempfile import TemporaryDirectory
from typing import NamedTuple

import pandas as pd

from spanlife._base._errors import InputError
from spanlife._base._fingerprint import file_hash
from spanlife._base._libraries import library_versions
from spanlife.case._case import Case
from spanlife.case._load import load_cases
from spanlife.case._reference import case_rows
from spanlife.case._studies import study_named
from spanlife.report._page import Findings, Report
from spanlife.runner._step import Context, Tables


class Preview(NamedTuple):
    path: Path
    case: Case
    tables: Tables
    report: Report

    def html(self) -> str:
        """Render a page that shows and draws what was entered."""
        from spanlife.report._figures import save_for_report  # Matplotlib is slow to import

        drawings = study_named(self.case.study).preview_figures
        inputs = pd.DataFrame(case_rows(self.case), columns=["key", "value", "is_default", "meaning"])
        with TemporaryDirectory() as folder:
            save_for_report(resolve_name(drawings) if drawings else [], self.tables, Path(folder))
            hashes = {self.path.name: file_hash(self.path)}
            return self.report.html(inputs, [Path(folder)], hashes, library_versions(), is_saved=False)


def check_case(path: Path) -> tuple[Case, Context]:
    """Check a case, and gather its notes. Long logger files and those of a sweep's later variants wait for the run."""
    context = Context(path.parent)
    first, *others = load_cases(path).values()
    for case in (first, *others):
        for message in case.idle_messages(path.parent if case is first else None):
            context.notes.add(message)
    for step in study_named(first.study).steps:
        if step.check and step.when(first):
            step.check(step.inputs.of(first), context)
    return first, context


def preview_case(path: Path) -> Preview:
    """Check a case, and compute what its study can show of it in seconds."""
    case, context = check_case(path)
    study, tables = study_named(case.study), dict[str, pd.DataFrame]()
    for step in (step for step in study.steps if step.preview and step.when(case)):
        try:
            tables |= step.preview(step.inputs.of(case), context)  # type: ignore[misc]
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
    findings = resolve_name(study.preview_page)(tables) if study.preview_page else Findings([], {})
    findings.answer.insert(0, "The case is valid. This is a first look at what was entered, and no assessment.")
    return Preview(path, case, tables, Report(case.title or path.stem, case.study, findings, context.notes.table()))
