from pathlib import Path

from spanlife.bridge.evidence._synthetic import write_strain
from spanlife.runner._job import running

with running(snakemake) as job:
    write_strain(job.settings, job.tables(), Path(job.outputs["records"]), job.context)
