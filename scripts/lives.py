from spanlife._stages._job import running
from spanlife._stages._lives import life_tables
from spanlife.case._bridge import Bridge
from spanlife.case._uncertainty import Sampling

with running(snakemake) as job:
    bridge, sampling = Bridge(**job.settings["bridge"]), Sampling(**job.settings["uncertainty"])
    blocks = range(*map(int, snakemake.wildcards.block.split("-")))
    job.write(life_tables(bridge, job.settings["assessed"], sampling, blocks, job.tables(), job.context), sampling.seed)
