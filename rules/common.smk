# Reads the cases, and looks up what each one has.

from functools import cache

from spanlife import InputError
from spanlife.runner._launch import STAGES
from spanlife.runner._plan import read_plan
from spanlife.runner._stock import outcomes, plan_stock

RESULTS = Path(config["results"]).absolute()
CASES = []
# A job on a cluster reads this file again. It needs only the plan of its own case.
if workflow.is_main_process:
    try:
        paths = [Path(path).absolute() for path in config["cases"]]
        CASES, faults = plan_stock(paths, RESULTS, config["samples_per_job"])
    except InputError as error:
        raise SystemExit(str(error))
    if faults and not CASES:
        raise SystemExit("\n".join(faults))
    if faults:
        print("These cases are left out:", *faults, sep="\n", flush=True)

# Kernels take the rule's threads. Libraries get one, so that their sums never depend on the number of cores.
shell.prefix("export OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 MKL_NUM_THREADS=1 VECLIB_MAXIMUM_THREADS=1; ")


wildcard_constraints:
    case="[^/]+",
    group="[a-z_]+",
    block="[0-9-]+",


def tables(*names):
    """Result tables, each by its name."""
    return {name: f"{{case}}/{name}.parquet" for name in names}


def outputs(step, *names):
    return {**tables(*names), "notes": f"{{case}}/notes/{step}.parquet"}


@cache
def plan(case):
    """The steps that the case has, as its study declares them."""
    return read_plan(RESULTS / case)


def need(step, resource):
    return lambda wildcards: getattr(plan(wildcards.case).steps[step], resource)


def if_case_has(name):
    """An output of whichever step writes it, in all its blocks: nothing if the case has no such step."""

    def paths(wildcards):
        steps = [step for step in plan(wildcards.case).steps.values() if name in step.writes]
        return [f"{wildcards.case}/{path}" for step in steps for path in step.paths(name)]

    return paths


GRADIENTS = {name: if_case_has(name) for name in ("temperature", "climates")}


def inputs_of(step):
    """All that a page is made from, which depends on the case's steps."""

    def paths(wildcards):
        reads = plan(wildcards.case).steps[step.format(**wildcards)].reads
        return {name: [f"{wildcards.case}/{path}" for path in paths] for name, paths in reads.items()}

    return paths


def of_stage(stage):
    steps = [(case, plan(case).steps[name]) for case in CASES for name in plan(case).of_stage(stage)]
    return [f"{case}/{path}" for case, step in steps for name in step.writes for path in step.paths(name)]


def rank_stock():
    """The `spanlife` command does this itself, even if there was nothing to compute."""
    asked = [stage for stage in STAGES if stage in workflow.dag_settings.targets]
    cases = [] if config.get("launched") else outcomes(RESULTS, asked[-1] if asked else "report")
    if len(cases) > 1 and any(case.summary for case in cases):
        from spanlife.bridge.pages._stock import write_stock

        write_stock(RESULTS, cases)
