"""The case's girder and joints."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field, Tag

from spanlife._base._errors import InputError
from spanlife.bridge.structure._material_keys import LayerCurve
from spanlife.bridge.structure._messages import Say
from spanlife.bridge.structure._section_keys import JointSection
from spanlife.case._base import (
    METRES,
    MPA,
    SHARE,
    Between,
    Block,
    DataFile,
    Idle,
    Name,
    Rising,
    Share,
    WithDerivedKeys,
    by_shape,
    derived,
    list_or_file,
)
from spanlife.case._yaml import Fault
from spanlife.formats.structures._influence import read_influence_line
from spanlife.structure._beam import InfluenceLine
from spanlife.structure._section import SteelLayer

Moment = Annotated[float, Between(-2e6, 2e6, "The unit is kNm.")]
PerKelvin = Annotated[float, Between(-1e5, 1e5, "The unit is kNm per K.")]
SpringStiffness = Annotated[float, Between(1e3, 1e13, "The unit is kN/m, not MN/m or kN/mm.")]


class Girder(Block):
    spans_m: Annotated[list[Annotated[float, Between(1, 400, METRES)]], Field(min_length=1, max_length=100)]
    """Spans of the continuous beam, from x = 0."""
    stiffness_factors: list[Annotated[float, Between(0.05, 20)]] | None = None
    """For each span, on the section's EI."""
    stiffness: Literal["28-days", "aged"] = "28-days"
    """The concrete's modulus in the thermal restraint. `aged` takes that of each year, as a real girder does.
    `28-days` is the dissertation's way, and gives too little damage."""
    support_stiffness_kn_m: list[SpringStiffness | None] | None = None
    """For each support; `null` is a rigid one. By default all are rigid."""

    def faults(self) -> Iterator[Fault]:
        spans = len(self.spans_m)
        for name, count in (("stiffness_factors", spans), ("support_stiffness_kn_m", spans + 1)):
            values = getattr(self, name)
            if values is not None and len(values) != count:
                yield Fault((name,), f"there are {len(values)} values. Give {count}.")


def _round_area_mm2(earlier: dict[str, Any]) -> float:
    return math.pi / 4 * (earlier.get("diameter_mm") or math.nan) ** 2


def _stress_of_force_mpa(earlier: dict[str, Any]) -> float | None:
    return earlier.get("force_kn") and 1e3 * earlier["force_kn"] / earlier.get("area_mm2", math.nan)


class Rebar(WithDerivedKeys):
    height_m: Annotated[float, Between(0, 20, METRES)] | None = None
    """Above the soffit, instead of `depth_m`."""
    depth_m: Annotated[float, Between(0, 20, METRES)] = derived()
    """Below the top of the concrete."""
    count: Annotated[float, Between(0.01, 5000)]
    """Number in this layer."""
    diameter_mm: Annotated[float, Between(4, 200, "The unit is mm.")] | None = None
    """Of one round bar, instead of `area_mm2`. For a bundle of wires or strands, give the area."""
    area_mm2: Annotated[float, Between(10, 100_000, "The unit is mm², not m² or cm².")] = derived(_round_area_mm2)
    """Area of one, not of the whole layer."""

    def faults(self) -> Iterator[Fault]:
        yield from self.one_of("depth_m", "height_m")
        yield from self.one_of("area_mm2", "diameter_mm")

    def build(self) -> SteelLayer:
        return SteelLayer(self.depth_m, self.count, self.area_mm2)


class Tendon(Rebar):
    force_kn: Annotated[float, Between(1, 30_000, "The unit is kN.")] | None = None
    """Of one tendon at the joint: after friction, before the losses over time and the local loss, with the permanent
    and secondary moments acting."""
    stress_mpa: Annotated[float, Between(50, 2500, MPA)] | None = derived(_stress_of_force_mpa)
    """Instead: that force over the tendon's area."""
    prestrain: Annotated[
        float, Between(1e-4, 0.01, "Give a plain strain, not per mille or per cent: 0.0044 for 4.4 ‰.")
    ] = derived()
    """Instead: the tendon's strain less the concrete's strain beside it, at that same time. In compressed concrete it
    is a little more than the stress over the modulus."""
    coupled: Share = 1.0
    """The share of this layer's tendons that are coupled at the joint. Couplers fail first, so they govern any layer
    that has some. With 0 the layer takes the mean curve, the characteristic curve and λ1 of tendons in a `duct`."""
    duct: Literal["steel", "plastic"] = "steel"
    """Of the tendons that run through the joint uncoupled."""
    sn_curve: LayerCurve | None = None
    """This layer's own, for the best estimate. Miner's rule stays that of the steel."""

    @property
    def stated_prestress(self) -> Literal["prestrain", "stress", "force"]:
        """What the case states. It stays as it is when a measurement or a sample changes the steel or the section."""
        if not self.derives("prestrain"):
            return "prestrain"
        return "force" if self.derives("stress_mpa") else "stress"

    def build(self) -> SteelLayer:
        return SteelLayer(self.depth_m, self.count, self.area_mm2, self.prestrain, self.stated_prestress)

    @property
    def own_curve(self) -> LayerCurve | None:
        """The curve of the best estimate, where it is not the steel's."""
        if self.sn_curve or self.coupled:
            return self.sn_curve
        return LayerCurve(name=f"{self.duct}-duct-mean")

    def unused(self) -> set[str]:
        if self.coupled < 1.0:
            return set()
        return {"duct"} if "coupled" in self.model_fields_set else {"coupled", "duct"}

    def idle(self) -> Iterator[Idle]:
        if self.coupled == 1.0:
            yield Idle(("duct",), Say.all_coupled(), Say.give_coupled())

    def faults(self) -> Iterator[Fault]:
        yield from super().faults()
        yield from self.one_of("prestrain", "force_kn", "stress_mpa")
        if self.force_kn and self.stress_mpa and self.stress_mpa < 50.0:
            yield Fault(("force_kn",), f"gives only {self.stress_mpa:.3g} MPa. Give it in kN, not MN or tonnes.")


Moments = Annotated[
    Annotated[Moment, Tag("<number>")] | Annotated[dict[Name, Moment], Field(min_length=1), Tag("<block>")],
    by_shape(
        "a number, or a number for each named load case", lambda v: "<block>" if isinstance(v, dict) else "<number>"
    ),
]
InfluenceTable = Annotated[
    Annotated[list[tuple[float, float]], Field(min_length=3), Rising, Tag("<list>")]
    | Annotated[DataFile, Tag("<block>")],
    by_shape("rows or a file", list_or_file),
]


def influence_from_table(table: list[tuple[float, float]] | DataFile, folder: Path) -> InfluenceLine:
    if isinstance(table, DataFile):
        position_m, ordinate_m = read_influence_line(folder / table.file, table.options())
    else:
        position_m, ordinate_m = np.array(table).T
    length_m, peak_m = np.ptp(position_m), np.abs(ordinate_m).max()
    source = f"{folder / table.file}: " if isinstance(table, DataFile) else ""
    # No beam has an ordinate above its length, which a cantilever reaches.
    if not (len(position_m) >= 3 and 1.0 <= length_m <= 5000.0 and 0.02 <= peak_m <= length_m):
        raise InputError(
            f"{source}the line has {len(position_m)} points over {length_m:g} m, and a peak of {peak_m:g} kNm/kN. "
            "Give positions in metres, and the moment of a load of 1 kN."
        )
    return InfluenceLine(position_m, ordinate_m)


class Placement(Block):
    """Where a joint is, which is all that the traffic needs to know of it."""

    position_m: Annotated[float, Between(0, 20_000, METRES)] | None = None
    """From the first support."""
    influence_line: InfluenceTable | None = None
    """Instead of the girder's: rows of [position in m, kNm per kN], or a file with the columns `position_m`
    and `ordinate_m`. Sagging is positive."""


class Joint(Placement):
    moment_per_kelvin_knm: PerKelvin | None = None
    """Instead of the girder's: restraint moment of a gradient of 1 K. A warmer top usually makes it sag. It is
    used as given in all years, so compute it with the hardened modulus of the case's concrete. It follows a sampled or
    measured stiffness."""
    permanent_moment_knm: Moments
    """From dead load and settlement, without prestress. Sagging is positive. Named load cases are summed."""
    secondary_moment_knm: Moments = 0.0
    """The statically indeterminate moment of the prestress before losses, without its force times eccentricity. It
    shrinks with the losses. Named load cases are summed."""
    normal_force_kn: Annotated[float, Between(-5e5, 5e5, "The unit is kN.")] = 0.0
    """A lasting force at the concrete's centroid, as from a frame, without the prestress. Tension is positive."""
    local_loss: Annotated[float, Between(0, 0.6, SHARE)] = 0.0
    """A further share of the force that is lost at the coupler: (1 − loss)·(1 − local_loss) of it is left. The
    secondary moment does not change."""
    loss_factor: Annotated[float, Between(0, 20)] = 1.0
    """On this joint's losses over time, beside `prestress_loss.scale`. Readings of its prestress set it."""
    section: JointSection | None = None
    """The joint's own, as at a haunch, for its stresses and losses. The girder keeps the bridge's."""
    tendons: Annotated[list[Tendon], Field(min_length=1, max_length=40)]
    """Layers of bonded tendons. Results number them from 1."""
    rebar: Annotated[list[Rebar], Field(max_length=40)] = []
    """Layers of reinforcement that pass through the joint."""

    def faults(self) -> Iterator[Fault]:
        if self.position_m is None and (self.influence_line is None or self.moment_per_kelvin_knm is None):
            yield Fault(("position_m",), "is missing. Give it, or both influence_line and moment_per_kelvin_knm.")

    @property
    def permanent_knm(self) -> float:
        return _summed(self.permanent_moment_knm)

    @property
    def secondary_knm(self) -> float:
        return _summed(self.secondary_moment_knm)


def _summed(moments_knm: float | dict[str, float]) -> float:
    return sum(moments_knm.values()) if isinstance(moments_knm, dict) else moments_knm
