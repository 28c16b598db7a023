"""Many cases in one run: their plans, and what became of each."""

import json
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

from spanlife._base._errors import InputError
from spanlife.case._load import load_cases
from spanlife.formats._parquet import write_if_changed
from spanlife.runner._freshness import RANKING, outdated_jobs, remove_outdated, remove_outdated_ranking
from spanlife.runner._job import file_fault
from spanlife.runner._plan import UNFINISHED, PlannedCase, Request, read_plan, run_record_path
from spanlife.runner._planning import adopt_plan, make_plan, remove_dropped_variants
from spanlife.runner._summary import has_answer, write_summary
from spanlife.runner._workers import FAILED, Pool, call_each

_LONGEST_NAME_BYTES = 240  # file systems allow 255, and the plan's file adds an ending
_READ_BY_SNAKEMAKE = re.compile(r"[{}]|<[a-z][a-z0-9_]*>")  # its wildcards and path variables
_PERIODIC = re.compile(r"(.+)\1{19}$")  # Snakemake takes this for rules that call each other without end
_READ_BY_A_SCHEDULER = re.compile(r"[,$`\\'\"]")  # Snakemake hands a job's name to the cluster through a shell


class Outcome(NamedTuple):
    name: str
    fault: str  # empty if there is none
    summary: dict[str, Any] | None = None


def case_files(paths: Iterable[Path]) -> list[Path]:
    """Each once. A folder stands for the cases in it."""
    named: dict[str, Path] = {}
    for given in paths:
        found = sorted(filter(_is_case_file, given.iterdir())) if given.is_dir() else [given]
        if not found:
            raise InputError(f"{given}: there is no .yaml file in this folder. Name a case, or a folder of cases.")
        for path in found:
            if named.setdefault(path.stem, path).resolve() != path.resolve():
                raise InputError(f"{path}: its results would replace those of {named[path.stem]}. Rename one of them.")
    return list(named.values())


def _is_case_file(path: Path) -> bool:
    return path.suffix.lower() in (".yaml", ".yml") and not path.is_dir()


def check_name(path: Path, *, on_cluster: bool = False) -> None:
    """Refuse a case whose file's name cannot be that of a results folder."""
    name = path.stem
    if not name.isprintable():
        reason = "hold a character that cannot be printed"
    elif name.startswith("."):
        reason = "start with a point"
    elif name in RANKING:
        reason = "be that of the ranking"
    elif len(name.encode()) > _LONGEST_NAME_BYTES:
        reason = f"be longer than {_LONGEST_NAME_BYTES} bytes"
    elif _READ_BY_SNAKEMAKE.search(name):
        reason = "hold braces, or a word in angle brackets"
    elif _PERIODIC.search(name):
        reason = "end in the same characters twenty times over"
    elif on_cluster and _READ_BY_A_SCHEDULER.search(name):
        reason = "hold a comma, a quotation mark, a backslash or a dollar sign on a cluster"
    else:
        return
    raise InputError(f"{_shown(str(path))}: a case's file name cannot {reason}. Rename it.")


def _shown(text: str) -> str:
    return text if text.isprintable() else ascii(text)[1:-1]


def plan_stock(paths: Iterable[Path], request: Request, pool: Pool) -> dict[str, PlannedCase | str]:
    """Plan every case. Return each by its name; of one that cannot be run, its fault."""
    files = case_files(paths)
    stems = {path.stem for path in files}
    planned = call_each(pool, f"{__name__}:_plan_file", [(path, request, stems) for path in files])
    cases = {name: case for each in planned for name, case in each.items()}
    if request.executes:
        faults = {name: case if isinstance(case, str) else "" for name, case in cases.items()}
        try:
            remove_outdated_ranking(request.results)
            write_if_changed(run_record_path(request.results), json.dumps(faults))
        except OSError as error:
            raise file_fault(request.results, error) from None
    return cases


def _plan_file(path: Path, request: Request, stems: set[str]) -> dict[str, PlannedCase | str]:
    """Plan each case of a file. Only a run that executes jobs changes their folders."""
    planned: dict[str, PlannedCase | str] = {}
    try:
        check_name(path, on_cluster=request.on_cluster)
        cases = load_cases(path)
        if taken := sorted(set(cases) & stems - {path.stem}):
            raise InputError(f"{path}: the results of a variant would replace those of {taken[0]}. Rename one of them.")
        if request.executes:
            remove_dropped_variants(path, {*cases, *stems - {path.stem}}, request.results)
        for name, case in cases.items():
            plan, settings = make_plan(case, path, name, request.samples_per_job)
            for step in plan.steps.values():
                step.threads = min(step.threads, request.most_threads)
            folder = request.results / name
            try:
                jobs = adopt_plan(plan, settings, folder) if request.executes else outdated_jobs(plan, folder)
                planned[name] = PlannedCase(plan, jobs)
            except OSError as error:
                planned[name] = str(file_fault(folder, error))
    except InputError as error:
        return {_shown(path.stem): str(error)}
    except OSError as error:
        return {path.stem: str(file_fault(request.results, error))}
    return planned


def outcomes(results: Path, stage: str | None, pool: Pool) -> list[Outcome]:
    """End the last run: remove what it left unfinished, and tell what became of each case up to `stage`."""
    faults = json.loads(run_record_path(results).read_text(encoding="utf-8"))
    valid = [(results / name, stage) for name, fault in faults.items() if not fault]
    found = iter(call_each(pool, f"{__name__}:_outcome", valid))
    cases = [Outcome(name, fault) if fault else next(found) for name, fault in faults.items()]
    remove_outdated_ranking(results)
    return cases


def reported_cases(results: Path) -> list[Outcome]:
    """Return the cases of the present run, once the valid ones have their reports."""
    faults = json.loads(run_record_path(results).read_text(encoding="utf-8"))
    return [Outcome(name, fault, None if fault else _summary(results / name)) for name, fault in faults.items()]


def _summary(folder: Path) -> dict[str, Any]:
    return json.loads((folder / "summary.json").read_text(encoding="utf-8"))


def _outcome(folder: Path, stage: str | None) -> Outcome:
    plan = read_plan(folder)
    steps = plan.with_sources(plan.of_stage(stage)) if stage else []
    undone = [(name, block) for name, block in remove_outdated(plan, folder) if name in steps]
    if undone:
        logs = [folder / "logs" / f"{plan.steps[name].job_name(name, block)}.log" for name, block in undone]
        faults = dict.fromkeys(_fault_in(log) for log in logs if log.is_file())
        told = "\n".join(filter(None, faults))
        return Outcome(folder.name, told or f"{folder}: {UNFINISHED}")
    if not has_answer(plan, steps):
        return Outcome(folder.name, "")
    try:
        write_summary(plan, steps, folder)
    except OSError as error:
        return Outcome(folder.name, str(file_fault(folder, error)))
    return Outcome(folder.name, "", _summary(folder))


def _fault_in(log: Path) -> str:
    return ("\n" + log.read_text(encoding="utf-8", errors="replace")).partition(f"\n{FAILED}")[2].strip()
