"""What one job can have on a cluster. A job that asks for more waits for ever, or is refused."""

import re
import subprocess
import sys
from collections.abc import Iterable
from typing import NamedTuple


class JobLimits(NamedTuple):
    processors: int = sys.maxsize
    mem_mb: int = sys.maxsize


def slurm_limits(partitions: Iterable[str]) -> JobLimits:
    """Return what fits a node in each partition that a job may go to: the default one, and those that are named.

    If Slurm does not tell, a job gets one processor, which every node has.
    """
    command = ["sinfo", "--noheader", "--Node", "--format", "%P %c %B %m"]
    try:
        listing = subprocess.run(command, capture_output=True, text=True, check=True, timeout=60).stdout
    except (OSError, subprocess.SubprocessError):
        return JobLimits(processors=1)
    largest: dict[str, JobLimits] = {}
    for partition, processors, allowed, mem_mb in re.findall(r"^(\S+) (\d+)\S* (\S+) (\d+)", listing, re.MULTILINE):
        usable = min(int(processors), int(allowed)) if allowed.isdecimal() else int(processors)
        # A node that was set up with no memory has 1 MB, and then Slurm does not count memory.
        node = JobLimits(usable, int(mem_mb) if int(mem_mb) > 1 else sys.maxsize)
        largest[partition] = max(node, largest.get(partition, node))
    named = set(partitions)
    chosen = [node for name, node in largest.items() if name.endswith("*") or name in named] or list(largest.values())
    if not chosen:
        return JobLimits(processors=1)
    return JobLimits(min(node.processors for node in chosen), min(node.mem_mb for node in chosen))
