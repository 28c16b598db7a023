# Reads the cases, and looks up what each one has.

from functools import cache

from snakemake.io import apply_wildcards

from spanlife import InputError
from spanlife.runner._job import read_plan
from spanlife.runner._plan import ON_REQUEST
from spanlife.runner._stock import outcomes, plan_stock, write_stock

RESULTS = Path(config["results"]).absolute()
CASES = []
# A job on a cluster reads this file again. It needs only the plan of its own case.
if workflow.is_main_process:
    try:
        paths, scripts = [Path(path).absolute() for path in config["cases"]], Path(workflow.basedir) / "scripts"
        CASES, faults = plan_stock(paths, RESULTS, scripts, config["samples_per_job"])
    except InputError as error:
        raise SystemExit(str(error))
    if faults and not CASES:
        raise SystemExit("\n".join(faults))
    if faults:
        print("These cases are left out:", *faults, sep="\n", flush=True)

# Kernels take the rule's threads. Libraries get one, so that their sums never depend on the number of cores.
shell.prefix("export OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 MKL_NUM_THREADS=1 VECLIB_MAXIMUM_THREADS=1; ")

STUDIES = ["estimates", "first_passage", "combination", "crosswind"]
# Each group of figures: the step that a case must have for it, and the steps whose tables it is drawn from.
FIGURE_GROUPS = {
    "stress": ("stress", ["stress", "traffic"]),
    "temperature": ("temperature", ["temperature"]),
    "damage": ("damage", ["damage"]),
    "history": ("counting", ["damage", "events"]),
    "stochastic": ("stochastic", ["stochastic", "damage"]),
    "sensitivity": ("sensitivity", ["sensitivity", "damage"]),
    "monitoring": ("ladder", ["ladder", "monitoring", "sensors", "strain", "damage"]),
    **{step: (step, [step]) for step in STUDIES},
}
UNSHOWN = (
    "notes",
    "samples",
    "cycles",
    "weather",
    "counted",
    "streams",
    "model",
    "lives",
    "band",
    "records",
    "updates",
    "calibration",
    "climates",
)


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
def steps_of(case):
    return read_plan(RESULTS / case)["steps"]


def need(step, resource):
    return lambda wildcards: steps_of(wildcards.case)[step][resource]


def step_outputs(case, step):
    """By name, the files that a step writes for a case: none if the case does not have the step."""
    if step not in steps_of(case):
        return {}
    made = getattr(rules, f"compute_{step}").output
    parts = steps_of(case)[step]["parts"]
    return {name: [apply_wildcards(path, {"case": case, "block": b}) for b in parts] for name, path in made.items()}


def if_case_has(step, name):
    return lambda wildcards: step_outputs(wildcards.case, step).get(name, [])


GRADIENTS = {name: if_case_has(name, name) for name in ("temperature", "climates")}


def of_all_cases(*steps):
    return [paths for case in CASES for step in steps for paths in step_outputs(case, step).values()]


def shown_tables(case, steps):
    return {name: paths for step in steps for name, paths in step_outputs(case, step).items() if name not in UNSHOWN}


def figure_tables(wildcards):
    return shown_tables(wildcards.case, FIGURE_GROUPS[wildcards.group][1])


def paper_tables(wildcards):
    steps = ["temperature", "damage", "sensitivity", "strain", "ladder", "parameter_studies", *STUDIES]
    return shown_tables(wildcards.case, steps)


def report_inputs(wildcards):
    case = wildcards.case
    steps = [step for step in steps_of(case) if step not in ("figures", "report", *ON_REQUEST)]
    return {
        **shown_tables(case, steps),
        "notes": [path for step in steps for path in step_outputs(case, step).get("notes", [])],
        "figures": [f"{case}/figures/{group}" for group, (step, _) in FIGURE_GROUPS.items() if step in steps],
    }


def left_over(wildcards):
    """The results of the steps that the case does not have."""
    case, paths = wildcards.case, []
    for found in workflow.rules:
        if found.name.startswith("compute_") and found.name.removeprefix("compute_") not in steps_of(case):
            paths += [apply_wildcards(path.split("{block")[0], {"case": case}) for path in found.output]
    return paths + [f"{case}/figures/{g}" for g, (step, _) in FIGURE_GROUPS.items() if step not in steps_of(case)]


def rank_stock():
    """The `spanlife` command does this itself, even if there was nothing to compute."""
    cases = [] if config.get("launched") else outcomes(RESULTS, reported=True)
    if len(cases) > 1 and any(case.summary for case in cases):
        write_stock(RESULTS, cases)
