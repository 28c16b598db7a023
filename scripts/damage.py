from spanlife._stages._damage import damage_tables
from spanlife._stages._job import running
from spanlife._stages._streams import read_indexes
from spanlife.case._bridge import Bridge

with running(snakemake) as job:
    bridge, assessed, tables = Bridge(**job.settings["bridge"]), job.settings["assessed"], job.tables()
    if folders := job.paths("streams"):
        tables["shards"] = read_indexes(folders)
    job.write(damage_tables(bridge, assessed, job.settings["gradients"], tables, job.context), job.settings["seed"])
