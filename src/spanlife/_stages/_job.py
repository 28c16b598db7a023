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
from spanlife.formats._parquet import provenance, read_result, write_result

Tables = Mapping[str, pd.DataFrame]


@dataclass
class Context:
    """What a stage may use besides its settings and tables."""

    folder: Path = Path()  # that the case's paths are relative to
    threads: int = 1
    label: str = ""
    notes: Notes = field(default_factory=Notes)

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


class Job:
    def __init__(self, snakemake: Any) -> None:
        self._inputs, self.outputs = dict(snakemake.input.items()), dict(snakemake.output.items())
        self._file = json.loads(Path(self._inputs["settings"]).read_text(encoding="utf-8"))
        self.settings: dict[str, Any] = self._file["settings"]
        self.case_path = Path(snakemake.config["case_paths"][snakemake.wildcards.case])
        stage = snakemake.rule.split("_", 1)[1]
        label = " ".join([f"{snakemake.wildcards.case}: {stage}", *snakemake.wildcards[1:]])
        self.context = Context(self.case_path.parent, snakemake.threads, label)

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
        files = [next(path.glob("index.*")) if path.is_dir() else path for path in files]  # a folder has an index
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
