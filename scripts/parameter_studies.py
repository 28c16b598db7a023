from spanlife._stages._job import running
from spanlife._stages._parameter_studies import parameter_studies
from spanlife.case._bridge import Bridge
from spanlife.case._uncertainty import Sampling

with running(snakemake) as job:
    bridge, sampling = Bridge(**job.settings["bridge"]), Sampling(**job.settings["uncertainty"])
    table = parameter_studies(bridge, sampling, job.settings["gradients"], job.tables(), job.context)
    job.write({"parameter_studies": table}, sampling.seed)
