from pathlib import Path

from spanlife._stages._job import running
from spanlife.report._paper import draw_paper

with running(snakemake) as job:
    draw_paper(job.settings["study"], job.tables(), Path(job.outputs["folder"]))
