from spanlife._stages._job import running
from spanlife._stages._strain import strain_tables

with running(snakemake) as job:
    job.write(strain_tables(job.settings, job.context))
