from spanlife.bridge.case._bridge import Bridge
from spanlife.bridge.case._sampling import Sampling
from spanlife.bridge.scatter._parameter_studies import parameter_studies
from spanlife.runner._job import running

with running(snakemake) as job:
    bridge, sampling = Bridge(**job.settings["bridge"]), Sampling(**job.settings["uncertainty"])
    table = parameter_studies(bridge, sampling, job.settings["gradients"], job.tables(), job.context)
    job.write({"parameter_studies": table}, sampling.seed)
