from spanlife.bridge.case._bridge import Bridge
from spanlife.bridge.chain._events import event_tables
from spanlife.runner._job import running

with running(snakemake) as job:
    bridge, offset_h = Bridge(**job.settings["bridge"]), job.settings["utc_offset_h"]
    job.write(event_tables(bridge, offset_h, job.paths("streams"), job.tables(), job.context), job.settings["seed"])
