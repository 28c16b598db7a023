from spanlife.bridge.case._bridge import TrafficInputs
from spanlife.bridge.chain._traffic import traffic_tables
from spanlife.runner._job import running

with running(snakemake) as job:
    job.write(traffic_tables(TrafficInputs(**job.settings), job.context))
