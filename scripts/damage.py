from spanlife._stages._damage import damage_tables
from spanlife._stages._job import running
from spanlife.case._bridge import Bridge

with running(snakemake) as job:
    bridge, assessed = Bridge(**job.settings["bridge"]), job.settings["assessed"]
    job.write(damage_tables(bridge, assessed, job.settings["gradients"], job.tables(), job.context))
