"""Validate a case together with the files that it names, without computing."""

from pathlib import Path

from spanlife._notes import Notes
from spanlife._studies import study_named
from spanlife.case._load import load_cases
from spanlife.runner._step import Context


def check_case(path: Path) -> Notes:
    """Check a case, and return its notes. Logger files, and the files of a sweep's later variants, wait for the run."""
    context = Context(path.parent)
    first, *others = load_cases(path).values()
    for case in (first, *others):
        for text in case.idle_warnings(path.parent if case is first else None):
            context.notes.warn(text)
    for step in study_named(first.study).steps:
        if step.check and step.when(first):
            step.check(step.inputs.of(first), context)
    return context.notes
