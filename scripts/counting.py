from spanlife.bridge.chain._history_cycles import counted_cycles
from spanlife.runner._job import running

with running(snakemake) as job:
    block, folder = int(snakemake.wildcards.block), job.paths("streams")[0]
    counted = counted_cycles(job.settings, block, folder, job.tables(), job.context)
    job.write({"counted": counted}, job.settings["traffic"]["history"]["seed"])
