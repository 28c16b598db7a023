from spanlife.bridge.case._bridge import Bridge
from spanlife.bridge.case._sampling import Sampling
from spanlife.bridge.scatter._sensitivity import sensitivity_tables
from spanlife.runner._job import running

with running(snakemake) as job:
    bridge, sampling = Bridge(**job.settings["bridge"]), Sampling(**job.settings["uncertainty"])
    job.write(sensitivity_tables(bridge, sampling, job.tables(), job.context), sampling.seed)
