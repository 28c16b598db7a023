from spanlife.bridge.evidence._strain_records import strain_tables
from spanlife.runner._job import running

with running(snakemake) as job:
    job.write(strain_tables(job.settings, job.context))
