from spanlife.bridge.case._bridge import Bridge
from spanlife.bridge.chain._damage import damage_tables
from spanlife.bridge.chain._streams import read_indexes
from spanlife.runner._job import running

with running(snakemake) as job:
    bridge, assessed, tables = Bridge(**job.settings["bridge"]), job.settings["assessed"], job.tables()
    if folders := job.paths("streams"):
        tables["shards"] = read_indexes(folders)
    job.write(damage_tables(bridge, assessed, job.settings["gradients"], tables, job.context), job.settings["seed"])
