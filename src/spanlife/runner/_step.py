"""How a study declares its steps. The runner knows a study by nothing else."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple, get_type_hints

import pandas as pd

from spanlife.case._base import CasePart, files_read
from spanlife.case._case import Case
from spanlife.report._notes import Notes
from spanlife.runner._progress import Tell, counting

Tables = Mapping[str, pd.DataFrame]


@dataclass
class Context:
    """What a step may use besides its inputs and tables."""

    folder: Path = Path()  # that the case's paths are relative to
    threads: int = 1
    label: str = ""
    notes: Notes = field(default_factory=Notes)
    block: str = "0"  # which of the step's jobs this is
    sources: Mapping[str, list[Path]] = field(default_factory=dict)  # the files behind each name that it reads
    targets: Mapping[str, Path] = field(default_factory=dict)  # and behind each that it writes
    metadata: Mapping[str, str] = field(default_factory=dict)  # for tables that it writes itself
    tell: Tell = lambda label, state: None

    def progress(self, total: int | None, unit: str) -> AbstractContextManager[Callable[[int], None]]:
        """Count the work done, for the run's display."""
        return counting(self.tell, self.label, total, unit)


class Workload(NamedTuple):
    """What a step's resources are estimated from."""

    case: Any
    folder: Path
    samples_per_job: int

    def bytes_of(self, *parts: Any) -> int:
        """The size of the data files that these parts of the case name."""
        return sum(path.stat().st_size for path in files_read(list(parts), self.folder).values())


class Resources(NamedTuple):
    """What each job asks of a scheduler beyond a bare start: about five times the need, with room to compile."""

    minutes: float = 0.0
    mem_mb: float = 0.0
    threads: int = 1
    blocks: Sequence[object] = (0,)  # one job for each


@dataclass(frozen=True)
class Step:
    """A function of (inputs, tables, context), with all that the runner must know of it.

    Its part of the case is the type of its first argument. It returns its tables by name.
    """

    function: Callable[..., Tables]
    name: str
    stage: str | None = None  # the target that asks for it; None if only other steps do
    when: Callable[[Any], object] = lambda case: True
    reads: Sequence[str] = ()  # of these, those that the case's earlier steps write
    writes: Sequence[str] = ()  # tables in the case's folder
    files: Mapping[str, str] = field(default_factory=dict)  # other outputs and their paths, which may hold {block}
    resources: Callable[[Workload], Resources] | None = None  # None: quick, so it runs where Snakemake does
    figures: Sequence[str] = ()  # lists of drawings, each as "module:name", since Matplotlib is slow to import
    check: Callable[[Any, Context], object] | None = None  # tries its files in seconds, before any run
    preview: Callable[[Any, Context], Tables] | None = None  # what `spanlife check` can compute of it in seconds

    @property
    def inputs(self) -> type[CasePart]:
        return next(iter(get_type_hints(self.function).values()))

    @property
    def outputs(self) -> dict[str, str]:
        """The path of each output within the case's folder."""
        has_blocks = any("{block}" in path for path in self.files.values())
        notes = f"notes/{self.name}{'/{block}' * has_blocks}.parquet"
        return {**{name: f"{name}.parquet" for name in self.writes}, **self.files, "notes": notes}

    def __call__(self, inputs: Any, tables: Tables, context: Context) -> Tables:
        return self.function(inputs, tables, context)


def step(name: str, **declaration: Any) -> Callable[[Callable[..., Tables]], Step]:
    """Declare the function below as a step. The keywords are the fields of `Step`."""
    return lambda function: Step(function, name, **declaration)


class Study(NamedTuple):
    """A study's keys, steps and page. Code for pages is named as "module:name"."""

    case: type[Case]
    steps: Sequence[Step]  # each after those whose tables it reads
    page: str  # a function from tables to Findings
    answer_table: str  # the page can be made once this table is there
    page_parts: Sequence[str] = ()  # further code that the page finds by name
    preview_page: str | None = None  # likewise, for the tables of the steps' previews
    preview_figures: str | None = None  # a list of drawings of those
    paper: str | None = None  # a function that chooses and numbers the paper figures; by default all are drawn
