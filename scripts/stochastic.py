from spanlife._stages._job import running
from spanlife._stages._stochastic import stochastic_tables
from spanlife.case._bridge import Bridge
from spanlife.case._uncertainty import Sampling

with running(snakemake) as job:
    bridge, sampling = Bridge(**job.settings["bridge"]), Sampling(**job.settings["uncertainty"])
    found = stochastic_tables(bridge, job.settings["assessed"], sampling, job.tables(), job.context)
    job.write(found, sampling.seed)
