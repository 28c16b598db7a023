from spanlife._stages._job import running
from spanlife._stages._ladder import ladder_table

with running(snakemake) as job:
    job.write({"ladder": ladder_table(job.as_given, job.tables(), job.context)})
