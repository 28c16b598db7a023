from spanlife._stages._combination import combination_tables
from spanlife._stages._job import running
from spanlife.case._combination import CombinationCase

with running(snakemake) as job:
    job.write(combination_tables(CombinationCase(**job.settings), job.context))
