from spanlife._stages._first_passage import first_passage_tables
from spanlife._stages._job import running
from spanlife.case._first_passage import FirstPassageCase

with running(snakemake) as job:
    case = FirstPassageCase(**job.settings)
    job.write(first_passage_tables(case, job.context), case.seed)
