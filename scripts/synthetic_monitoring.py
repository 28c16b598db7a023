from pathlib import Path

from spanlife._stages._job import running
from spanlife._stages._synthetic import write_records

with running(snakemake) as job:
    write_records(job.settings, Path(job.outputs["records"]), job.context)
