from spanlife.bridge.evidence._monitoring import monitoring_tables
from spanlife.runner._job import running

with running(snakemake) as job:
    job.write(monitoring_tables(job.settings, job.context))
