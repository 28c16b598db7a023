from pathlib import Path

from spanlife._stages._job import running
from spanlife._stages._stochastic import LIFE_COLUMNS, stochastic_tables
from spanlife.case._bridge import Bridge
from spanlife.case._uncertainty import Sampling
from spanlife.formats._parquet import join_results

with running(snakemake) as job:
    bridge, sampling = Bridge(**job.settings["bridge"]), Sampling(**job.settings["uncertainty"])
    tables = job.tables(lives=LIFE_COLUMNS)
    job.write(stochastic_tables(bridge, job.settings["assessed"], sampling, tables, job.context), sampling.seed)
    join_results(job.paths("lives"), Path(job.outputs["samples"]), job.metadata(sampling.seed))
