from spanlife.bridge.evidence._temperature_sensors import sensor_tables
from spanlife.runner._job import running

with running(snakemake) as job:
    job.write(sensor_tables(job.settings, job.context))
