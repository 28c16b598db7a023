"""One job: read a step's settings and tables, call it, and write what it returns."""

import json
import resource
import time
import traceback
from collections.abc import Iterator, Mapping
from datetime import UTC, datetime
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

import pandas as pd

from spanlife._base._errors import InputError
from spanlife._base._fingerprint import code_hash, content_hash, is_edited, source_of
from spanlife.case._base import CasePart, files_read
from spanlife.formats._parquet import provenance, read_result, write_result
from spanlife.runner._freshness import remove, write_receipt
from spanlife.runner._plan import Plan, read_plan, settings_path
from spanlife.runner._progress import Display, Tell, relay
from spanlife.runner._step import Context, Step
from spanlife.runner._workers import FAILED


class SavedTables(Mapping[str, pd.DataFrame]):
    """Tables by name, each read when it is first used. One that lies in several files comes as one."""

    def __init__(self, sources: Mapping[str, list[Path]]) -> None:
        self._sources = {name: paths for name, paths in sources.items() if paths[0].suffix == ".parquet"}
        self._read: dict[str, pd.DataFrame] = {}

    def __getitem__(self, name: str) -> pd.DataFrame:
        if name not in self._read:
            self._read[name] = pd.concat(map(read_result, self._sources[name]), ignore_index=True)
        return self._read[name]

    def __contains__(self, name: object) -> bool:
        return name in self._sources

    def __iter__(self) -> Iterator[str]:
        return iter(self._sources)

    def __len__(self) -> int:
        return len(self._sources)


def run_job(
    plan: Plan, case_folder: Path, name: str, block: str, threads: int, tell: Tell, *, is_kept: bool = True
) -> None:
    """Run one block of the step `name`. An InputError names the case's file.

    Results that are kept must belong to the hashes that they carry, so their code and files are checked once more.
    """
    planned, case_path = plan.steps[name], Path(plan.path)
    label = f"{case_folder.name}: {planned.job_name(name, block).replace(f'{name}-', f'{name} ')}"
    tell(label, "")
    step: Step = resolve_name(planned.declared_as)
    settings = json.loads((case_folder / settings_path(name)).read_text(encoding="utf-8"))
    sources = {key: [case_folder / path.format(block=block) for path in paths] for key, paths in planned.reads.items()}
    targets = {key: case_folder / path for key, path in planned.outputs(block).items()}
    tables = SavedTables(sources)
    stated = step.inputs(**settings["settings"])
    inputs = stated.revised(tables)

    read = [settings_path(name), *planned.inputs(block)]
    hashes = settings["files"] | {path: content_hash(case_folder / path) for path in read}
    metadata = provenance(inputs.random_seed(), hashes)
    context = Context(
        case_path.parent, threads, label, block=block, sources=sources, targets=targets, metadata=metadata, tell=tell
    )
    for path in targets.values():
        remove(path)
    try:
        results = step(inputs, tables, context)
        if is_kept:
            _refuse_changes(settings, stated, case_path.parent)
    except InputError as error:
        raise InputError(str(error) if str(case_path.parent) in str(error) else f"{case_path}: {error}") from None
    for key, table in results.items():
        write_result(targets[key], table, metadata)
    write_receipt(case_folder, planned.outputs(block), context.notes.table(), metadata)
    tell(label, None)


def _refuse_changes(settings: Mapping[str, Any], stated: CasePart, folder: Path) -> None:
    for module, planned_hash in settings["code"].items():
        if code_hash(source_of(module)) != planned_hash or is_edited(source_of(module)):
            raise InputError("spanlife's own code was changed after it was loaded. Start the run, or Python, again.")
    for given, path in files_read(stated, folder).items():
        if content_hash(path) != settings["files"][given]:
            raise InputError(f"{path}: this file was changed during the run. Start the run again.")


def file_fault(folder: Path, error: OSError) -> InputError:
    """Explain that the system refused a file, as it does on a full disk."""
    return InputError(
        f"{folder}: the results could not be written ({error.strerror or error}). "
        "Check the free space, the limits and the permissions, or choose another results folder."
    )


def run_rule(log_path: str, case: str, name: str, block: str, threads: str, output: str) -> str | None:
    """Run the job of a Snakemake rule, and return the message of bad input. The log says what was done."""
    case_folder, started_s, started_cpu_s = Path(case).absolute(), time.monotonic(), time.process_time()
    tell = relay if output == "relayed" else Display(lists_steps=True, is_log=True).tell
    plan = read_plan(case_folder)
    planned = plan.steps[name]
    with open(log_path, "w", encoding="utf-8", buffering=1) as log:
        print(f"Started {datetime.now(UTC):%Y-%m-%d %H:%M:%S} UTC, with {threads} threads", file=log)
        print(f"Case: {plan.path}", f"Function: {planned.declared_as}", sep="\n", file=log)
        print("Reads:", ", ".join([*planned.case_hashes, *planned.inputs(block)]), file=log)
        try:
            run_job(plan, case_folder, name, block, int(threads), tell)
        except (InputError, OSError) as error:
            fault = str(file_fault(case_folder, error) if isinstance(error, OSError) else error)
            print(FAILED + fault, file=log)
            return fault
        except Exception:
            print(FAILED + traceback.format_exc(), file=log)
            raise
        print("Wrote:", ", ".join(planned.outputs(block).values()), file=log)
        peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        seconds, cpu_s = time.monotonic() - started_s, time.process_time() - started_cpu_s
        print(f"Done in {seconds:.2f} s, with {cpu_s:.2f} s of processor time", file=log)
        print(f"Peak memory of the process, over all its jobs so far: {peak_mb:.0f} MB", file=log)
    return None
