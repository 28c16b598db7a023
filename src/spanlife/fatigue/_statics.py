"""The moments at a joint, and how they change with the joint's position and the girder's stiffness."""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from spanlife._base._arrays import Floats, Integers
from spanlife.structure._beam import Beam, InfluenceLine
from spanlife.structure._concrete import THERMAL_EXPANSION_PER_K
from spanlife.structure._section import Section
from spanlife.traffic._stream import Lane
from spanlife.traffic._vehicles import Vehicle, extremes

HARDENED_YEARS = 50.0  # by then, concrete has all but 0.5 % of its final modulus
_OFFSETS_M = np.concatenate([[0.1, 0.25, 0.5, 0.75, 1.0, 1.5], 2.0 * 1.3 ** np.arange(20)])
_STIFFNESS_RATIOS = 2.0 ** (np.arange(-12, 13) / 6)


class System(NamedTuple):
    """The static system of one phase. What the user's own model gives takes the place of the girder's."""

    girder: Beam | None
    own_line: InfluenceLine | None = None
    own_per_kelvin_knm: float | None = None


class Jack(NamedTuple):
    """A prop's upward force, which acts on the system of the phase before its own."""

    before: int
    position_m: float
    force_kn: float


class ExternalTendon(NamedTuple):
    """Unbonded prestress. `before` is the phase whose system restrains it, or None if the case gives that moment."""

    force_kn: float
    depth_m: float
    before: int | None


class Effects(NamedTuple):
    """Moments at the joint. The sample is the last axis."""

    lorry_factor: Floats  # on the moments at mean values: [lorry, sagging or hogging]
    per_kelvin_knm: Floats  # at the mean EI of 28 days
    jacking_knm: Floats
    secondary_share: Floats  # of each external tendon's force times its eccentricity


@dataclass(frozen=True)
class Statics:
    section: Section
    systems: tuple[System, ...]  # of all phases up to this one
    position_m: float | None
    vehicles: tuple[Vehicle, ...]
    lane: Lane  # the busiest, whose lorries stand for those of all lanes when a sample changes the line
    weight_kn_m: float  # of the girder and its surfacing
    jacks: tuple[Jack, ...] = ()
    external: tuple[ExternalTendon, ...] = ()
    _nodes: dict[int, Floats] = field(default_factory=dict, init=False, repr=False, compare=False)

    @cached_property
    def girder(self) -> Beam | None:
        """The girder of this phase, if the joint's moments depend on it in any phase."""
        first = self.systems[0]
        return None if first.own_line and first.own_per_kelvin_knm is not None else self.systems[-1].girder

    @cached_property
    def built_girder(self) -> Beam | None:
        """The girder as it was built, if the joint lies on it. A joint with its own statics need not."""
        girder = self.systems[0].girder
        return girder if girder and 0.0 < (self.position_m or 0.0) < girder.supports_m[-1] else None

    @cached_property
    def influence_line(self) -> InfluenceLine:
        return self._line(-1, self.position_m, 1.0)

    @cached_property
    def mean(self) -> Effects:
        """The effects at mean values, as one sample."""
        values = [*np.ones(2 * len(self.vehicles)), *self._permanent_effects(self.position_m, 1.0)]
        return self._unpacked(np.array([values]).T)

    def sampled(self, position_m: Floats, stiffness_ratio: Floats) -> Effects:
        """The effects at other positions, and at other ratios of the girder's EI to that of its springs."""
        on_springs = self.girder and self.girder.has_springs and not np.allclose(stiffness_ratio, 1.0, 1e-12, 0.0)
        if not (self.girder and (on_springs or np.any(position_m != self.position_m))):
            return Effects(*(np.repeat(values, len(position_m), axis=-1) for values in self.mean))
        ratio = stiffness_ratio if on_springs else np.ones(len(position_m))
        values = 0.0
        for (x, along_x), (r, along_r) in product(
            _neighbours(self._positions_m, position_m), _neighbours(np.log(_STIFFNESS_RATIOS), np.log(ratio))
        ):
            if not (along_x.any() and along_r.any()):
                continue
            nodes, which = np.unique(x * len(_STIFFNESS_RATIOS) + r, return_inverse=True)
            values += along_x * along_r * np.column_stack([self._at_node(node) for node in nodes.tolist()])[:, which]
        return self._unpacked(np.asarray(values))

    def moved_weight_knm(self, position_m: Floats) -> Floats | float:
        """Return what the girder's weight adds to the permanent moment if the joint lies at these positions."""
        if not self.built_girder or np.all(position_m == self.position_m):
            return 0.0
        assert self.position_m is not None
        moments_m2 = self.built_girder.even_load_moment_m2(np.append(position_m, self.position_m))
        return self.weight_kn_m * (moments_m2[:-1] - moments_m2[-1])

    def _unpacked(self, values: Floats) -> Effects:
        lorries = 2 * len(self.vehicles)
        factors = values[:lorries].reshape(len(self.vehicles), 2, -1)
        return Effects(factors, values[lorries], values[lorries + 1], values[lorries + 2 :])

    @cached_property
    def _positions_m(self) -> Floats:
        """A grid over the whole girder, which is densest at the joint and has a point at each kink."""
        assert self.girder and self.position_m is not None
        supports_m, props_m = self.girder.supports_m, [at_m for at_m, _ in self.girder.props]
        near_m = self.position_m + np.concatenate([[0.0], -_OFFSETS_M, _OFFSETS_M])
        return np.unique(np.clip([*near_m, *supports_m, *props_m], 0.0, supports_m[-1]))

    def _at_node(self, node: int) -> Floats:
        """The effects at a node of the grid of positions and ratios. Only those that samples reach are computed."""
        if node not in self._nodes:
            x, r = divmod(node, len(_STIFFNESS_RATIOS))
            position_m, ratio, mean_knm = self._positions_m[x], _STIFFNESS_RATIOS[r], self._mean_peaks_knm
            peaks_knm = self._peaks_knm(self._line(-1, position_m, ratio))
            factors = np.divide(peaks_knm, mean_knm, out=np.ones_like(peaks_knm), where=np.abs(mean_knm) > 1e-6)
            self._nodes[node] = np.concatenate([factors, self._permanent_effects(position_m, ratio)])
        return self._nodes[node]

    @cached_property
    def _mean_peaks_knm(self) -> Floats:
        return self._peaks_knm(self.influence_line)

    def _peaks_knm(self, line: InfluenceLine) -> Floats:
        line = line.scaled(self.lane.sagging_factor, self.lane.hogging_factor)
        return np.ravel([extremes(vehicle, line, self.lane.direction)[1::-1] for vehicle in self.vehicles])

    def _permanent_effects(self, position_m: float | None, ratio: float) -> list[float]:
        """The moment per kelvin, the moment of all jacking forces, and the secondary shares."""
        jacking_knm = -sum(
            jack.force_kn * float(self._line(jack.before, position_m, ratio)(np.array(jack.position_m)))
            for jack in self.jacks
        )
        shares = [
            0.0 if tendon.before is None else self._restraint(tendon.before, position_m, ratio, of_moment=True)
            for tendon in self.external
        ]
        return [self.full_restraint_knm * self._restraint(-1, position_m, ratio), jacking_knm, *shares]

    @cached_property
    def full_restraint_knm(self) -> float:
        """The moment that a gradient of 1 K causes in a clamped beam."""
        return 1e3 * self.section.stiffness_mnm2 * THERMAL_EXPANSION_PER_K / self.section.height_m

    def _line(self, phase: int, position_m: float | None, ratio: float) -> InfluenceLine:
        girder, own_line, _ = self.systems[phase]
        if own_line:
            return own_line
        assert girder and position_m is not None
        return girder.stiffened(ratio).influence_line(position_m)

    def _restraint(self, phase: int, position_m: float | None, ratio: float, *, of_moment: bool = False) -> float:
        girder, _, own_per_kelvin_knm = self.systems[phase]
        if own_per_kelvin_knm is not None:
            factor = own_per_kelvin_knm / self.full_restraint_knm
            # A stiffer girder has a greater moment per kelvin, but restrains the same share of a moment.
            hardened = self.section.stiffness_at_mnm2(HARDENED_YEARS) / self.section.stiffness_mnm2
            return factor / (hardened * (girder.mean_stiffness_factor if girder else 1.0)) if of_moment else factor
        assert girder and position_m is not None
        return girder.stiffened(ratio).restraint_factor(position_m, of_moment=of_moment)


def _neighbours(grid: Floats, values: Floats) -> list[tuple[Integers, Floats]]:
    """The grid points before and after each value, with their weights for a straight line between them."""
    place = np.interp(values, grid, np.arange(len(grid)))
    return [(np.floor(place).astype(int), 1.0 - place % 1.0), (np.ceil(place).astype(int), place % 1.0)]
