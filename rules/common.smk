# Looks up what each case has. Nothing here is global, so a workflow that imports this one stays as it is.

GRADIENTS = ("temperature", "climates")


wildcard_constraints:
    case="[^/]+",
    group="[a-z_]+",
    block="[0-9-]+",


def in_results(path):
    return f"{SESSION.prefix}{path}"


def in_case(path):
    """A path in the results folder of a case."""
    return in_results(str(Path("{case}", path)))


def untimed(paths):
    """Mark inputs whose times Snakemake must not compare. Their hashes decide what is outdated."""
    return [ancient(path) if SESSION.ignores_time_of(path) else path for path in paths]


def inputs(step, *names):
    """A step's part of the case, and those of the named tables that the case has."""

    def paths_of(name):
        return lambda wildcards: untimed(SESSION.inputs(step, wildcards).get(name, []))

    return {name: paths_of(name) for name in (*names, "settings")}


def page_inputs(step):
    """All that a page is made from, which depends on the case's steps."""
    return lambda wildcards: {name: untimed(paths) for name, paths in SESSION.inputs(step, wildcards).items()}


def outputs(step, *names):
    """Result tables, each by its name, and the step's notes."""
    return {**tables(*names), "notes": in_case(f"notes/{step}.parquet")}


def tables(*names):
    return {name: in_case(f"{name}.parquet") for name in names}


def call(function):
    """The command that runs "module:function". As it takes `threads`, Snakemake does not rerun a job if it changes."""
    return lambda wildcards, threads: SESSION.job_command(function, wildcards, threads)


def environment(wildcards):
    return SESSION.environment


def cores(step):
    return lambda wildcards: SESSION.cores(wildcards.case, step)


def memory_and_time(step):
    """Both follow the size of the case, and grow with each attempt."""
    return {
        "mem_mb": lambda wildcards, attempt: SESSION.mem_mb(wildcards.case, step, attempt),
        "runtime": lambda wildcards, attempt: attempt * SESSION.step(wildcards.case, step).runtime,
    }


def stage(name):
    """The results of a stage for all cases. A case that gives the stage no input is left out."""
    return lambda wildcards: SESSION.of_stage(name)


def case_files(wildcards):
    return SESSION.case_files()
