from spanlife.bridge.case._bridge import Bridge
from spanlife.bridge.chain._stress import stress_tables
from spanlife.runner._job import running

with running(snakemake) as job:
    bridge = Bridge(**job.settings["bridge"])
    job.write(stress_tables(bridge, job.settings["gradients"], job.tables(), job.context))
