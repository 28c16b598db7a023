"""How samples are cut into blocks, and blocks shared among jobs. Only the first has a bearing on the numbers."""

BLOCK_SAMPLES = 2**16


def block_sizes(samples: int) -> list[int]:
    count = -(-samples // BLOCK_SAMPLES)
    return [(samples + block) // count for block in range(count)]


def shards(samples: int, samples_per_job: int) -> list[range]:
    """Share the blocks of samples among jobs, and return those of each job."""
    blocks = len(block_sizes(samples))
    jobs = min(blocks, -(-samples // max(samples_per_job, 1)))
    return [range(blocks * job // jobs, blocks * (job + 1) // jobs) for job in range(jobs)]
