from spanlife.bridge.chain._combination import bridge_combination_table
from spanlife.runner._job import running

with running(snakemake) as job:
    table = bridge_combination_table(job.settings, job.tables(), job.context)
    job.write({"bridge_combination": table}, job.settings["combination"]["seed"])
