"""The jobs of a case, from its study's declarations.

A step's part of the case, with the hashes of its data files and code, is kept as `settings/STEP.json`. The hash of
that text stands for all three in every table that the step writes.
"""

import json
import math
import re
from collections.abc import Container, Iterator, Mapping
from dataclasses import asdict, replace
from pathlib import Path

from spanlife._base._fingerprint import code_hash, content_hash, file_hash, source_of, text_hash
from spanlife.case._base import CasePart, files_read
from spanlife.case._case import Case
from spanlife.case._studies import study_named
from spanlife.formats._parquet import write_if_changed
from spanlife.runner import _page_steps as pages
from spanlife.runner._freshness import refuse_foreign_files, remove, remove_outdated
from spanlife.runner._plan import Job, Plan, PlannedStep, plan_path, read_plan, settings_path
from spanlife.runner._step import Resources, Step, Study, Workload

SAMPLES_PER_JOB = 250_000


def make_plan(case: Case, path: Path, name: str, samples_per_job: int = SAMPLES_PER_JOB) -> tuple[Plan, dict[str, str]]:
    """Return the plan of a case whose file is `path`, and the text of each settings file. Nothing is written."""
    plan, texts = Plan(str(path), case.study, {}), {}
    workload = Workload(case, path.parent, samples_per_job)
    for step, inputs in _steps(study_named(case.study), case, name, plan):
        modules = [step.function.__module__, *inputs.code_named()]
        files = {given: file_hash(file) for given, file in files_read(inputs, path.parent).items()}
        code = {module: code_hash(source_of(module)) for module in modules}
        text = json.dumps(
            {"code": code, "files": files, "settings": inputs.model_dump(mode="json")}, ensure_ascii=False
        )
        texts[settings_path(step.name)] = text
        hashes = files | {settings_path(step.name): text_hash(text)}
        plan.steps[step.name] = replace(_planned(step, workload, plan), case_hashes=hashes)
    return plan, texts


def adopt_plan(plan: Plan, settings: Mapping[str, str], case_folder: Path) -> list[Job]:
    """Make a folder that of this plan, and return the jobs that are left to do.

    What is outdated goes first. So results of two inputs never lie side by side, wherever a run is stopped.
    """
    refuse_foreign_files(plan, case_folder)
    if any(content_hash(case_folder / path) != text_hash(text) for path, text in settings.items()):
        remove(case_folder / "summary.json")  # that of a run which stopped early is no job's output
    jobs = remove_outdated(plan, case_folder)
    for name, block in jobs:
        _remove_logs(plan.steps[name].job_name(name, block), case_folder)
    for path, text in settings.items():
        write_if_changed(case_folder / path, text)
    write_if_changed(plan_path(case_folder), json.dumps(asdict(plan)))
    return jobs


def remove_dropped_variants(path: Path, names: Container[str], results: Path) -> None:
    """Delete the results that a case file had under other names than these, before its sweep changed."""
    own_name = re.compile(re.escape(path.stem) + r"(-\d+)?")
    for folder in list(results.iterdir()) if results.is_dir() else []:
        if folder.name not in names and own_name.fullmatch(folder.name) and plan_path(folder).is_file():
            plan = read_plan(folder)
            if Path(plan.path).stem == path.stem:  # else it is of another file, such as `bridge-2.yaml`
                _remove_results(plan, folder)


def _remove_results(plan: Plan, case_folder: Path) -> None:
    """Delete all that the runs of a plan wrote. A user's own files stay."""
    remove(case_folder / "summary.json")
    remove_outdated(replace(plan, steps={}), case_folder)
    for name, block in plan.jobs():
        _remove_logs(plan.steps[name].job_name(name, block), case_folder)
        for output in plan.steps[name].outputs(block).values():
            remove(case_folder / output)
    for folder in sorted([case_folder, *case_folder.rglob("*")], reverse=True):
        if folder.is_dir() and not folder.is_symlink() and not any(folder.iterdir()):
            folder.rmdir()
    remove(plan_path(case_folder))


def _remove_logs(job_name: str, case_folder: Path) -> None:
    remove(case_folder / "logs" / f"{job_name}.log")
    remove(case_folder / "benchmarks" / f"{job_name}.tsv")


def write_plan(case: Case, path: Path, case_folder: Path) -> Plan:
    """Plan a case, and make a folder that of its plan."""
    plan, settings = make_plan(case, path, case_folder.name)
    adopt_plan(plan, settings, case_folder)
    return plan


def _steps(study: Study, case: Case, name: str, plan: Plan) -> Iterator[tuple[Step, CasePart]]:
    """The case's own steps, then those that draw and write its pages. Each must be in `plan` before the next."""
    steps = [step for step in study.steps if step.when(case)]
    yield from ((step, step.inputs.of(case)) for step in steps)
    computed, groups = list(plan.steps), []
    for step in (step for step in steps if step.figures):
        groups.append(f"figures-{step.name}")
        reads = plan.results_of(plan.with_sources(each.name for each in steps if each.stage == step.stage))
        own = replace(pages.draw_figures, name=groups[-1], reads=reads, files={"figures": f"figures/{step.name}"})
        yield own, pages.FigureInputs(drawings=list(step.figures))
    drawings = [name for step in steps for name in step.figures]
    paper = pages.FigureInputs(drawings=drawings, chosen_by=study.paper)
    reported = [step for step in computed if plan.steps[step].stage != "figures"]
    report = replace(pages.write_report, reads=[*plan.results_of(reported), "notes", "figures"])
    yield report, pages.ReportInputs.of_file(case, Path(plan.path).parent, name, study.page, study.page_parts)
    yield replace(pages.draw_paper, reads=plan.results_of(computed)), paper


def _planned(step: Step, workload: Workload, plan: Plan) -> PlannedStep:
    minutes, mem_mb, threads, own_blocks = step.resources(workload) if step.resources else Resources()
    writes, after, reads = step.outputs, [], {}  # type: ignore[var-annotated]
    for name, earlier in plan.steps.items():
        for output in (output for output in step.reads if output in earlier.writes):
            if earlier.stage == "figures" and step.stage != "figures":  # only that target waits for these
                continue
            is_paired = "{block}" in writes["notes"] and "{block}" in earlier.writes[output]
            reads.setdefault(output, []).extend([earlier.writes[output]] if is_paired else earlier.paths(output))
            after.append(name)
    declared_as = f"{step.function.__module__}:{step.function.__name__}"
    needs = threads, 1000 + math.ceil(mem_mb), 10 + math.ceil(minutes)
    return PlannedStep(step.stage, declared_as, list(map(str, own_blocks)), sorted(set(after)), reads, writes, *needs)
