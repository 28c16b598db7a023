from spanlife._stages._job import running
from spanlife._stages._sampled import model_tables
from spanlife.case._bridge import Bridge
from spanlife.case._uncertainty import Sampling

with running(snakemake) as job:
    bridge, sampling = Bridge(**job.settings["bridge"]), Sampling(**job.settings["uncertainty"])
    job.write(model_tables(bridge, sampling, job.tables(), job.context), sampling.seed)
