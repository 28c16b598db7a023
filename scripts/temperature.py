from spanlife.bridge.case._temperature import FieldInputs
from spanlife.bridge.chain._temperature import temperature_tables
from spanlife.runner._job import running

with running(snakemake) as job:
    job.write(temperature_tables(FieldInputs(**job.settings), job.tables()["weather"], job.context))
