"""What every script of the workflow does around its stage: read, show progress, write, tell errors."""

import json
import sys
import traceback
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd
from tqdm import tqdm

from spanlife._errors import InputError
from spanlife._fingerprint import file_hash
from spanlife._notes import Notes
from spanlife.bridge._inputs import updated
from spanlife.formats._parquet import provenance, read_result, write_result

Tables = Mapping[str, pd.DataFrame]


@dataclass
class Context:
    """What a stage may use besides its settings and tables."""

    folder: Path = Path()  # that the case's paths are relative to
    threads: int = 1
    label: str = ""
    notes: Notes = field(default_factory=Notes)
    synthetic: Path = Path()  # where generated records are

    def path(self, entry: Any, synthetic_name: str) -> Path:
        """Of a case's data file, or of the generated record that stands in for it."""
        if not entry.is_synthetic:
            return self.folder / entry.file
        return self.synthetic / {"sensors": "sensors/sensors.csv", "strain": "strain/strain.parquet"}.get(
            synthetic_name, f"records/{synthetic_name}.csv"
        )

    @contextmanager
    def progress(self, total: int | None, unit: str) -> Iterator[Callable[[int], object]]:
        """A bar that appears if the work takes long. In a log it is drawn every ten seconds."""
        pause_s = 0.2 if sys.stdout.isatty() else 10.0
        with tqdm(
            total=total,
            file=sys.stdout,
            desc=self.label,
            unit=f" {unit}",
            unit_scale=True,
            delay=max(pause_s, 1.0),
            mininterval=pause_s,
            leave=False,
        ) as bar:
            yield bar.update


def plan_path(case_folder: Path) -> Path:
    """It names the case's file, so it is kept with Snakemake's records and not with the results."""
    return case_folder.parent / ".snakemake" / "plans" / f"{case_folder.name}.json"


def read_plan(case_folder: Path) -> dict[str, Any]:
    return json.loads(plan_path(case_folder).read_text(encoding="utf-8"))


class Job:
    def __init__(self, snakemake: Any) -> None:
        self._inputs, self.outputs = dict(snakemake.input.items()), dict(snakemake.output.items())
        self._file = json.loads(Path(self._inputs["settings"]).read_text(encoding="utf-8"))
        self.as_given: dict[str, Any] = self._file["settings"]
        self.settings = self.as_given  # with what the measurements changed
        for path in self.paths("updates") + self.paths("calibration"):
            self.settings = updated(self.settings, read_result(path))
        self.case_path = Path(read_plan(Path(snakemake.wildcards.case))["path"])
        stage = snakemake.rule.split("_", 1)[1]
        label = " ".join([f"{snakemake.wildcards.case}: {stage}", *snakemake.wildcards[1:]])
        self.context = Context(
            self.case_path.parent, snakemake.threads, label, synthetic=Path(snakemake.wildcards.case) / "synthetic"
        )

    def paths(self, name: str) -> list[Path]:
        given = self._inputs.get(name, [])
        return [Path(path) for path in ([given] if isinstance(given, str) else given)]

    def tables(self, **columns: list[str]) -> dict[str, pd.DataFrame]:
        """The input tables by name. One that is given in several files comes as one.

        Of a table named in `columns`, only those are read."""
        names = [name for name in self._inputs if any(path.suffix == ".parquet" for path in self.paths(name))]
        return {
            name: pd.concat([read_result(path, columns.get(name)) for path in self.paths(name)], ignore_index=True)
            for name in names
        }

    def metadata(self, seed: int | None = None) -> dict[str, str]:
        files = [path for name in self._inputs for path in self.paths(name)]
        # A folder's index stands for it, if it has one.
        files = [file for path in files for file in (sorted(path.glob("index.*")) or sorted(path.glob("*")) or [path])]
        return provenance(seed, {"/".join(path.parts[1:]): file_hash(path) for path in files} | self._file["files"])

    def write(self, tables: Tables, seed: int | None = None) -> None:
        notes = pd.DataFrame(self.context.notes.rows, columns=["kind", "joint", "text"], dtype=str)
        metadata = self.metadata(seed)
        for name, frame in {**tables, **({"notes": notes} if "notes" in self.outputs else {})}.items():
            write_result(Path(self.outputs[name]), frame, metadata)


@contextmanager
def running(snakemake: Any) -> Iterator[Job]:
    """Bad input ends the job with its message alone. Any error is also kept in the rule's log."""
    log = Path(snakemake.log[0])
    log.write_text("", encoding="utf-8")
    job = Job(snakemake)
    print(job.context.label, flush=True)
    try:
        yield job
    except InputError as error:
        message = str(error) if str(job.case_path.parent) in str(error) else f"{job.case_path}: {error}"
        log.write_text(f"{message}\n", encoding="utf-8")
        sys.exit(message)
    except Exception:
        log.write_text(traceback.format_exc(), encoding="utf-8")
        raise
