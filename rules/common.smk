# Reads the cases, and looks up what each one has.

from snakemake.io import apply_wildcards

from spanlife import InputError
from spanlife._stages._plan import case_names, stage_settings, write_settings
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


wildcard_constraints:
    case="[^/]+",
    group="[a-z_]+",


def tables(*names):
    """Result tables, each by its name."""
    return {name: f"{{case}}/{name}.parquet" for name in names}


def outputs(stage, *names):
    return {**tables(*names), "notes": f"{{case}}/notes/{stage}.parquet"}


def if_case_has(stage, name):
    """The input is left out for a case without that stage."""
    return lambda wildcards: [f"{wildcards.case}/{name}.parquet"] * (stage in SETTINGS[wildcards.case])


def stage_outputs(case, stage):
    if stage not in SETTINGS[case]:
        return {}
    return {
        name: apply_wildcards(path, {"case": case}) for name, path in getattr(rules, f"compute_{stage}").output.items()
    }


def of_all_cases(*stages):
    return [path for case in CASES for stage in stages for path in stage_outputs(case, stage).values()]


# The stages whose tables each group of figures is drawn from. The first must be in the case.
FIGURE_GROUPS = {
    "stress": ("stress", "traffic"),
    "temperature": ("temperature",),
    "damage": ("damage",),
    "stochastic": ("stochastic", "damage"),
}
UNSHOWN = ("notes", "samples", "cycles", "weather")


def shown_tables(case, stages):
    found = {name: path for stage in stages for name, path in stage_outputs(case, stage).items()}
    return {name: path for name, path in found.items() if name not in UNSHOWN}


def figure_tables(wildcards):
    return shown_tables(wildcards.case, FIGURE_GROUPS[wildcards.group])


def report_inputs(wildcards):
    case = wildcards.case
    stages = [stage for stage in SETTINGS[case] if stage not in ("figures", "report")]
    return {
        **shown_tables(case, stages),
        "notes": [stage_outputs(case, stage)["notes"] for stage in stages],
        "figures": [f"{case}/figures/{group}" for group in FIGURE_GROUPS if group in stages],
    }


def left_over(wildcards):
    """The results of the stages that the case does not have."""
    case, stages = wildcards.case, {
        found.name.removeprefix("compute_"): found for found in workflow.rules if found.name.startswith("compute_")
    }
    absent = [stage for stage in stages if stage not in SETTINGS[case]]
    paths = [apply_wildcards(path, {"case": case}) for stage in absent for path in stages[stage].output]
    return paths + [f"{case}/figures/{stage}" for stage in absent]
