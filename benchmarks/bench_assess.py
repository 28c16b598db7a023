"""The hand check up to its damage: `spanlife.assess` once its kernels are loaded, against `spanlife run`.

Both run the same steps and give the same tables, so this is wall time at equal accuracy.
"""

import statistics
import tempfile
import time
from collections.abc import Callable

from support import ROOT, spanlife
from timing import show

from spanlife import assess

CASE = ROOT / "config" / "cases" / "hand-check.yaml"


def by_command() -> None:
    with tempfile.TemporaryDirectory() as folder:
        spanlife(folder, "run", CASE, "--target", "damage").check_returncode()


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def main() -> None:
    first_s, *later_s = (seconds(lambda: assess(CASE, "damage")) for _ in range(6))
    command_s, again_s = seconds(by_command), statistics.median(later_s)
    show("spanlife run", f"{command_s:.2f} s")
    show("assess, the first call", f"{first_s:.2f} s", command_s / first_s)
    show("assess, a later call", f"{again_s:.2f} s", command_s / again_s)
