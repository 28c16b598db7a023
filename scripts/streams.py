from pathlib import Path

from spanlife.bridge.case._bridge import TrafficInputs
from spanlife.bridge.chain._streams import write_streams
from spanlife.runner._job import running

with running(snakemake) as job:
    inputs, block = TrafficInputs(**job.settings), int(snakemake.wildcards.block)
    seed, folder = inputs.traffic.history.seed, Path(job.outputs["streams"])
    write_streams(inputs, job.tables()["influence"], block, folder, job.metadata(seed), job.context)
    job.write({}, seed)
