from spanlife._stages._job import running
from spanlife._stages._temperature import temperature_tables
from spanlife.case._temperature import FieldInputs

with running(snakemake) as job:
    job.write(temperature_tables(FieldInputs(**job.settings), job.tables()["weather"], job.context))
