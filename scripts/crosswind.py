from spanlife._stages._crosswind import crosswind_tables
from spanlife._stages._job import running
from spanlife.case._crosswind import CrosswindCase

with running(snakemake) as job:
    case = CrosswindCase(**job.settings)
    job.write(crosswind_tables(case, job.context), case.seed)
