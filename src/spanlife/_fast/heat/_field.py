"""The temperature field over a record of weather.

A section forgets its past within days. So the record is cut into stretches that run side by side, each
after a spin-up of its own. Where two stretches meet they must agree, or the spin-up is lengthened.
"""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from spanlife._base._arrays import Floats, Integers
from spanlife._fast._simd import WIDTH, pack_array
from spanlife._fast.heat._stepping import SURFACE_TOLERANCE_K, Record, by_rows, factorise, march, uniform_start
from spanlife.thermal._conduction import conduction, linear_parts
from spanlife.thermal._exchange import Forcing, Properties, boundary
from spanlife.thermal._mesh import Mesh
from spanlife.thermal._surfaces import Faces, Views, find_faces, find_views

SEAM_TOLERANCE_K = 0.01
_YEAR_HOURS = 8760
_LEAST_SPIN_UP_DAYS, _MOST_GUESSED_DAYS = 8, 32


class Field(NamedTuple):
    mean_c: Floats  # hourly, like the next three
    gradient_k: Floats
    lateral_gradient_k: Floats
    sensors_c: Floats  # [hour, sensor]
    extreme_fields_c: Floats  # at the greatest and the least gradient: [2, node]
    spin_up_hours: int
    seam_error_k: float
    energy_error: float  # heat gained that did not pass a surface, over all heat that moved


@lru_cache(maxsize=4)  # an ensemble runs many fields on one mesh
def _faces_and_views(mesh: Mesh, clearance_m: float | None) -> tuple[Faces, Views]:
    faces = find_faces(mesh)
    return faces, find_views(mesh, faces, clearance_m)


def _likely_spin_up_hours(run_batch: Callable[[Integers, int, int], Record], hours: int) -> int:
    """See how fast runs that start a day apart draw together, so that the whole record seldom has to be run twice."""
    starts = hours * (np.arange(WIDTH) // 2) // (WIDTH // 2) + 24 * (np.arange(WIDTH) % 2)
    hourly = run_batch(starts, 72, 0).hourly[:, :-1]
    first_k, second_k = (np.abs(hourly[hour + 24, :, ::2] - hourly[hour, :, 1::2]).max() for hour in (23, 47))
    days = 0.0
    if 0.0 < second_k < first_k:
        kept = second_k / first_k  # of the start's error, from one day to the next
        days = 3 + np.ceil(np.log(SEAM_TOLERANCE_K * (1.0 - kept) / second_k) / np.log(kept))
    return 24 * int(np.clip(days, _LEAST_SPIN_UP_DAYS, _MOST_GUESSED_DAYS))


@dataclass(frozen=True)
class FieldModel:
    mesh: Mesh
    properties: Properties
    sensors_m: Sequence[tuple[float, float]] = ()
    steps_per_hour: int = 2
    clearance_m: float | None = None  # from the soffit to the ground; None leaves the ground unshaded

    def run(self, forcing: Forcing, threads: int = 1, progress: Callable[[int], object] = lambda _: None) -> Field:
        """Compute the field under a `forcing` of whole hours without a gap, passing the hours done to `progress`."""
        hours = len(forcing.air_c) // self.steps_per_hour
        stretches = WIDTH * math.ceil(hours / (WIDTH * _YEAR_HOURS / 2))
        length = math.ceil(hours / stretches)
        run_batch = self._prepare(forcing)

        def batch(starts: Integers) -> Record:
            record = run_batch(starts, length, spin_up)
            progress(hours * WIDTH // stretches)
            return record

        spin_up = _likely_spin_up_hours(run_batch, hours)
        while True:
            with ThreadPoolExecutor(threads) as pool:
                records = list(pool.map(batch, length * np.arange(stretches).reshape(-1, WIDTH)))
            hourly, heat_in, fields, unsettled = (np.concatenate(p, axis=-1) for p in zip(*records, strict=True))
            if not (np.isfinite(hourly).all() and unsettled.max() <= SURFACE_TOLERANCE_K):
                raise ArithmeticError("the surface temperatures did not settle; use more steps per hour")
            seam_k = float(np.abs(hourly[spin_up - 1, :-1, 1:] - hourly[-1, :-1, :-1]).max())
            if seam_k <= SEAM_TOLERANCE_K or spin_up > _YEAR_HOURS:
                break
            spin_up *= 2

        series = hourly[spin_up:].transpose(2, 0, 1).reshape(stretches * length, -1)[:hours]
        stored, heat_in = hourly[spin_up - 1 :, -1], heat_in[spin_up - 1 :]
        imbalance = np.abs(stored[-1] - stored[0] - heat_in[-1] + heat_in[0]).sum()
        gradients = hourly[spin_up:, 1]
        greatest, least = gradients.max(axis=0).argmax(), gradients.min(axis=0).argmin()
        extremes = np.array([fields[0, :, greatest], fields[1, :, least]])
        moved = max(np.abs(np.diff(stored, axis=0)).sum(), 1e3 * hours)
        sensors_c = series[:, 3:-1]
        return Field(series[:, 0], series[:, 1], series[:, 2], sensors_c, extremes, spin_up, seam_k, imbalance / moved)

    def _prepare(self, forcing: Forcing) -> Callable[[Integers, int, int], Record]:
        mesh, per_hour = self.mesh, self.steps_per_hour
        faces, views = _faces_and_views(mesh, self.clearance_m)
        surface = boundary(mesh, faces, views, self.properties)
        conductance, capacity = conduction(mesh, self.properties.concrete, self.properties.asphalt)
        # Any reference gives the same field; one amid the true films needs the fewest iterations.
        outside = 6.0 + forcing.forced_w_m2_k.mean() * surface.forced_share
        film = self.properties.film_w_m2_k
        reference = np.where(surface.cell < 0, outside, 1.0) if film is None else np.full(len(faces.cell), float(film))
        system, order = factorise(conductance, capacity, surface, reference, 3600.0 / per_hour)
        weights = np.vstack([linear_parts(mesh), *map(mesh.interpolation, self.sensors_m), capacity])
        readings = by_rows(weights[:, order])
        hours = len(forcing.air_c) // per_hour
        # Before the record, its first year is taken to have come before; or, of a shorter one, its first week.
        repeat = _YEAR_HOURS if hours >= _YEAR_HOURS else min(hours, 24 * min(max(hours // 24, 1), 7))

        def run_batch(starts: Integers, length: int, spin_up: int) -> Record:
            step = np.arange(-spin_up * per_hour, length * per_hour)[:, None] + starts * per_hour
            step = np.where(step < 0, step % (repeat * per_hour), np.minimum(step, hours * per_hour - 1))
            weather = Forcing(*(np.ascontiguousarray(values[step], float) for values in forcing))
            total = spin_up + length
            out = Record(pack_array(total, len(weights)), pack_array(total), pack_array(2, len(order)), pack_array(1))
            work = uniform_start(system, surface, weather.air_c[: 24 * per_hour].mean(axis=0))
            march(system, surface, weather, readings, spin_up, work, out)
            return out._replace(extreme_fields_c=out.extreme_fields_c[:, np.argsort(order)])

        return run_batch
