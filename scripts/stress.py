from spanlife._stages._job import running
from spanlife._stages._stress import stress_tables
from spanlife.case._bridge import Bridge

with running(snakemake) as job:
    bridge = Bridge(**job.settings["bridge"])
    job.write(stress_tables(bridge, job.settings["gradients"], job.tables(), job.context))
