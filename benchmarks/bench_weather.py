"""Reading thirty years of weather in each format, against reading three.

The files are written beforehand. Each is read in a process of its own, whose memory is counted from just before the
reading, so that Arrow's and NetCDF's own allocations count too. It needs Linux.
"""

import multiprocessing
import re
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import weather_files
from timing import show

from spanlife.formats._options import Options
from spanlife.formats.weather._files import read_weather

FORMATS = (
    "with_offsets date_columns spreadsheet_days finer_step dwd epw tmy3 knmi power nsrdb pvgis pvgis_json open_meteo "
    "era5_land netcdf toa5"
)


def _megabytes(name: str) -> float:
    return int(re.findall(rf"{name}:\s+(\d+)", Path("/proc/self/status").read_text())[0]) / 1024


def _read(warm_up: Path, path: Path, options: dict[str, Any]) -> tuple[float, float, int]:
    read_weather(warm_up, Options(**options), (47.0, 9.0))
    before_mb, start = _megabytes("VmRSS"), time.process_time()
    hours = read_weather(path, Options(**options), (47.0, 9.0)).hours
    return time.process_time() - start, _megabytes("VmHWM") - before_mb, len(hours)


def main() -> None:
    context = multiprocessing.get_context("spawn")
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(1, context, max_tasks_per_child=1) as pool:
        for name in FORMATS.split():
            paths = [Path(folder) / str(days) for days in (3, 1096, 10_958)]
            for path in paths:
                content, options = getattr(weather_files, name)(weather_files.Sky("1991-01-01", int(path.name)))
                weather_files.save(path, content)
            (short_s, short_mb, _), (long_s, long_mb, hours) = (
                pool.submit(_read, paths[0], path, options).result() for path in paths[1:]
            )
            time_s = f"{short_s:.2f} to {long_s:.1f} s ({long_s / short_s:.1f} times)"
            memory = f"{short_mb:.0f} to {long_mb:.0f} MB ({long_mb / short_mb:.1f} times)"
            show(f"{name}, {paths[2].stat().st_size / 2**20:.0f} MB, {hours} h", f"{time_s}, {memory}")
