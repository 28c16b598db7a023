"""A bridge: the blocks of a case that its damage depends on, and the life model's joints built from them."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import numpy as np
from pydantic import Field

from spanlife._base import _limits
from spanlife._base._arrays import Floats
from spanlife.bridge._resolve import resolve
from spanlife.bridge.phases._keys import Measures, Phase
from spanlife.bridge.structure._joint_keys import Girder, Joint, Placement, influence_from_table
from spanlife.bridge.structure._material_keys import B3_KEYS, Concrete, Loss, Steel
from spanlife.bridge.structure._section_keys import JointSection, Section
from spanlife.bridge.traffic._keys import Traffic
from spanlife.case._base import Between, Block, Name, Whole, Year
from spanlife.fatigue import _joint
from spanlife.fatigue._sn_curve import SNCurve
from spanlife.fatigue._statics import ExternalTendon, Jack, Statics, System
from spanlife.structure import _beam, _concrete, _section
from spanlife.structure._b3 import B3
from spanlife.structure._en1992 import En1992, nearest_relaxation_class
from spanlife.structure._losses import LossModel
from spanlife.traffic._volume import LANE_CAPACITY_PER_YEAR, Mix, Volume

_CONCRETE_KN_M3, _ASPHALT_KN_M3 = 25.0, 24.0  # EN 1991-1-1, annex A


class Roadway(Block):
    """What the traffic needs of a bridge, in each phase."""

    if TYPE_CHECKING:
        opened: int
        assessed: int | None
        horizon_years: int
        girder: Girder | None
        traffic: Traffic
        phases: list[Phase]
        joints: Mapping[str, Placement]
        section: Section | None
        concretes: Mapping[str, Concrete]
        growth_scatters_as_share: bool

    def phase_in(self, year: float) -> int:
        return sum(phase.from_year <= year for phase in self.phases)

    def measures(self, phase: int) -> Measures:
        return Measures.of(self.phases, phase, self.opened, self.horizon_years)

    def traffic_in(self, phase: int) -> Traffic:
        return self.measures(phase).traffic(self.traffic)

    def build_mix(self, phase: int) -> Mix:
        measures = self.measures(phase)
        return self.traffic.build_mix(self.opened, measures.until_years, measures.from_years)

    def build_volume(self, phase: int = 0) -> Volume:
        """Build the lorries of all years, bounded in samples by what the lanes of this phase carry.

        They are known up to the last year that the case states, but not beyond the assessment.
        """
        volume = self.traffic.build_volume(self.opened)
        age = (self.assessed or self.opened) - self.opened
        return replace(
            volume,
            exponential=volume.exponential or (self.growth_scatters_as_share and not self.traffic.states_growth()),
            known_years=max(max(volume.service_years[volume.service_years <= age], default=age), 0.0),
            capacity_per_year=LANE_CAPACITY_PER_YEAR / max(lane.share for lane in self.traffic_in(phase).lanes),
        )

    def history_blocks(self) -> list[tuple[int, int]]:
        """The phase and the days of each block of simulated traffic."""
        days = self.traffic.history.block_days() if self.traffic.history else []
        return [(phase, length) for phase in range(len(self.phases) + 1) for length in days]

    def has_springs(self) -> bool:
        return bool((self.girder and self.girder.support_stiffness_kn_m) or any(phase.props for phase in self.phases))

    def build_section(self, of_joint: JointSection | None = None) -> _section.Section:
        """Build the girder's section, or a joint's own in its place."""
        assert self.section
        # The first concrete gives the mean of a variable that serves all, so a spare one must not be the first.
        in_girder = {part.concrete for part in self.section.parts.values()}
        names = sorted(self.concretes, key=lambda name: name not in in_girder)
        section = of_joint or self.section
        parts = (_section.Part(n, names.index(p.concrete), p.shape()) for n, p in section.parts.items())
        concretes = (
            _concrete.Concrete(name, mix.mean_strength_mpa, mix.hardening_s, mix.modulus_mpa, mix.modulus_factor)
            for name, mix in ((name, self.concretes[name]) for name in names)
        )
        return _section.Section(tuple(parts), tuple(concretes))

    def is_aged(self) -> bool:
        return self.girder is not None and self.girder.stiffness == "aged"

    def springs_meet_years(self, phase: int) -> float:
        """Return the service years whose EI the springs are measured against.

        One influence line serves a whole phase. An aged girder takes its end, since hardening is soon complete.
        """
        return self.measures(phase).until_years if self.is_aged() else 0.0

    def build_girder(self, phase: int = 0, service_years: float | None = None) -> _beam.Beam | None:
        """The girder of a phase, whose springs are measured against the EI of these service years."""
        if self.girder is None:
            return None
        service_years = self.springs_meet_years(phase) if service_years is None else service_years
        stiffness_knm2 = 1e3 * self.build_section().stiffness_at_mnm2(service_years) if self.has_springs() else np.nan
        props = [prop for earlier in self.phases[:phase] for prop in earlier.props]
        return _beam.Beam(
            tuple(self.girder.spans_m),
            tuple(self.girder.stiffness_factors or ()),
            tuple(stiffness_knm2 / spring if spring else 0.0 for spring in self.girder.support_stiffness_kn_m or ()),
            tuple((prop.position_m, stiffness_knm2 / prop.stiffness_kn_m) for prop in props),
        )

    def build_influence_line(self, name: str, phase: int, folder: Path) -> _beam.InfluenceLine:
        joint = self.joints[name]
        table = self.measures(phase).latest("influence_line", joint.influence_line, name)
        if table is not None:
            return influence_from_table(table, folder)
        girder = self.build_girder(phase)
        assert girder and joint.position_m is not None
        return girder.influence_line(joint.position_m)


class StatedBridge(Roadway):
    """The keys of a bridge, as the user may state them."""

    opened: Year
    """The year of opening. Service years count from its start, when the concrete is 28 days old."""
    assessed: Year
    """The year from whose start the remaining life counts."""
    horizon_years: Annotated[Whole, Between(1, _limits.HORIZON_YEARS, "Give years from the opening.")] = 100
    """Service years up to which damage is computed. A longer life is extrapolated."""
    concretes: Annotated[dict[Name, Concrete], Field(min_length=1)]
    """By name."""
    section: Section
    """The girder's cross-section, and that of each joint which has none of its own."""
    girder: Girder | None = None
    """Not needed if every joint has its own influence line and moment per kelvin."""
    prestressing_steel: Steel
    """The tendons' steel."""
    prestress_loss: Loss
    """Losses over time."""
    joints: Annotated[dict[Name, Joint], Field(min_length=1, max_length=200)]
    """By name."""
    traffic: Traffic
    """The lorries."""
    phases: Annotated[list[Phase], Field(max_length=20)] = []
    """Measures and changes, in the order of their years."""

    def is_on_girder(self, name: str) -> bool:
        return self.girder is not None and 0.0 < (self.joints[name].position_m or 0.0) < sum(self.girder.spans_m)

    def used_concretes(self) -> list[str]:
        """List the concretes that the girder or a joint's own section is made of."""
        sections = [self.section, *(joint.section for joint in self.joints.values() if joint.section)]
        used = {part.concrete for section in sections for part in section.parts.values()}
        return [name for name in self.concretes if name in used]

    def loss_scale(self, name: str) -> float:
        """Return the whole factor on a joint's losses over time."""
        return self.prestress_loss.scale * self.joints[name].loss_factor

    def weight_kn_m(self) -> float:
        """Return the weight of one metre of the section and its surfacing."""
        concrete_m = self.section.whole()
        left_m, _, right_m, _ = concrete_m.bounds
        return _CONCRETE_KN_M3 * concrete_m.area + _ASPHALT_KN_M3 * self.section.surfacing_m * (right_m - left_m)

    def build_curves(self, name: str) -> tuple[SNCurve, ...]:
        """Build the S-N curve of each tendon layer of a joint."""
        usual = self.prestressing_steel.sn_curve
        return tuple((layer.own_curve or usual).with_rule(usual.miner) for layer in self.joints[name].tendons)

    def build_loss_model(self, name: str | None = None) -> LossModel | None:
        """The model of a joint's losses, or of the girder's, unless the case gives them as a table."""
        loss, steel = self.prestress_loss, self.prestressing_steel
        if loss.model is None:
            return None
        section = self.build_section(self.joints[name].section if name else None)
        areas_m2 = [part.shape_m.area for part in section.parts]
        strengths_mpa = [section.concretes[part.concrete].strength_mpa for part in section.parts]
        common = loss.model_dump(include={"relative_humidity", "drying_from_days"}) | {
            "strength_mpa": float(np.average(strengths_mpa, weights=areas_m2)),
            "notional_size_m": loss.notional_size_m or 2.0 * sum(areas_m2) / section.perimeter_m,
        }
        return LossModel(
            B3(**common, **loss.model_dump(include=set(B3_KEYS)))
            if loss.model == "b3"
            else En1992(**common, cement_class=loss.cement_class),
            loss.stressed_at_days,
            loss.relaxation_1000h,
            loss.relaxation_class or nearest_relaxation_class(loss.relaxation_1000h),
            steel.strength_mpa,
            self.loss_scale(name) if name else loss.scale,
        )

    def build_joint(
        self, name: str, line_in: Callable[[int], _beam.InfluenceLine], loss: Callable[[Floats], Floats], phase: int = 0
    ) -> _joint.Joint:
        """Build the life model's joint in one phase. `line_in` gives its influence line in any phase."""
        joint, steel, measures = self.joints[name], self.prestressing_steel, self.measures(phase)
        statics, traffic = self._build_statics(name, line_in, phase), self.traffic_in(phase)
        return _joint.Joint(
            section=self.build_section(joint.section) if joint.section else statics.section,
            tendons=tuple(layer.build() for layer in joint.tendons),
            rebar=tuple(layer.build() for layer in joint.rebar),
            tendon_modulus_mpa=steel.modulus_mpa,
            sn_curve=steel.sn_curve.build(),
            layer_curves=self.build_curves(name),
            miner_limit=steel.sn_curve.miner_limit,
            permanent_moment_knm=joint.permanent_knm,
            secondary_moment_knm=joint.secondary_knm,
            normal_force_kn=joint.normal_force_kn,
            local_loss=joint.local_loss,
            loss=loss,
            loss_kinks_years=tuple(years for years, _ in self.prestress_loss.table or []),
            loss_model=self.build_loss_model(name),
            statics=statics,
            restraint_ages=self.is_aged() and statics.systems[-1].own_per_kelvin_knm is None,
            springs_meet_years=self.springs_meet_years(phase),
            mix=self.build_mix(phase),
            volume=self.build_volume(phase),
            from_years=measures.from_years,
            until_years=measures.until_years if phase < len(self.phases) else np.inf,
            added_moment_knm=sum(each.added_moment_knm(name) or 0.0 for each in measures.phases),
            gradient_factor=measures.gradient_factor,
            gradient_shift_k=measures.gradient_shift_k,
            share_within_limit=tuple(
                (traffic.weight_limit_kn or np.inf) / sum(v.axle_loads_kn) for v in traffic.unlimited_vehicles()
            ),
        )

    def build_unloaded_joint(self, name: str) -> _joint.Joint:
        """Build a joint as it was built, with no lorries and no losses over time. It needs no files."""
        no_line = _beam.InfluenceLine(np.zeros(1), np.zeros(1))
        return self.build_joint(name, lambda _: no_line, np.zeros_like)

    def _build_statics(self, name: str, line_in: Callable[[int], _beam.InfluenceLine], phase: int) -> Statics:
        joint, traffic, systems = self.joints[name], self.traffic_in(phase), []
        for number in range(phase + 1):
            measures = self.measures(number)
            joint_line = measures.latest("influence_line", joint.influence_line, name) and line_in(number)
            per_kelvin_knm = measures.latest("moment_per_kelvin_knm", joint.moment_per_kelvin_knm, name)
            systems.append(System(self.build_girder(number), joint_line, per_kelvin_knm))
        phases = list(enumerate(self.phases[:phase]))
        return Statics(
            self.build_section(),
            tuple(systems),
            joint.position_m,
            traffic.vehicles(),
            max(traffic.build_lanes(), key=lambda lane: lane.share),
            self.weight_kn_m(),
            tuple(Jack(before, prop.position_m, prop.force_kn) for before, each in phases for prop in each.props),
            tuple(
                ExternalTendon(tendon.force_kn, tendon.depth_m, before if each.added_moment_knm(name) is None else None)
                for before, each in phases
                if (tendon := each.external_prestress)
            ),
        )


class Bridge(StatedBridge):
    """The resolved bridge, which all steps read. It is resolved whenever it is made, from what the case states."""

    growth_scatters_as_share: bool = False  # where the traffic states no growth, and so no unit for its scatter

    def model_post_init(self, context: Any) -> None:
        joints = resolve(self)
        for name, joint in joints.items():
            if not all(layer.prestrain > 0.0 for layer in joint.tendons):
                raise ValueError(f"with its forces, joint {name} cannot carry its permanent and secondary moments")
        vars(self)["joints"] = joints  # the block is frozen from here on
