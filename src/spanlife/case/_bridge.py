"""A bridge: the blocks of a case that its damage depends on, and the life model's joints built from them."""

from collections.abc import Callable
from typing import Annotated

from pydantic import Field

from spanlife import _limits
from spanlife._arrays import Floats
from spanlife.case._base import Between, Block, Name, Whole, Year
from spanlife.case._joints import Girder, Joint, Placement
from spanlife.case._materials import Concrete, Loss, Steel
from spanlife.case._section import Section
from spanlife.case._traffic import Traffic
from spanlife.fatigue import _joint
from spanlife.structure import _concrete, _section
from spanlife.structure._girder import InfluenceLine, moment_per_kelvin_knm


class TrafficInputs(Block):
    """The part of a case that the traffic stage reads."""

    opened: int
    horizon_years: int
    girder: Girder | None
    joints: dict[str, Placement]
    traffic: Traffic


class Bridge(Block):
    opened: Year
    """The year of opening. Service years count from its start, when the concrete is 28 days old."""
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

    def build_section(self) -> _section.Section:
        names = list(self.concretes)
        return _section.Section(
            tuple(_section.Part(n, names.index(p.concrete), p.shape()) for n, p in self.section.parts.items()),
            tuple(
                _concrete.Concrete(n, c.mean_strength_mpa, c.hardening_s, c.modulus_mpa)
                for n, c in self.concretes.items()
            ),
        )

    def build_joint(self, name: str, line: InfluenceLine, loss: Callable[[Floats], Floats]) -> _joint.Joint:
        joint, steel, section = self.joints[name], self.prestressing_steel, self.build_section()
        girder, per_kelvin_knm = self.girder.build() if self.girder else None, joint.moment_per_kelvin_knm
        if per_kelvin_knm is None:
            assert girder and joint.position_m is not None
            per_kelvin_knm = moment_per_kelvin_knm(section, girder, joint.position_m)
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
            moment_per_kelvin_knm=per_kelvin_knm,
            vehicles=self.traffic.vehicles(),
            mix=self.traffic.build_mix(self.opened, self.horizon_years),
            volume=self.traffic.build_volume(self.opened),
            girder=girder if joint.influence_line is None else None,
            position_m=joint.position_m,
            restraint_from_girder=joint.moment_per_kelvin_knm is None,
        )
