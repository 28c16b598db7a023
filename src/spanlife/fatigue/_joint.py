"""Everything that the life model knows of a joint, at mean values."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from spanlife._arrays import Floats
from spanlife.fatigue._sn import SNCurve
from spanlife.structure._girder import Girder, InfluenceLine
from spanlife.structure._section import Section, SteelLayer
from spanlife.traffic._vehicles import Vehicle, extremes
from spanlife.traffic._volume import Mix, Volume


@dataclass(frozen=True)
class Joint:
    section: Section
    tendons: tuple[SteelLayer, ...]
    rebar: tuple[SteelLayer, ...]
    tendon_modulus_mpa: float
    sn_curve: SNCurve
    miner_limit: float
    permanent_moment_knm: float
    secondary_moment_knm: float
    loss: Callable[[Floats], Floats]  # share of the prestress lost, by service years
    loss_kinks_years: tuple[float, ...]
    influence_line: InfluenceLine
    moment_per_kelvin_knm: float
    vehicles: tuple[Vehicle, ...]
    mix: Mix
    volume: Volume
    # The joint can be moved only where its influence line comes from a girder.
    girder: Girder | None = None
    position_m: float | None = None
    restraint_from_girder: bool = True
    # The phase of the service life that all this holds for, and what its measures add.
    from_years: float = 0.0
    until_years: float = np.inf
    added_moment_knm: float = 0.0
    external_kn_at_m: tuple[tuple[float, float], ...] = ()  # unbonded prestress: force and depth

    def moved(self, position_m: Floats) -> tuple[Floats, Floats]:
        """Factors at other positions: on the lorries' moments, [lorry, sagging or hogging, sample],
        and the moment per kelvin there at the mean stiffness."""
        if self.girder is None or np.all(position_m == self.position_m):
            factors = np.ones((len(self.vehicles), 2, len(position_m)))
            return factors, np.full(len(position_m), self.moment_per_kelvin_knm)
        grid_m, lorry_factors, per_kelvin_knm = self._by_position
        left = np.clip(np.searchsorted(grid_m, position_m) - 1, 0, len(grid_m) - 2)
        along = (position_m - grid_m[left]) / np.diff(grid_m)[left]
        factors = lorry_factors[..., left] + along * np.diff(lorry_factors)[..., left]
        return factors, np.interp(position_m, grid_m, per_kelvin_knm)

    @cached_property
    def _by_position(self) -> tuple[Floats, Floats, Floats]:
        """A table over the whole girder, which is densest at the joint."""
        girder, position_m = self.girder, self.position_m
        assert girder is not None and position_m is not None
        offsets_m = np.concatenate([[0.1, 0.25, 0.5, 1.0, 1.5], 2.0 * 1.3 ** np.arange(20)])
        grid_m = np.concatenate([[position_m], position_m - offsets_m, position_m + offsets_m, girder.supports_m])
        grid_m = np.unique(np.clip(grid_m, 0.0, girder.supports_m[-1]))
        lines = [girder.influence_line(x) for x in grid_m]
        peaks_knm = np.array([[extremes(v, line)[1::-1] for line in lines] for v in self.vehicles]).swapaxes(1, 2)
        here_knm = peaks_knm[..., [np.searchsorted(grid_m, position_m)]]
        factors = np.divide(peaks_knm, here_knm, out=np.ones_like(peaks_knm), where=np.abs(here_knm) > 1e-6)
        restraint = np.array([girder.restraint_factor(x) for x in grid_m])
        here = girder.restraint_factor(position_m)
        follows = self.restraint_from_girder and abs(here) > 1e-9
        per_kelvin_knm = self.moment_per_kelvin_knm * (restraint / here if follows else np.ones(len(grid_m)))
        return grid_m, factors, per_kelvin_knm
