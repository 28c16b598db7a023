from spanlife._stages._bridge_combination import bridge_combination_table
from spanlife._stages._job import running

with running(snakemake) as job:
    table = bridge_combination_table(job.settings, job.tables(), job.context)
    job.write({"bridge_combination": table}, job.settings["combination"]["seed"])
