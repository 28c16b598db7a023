"""The one life model. The run at mean values, Monte Carlo, sensitivity and reliability all call it."""

from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from spanlife._base._arrays import Booleans, Floats, Integers
from spanlife._fast._equilibrium import SectionStates
from spanlife._fast._simd import WIDTH, pack_array, padded
from spanlife._fast.life._kernel import Loading, Outcome, live, new_work, weigh_each
from spanlife._fast.life._samples import Actions, Samples, Tendons
from spanlife._fast.life._timeline import Timeline, timeline
from spanlife.fatigue._cycles import Cycles
from spanlife.fatigue._joint import Joint
from spanlife.fatigue._sn_curve import has_endurance_limit

_BATCH = 2**18  # samples times steps whose arrays still fit in the processor's cache

Values = Mapping[str, Floats]  # a column of samples for each random variable
Phase = tuple[Joint, Cycles]


@dataclass(frozen=True)
class Resolution:
    curve_intervals: int = 256
    time_nodes: int | None = None  # None: the section is solved at every step
    steps_per_year: float = 1
    layers: tuple[int, ...] | None = None  # those whose damage is computed, from 0; None for all


class Lives(NamedTuple):
    """The damage and the fatigue life of each sample, which is the last axis."""

    damage: Floats  # [output year, layer], or of the worst layer alone
    life_years: Floats  # past the horizon it is extrapolated at the last rate
    layer: Integers  # the one that fails first, from 0
    miner_limit: Floats
    peak_stress_mpa: Floats
    knee_ratio: Floats  # see Outcome
    crushed: Booleans  # the concrete passes its peak strain
    unbalanced: Booleans  # the section cannot carry the moment: the life ends there, with infinite damage
    clipped: Booleans  # an impossible value was moved to the nearest possible one; the next two are such values
    emptied: Booleans  # the sampled traffic falls to nothing
    at_capacity: Booleans  # it is held at what the lanes can carry
    beyond_simulated: Booleans  # it passes the greatest volume whose cycles were counted


class CycleDamage(NamedTuple):
    """The stress range and the damage of each cycle, as [time, layer, cycle, sample]."""

    range_mpa: Floats  # the greater one, where a cycle is split
    damage: Floats  # of one occurrence


@dataclass(frozen=True)
class LifeModel:
    joint: Joint
    cycles: Cycles
    resolution: Resolution = field(default_factory=Resolution)
    scaled: frozenset[str] = frozenset()  # see Samples
    later: tuple[Phase, ...] = ()  # the phases after the first

    @classmethod
    def of(
        cls, phases: Iterable[Phase], resolution: Resolution | None = None, scaled: frozenset[str] = frozenset()
    ) -> "LifeModel":
        first, *later = phases
        return cls(*first, resolution or Resolution(), scaled, tuple(later))

    @property
    def phases(self) -> list["LifeModel"]:
        """Each phase of the service life as a model of its own."""
        phases = ((self.joint, self.cycles), *self.later)
        return [replace(self, joint=joint, cycles=cycles, later=()) for joint, cycles in phases]

    def with_cycles(self, cycles: Iterable[Cycles]) -> "LifeModel":
        return self.of(zip((phase.joint for phase in self.phases), cycles, strict=True), self.resolution, self.scaled)

    def at(self, service_years: float) -> "LifeModel":
        return [phase for phase in self.phases if phase.joint.from_years <= service_years][-1]

    @property
    def layers(self) -> Integers:
        """The indices of the tendon layers whose damage is computed."""
        if self.cycles.measured:
            has_gauge = self.cycles.measured.range_mpa.any(axis=1)
            return np.flatnonzero(has_gauge) if has_gauge.any() else np.zeros(1, int)
        return np.array(self.resolution.layers or range(len(self.joint.tendons)))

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
        columns, resolution = dict(values or {}), self.resolution
        size = len(next(iter(columns.values()))) if columns else 1
        phases = [phase for phase in self.phases if phase.joint.from_years < output_years[-1]]
        steps = [timeline(p.joint, output_years, resolution.steps_per_year, resolution.time_nodes) for p in phases]
        most = max(_BATCH // sum(len(each.start_years) + 8 * len(each.node_years) for each in steps), 256)
        length = WIDTH * min(most // WIDTH, -(-size // (threads * WIDTH)))

        def batch(start: int) -> Lives:
            count = min(length, size - start)
            chosen = {name: column[start : start + count] for name, column in columns.items()}
            lives = self._live(zip(phases, steps, strict=True), chosen, count, output_years, by_layer)
            progress(count)
            return Lives(*(array[..., :count] for array in lives))

        with ThreadPoolExecutor(threads) as pool:
            batches = list((pool.map if threads > 1 and size > length else map)(batch, range(0, size, length)))
        return Lives(*(np.concatenate(parts, axis=-1) for parts in zip(*batches, strict=True)))

    def each_cycle(self, service_years: Floats, values: Values | None = None, limit: float = 1.0) -> CycleDamage:
        """Return each cycle's stress range and damage in the first phase, for up to WIDTH samples.

        Any endurance limit lies at `limit` times the knee range.
        """
        size = len(next(iter(values.values()))) if values else 1
        if size > WIDTH:
            raise ValueError(f"at most {WIDTH} samples, not {size}")
        layers = self.layers
        states, actions, tendons, loading = self._arrays(self._samples(values or {}, size), service_years, layers)
        shape = (len(service_years), len(layers), len(self.cycles))
        range_mpa, damage = pack_array(*shape), pack_array(*shape)
        work = new_work(loading, len(layers), self.resolution.curve_intervals)
        weigh_each(states, actions, tendons, loading, limit * loading.has_endurance_limit, work, range_mpa, damage)
        return CycleDamage(range_mpa[..., :size], damage[..., :size])

    def _samples(self, values: Values, size: int) -> Samples:
        columns = {name: padded(np.asarray(column, float)) for name, column in values.items()}
        return Samples(self.joint, columns, size + -size % WIDTH, self.scaled)

    def _arrays(
        self, samples: Samples, years: Floats, layers: Integers
    ) -> tuple[SectionStates, Actions, Tendons, Loading]:
        """Build the kernel's inputs with `layers` put first, since it computes the damage of the first layers."""
        (states, actions, tendons), cycles, curve = samples.at(years), self.cycles, self.joint.sn_curve
        order = np.append(layers, np.setdiff1d(np.arange(len(tendons.depth_m)), layers))
        by_layer = {
            key: getattr(tendons, key)[order]
            for key in ("depth_m", "knee_range_mpa", "upper_slope", "lower_slope", "kinks")
        }
        tendons = tendons._replace(**by_layer, prestrain=np.take(tendons.prestrain, order, axis=1))
        strain = growth = np.zeros((0, 0))
        if measured := cycles.measured:
            strain = measured.range_mpa[layers] / self.joint.tendon_modulus_mpa
            growth = np.column_stack([np.interp(years, measured.service_years, measured.growth[:, n]) for n in layers])
        arrays = (cycles.gradient_k, cycles.traffic_knm, cycles.per_year, cycles.volumes, strain, growth)
        gradient_k, traffic_knm, per_year, volumes, strain, growth = (np.require(a, float, ["C", "W"]) for a in arrays)
        knee_cycles = np.array([each.knee_cycles for each in self.joint.layer_curves], float)[order]
        finds_least = cycles.counted or cycles.takes_least
        rule = (cycles.counted, finds_least, knee_cycles, has_endurance_limit(curve), curve.miner == "consistent")
        loading = Loading(gradient_k, traffic_knm, per_year, volumes, *rule, strain, growth)
        return states, actions, tendons, loading

    def _live(
        self,
        phases: Iterable[tuple["LifeModel", Timeline]],
        values: Values,
        count: int,
        output_years: Floats,
        by_layer: bool,
    ) -> Lives:
        layers, size = self.layers, count + -count % WIDTH
        clipped, emptied, at_capacity, beyond_simulated = np.zeros((4, size), bool)
        out = Outcome(
            damage=np.zeros((len(output_years), len(layers), size)),
            so_far=np.zeros((len(layers), size)),
            life_years=np.full((len(layers), size), np.inf),
            final_rate=np.zeros((len(layers), size)),
            peak_stress_mpa=np.zeros(size),
            crushing_ratio=np.zeros(size),
            knee_ratio=np.zeros(size),
            unbalanced_years=np.full(size, np.inf),
        )
        for phase, steps in phases:
            samples = phase._samples(values, count)
            states, actions, tendons, loading = phase._arrays(samples, steps.node_years, layers)
            lorries = samples.lorries_per_year(steps.start_years + steps.length_years / 2)
            work = new_work(loading, len(layers), self.resolution.curve_intervals)
            live(states, actions, tendons, loading, steps, lorries.per_year, work, out)
            clipped |= samples.clipped
            emptied |= lorries.emptied
            at_capacity |= lorries.at_capacity
            if loading.counted:
                beyond_simulated |= (lorries.per_year > 1.05 * loading.volumes[steps.period, -1:]).any(axis=0)

        with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
            beyond = output_years[-1] + (tendons.miner_limit - out.so_far) / out.final_rate
        life_years = np.where(np.isfinite(out.life_years), out.life_years, beyond)
        layer = np.where(np.isfinite(life_years).any(axis=0), life_years.argmin(axis=0), out.so_far.argmax(axis=0))
        unbalanced = np.isfinite(out.unbalanced_years)
        if unbalanced.any():
            np.copyto(out.damage, np.inf, where=output_years[:, None, None] > out.unbalanced_years)
        return Lives(
            out.damage if by_layer else out.damage.max(axis=1),
            np.minimum(life_years.min(axis=0), out.unbalanced_years),
            layers[layer],
            tendons.miner_limit,
            out.peak_stress_mpa,
            out.knee_ratio,
            out.crushing_ratio > 1.0,
            unbalanced,
            clipped | emptied | at_capacity,
            emptied,
            at_capacity,
            beyond_simulated,
        )
