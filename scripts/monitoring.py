from spanlife._stages._job import running
from spanlife._stages._monitoring import monitoring_tables

with running(snakemake) as job:
    job.write(monitoring_tables(job.settings, job.context))
