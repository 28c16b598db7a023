from spanlife.runner._job import running
from spanlife.studies.load_combination._case import CombinationCase
from spanlife.studies.load_combination._study import combination_tables

with running(snakemake) as job:
    job.write(combination_tables(CombinationCase(**job.settings), job.context))
