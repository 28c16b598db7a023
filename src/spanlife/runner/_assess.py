"""A whole study in the calling process."""

import os
from collections.abc import Mapping
from contextlib import ExitStack, closing
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from threadpoolctl import threadpool_limits

from spanlife._base._errors import InputError
from spanlife.case._case import Case
from spanlife.case._hints import nearest
from spanlife.case._load import cases_from_dict, load_cases
from spanlife.runner._assessment import Assessment
from spanlife.runner._freshness import remove_outdated, remove_outdated_ranking
from spanlife.runner._job import file_fault, run_job
from spanlife.runner._launch import STAGES, locked, usable_cores
from spanlife.runner._plan import Plan
from spanlife.runner._planning import adopt_plan, make_plan, remove_dropped_variants
from spanlife.runner._progress import Display
from spanlife.runner._stock import check_name
from spanlife.runner._summary import has_answer, saved_report, write_summary


def assess(
    case: str | os.PathLike[str] | Mapping[str, Any],
    until: str = "report",
    results: str | os.PathLike[str] | None = None,
) -> Assessment:
    """Compute a case of any study in this process, by the same steps as `spanlife run`.

    Parameters
    ----------
    case
        The path of a case file, or its keys as a dict. Paths in a dict are relative to the working folder.
    until
        The stage to stop after, or the name of the one table that is wanted.
    results
        A folder in which to keep the tables, figures and report, under the name of the case's file, or `case` for
        a dict. Without it, the steps share a temporary folder, and nothing is left behind.

    Returns
    -------
    Assessment
        The tables by name, with `summary`. The columns' names carry their units. A notebook shows the report's first
        page.

    Raises
    ------
    InputError
        If the case, or a file that it names, cannot be used.

    Examples
    --------
    >>> import spanlife
    >>> variables = {
    ...     "r": {"distribution": "normal", "mean": 300, "std": 30},
    ...     "s": {"distribution": "normal", "mean": 150, "std": 40},
    ... }
    >>> case = {"format": 1, "study": "reliability", "variables": variables, "limit_state": "r - s"}
    >>> found = spanlife.assess(case | {"estimators": ["form"]})
    >>> print(found["estimates"]["reliability_index"].round(3).item())  # 150 over the root of 30² + 40²
    3.0
    """
    path, valid = _loaded(case)
    with ExitStack() as stack:
        if results is None:
            folder = Path(stack.enter_context(TemporaryDirectory(prefix="spanlife-"))) / path.stem
        else:
            folder = Path(results).absolute() / path.stem
            stack.enter_context(locked(folder.parent))
        plan, settings = make_plan(valid, path, folder.name)
        steps = _steps_until(plan, until, has_pages=results is not None)
        stack.enter_context(threadpool_limits(1))  # as in a job, so that sums never depend on the cores
        try:
            remove_dropped_variants(path, [folder.name], folder.parent)
            adopt_plan(plan, settings, folder)
            remove_outdated_ranking(folder.parent)
            stack.callback(remove_outdated_ranking, folder.parent)
            _run_jobs(plan, steps, folder, is_kept=results is not None)
        except OSError as error:
            raise file_fault(folder, error) from None
        assessment = Assessment()  # only `assess` and `load` make one, so its parts are no public arguments
        tables, report = saved_report(plan, steps, folder)
        assessment._report, assessment._summary_json = report, report.summary_json()
        assessment._tables = dict(tables)  # while the folder is there
        if results is not None and "report" not in steps and has_answer(plan, steps):
            write_summary(plan, steps, folder, report)
        return assessment


def _run_jobs(plan: Plan, steps: list[str], folder: Path, *, is_kept: bool) -> None:
    jobs = list(plan.jobs(steps))
    try:
        with closing(Display(len(jobs))) as display:
            for name, block in jobs:
                run_job(plan, folder, name, block, usable_cores(), display.tell, is_kept=is_kept)
    finally:
        if is_kept:  # later results of an earlier run stay only if these came out the same
            remove_outdated(plan, folder)


def _loaded(case: str | os.PathLike[str] | Mapping[str, Any]) -> tuple[Path, Case]:
    if isinstance(case, Mapping):
        path = Path("case").absolute()
        cases = cases_from_dict(case, path)
    elif isinstance(case, str | os.PathLike) and not Path(case).is_dir():
        path = Path(case).absolute()
        check_name(Path(case))
        cases = load_cases(Path(case))
    else:
        raise InputError(f"{case!r:.80}: this is neither a case file nor a dict of its keys. Give one of them.")
    if len(cases) > 1:
        raise InputError(f"{path}: sweep: assess computes one case. Call it for each value, or use 'spanlife run'.")
    return path, next(iter(cases.values()))


def _steps_until(plan: Plan, until: str, *, has_pages: bool) -> list[str]:
    tables = {table: name for name in plan.steps for table in plan.steps[name].writes if table != "notes"}
    if until not in (*STAGES, *tables):
        raise InputError(f"until: there is no stage or table '{until}'. {nearest(str(until), [*STAGES, *tables])}")
    steps = plan.with_sources(plan.of_stage(until) if until in STAGES else [tables[until]])
    return [name for name in steps if has_pages or "_page_steps" not in plan.steps[name].declared_as]
