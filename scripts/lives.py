from spanlife.bridge.case._bridge import Bridge
from spanlife.bridge.case._sampling import Sampling
from spanlife.bridge.scatter._monte_carlo import life_tables
from spanlife.runner._job import running

with running(snakemake) as job:
    bridge, sampling = Bridge(**job.settings["bridge"]), Sampling(**job.settings["uncertainty"])
    blocks = range(*map(int, snakemake.wildcards.block.split("-")))
    job.write(life_tables(bridge, job.settings["assessed"], sampling, blocks, job.tables(), job.context), sampling.seed)
