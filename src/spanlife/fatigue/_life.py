"""The one life model. The run at mean values, Monte Carlo, sensitivity and reliability all call it."""

from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from spanlife._arrays import Booleans, Floats, Integers
from spanlife._lanes import WIDTH, lane_array, padded
from spanlife.fatigue._cycles import Cycles
from spanlife.fatigue._joint import Joint
from spanlife.fatigue._kernel import Loading, Outcome, live, new_work, weigh_each
from spanlife.fatigue._samples import Actions, Samples, Tendons
from spanlife.fatigue._timeline import Timeline, timeline
from spanlife.structure._equilibrium import SectionStates

_BATCH = 1024  # samples whose arrays still fit in the processor's cache

Values = Mapping[str, Floats]  # a column of samples for each random variable


@dataclass(frozen=True)
class Resolution:
    curve_intervals: int = 256
    time_nodes: int | None = None  # None: the section is solved at every step
    steps_per_year: int = 1
    layers: tuple[int, ...] | None = None  # those whose damage is computed, from 0; None for all

    def __str__(self) -> str:
        times = f"{self.time_nodes} times" if self.time_nodes else "every time step"
        layers = f", in layer {' and '.join(str(n + 1) for n in self.layers)}" if self.layers else ""
        return f"{self.curve_intervals + 1} moments at {times}{layers}"


class Lives(NamedTuple):
    """The sample is the last axis."""

    damage: Floats  # [output year, layer], or of the worst layer alone
    life_years: Floats  # past the horizon it is extrapolated at the last rate
    layer: Integers  # the one that fails first, from 0
    miner_limit: Floats
    peak_stress_mpa: Floats
    knee_ratio: Floats  # see Outcome
    crushed: Booleans  # the concrete passes its peak strain
    unbalanced: Booleans  # the section cannot carry the moment: the life ends there, with infinite damage
    clipped: Booleans  # an impossible value was moved to the nearest possible one


class CycleDamage(NamedTuple):
    """[time, layer, cycle, sample]."""

    range_mpa: Floats  # the greater one, where a cycle is split
    damage: Floats  # of one occurrence


@dataclass(frozen=True)
class LifeModel:
    joint: Joint
    cycles: Cycles
    resolution: Resolution = field(default_factory=Resolution)
    scaled: frozenset[str] = frozenset()  # see Samples

    def run(
        self,
        output_years: Floats,
        values: Values | None = None,
        *,
        by_layer: bool = False,
        threads: int = 1,
        progress: Callable[[int], object] = lambda _: None,
    ) -> Lives:
        """Lives up to the last of the rising `output_years`. Without `values`, one life at mean values."""
        columns = dict(values or {})
        size = len(next(iter(columns.values()))) if columns else 1
        steps = timeline(self.joint, output_years, self.resolution.steps_per_year, self.resolution.time_nodes)

        length = min(_BATCH, -(-size // (threads * WIDTH)) * WIDTH)

        def batch(start: int) -> Lives:
            count = min(length, size - start)
            chosen = {name: column[start : start + count] for name, column in columns.items()}
            lives = self._live(self._samples(chosen, count), steps, output_years, by_layer)
            progress(count)
            return Lives(*(array[..., :count] for array in lives))

        with ThreadPoolExecutor(threads) as pool:
            batches = list((pool.map if threads > 1 else map)(batch, range(0, size, length)))
        return Lives(*(np.concatenate(parts, axis=-1) for parts in zip(*batches, strict=True)))

    def each_cycle(self, service_years: Floats, values: Values | None = None, limit: float = 1.0) -> CycleDamage:
        """For up to WIDTH samples. An endurance limit, if the rule has one, is at `limit` times the knee."""
        size = len(next(iter(values.values()))) if values else 1
        if size > WIDTH:
            raise ValueError(f"at most {WIDTH} samples, not {size}")
        states, actions, tendons, order = self._arrays(self._samples(values or {}, size), service_years)
        loading, shape = self._loading(), (len(service_years), len(order), len(self.cycles))
        range_mpa, damage = lane_array(*shape), lane_array(*shape)
        work = new_work(loading, len(order), self.resolution.curve_intervals)
        weigh_each(states, actions, tendons, loading, limit * loading.has_endurance_limit, work, range_mpa, damage)
        return CycleDamage(range_mpa[..., :size], damage[..., :size])

    def _arrays(self, samples: Samples, years: Floats) -> tuple[SectionStates, Actions, Tendons, Integers]:
        """The kernel computes the damage of the first layers; their numbers come last."""
        states, actions, tendons = samples.at(years)
        every = np.arange(len(tendons.depth_m))
        chosen = np.array(self.resolution.layers or every)
        order = np.append(chosen, np.setdiff1d(every, chosen))
        tendons = tendons._replace(depth_m=tendons.depth_m[order], prestrain=np.take(tendons.prestrain, order, axis=1))
        return states, actions, tendons, chosen

    def _samples(self, values: Values, size: int) -> Samples:
        columns = {name: padded(np.asarray(column, float)) for name, column in values.items()}
        return Samples(self.joint, columns, size + -size % WIDTH, self.scaled)

    def _loading(self) -> Loading:
        cycles, curve = self.cycles, self.joint.sn_curve
        arrays = (cycles.gradient_k, cycles.traffic_knm, cycles.per_year, cycles.volumes)
        gradient_k, traffic_knm, per_year, volumes = (np.require(a, float, ["C", "W"]) for a in arrays)
        return Loading(
            gradient_k,
            traffic_knm,
            per_year,
            volumes,
            cycles.counted,
            float(curve.knee_cycles),
            curve.has_endurance_limit,
            curve.miner == "consistent",
        )

    def _live(self, samples: Samples, steps: Timeline, output_years: Floats, by_layer: bool) -> Lives:
        states, actions, tendons, order = self._arrays(samples, steps.node_years)
        layers, size, loading = len(order), len(tendons.miner_limit), self._loading()
        out = Outcome(
            damage=np.zeros((len(output_years), layers, size)),
            life_years=np.full((layers, size), np.inf),
            final_rate=np.zeros((layers, size)),
            peak_stress_mpa=np.zeros(size),
            crushing_ratio=np.zeros(size),
            knee_ratio=np.zeros(size),
            unbalanced_years=np.full(size, np.inf),
        )
        lorries = samples.lorries_per_year(steps.start_years + steps.length_years / 2)
        work = new_work(loading, layers, self.resolution.curve_intervals)
        live(states, actions, tendons, loading, steps, lorries, work, out)

        with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
            beyond = output_years[-1] + (tendons.miner_limit - out.damage[-1]) / out.final_rate
        life_years = np.where(np.isfinite(out.life_years), out.life_years, beyond)
        layer = np.where(np.isfinite(life_years).any(axis=0), life_years.argmin(axis=0), out.damage[-1].argmax(axis=0))
        unbalanced = np.isfinite(out.unbalanced_years)
        if unbalanced.any():
            np.copyto(out.damage, np.inf, where=output_years[:, None, None] > out.unbalanced_years)
        return Lives(
            out.damage if by_layer else out.damage.max(axis=1),
            np.minimum(life_years.min(axis=0), out.unbalanced_years),
            order[layer],
            tendons.miner_limit,
            out.peak_stress_mpa,
            out.knee_ratio,
            out.crushing_ratio > 1.0,
            unbalanced,
            samples.clipped,
        )
