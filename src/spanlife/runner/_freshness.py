"""The one rule for whether a result may be used.

A job's results are current if

1. the input hashes that they carry are those of today's case, data files and code,
2. the results that the job read are current, and have the hashes that it recorded, and
3. each of its own files is still as the job wrote it.

A job writes its table of notes last, and records in it the hashes of its other files. Times of files play no part.
"""

import json
import shutil
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

import pandas as pd

from spanlife._base._errors import InputError
from spanlife._base._fingerprint import content_hash, text_hash
from spanlife.case._studies import STUDIES, study_named
from spanlife.formats._parquet import read_provenance, read_result, write_result
from spanlife.runner._plan import Job, Plan, plan_path, read_plan, settings_path

INPUT_HASHES, OUTPUT_HASHES = "spanlife.input_hashes", "spanlife.output_hashes"
RANKING = ("stock.parquet", "stock.html")


def write_receipt(folder: Path, outputs: Mapping[str, str], notes: pd.DataFrame, metadata: Mapping[str, str]) -> None:
    """End a job: write its notes, with the hashes of all that it wrote."""
    hashes = _output_hashes(folder, outputs, notes)
    write_result(folder / outputs["notes"], notes, {**metadata, OUTPUT_HASHES: json.dumps(hashes, sort_keys=True)})


def _output_hashes(folder: Path, outputs: Mapping[str, str], notes: pd.DataFrame) -> dict[str, str]:
    hashes = {path: content_hash(folder / path) for name, path in outputs.items() if name != "notes"}
    return hashes | {"notes": text_hash(notes.to_json(orient="values"))}  # a file cannot hold its own hash


def outdated_jobs(plan: Plan, folder: Path) -> list[Job]:
    """Return the jobs whose results are missing, damaged, or of other inputs."""
    current: dict[str, str] = {}  # the hash of each current result, by its path
    outdated = []
    for name, block in plan.jobs():
        planned = plan.steps[name]
        today = planned.case_hashes | {path: current.get(path, "") for path in planned.inputs(block)}
        hashes = _current_hashes(folder, planned.outputs(block), today)
        current |= hashes
        if not hashes:
            outdated.append((name, block))
    return outdated


def _current_hashes(folder: Path, outputs: Mapping[str, str], input_hashes: Mapping[str, str]) -> dict[str, str]:
    """Return the hashes of one job's files if they are current, and else nothing."""
    receipt = folder / outputs["notes"]
    try:
        recorded = read_provenance(receipt)
        if json.loads(recorded[INPUT_HASHES]) != input_hashes:
            return {}
        hashes = _output_hashes(folder, outputs, read_result(receipt))
        if json.loads(recorded[OUTPUT_HASHES]) != hashes:
            return {}
    except (KeyError, ValueError):  # which includes InputError
        return {}
    return hashes | {outputs["notes"]: content_hash(receipt)}


def remove_outdated(plan: Plan, folder: Path) -> list[Job]:
    """Delete every result that is not current, and return the jobs that are left to do. A user's own files stay."""
    jobs, summary = outdated_jobs(plan, folder), folder / "summary.json"
    outdated = _outputs(plan, jobs, folder)
    found = [path for path in (*_unplanned(plan, folder), *outdated) if path.exists() and path != summary]
    if found and summary in outdated:  # else a run that stopped early wrote it, from results that all stay
        remove(summary)
    for path in reversed(found):
        remove(path)
    return jobs


def refuse_foreign_files(plan: Plan, folder: Path) -> None:
    """Refuse a folder that has never held results, if a run would delete something in it."""
    if plan_path(folder).is_file() or (folder / settings_path("report")).is_file() or any(folder.glob("*.parquet")):
        return
    for path in (*_unplanned(plan, folder), *_outputs(plan, plan.jobs(), folder)):
        if path.exists():
            raise InputError(f"{path}: the results would take its place. Move it, or choose another results folder.")


def _outputs(plan: Plan, jobs: Iterable[Job], folder: Path) -> list[Path]:
    return [folder / path for name, block in jobs for path in plan.steps[name].outputs(block).values()]


def _unplanned(plan: Plan, folder: Path) -> Iterator[Path]:
    """Yield what an earlier run may have written, of this study or another, and this plan does not have."""
    planned = set(_outputs(plan, plan.jobs(), folder))
    planned |= {folder / settings_path(name) for name in plan.steps}
    planned |= {parent for path in planned for parent in path.parents}
    steps = study_named(plan.study).steps
    if not {path.stem for path in folder.glob("*.parquet")} <= {"inputs", *(n for step in steps for n in step.writes)}:
        steps = [step for study in STUDIES for step in study_named(study).steps]  # only now, as they are slow to import
    patterns = ["figures/*/", "notes/*.parquet", "notes/*/*.parquet", settings_path("*"), ".*.part"]
    patterns += [path.format(block="*") for step in steps for name, path in step.outputs.items() if name != "notes"]
    for pattern in patterns:
        yield from (path for path in folder.glob(pattern) if path not in planned)


def ranking_is_current(results: Path, names: Iterable[str] | None = None) -> bool:
    """Tell whether the ranking is of the cases' present summaries, and, if `names` are given, of just these cases."""
    try:
        hashes = json.loads(read_provenance(results / RANKING[0])[INPUT_HASHES])
    except InputError:
        return False
    if names is not None and set(hashes) != {f"{name}/summary.json" for name in names}:
        return False
    if any(_has_lost_its_case((results / path).parent) for path in hashes):
        return False
    return all(content_hash(results / path) == recorded for path, recorded in hashes.items())


def _has_lost_its_case(folder: Path) -> bool:
    return plan_path(folder).is_file() and not Path(read_plan(folder).path).exists()


def remove_outdated_ranking(results: Path) -> None:
    if not ranking_is_current(results):
        for name in RANKING:
            remove(results / name)


def remove(path: Path) -> None:
    """Delete an outdated result, so that it is not taken for a current one."""
    if path.is_dir() and not path.is_symlink():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)
