from pathlib import Path

from spanlife._stages._job import running
from spanlife.report._figures import draw_figures

with running(snakemake) as job:
    draw_figures(snakemake.wildcards.group, job.tables(), Path(job.outputs["folder"]))
