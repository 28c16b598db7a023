from spanlife._stages._job import running
from spanlife._stages._sensors import sensor_tables

with running(snakemake) as job:
    job.write(sensor_tables(job.settings, job.context))
