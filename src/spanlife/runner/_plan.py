"""The jobs of a case, as Snakemake and each job look them up. It imports no library, so that Snakemake starts soon."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

Job = tuple[str, str]  # a step's name, and one of its blocks
UNFINISHED = "the run did not finish. Start it again."  # the fault of a case whose jobs gave no reason

_ALSO_ASKS_FOR = {"figures": "report"} | dict.fromkeys(
    ("verification", "stochastic", "sensitivity", "monitoring"), "damage"
)


@dataclass
class PlannedStep:
    """A step as one case has it. Paths are within the case's folder."""

    stage: str | None
    declared_as: str  # "module:name"
    blocks: list[str]
    after: list[str]  # the steps whose outputs it reads
    reads: dict[str, list[str]]  # a path with {block} is that of the job's own block
    writes: dict[str, str]
    threads: int
    mem_mb: int
    runtime: int  # minutes
    case_hashes: dict[str, str] = field(default_factory=dict)  # of its data files, and of its settings with its code

    def paths(self, name: str) -> list[str]:
        return [self.writes[name].format(block=block) for block in self.blocks]

    def inputs(self, block: str) -> list[str]:
        return [path.format(block=block) for paths in self.reads.values() for path in paths]

    def outputs(self, block: str) -> dict[str, str]:
        return {name: path.format(block=block) for name, path in self.writes.items()}

    def job_name(self, name: str, block: str) -> str:
        """Name a job as its log is named."""
        return f"{name}-{block}" if "{block}" in self.writes["notes"] else name


@dataclass
class Plan:
    path: str  # of the case's file
    study: str
    steps: dict[str, PlannedStep]  # in an order in which they can run

    def jobs(self, names: Iterable[str] | None = None) -> Iterator[Job]:
        """Yield the jobs of these steps, or of all."""
        for name in self.steps if names is None else names:
            yield from ((name, block) for block in self.steps[name].blocks)

    def with_sources(self, names: Iterable[str]) -> list[str]:
        """These steps and all that they depend on, in order."""
        needed = set(names)
        for name in reversed(self.steps):
            needed.update(self.steps[name].after if name in needed else ())
        return [name for name in self.steps if name in needed]

    def of_stage(self, stage: str) -> list[str]:
        """The steps that a target asks for. No answer comes without the warnings of the stage `damage`."""
        own = [name for name, planned in self.steps.items() if planned.stage == stage]
        also = _ALSO_ASKS_FOR.get(stage) if own or stage == "verification" else None
        return [name for name, planned in self.steps.items() if name in own or (also and planned.stage == also)]

    def results_of(self, names: Iterable[str]) -> list[str]:
        """The names of these steps' tables, but for those that only pass blocks of work on."""
        outputs = {name: path for step in names for name, path in self.steps[step].writes.items()}
        return [name for name, path in outputs.items() if Path(path).name == f"{name}.parquet"]


class PlannedCase(NamedTuple):
    plan: Plan
    outdated: list[Job]  # the jobs that are left to do


class Request(NamedTuple):
    """What a run asks of the planning."""

    results: Path
    samples_per_job: int
    executes: bool  # a dry run, a graph or a report does not, and must leave the results alone
    on_cluster: bool
    most_threads: int  # that one job can have


def run_record_path(results: Path) -> Path:
    """The file that lists the cases of the last run that executed jobs, each with its fault."""
    return results / ".snakemake" / "stock.json"


def settings_path(step: str) -> str:
    return f"settings/{step}.json"


def plan_path(case_folder: Path) -> Path:
    """A plan names the case's file, so it is kept with Snakemake's records and not with the results."""
    return case_folder.parent / ".snakemake" / "plans" / f"{case_folder.name}.json"


def read_plan(case_folder: Path) -> Plan:
    plan = Plan(**json.loads(plan_path(case_folder).read_text(encoding="utf-8")))
    return replace(plan, steps={name: PlannedStep(**fields) for name, fields in plan.steps.items()})  # type: ignore[arg-type]
