from spanlife._stages._job import running
from spanlife._stages._traffic import traffic_tables
from spanlife.case._bridge import TrafficInputs

with running(snakemake) as job:
    job.write(traffic_tables(TrafficInputs(**job.settings), job.context))
