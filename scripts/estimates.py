from spanlife._stages._estimates import estimate_tables
from spanlife._stages._job import running
from spanlife.case._reliability import ReliabilityCase

with running(snakemake) as job:
    case = ReliabilityCase(**job.settings)
    job.write(estimate_tables(case, job.context), case.seed)
