"""What the benchmarks share."""

import statistics
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from support import Run


def cpu_seconds(*works: Callable[[], object], repeats: int = 3) -> list[float]:
    """The median of each. They take turns, after one round that warms caches and compiles."""
    taken: list[list[float]] = [[] for _ in works]
    for _ in range(repeats + 1):
        for work, times in zip(works, taken, strict=True):
            start = time.process_time()
            work()
            times.append(time.process_time() - start)
    return [statistics.median(times[1:]) for times in taken]


def computed(case: dict[str, Any], until: str = "life") -> Run:
    with tempfile.TemporaryDirectory() as folder:
        return Run(Path(folder), case, until)


def show(label: str, text: str, ratio: float | None = None) -> None:
    times = "" if ratio is None else f"  -> {ratio:,.0f} times" if ratio >= 100 else f"  -> {ratio:.1f} times"
    print(f"  {label:<44}{text}{times}", flush=True)
