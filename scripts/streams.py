from pathlib import Path

from spanlife._stages._job import running
from spanlife._stages._streams import write_streams
from spanlife.case._bridge import TrafficInputs

with running(snakemake) as job:
    inputs, block = TrafficInputs(**job.settings), int(snakemake.wildcards.block)
    seed, folder = inputs.traffic.history.seed, Path(job.outputs["streams"])
    write_streams(inputs, job.tables()["influence"], block, folder, job.metadata(seed), job.context)
    job.write({}, seed)
