"""What the rules look up during one run of Snakemake.

Reading the Snakefile changes nothing. The cases are planned when Snakemake first asks for a rule's input, because only
then is it known whether jobs will be executed. Snakemake is told which results are outdated, and judges none itself.
"""

import atexit
import json
import os
import re
import sys
from collections.abc import Mapping
from contextlib import ExitStack
from functools import cached_property
from pathlib import Path
from typing import Any, ClassVar, NamedTuple

from spanlife._base._errors import InputError
from spanlife._base._user_cache import cache_variables
from spanlife.runner._cluster import JobLimits, slurm_limits
from spanlife.runner._config import checked_config
from spanlife.runner._launch import STAGES, locked, usable_cores, workflow_folder
from spanlife.runner._plan import Plan, PlannedCase, PlannedStep, Request, read_plan, settings_path
from spanlife.runner._progress import relay
from spanlife.runner._worker_pool import ONE_THREAD, workers
from spanlife.runner._workers import Pool, call


class Launcher(NamedTuple):
    """What the `spanlife` command brings to a run. It also holds the lock, and ends the run itself."""

    workers: str
    relays: bool  # jobs tell their progress to the command's display


def _is_imported(workflow: Any) -> bool:
    """Tell whether the Snakefile that is being read is part of another, by `module` or by `include`."""
    return len(workflow.included_stack) > 1


def _is_reporting() -> bool:
    """Tell whether Snakemake is making its own report. It does not tell the workflow."""
    return any(word.partition("=")[0] == "--report" for word in sys.argv)


class Session:
    launcher: ClassVar[Launcher | None] = None
    _open: ClassVar[dict[str, "Session"]] = {}

    @staticmethod
    def has_own_config(workflow: Any) -> bool:
        """Tell whether config/config.yaml of the working folder applies. If there is none, the shipped cases run."""
        is_replaced = _is_imported(workflow) or workflow.overwrite_configfiles
        return not is_replaced and Path("config/config.yaml").is_file()

    @classmethod
    def of(cls, workflow: Any, given: Mapping[str, Any]) -> "Session":
        """Return the session of a configuration. A module's Snakefile is read anew for each `use rule`."""
        try:
            config = checked_config(given, is_imported=_is_imported(workflow))
        except InputError as error:
            raise SystemExit(str(error)) from None
        session = cls(workflow, config)
        key = json.dumps([config, session.results], default=str)
        for other_key, other in list(cls._open.items()):
            if other._workflow is not workflow:  # of an earlier run in this process
                cls._open.pop(other_key).close()
        return cls._open.setdefault(key, session)

    def __init__(self, workflow: Any, config: Mapping[str, Any]) -> None:
        self._workflow, self._config = workflow, config
        self._cleanup = ExitStack()
        self._stages: set[str] = set()  # that were asked for
        self._read_plans: dict[str, Plan] = {}
        self._outdated: set[str] = set()  # paths, as the rules name them
        self._faults: dict[str, str] = {}  # of the cases that are left out
        folder = os.path.normpath(config["results"])
        self.prefix = "" if folder == "." else f"{folder}/"  # of the rules' paths
        # A module's `prefix:` moves these paths once more.
        self._real_prefix = str(workflow.modifier.modify_path(f"{self.prefix}x")).removesuffix("x")
        self.results = Path(self._real_prefix).absolute()

    def close(self) -> None:
        """End the run: write the summaries and the ranking, stop the workers, and give up the lock."""
        self._cleanup.close()

    # Planning

    @property
    def _executes(self) -> bool:
        workflow = self._workflow
        return workflow.executor_plugin is not None and not workflow.dryrun and not workflow.touch

    @cached_property
    def _pool(self) -> Pool:
        settings = self._workflow.resource_settings
        cores = min(settings.local_cores or usable_cores(), settings.cores or sys.maxsize)
        if not self._workflow.is_main_process:
            return "", cores
        if self.launcher:
            return self.launcher.workers, cores
        atexit.register(self.close)  # Snakemake calls no handler of a module, and none if there is nothing to do
        return self._cleanup.enter_context(workers(cache_variables())), cores

    @cached_property
    def _limits(self) -> JobLimits:
        workflow = self._workflow
        if workflow.local_exec or not workflow.is_main_process:
            return JobLimits()
        if workflow.executor_plugin.name != "slurm":
            return JobLimits(processors=workflow.resource_settings.max_threads or 1)
        given = [rule.resources["slurm_partition"] for rule in workflow.rules if "slurm_partition" in rule.resources]
        return slurm_limits(name for partition in given for name in re.findall(r"[\w.-]+", str(partition.raw)))

    @cached_property
    def _cases(self) -> dict[str, Plan]:
        """Plan the cases, and tell Snakemake what is outdated. A run that executes jobs first removes all of that."""
        workflow, pool, executes = self._workflow, self._pool, self._executes
        on_cluster = not workflow.local_exec
        request = Request(self.results, self._config["samples_per_job"], executes, on_cluster, self._limits.processors)
        try:
            if executes and not self.launcher:
                self._cleanup.enter_context(locked(self.results))
            planned = call(pool[0], "spanlife.runner._stock:plan_stock", self._config["cases"], request, pool)
        except (InputError, ChildProcessError) as error:
            raise SystemExit(str(error)) from None
        if executes and not self.launcher:
            self._cleanup.callback(self._finish)
        cases = {name: case for name, case in planned.items() if isinstance(case, PlannedCase)}
        self._faults = {name: fault for name, fault in planned.items() if isinstance(fault, str)}
        faults = list(dict.fromkeys(self._faults.values()))  # cases with one base may have one fault
        if faults and not cases:
            raise SystemExit("\n".join(faults))
        if faults:
            print("These cases are left out:", *faults, sep="\n", file=sys.stderr, flush=True)
        workflow.iocache.clear()  # it may list files that are gone now
        for case, (plan, outdated) in cases.items():
            paths = [path for name, block in outdated for path in plan.steps[name].outputs(block).values()]
            workflow.dag.forcefiles.update(f"{self._real_prefix}{case}/{path}" for path in paths)
            self._outdated.update(f"{self.prefix}{case}/{path}" for path in paths)
            if not executes and _is_reporting() and any((self.results / case / path).exists() for path in paths):
                raise SystemExit(f"{plan.path}: its results are outdated. Run it again before you ask for --report.")
        return {name: case.plan for name, case in cases.items()}

    def _finish(self) -> None:
        stage = next((stage for stage in reversed(STAGES) if stage in self._stages), None)
        pool = self._pool if self._pool[0] else ("", 1)
        call(pool[0], "spanlife.cli._run:answers", self.results, stage, pool)

    def plan(self, case: str) -> Plan:
        if not self._workflow.is_main_process:  # a job on a cluster reads the Snakefile again
            if case not in self._read_plans:
                self._read_plans[case] = read_plan(self.results / case)
            return self._read_plans[case]
        if case not in self._cases and case in self._faults:
            raise SystemExit(
                f"{self._real_prefix}{case}: this case is not valid. Correct the fault that is named above."
            )
        if case not in self._cases:
            raise SystemExit(f"{self._real_prefix}{case}: this run has no such case. List its file under `cases`.")
        return self._cases[case]

    def step(self, case: str, name: str) -> PlannedStep:
        plan = self.plan(case)
        if name not in plan.steps:
            raise SystemExit(f"{plan.path}: this case has no step '{name}', so it cannot give that step's results.")
        return plan.steps[name]

    # Inputs

    def of_stage(self, stage: str) -> list[str]:
        """Return the results that a stage asks for, of all cases."""
        if not self._workflow.is_main_process:
            return []
        self._stages.add(stage)
        return [
            f"{self.prefix}{case}/{path}"
            for case, plan in self._cases.items()
            for name, block in plan.jobs(plan.of_stage(stage))
            for path in plan.steps[name].outputs(block).values()
        ]

    def inputs(self, step: str, wildcards: Any) -> dict[str, list[str]]:
        """Return the paths that a job reads, by their names in its rule."""
        name, block = step.format(**wildcards), wildcards.get("block")
        paths = dict(self.step(wildcards.case, name).reads)
        if (self.results / wildcards.case / settings_path(name)).is_file():  # a dry run does not write it
            paths["settings"] = [settings_path(name)]
        folder = f"{self.prefix}{wildcards.case}"
        return {key: [f"{folder}/{path.format(block=block)}" for path in each] for key, each in paths.items()}

    def case_files(self) -> list[str]:
        """Return the cases' files with all that they extend or read, for Snakemake's --archive and its graphs."""
        if self._workflow.executor_plugin is not None:
            return []
        files = list(dict.fromkeys(Path(plan.path) for plan in self._cases.values()))
        found = call(self._pool[0], "spanlife.runner._archive:files_of", files)
        return [str(path) for path in found if not re.search("[{}<>]", str(path))]  # Snakemake would fill these in

    def ranking_inputs(self) -> list[str]:
        """Return what the ranking is made from, and have it made again unless it is of just these cases."""
        reports = self.of_stage("report")
        if not call(self._pool[0], "spanlife.runner._freshness:ranking_is_current", self.results, list(self._cases)):
            self._workflow.dag.forcefiles.add(f"{self._real_prefix}stock.parquet")
        return reports

    def ignores_time_of(self, path: str) -> bool:
        """Tell whether an input must not make its job run again, whatever its time.

        An outdated input must, so that a dry run lists the later jobs too. So must any under Snakemake's option -R.
        """
        return path not in self._outdated and not self._workflow.dag_settings.forcerun

    # Jobs

    @property
    def _owns_machine(self) -> bool:
        is_displayed = bool(self.launcher and self.launcher.relays)
        return is_displayed and self._workflow.cores >= max(usable_cores(), 2)

    def cores(self, case: str, name: str) -> int:
        """Few steps keep all their threads busy. So where a run has a machine to itself, two threads share a core."""
        wanted = self.step(case, name).threads
        return (min(wanted, self._workflow.cores) + 1) // 2 if self._owns_machine else wanted

    def mem_mb(self, case: str, name: str, attempt: int) -> int:
        """A job that fails may have run out of memory, so each further attempt gets twice as much."""
        return min(self.step(case, name).mem_mb * 2 ** (attempt - 1), self._limits.mem_mb)

    def job_command(self, function: str, wildcards: Any, cores: int) -> list[str]:
        case, block = wildcards.case, wildcards.get("block") or "0"
        names = (name for name, step in self.plan(case).steps.items() if step.declared_as == function)
        name = f"figures-{wildcards.group}" if wildcards.get("group") else next(names, function)
        step = self.step(case, name)
        threads = max(min(2 * cores, step.threads), cores) if self._owns_machine else cores
        output = "relayed" if self.launcher and self.launcher.relays else "plain"
        folder = f"{self._real_prefix}{case}"
        log = f"{folder}/logs/{step.job_name(name, block)}.log"
        return self._command("spanlife.runner._job:run_rule", log, folder, name, block, str(threads), output)

    def ranking_command(self, function: str) -> list[str]:
        return self._command(function, f"{self._real_prefix}.snakemake/stock.log", str(self.results))

    def _command(self, function: str, log: str, *arguments: str) -> list[str]:
        """A local job hands its work to a worker. One on a cluster, or in an environment of its own, does it itself."""
        is_deployed = bool(self._workflow.deployment_settings.deployment_method)
        address = self._pool[0] if self._config["warm_workers"] and not is_deployed else ""
        variables = ONE_THREAD | {"SPANLIFE_SOURCE": str(Path(__file__).parents[2]), "SPANLIFE_WORKERS": address}
        words = ["env", *(f"{name}={value}" for name, value in variables.items())]
        words += ["python" if is_deployed else sys.executable, str(workflow_folder() / "scripts" / "run_step.py")]
        return [*words, function, log, *arguments]

    @cached_property
    def environment(self) -> str | None:
        """The conda file of the jobs. Snakemake's report lists its versions, so they must be those that really run."""
        methods = {method.name for method in self._workflow.deployment_settings.deployment_method}
        if "CONDA" in methods:
            return str(workflow_folder() / "envs" / "spanlife.yaml")
        if not (self._executes and self._workflow.is_main_process) or re.search("[{}]", str(self.results)):
            return None
        return call(self._pool[0], "spanlife.runner._environment:write_installed_environment", self.results)

    def count_jobs(self) -> None:
        if self.launcher and self.launcher.relays:
            relay(sum(job.rule.name not in STAGES for job in self._workflow.dag.needrun_jobs()))
