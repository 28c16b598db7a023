from pathlib import Path

from spanlife.bridge.pages._paper import draw_paper
from spanlife.runner._job import running

with running(snakemake) as job:
    draw_paper(job.settings["study"], job.tables(), Path(job.outputs["folder"]))
