from pathlib import Path

from spanlife.report._figures import draw_figures
from spanlife.runner._job import running

with running(snakemake) as job:
    draw_figures(snakemake.wildcards.group, job.tables(), Path(job.outputs["folder"]))
