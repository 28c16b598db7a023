"""Everything that the life model knows of a joint, at mean values."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from spanlife._base._arrays import Floats
from spanlife.fatigue._sn_curve import SNCurve
from spanlife.fatigue._statics import HARDENED_YEARS, Statics
from spanlife.structure._losses import LossModel
from spanlife.structure._section import Section, SteelLayer
from spanlife.traffic._vehicles import Vehicle
from spanlife.traffic._volume import Mix, Volume


@dataclass(frozen=True)
class Joint:
    section: Section  # at the joint; `statics` has the girder's
    tendons: tuple[SteelLayer, ...]
    rebar: tuple[SteelLayer, ...]
    tendon_modulus_mpa: float
    sn_curve: SNCurve  # the steel's, which the random variables refer to
    layer_curves: tuple[SNCurve, ...]  # all with its rule
    miner_limit: float
    permanent_moment_knm: float
    secondary_moment_knm: float
    normal_force_kn: float
    local_loss: float  # of what is left of the tendons' force; not of the secondary moment
    loss: Callable[[Floats], Floats]  # share of the prestress lost, by service years
    loss_kinks_years: tuple[float, ...]
    loss_model: LossModel | None  # behind `loss`, by which a sample's own values change it
    statics: Statics
    restraint_ages: bool  # the thermal restraint grows as the concrete hardens
    springs_meet_years: float  # the time whose EI the girder's springs are measured against
    share_within_limit: tuple[float, ...]  # the weight limit over each lorry's unlimited weight
    mix: Mix
    volume: Volume
    # The phase of the service life that all this holds for, and what its measures add.
    from_years: float = 0.0
    until_years: float = np.inf
    added_moment_knm: float = 0.0  # as the case gives it; `statics` adds that of props and external tendons
    gradient_factor: float = 1.0
    gradient_shift_k: float = 0.0

    @property
    def vehicles(self) -> tuple[Vehicle, ...]:
        return self.statics.vehicles

    @property
    def restraint_years(self) -> float:
        """The service years whose EI the moment per kelvin of `statics` belongs to."""
        has_own_moment = self.statics.systems[-1].own_per_kelvin_knm is not None
        return HARDENED_YEARS if has_own_moment and not self.restraint_ages else 0.0

    def per_kelvin_knm(self, service_years: float = 0.0) -> float:
        """The restraint moment for each kelvin of the gradient in the girder."""
        stiffness_mnm2 = self.statics.section.stiffness_at_mnm2(service_years if self.restraint_ages else 0.0)
        return float(self.statics.mean.per_kelvin_knm[0]) * stiffness_mnm2 / self.statics.section.stiffness_mnm2

    def acting_gradient_k(self, gradient_k: Floats) -> Floats:
        """Turn gradients of the case or of its weather into those in the girder during this phase."""
        return self.gradient_factor * gradient_k + self.gradient_shift_k
