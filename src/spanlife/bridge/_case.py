"""A case of the fatigue study, and the checks that reach across its blocks."""

import math
from collections.abc import Iterator, Mapping
from itertools import product
from pathlib import Path
from types import SimpleNamespace
from typing import Literal, Self

import numpy as np
import shapely

from spanlife._base import _limits
from spanlife._base._errors import InputError
from spanlife.bridge._bridge import Bridge, StatedBridge
from spanlife.bridge._consistency import CHECKS
from spanlife.bridge._idle_files import idle_file_options
from spanlife.bridge._idle_keys import idle_in_bridge
from spanlife.bridge._resolve import resolve
from spanlife.bridge.climate._keys import Gradients, Site, Temperature
from spanlife.bridge.code_check._keys import Verification, joints_to_verify
from spanlife.bridge.combination._keys import BridgeCombination
from spanlife.bridge.evidence._checks import idle_in_monitoring
from spanlife.bridge.evidence._keys import Monitoring
from spanlife.bridge.reliability._keys import Sampling
from spanlife.case._base import Idle, narrowed
from spanlife.case._case import Case
from spanlife.case._hints import nearest
from spanlife.case._variables import Scatter, Shape
from spanlife.case._yaml import Fault, Place
from spanlife.fatigue._variables import Quantity, quantities
from spanlife.thermal._defaults import Range, possible
from spanlife.thermal._mesh import grid_lines, joined, surfacing
from spanlife.traffic._profile import Profile


class FatigueCase(StatedBridge, Case):
    study: Literal["fatigue"] = "fatigue"
    """Which study this is."""
    site: Site | None = None
    """Needed with weather."""
    temperature: Temperature
    """Where the gradients come from."""
    verification: Verification | None = None
    """Switches the code check on."""
    uncertainty: Sampling | None = None
    """Switches the stochastic stage on."""
    monitoring: Monitoring | None = None
    """Measurements, which update the case."""
    combination: BridgeCombination | None = None
    """Asks for each joint's factor for combining its thermal and its traffic moment. `{}` takes the defaults."""

    # What steps read, under the names that their inputs use.
    @property
    def bridge(self) -> Bridge:
        return narrowed(Bridge, self, traffic=self.traffic.model_copy(update={"history": None}))

    @property  # type: ignore[misc]
    def growth_scatters_as_share(self) -> bool:  # type: ignore[override]
        """Tell whether the scatter of the growth is far too small to be in lorries a year, as 0.01 is."""
        variable = self.uncertainty.variables.get("traffic_growth") if self.uncertainty else None
        if variable is None or variable.cov is not None:
            return False
        size = (variable.upper or 0.0) - (variable.lower or 0.0) if variable.std is None else variable.std
        return 0.0 < size < 1.0

    @property
    def gradients(self) -> Gradients | None:
        return self.temperature.gradients

    @property
    def thermal_ranges(self) -> dict[str, Range]:
        return self.temperature.ranges_at(self.site, self.section.height_m) if self.site else {}

    @property
    def calibrated_keys(self) -> list[str]:
        """The thermal keys that the readings of sensors update."""
        sensors = self.monitoring and self.monitoring.sensors
        if not sensors:
            return []
        if sensors.calibrate == "all" or (sensors.calibrate is None and self.uncertainty):
            return [key for key, ends in self.thermal_ranges.items() if ends.low < ends.high]
        return list(sensors.calibrate or ())

    @property
    def profile(self) -> Profile:
        return self.traffic.history.profile() if self.traffic.history else Profile()

    @property
    def utc_offset_h(self) -> int:
        """The offset of the clock that the traffic follows."""
        if self.traffic.history and self.traffic.history.utc_offset_h is not None:
            return self.traffic.history.utc_offset_h
        return math.ceil(self.site.longitude_deg / 15) if self.site else 0

    @property
    def stated_utc_offset_h(self) -> int | None:
        """The same, but None for a case that has no site and states no offset."""
        history = self.traffic.history
        return self.utc_offset_h if self.site or (history and history.utc_offset_h is not None) else None

    @property
    def seed(self) -> int | None:
        return self.traffic.history.seed if self.traffic.history else None

    @property
    def life_models(self) -> int:
        """How many life models the joints, phases and methods make. Resources grow with them."""
        methods = 1 + bool(self.traffic.history) + bool(self.monitoring and self.monitoring.strain)
        return len(self.joints) * (1 + len(self.phases)) * methods

    def resolved(self) -> Self:
        return self.model_copy(update={"joints": resolve(self)})

    def faults(self) -> Iterator[Fault]:
        for key in self.temperature.ranges:
            low, value, high = self.thermal_ranges[key]
            if not low <= value <= high or (possible(key, low), possible(key, high)) != (low, high) or low == 0 < high:
                text = f"must run from below the key's value, {value:.3g}, to above it."
                remedy = "Its ends must be possible and not zero. Correct the range, or give the key a value in it."
                yield Fault(("temperature", "ranges", key), f"{text} {remedy}")
        for name, joint in self.joints.items():
            if not all(1e-4 <= layer.prestrain <= 0.01 for layer in joint.tendons):
                text = "with these forces the section cannot carry its permanent and secondary moments."
                yield Fault(("joints", name, "tendons"), f"{text} Check the forces, and the moments' signs and units.")

    def idle(self) -> Iterator[Idle]:
        yield from idle_in_bridge(self)
        yield from idle_in_monitoring(self)

    def idle_with_files(self, folder: Path) -> Iterator[Idle]:
        return idle_file_options(self, folder)

    @classmethod
    def faults_across(cls, valid: SimpleNamespace) -> Iterator[Fault]:
        checks = (_dates, _concretes, _positions, _depths, _prestress, _site, _thermal_geometry, _growth, _combination)
        for check in (*checks, *CHECKS, joints_to_verify):
            try:
                yield from check(valid)
            except AttributeError as error:
                if error.obj is not valid:  # otherwise the block has faults of its own
                    raise

    def faults_with_files(self, folder: Path) -> Iterator[Fault]:
        for name in self.joints:
            try:
                lines = [self.build_influence_line(name, phase, folder) for phase in range(len(self.phases) + 1)]
            except InputError as error:
                yield Fault(("joints", name, "influence_line"), str(error))
            else:
                yield from self._variable_faults(quantities(self.build_joint(name, lines.__getitem__, np.zeros_like)))

    def _variable_faults(self, known: dict[str, Quantity]) -> Iterator[Fault]:
        sampling = self.uncertainty
        if sampling is None:
            return
        faults = []
        for name, variable in sampling.variables.items():
            place = ("uncertainty", "variables", name)
            if name not in known:
                faults.append(Fault(place, f"this case has no such variable. {nearest(name, list(known))}"))
            elif name == "joint_position" and all(joint.influence_line for joint in self.joints.values()):
                faults.append(Fault(place, "a joint with its own influence line cannot be moved. Remove the variable."))
            elif name == "traffic_growth" and self.growth_scatters_as_share and not self.build_volume().exponential:
                text = "this scatter looks like a share, but the traffic's growth_per_year is in lorries a year."
                faults.append(Fault(place, f"{text} Give the scatter in lorries a year, or use growth_rate."))
            else:
                narrowings: dict[Place, Scatter] = (
                    {(*place, "measured"): variable.measured} if variable.measured else {}
                )
                for title, campaign in sampling.campaigns.items():
                    if isinstance(campaign.variables, dict) and name in campaign.variables:
                        narrowings["uncertainty", "campaigns", title, "variables", name] = campaign.variables[name]
                faults += _scatter_faults(place, name, variable, known[name], narrowings)
        yield from faults
        try:
            if not faults:
                sampling.build({name: quantity.mean for name, quantity in known.items()})
        except ValueError as error:
            yield Fault(("uncertainty", "correlations"), f"{error}. Lower them.")


def _scatter_faults(
    place: Place, name: str, variable: Shape, quantity: Quantity, narrowings: Mapping[Place, Scatter]
) -> Iterator[Fault]:
    try:
        std = variable.build(quantity.mean).std or 0.0
        left = {where: variable.build(quantity.mean, scatter).std or 0.0 for where, scatter in narrowings.items()}
    except ValueError as error:
        yield Fault(place, f"{error}.")
        return
    if std > _greatest_std(name, *quantity):
        text = f"a scatter of {std:g} does not fit the value {quantity.mean:g}."
        yield Fault(place, f"{text} Give std in the value's unit, or a cov.")
    for where, after in left.items():
        if after > std and variable.deviation(1.0) is not None:
            yield Fault(where, f"{after:g} is more than the scatter before measuring, {std:g}. Swap them?")


def _greatest_std(name: str, mean: float, low: float, high: float) -> float:
    """Return the standard deviation of a variable beyond which its unit must be wrong."""
    special = {"gradient": 10.0, "joint_position": 5.0, "miner_limit": 2.0, "hardening_s": 0.3}
    if name == "tendon_depth":
        return high / 4
    if name == "traffic_growth":
        return 0.1 if np.isfinite(low) else 1e6
    return special.get(name, abs(mean) if np.isfinite(low) else np.inf)


def _dates(case: SimpleNamespace) -> Iterator[Fault]:
    if case.assessed < case.opened:
        yield Fault(("assessed",), f"{case.assessed} is before the opening in {case.opened}. Correct one of them.")
    if case.assessed > case.opened + case.horizon_years:
        text = f"counts from the opening, and must reach the assessment: {case.assessed - case.opened} or more."
        yield Fault(("horizon_years",), text)


def _concretes(case: SimpleNamespace) -> Iterator[Fault]:
    sections = {("joints", name, "section"): joint.section for name, joint in getattr(case, "joints", {}).items()}
    for place, section in ({("section",): case.section} | sections).items():
        for key, concrete in section.concretes_named().items() if section else ():
            if concrete not in case.concretes:
                text = f"'{concrete}' is not among the concretes. {nearest(concrete, list(case.concretes))}"
                yield Fault((*place, *key), text)


def _positions(case: SimpleNamespace) -> Iterator[Fault]:
    for name, joint in case.joints.items():
        if joint.position_m is None or (joint.influence_line and joint.moment_per_kelvin_knm is not None):
            continue
        if case.girder is None:
            yield Fault(("joints", name), "needs a girder. Add one, or give influence_line and moment_per_kelvin_knm.")
        elif not 0.0 < joint.position_m < sum(case.girder.spans_m):
            text = (
                f"{joint.position_m:g} m is off the girder. Give a value between 0 and {sum(case.girder.spans_m):g} m."
            )
            yield Fault(("joints", name, "position_m"), text)


def _depths(case: SimpleNamespace) -> Iterator[Fault]:
    ways = {
        "depth_m": "a depth between 0 and {:g} m, from the top",
        "height_m": "a height between 0 and {:g} m, above the soffit",
    }
    for (name, joint), kind, (key, way) in product(case.joints.items(), ("tendons", "rebar"), ways.items()):
        height_m = (joint.section or case.section).height_m
        for index, layer in enumerate(getattr(joint, kind)):
            at_m = getattr(layer, key)
            if at_m is not None and (at_m <= 0.0 or at_m >= height_m):
                text = f"{at_m:g} m is outside the section. Give {way.format(height_m)}."
                yield Fault(("joints", name, kind, index, key), text)


def _prestress(case: SimpleNamespace) -> Iterator[Fault]:
    steel = case.prestressing_steel
    if steel.tensile_strength_mpa and steel.tensile_strength_mpa < steel.proof_strength_mpa:
        yield Fault(("prestressing_steel", "tensile_strength_mpa"), "is less than the proof strength. Swap them?")
    for name, joint in case.joints.items():
        for index, layer in enumerate(joint.tendons):
            place = ("joints", name, "tendons", index)
            stress_mpa = layer.stress_mpa or layer.prestrain * steel.modulus_mpa
            if stress_mpa > (steel.tensile_strength_mpa or steel.proof_strength_mpa / 0.8):
                key = "force_kn" if layer.force_kn else "stress_mpa" if layer.stress_mpa else "prestrain"
                remedy = "Give the force of one tendon." if layer.force_kn else "Check it and the strength."
                yield Fault((*place, key), f"gives {stress_mpa:.0f} MPa, at which this steel breaks. {remedy}")
            own, has_two_slopes = layer.sn_curve, steel.sn_curve.miner == "two-slope"
            if own and not own.table and own.k2 is None and has_two_slopes:
                yield Fault((*place, "sn_curve", "k2"), "is missing. Give the slope below the knee.")
            if own and own.table and not has_two_slopes:
                text = "gives the curve below the knee too. Remove prestressing_steel.sn_curve.miner."
                yield Fault((*place, "sn_curve", "table"), text)


def _site(case: SimpleNamespace) -> Iterator[Fault]:
    if case.temperature.weather and case.site is None:
        yield Fault(("site",), "is missing. With weather, give latitude_deg, longitude_deg and axis_azimuth_deg.")


def _combination(case: SimpleNamespace) -> Iterator[Fault]:
    if case.combination and not case.temperature.weather:
        yield Fault(("combination",), "needs hourly gradients. Give temperature.weather.")


def _thermal_geometry(case: SimpleNamespace) -> Iterator[Fault]:
    section, thermal = case.section, case.temperature
    if not thermal.weather or not section.is_sound():
        return
    concrete_m = joined([part.shape() for part in section.parts.values()])
    if not isinstance(concrete_m, shapely.Polygon):
        return
    solid_m = concrete_m.union(surfacing(concrete_m, section.surfacing_m))
    for name, point in thermal.sensors_m.items():
        if solid_m.distance(shapely.Point(point)) > 1e-3:
            text = f"{list(point)} is in the air. Give a point in the concrete or asphalt."
            yield Fault(("temperature", "sensors_m", name), text)
    y, z = grid_lines(concrete_m, section.surfacing_m, thermal.mesh_size_m)
    cells = shapely.contains_xy(solid_m, *np.meshgrid(y[1::4], z[1::4])).mean() * len(y) * len(z)
    if cells > _limits.MESH_CELLS:
        text = f"gives about {cells:.0f} cells; the limit is {_limits.MESH_CELLS}. Raise it."
        yield Fault(("temperature", "mesh_size_m"), text)


def _growth(case: SimpleNamespace) -> Iterator[Fault]:
    lorries = case.traffic.build_volume(case.opened).at(np.array([float(case.horizon_years)]))[0]
    if lorries > 1e9:
        text = f"grows to {lorries:.2g} a year by the horizon. Lower the growth, or use a table."
        yield Fault(("traffic", "lorries_per_year"), text)
