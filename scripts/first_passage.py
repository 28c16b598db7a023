from spanlife.runner._job import running
from spanlife.studies.first_passage._case import FirstPassageCase
from spanlife.studies.first_passage._study import first_passage_tables

with running(snakemake) as job:
    case = FirstPassageCase(**job.settings)
    job.write(first_passage_tables(case, job.context), case.seed)
