from spanlife.bridge.evidence._ladder import ladder_table
from spanlife.runner._job import running

with running(snakemake) as job:
    job.write({"ladder": ladder_table(job.as_given, job.tables(), job.context)})
