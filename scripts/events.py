from spanlife._stages._events import event_tables
from spanlife._stages._job import running
from spanlife.case._bridge import Bridge

with running(snakemake) as job:
    bridge, offset_h = Bridge(**job.settings["bridge"]), job.settings["utc_offset_h"]
    job.write(event_tables(bridge, offset_h, job.paths("streams"), job.tables(), job.context), job.settings["seed"])
