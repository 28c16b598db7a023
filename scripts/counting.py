from spanlife._stages._counting import climate_of, counted_cycles
from spanlife._stages._job import running
from spanlife.case._traffic import Traffic

with running(snakemake) as job:
    traffic, tables, block = Traffic(**job.settings["traffic"]), job.tables(), int(snakemake.wildcards.block)
    climate = climate_of(traffic.history, job.settings["utc_offset_h"], job.settings["gradients"], tables)
    counted = counted_cycles(traffic, climate, block, job.paths("streams")[0], tables, job.context)
    job.write({"counted": counted}, traffic.history.seed)
