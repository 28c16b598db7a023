# Reads the cases, and looks up what each one has.

from snakemake.io import apply_wildcards

from spanlife import InputError
from spanlife._stages._plan import case_names, stage_settings, write_settings
from spanlife._stages._shards import shards
from spanlife.case._load import load_case

RESULTS = Path(config["results"]).absolute()
try:
    CASES = case_names(Path(path).absolute() for path in config["cases"])
    SETTINGS = {name: stage_settings(load_case(path), name) for name, path in CASES.items()}
except InputError as error:
    raise SystemExit(str(error))
if workflow.is_main_process:
    for name, path in CASES.items():
        write_settings(SETTINGS[name], path, RESULTS / name, Path(workflow.basedir) / "scripts")
config["case_paths"] = {name: str(path) for name, path in CASES.items()}

# Each group of figures: the step that a case must have for it, and the steps whose tables it is drawn from.
FIGURE_GROUPS = {
    "stress": ("stress", ["stress", "traffic"]),
    "temperature": ("temperature", ["temperature"]),
    "damage": ("damage", ["damage"]),
    "history": ("counting", ["damage", "events"]),
    "stochastic": ("stochastic", ["stochastic", "damage"]),
    "sensitivity": ("sensitivity", ["sensitivity", "damage"]),
    "estimates": ("estimates", ["estimates"]),
}
UNSHOWN = ("notes", "samples", "cycles", "weather", "counted", "streams", "model", "lives", "band")


wildcard_constraints:
    case="[^/]+",
    group="[a-z_]+",
    block="[0-9-]+",


def tables(*names):
    """Result tables, each by its name."""
    return {name: f"{{case}}/{name}.parquet" for name in names}


def outputs(step, *names):
    return {**tables(*names), "notes": f"{{case}}/notes/{step}.parquet"}


def blocks(case):
    """The blocks of simulated traffic, each of which is a job."""
    return range(len(SETTINGS[case]["streams"]["traffic"].history.block_days()))


def sample_shards(case):
    """The blocks of samples that each job takes."""
    return shards(SETTINGS[case]["lives"]["uncertainty"]["samples"], config["samples_per_job"])


def step_outputs(case, step):
    """By name, the files that a step writes for a case: none if the case does not have the step."""
    if step not in SETTINGS[case]:
        return {}
    made = getattr(rules, f"compute_{step}").output
    parts = blocks(case) if step in ("streams", "counting") else [0]
    if step == "lives":
        parts = [f"{part.start}-{part.stop}" for part in sample_shards(case)]
    return {name: [apply_wildcards(path, {"case": case, "block": b}) for b in parts] for name, path in made.items()}


def if_case_has(step, name):
    return lambda wildcards: step_outputs(wildcards.case, step).get(name, [])


def of_all_cases(*steps):
    return [paths for case in CASES for step in steps for paths in step_outputs(case, step).values()]


def shown_tables(case, steps):
    return {name: paths for step in steps for name, paths in step_outputs(case, step).items() if name not in UNSHOWN}


def figure_tables(wildcards):
    return shown_tables(wildcards.case, FIGURE_GROUPS[wildcards.group][1])


def report_inputs(wildcards):
    case = wildcards.case
    steps = [step for step in SETTINGS[case] if step not in ("figures", "report")]
    return {
        **shown_tables(case, steps),
        "notes": [path for step in steps for path in step_outputs(case, step).get("notes", [])],
        "figures": [f"{case}/figures/{group}" for group, (step, _) in FIGURE_GROUPS.items() if step in steps],
    }


def left_over(wildcards):
    """The results of the steps that the case does not have."""
    case, paths = wildcards.case, []
    for found in workflow.rules:
        if found.name.startswith("compute_") and found.name.removeprefix("compute_") not in SETTINGS[case]:
            paths += [apply_wildcards(path, {"case": case, "block": "*"}).split("/*")[0] for path in found.output]
    return paths + [f"{case}/figures/{g}" for g, (step, _) in FIGURE_GROUPS.items() if step not in SETTINGS[case]]
