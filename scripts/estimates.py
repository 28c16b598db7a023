from spanlife.runner._job import running
from spanlife.studies.reliability._case import ReliabilityCase
from spanlife.studies.reliability._study import estimate_tables

with running(snakemake) as job:
    case = ReliabilityCase(**job.settings)
    job.write(estimate_tables(case, job.context), case.seed)
