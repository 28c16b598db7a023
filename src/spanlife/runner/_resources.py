"""The jobs of each step, and what they ask a scheduler for.

Times are about five times those of one core of the machine in docs/performance.md, with room to compile.
"""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from spanlife.bridge.case._bridge import TrafficInputs
from spanlife.bridge.scatter._sample_blocks import block_sizes, shards
from spanlife.case._base import DataFile, blocks

_WEATHER_BYTES_PER_YEAR = 100_000  # of a zipped station product, which is the densest form


def _bytes(given: Any, folder: Path) -> int:
    files = [block for _, block in blocks(given) if isinstance(block, DataFile) and not block.is_synthetic]
    return sum((folder / entry.file).stat().st_size for entry in files)


def _job(minutes: float = 0.0, mem_mb: float = 0.0, threads: int = 1, parts: list[Any] | None = None) -> dict[str, Any]:
    return {
        "runtime": 10 + math.ceil(minutes),
        "mem_mb": 1000 + math.ceil(mem_mb),
        "threads": threads,
        "parts": parts or [0],
    }


def jobs(settings: Mapping[str, Any], folder: Path, samples_per_job: int) -> dict[str, dict[str, Any]]:
    """By step: minutes, memory, threads, and the parts that it is scattered into."""
    sized = {step: _job() for step in settings}
    if "damage" not in settings:
        return sized | {
            step: _job(110, 1000, 8 if step in ("first_passage", "crosswind") else 1) for step in list(settings)[:1]
        }
    bridge = settings["damage"]["bridge"]
    models = (
        len(bridge["joints"]) * (1 + len(bridge["phases"])) * (1 + ("counting" in settings) + ("strain" in settings))
    )
    for step in {"temperature", "climates", "sensors", "synthetic_sensors", "ladder"} & set(settings):
        years = min(1 + _bytes([settings.get("weather"), settings[step]], folder) // _WEATHER_BYTES_PER_YEAR, 200)
        minutes = (20 if step == "sensors" else 0.2) * min(years, 3 if step == "sensors" else 200)
        sized[step] = _job(
            minutes + models * (step == "ladder"),
            20 * years,
            min(years, 8) if step in ("temperature", "climates") else 1,
        )
    if "streams" in settings:
        parts = list(range(len(TrafficInputs(**settings["streams"]).history_blocks())))
        sized |= {"streams": _job(2, 500, 2, parts), "counting": _job(2 * len(bridge["joints"]), 1500, 4, parts)}
        sized["damage"] = _job(models * math.sqrt(len(parts)), 200 * models)
    if "strain" in settings:
        sized["strain"] = _job(_bytes(settings["strain"], folder) / 1e8)
    if "lives" in settings:
        samples, variables = (settings["lives"]["uncertainty"][key] for key in ("samples", "variables"))
        cut, row_mb = shards(samples, samples_per_job), 3e-5 * (len(variables) + 10)
        each = max(len(part) for part in cut) * max(block_sizes(samples)) * models
        sized["lives"] = _job(each * 5e-6, each * row_mb, 1, [f"{part.start}-{part.stop}" for part in cut])
        sized["stochastic"] = _job(2 * models, 2e-4 * samples * models)
        sized |= {"model": _job(2 * models, 1000, 2), "sensitivity": _job(0.25 * len(variables) * models, 500, 8)}
    return sized
