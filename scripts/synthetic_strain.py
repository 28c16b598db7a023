from pathlib import Path

from spanlife._stages._job import running
from spanlife._stages._synthetic import write_strain

with running(snakemake) as job:
    write_strain(job.settings, job.tables(), Path(job.outputs["records"]), job.context)
