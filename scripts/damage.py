from spanlife._stages._damage import damage_tables
from spanlife._stages._job import running
from spanlife.case._bridge import Bridge
from spanlife.formats._parquet import read_result

with running(snakemake) as job:
    bridge, assessed, tables = Bridge(**job.settings["bridge"]), job.settings["assessed"], job.tables()
    for folder in job.paths("streams")[:1]:
        tables["shards"] = read_result(folder / "index.parquet")
    job.write(damage_tables(bridge, assessed, job.settings["gradients"], tables, job.context), job.settings["seed"])
