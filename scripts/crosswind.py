from spanlife.runner._job import running
from spanlife.studies.crosswind._case import CrosswindCase
from spanlife.studies.crosswind._study import crosswind_tables

with running(snakemake) as job:
    case = CrosswindCase(**job.settings)
    job.write(crosswind_tables(case, job.context), case.seed)
