from pathlib import Path

from spanlife.bridge.evidence._synthetic import write_sensors
from spanlife.runner._job import running

with running(snakemake) as job:
    write_sensors(job.settings, Path(job.outputs["records"]), job.context)
