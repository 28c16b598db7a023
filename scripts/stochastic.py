from pathlib import Path

from spanlife.bridge.case._bridge import Bridge
from spanlife.bridge.case._sampling import Sampling
from spanlife.bridge.scatter._life_statistics import LIFE_COLUMNS, stochastic_tables
from spanlife.formats._parquet import join_results
from spanlife.runner._job import running

with running(snakemake) as job:
    bridge, sampling = Bridge(**job.settings["bridge"]), Sampling(**job.settings["uncertainty"])
    tables = job.tables(lives=LIFE_COLUMNS)
    job.write(stochastic_tables(bridge, job.settings["assessed"], sampling, tables, job.context), sampling.seed)
    join_results(job.paths("lives"), Path(job.outputs["samples"]), job.metadata(sampling.seed))
