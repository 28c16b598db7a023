"""A bridge: the blocks of a case that its damage depends on, and the life model's joints built from them."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import numpy as np
from pydantic import Field

from spanlife import _limits
from spanlife._arrays import Floats
from spanlife.case._base import Between, Block, Name, Whole, Year
from spanlife.case._joints import Girder, Joint, Placement, influence_from_table
from spanlife.case._materials import Concrete, Loss, Steel
from spanlife.case._phases import Measures, Phase
from spanlife.case._section import Section
from spanlife.case._traffic import Traffic
from spanlife.case._uncertainty import BridgeVariable
from spanlife.fatigue import _joint
from spanlife.structure import _concrete, _girder, _section
from spanlife.traffic._volume import LANE_CAPACITY_PER_YEAR, Mix, Volume


class _Roadway(Block):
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
        """The lorries of all years, bounded in samples by what the lanes of this phase carry.

        They are known up to the last year that the case states, but not beyond the assessment.
        """
        volume, age = self.traffic.build_volume(self.opened), (self.assessed or self.opened) - self.opened
        return replace(
            volume,
            known_years=max(max(volume.service_years[volume.service_years <= age], default=age), 0.0),
            capacity_per_year=LANE_CAPACITY_PER_YEAR / max(lane.share for lane in self.traffic_in(phase).lanes),
        )

    def history_blocks(self) -> list[tuple[int, int]]:
        """The phase and the days of each block of simulated traffic."""
        days = self.traffic.history.block_days() if self.traffic.history else []
        return [(phase, length) for phase in range(len(self.phases) + 1) for length in days]

    def has_springs(self) -> bool:
        return bool((self.girder and self.girder.support_stiffness_kn_m) or any(phase.props for phase in self.phases))

    def build_section(self) -> _section.Section:
        assert self.section
        names = list(self.concretes)
        return _section.Section(
            tuple(_section.Part(n, names.index(p.concrete), p.shape()) for n, p in self.section.parts.items()),
            tuple(
                _concrete.Concrete(n, c.mean_strength_mpa, c.hardening_s, c.modulus_mpa)
                for n, c in self.concretes.items()
            ),
        )

    def build_girder(self, phase: int = 0) -> _girder.Girder | None:
        if self.girder is None:
            return None
        stiffness_knm2 = 1e3 * self.build_section().stiffness_mnm2 if self.has_springs() else np.nan
        props = [prop for earlier in self.phases[:phase] for prop in earlier.props]
        return _girder.Girder(
            tuple(self.girder.spans_m),
            tuple(self.girder.stiffness_factors or ()),
            tuple(stiffness_knm2 / spring if spring else 0.0 for spring in self.girder.support_stiffness_kn_m or ()),
            tuple((prop.position_m, stiffness_knm2 / prop.stiffness_kn_m) for prop in props),
        )

    def build_influence_line(self, name: str, phase: int, folder: Path) -> _girder.InfluenceLine:
        joint = self.joints[name]
        if (table := self.measures(phase).latest("influence_line", joint.influence_line, name)) is not None:
            return influence_from_table(table, folder)
        girder = self.build_girder(phase)
        assert girder and joint.position_m is not None
        return girder.influence_line(joint.position_m)


class TrafficScatter(Block):
    variables: dict[str, BridgeVariable]


class TrafficInputs(_Roadway):
    """The part of a case that the traffic stage reads. The section is there only if springs make it matter."""

    opened: int
    horizon_years: int
    girder: Girder | None
    joints: dict[str, Placement]
    traffic: Traffic
    phases: list[Phase] = []
    section: Section | None = None
    concretes: dict[str, Concrete] = {}
    assessed: int | None = None
    uncertainty: TrafficScatter | None = None

    @classmethod
    def among(cls, values: Mapping[str, Any]) -> "TrafficInputs":
        return cls(**{key: values[key] for key in cls.model_fields if key in values})


class Bridge(_Roadway):
    opened: Year
    """The year of opening. Service years count from its start, when the concrete is 28 days old."""
    assessed: Year
    """The year from whose start the remaining life counts."""
    horizon_years: Annotated[Whole, Between(1, _limits.HORIZON_YEARS, "Give years from the opening.")] = 100
    """Service years up to which damage is computed. A longer life is extrapolated."""
    concretes: Annotated[dict[Name, Concrete], Field(min_length=1)]
    """By name."""
    section: Section
    """The cross-section, which is the same at all joints."""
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

    def build_joint(
        self, name: str, line: _girder.InfluenceLine, loss: Callable[[Floats], Floats], phase: int = 0
    ) -> _joint.Joint:
        joint, steel, section, measures = (
            self.joints[name],
            self.prestressing_steel,
            self.build_section(),
            self.measures(phase),
        )
        girder, own_per_kelvin_knm = (
            self.build_girder(phase),
            measures.latest("moment_per_kelvin_knm", joint.moment_per_kelvin_knm, name),
        )
        per_kelvin_knm = own_per_kelvin_knm
        if per_kelvin_knm is None:
            assert girder and joint.position_m is not None
            per_kelvin_knm = _girder.moment_per_kelvin_knm(section, girder, joint.position_m)
        added_knm = self._added_moment_knm(name, phase) + measures.latest("gradient_shift_k", 0.0) * per_kelvin_knm
        return _joint.Joint(
            section=section,
            tendons=tuple(layer.build() for layer in joint.tendons),
            rebar=tuple(layer.build() for layer in joint.rebar),
            tendon_modulus_mpa=steel.modulus_mpa,
            sn_curve=steel.sn_curve.build(),
            miner_limit=steel.sn_curve.miner_limit,
            permanent_moment_knm=joint.permanent_moment_knm,
            secondary_moment_knm=joint.secondary_moment_knm,
            loss=loss,
            loss_kinks_years=tuple(years for years, _ in self.prestress_loss.table or []),
            influence_line=line,
            moment_per_kelvin_knm=per_kelvin_knm * measures.latest("gradient_factor", 1.0),
            vehicles=self.traffic_in(phase).vehicles(),
            mix=self.build_mix(phase),
            volume=self.build_volume(phase),
            girder=girder if measures.latest("influence_line", joint.influence_line, name) is None else None,
            position_m=joint.position_m,
            restraint_from_girder=own_per_kelvin_knm is None,
            from_years=measures.from_years,
            until_years=measures.until_years if phase < len(self.phases) else np.inf,
            added_moment_knm=added_knm,
            external_kn_at_m=tuple((e.force_kn, e.depth_m) for p in measures.phases if (e := p.external_prestress)),
        )

    def _added_moment_knm(self, name: str, phase: int) -> float:
        """A prop's jacking force acts on the girder as it was before that prop."""
        joint, total_knm = self.joints[name], 0.0
        for before, measure in enumerate(self.phases[:phase]):
            total_knm += measure.joints[name].added_moment_knm if name in measure.joints else 0.0
            if measure.props and (girder := self.build_girder(before)) and joint.position_m is not None:
                line = girder.influence_line(joint.position_m)
                total_knm -= sum(prop.force_kn * float(line(np.array(prop.position_m))) for prop in measure.props)
        return total_knm
