from pathlib import Path

from spanlife.bridge.evidence._synthetic import write_records
from spanlife.runner._job import running

with running(snakemake) as job:
    write_records(job.settings, Path(job.outputs["records"]), job.context)
