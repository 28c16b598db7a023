"""The case's phases: measures, or changes, that hold from a given year on."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import Field

from spanlife.bridge.climate._weather_keys import Weather
from spanlife.bridge.structure._joint_keys import InfluenceTable, Moment, PerKelvin, SpringStiffness
from spanlife.bridge.traffic._keys import Traffic, WeightLimit
from spanlife.case._base import METRES, Between, Block, Name, Whole, Year
from spanlife.case._yaml import Fault


class Prop(Block):
    position_m: Annotated[float, Between(0, 20_000, METRES)]
    """From the first support."""
    stiffness_kn_m: SpringStiffness
    """With its footing. It takes tension too, so `force_kn` must keep it in contact."""
    force_kn: Annotated[float, Between(0, 1e5, "The unit is kN.")] = 0.0
    """With which it is jacked against the girder. Beyond that it carries only traffic and restraint."""


class ExternalPrestress(Block):
    force_kn: Annotated[float, Between(10, 1e6, "The unit is kN.")]
    """After its losses. It is unbonded, so it stays constant."""
    depth_m: Annotated[float, Between(-5, 25, METRES)]
    """At the joints, below the top of the concrete."""


class JointChange(Block):
    added_moment_knm: Moment | None = None
    """A lasting moment that this phase adds. Beside external prestress it includes that one's secondary moment,
    which is otherwise taken as that of a straight tendon along the whole girder."""
    influence_line: InfluenceTable | None = None
    """The joint's influence line from now on, from your own model."""
    moment_per_kelvin_knm: PerKelvin | None = None
    """Likewise."""


class Phase(Block):
    from_year: Year
    """From its start. Props, prestress and moments add to those before; other keys hold until given again."""
    name: Name | None = None
    """For the report."""
    props: Annotated[list[Prop], Field(max_length=50)] = []
    """Added elastic supports."""
    external_prestress: ExternalPrestress | None = None
    """Added prestress."""
    weight_limit_kn: WeightLimit | None = None
    """Heavier lorries still come, but loaded only to the limit."""
    closed_lanes: list[Whole] | None = None
    """By number. Their lorries move to the open lanes of their direction, or else to all open ones."""
    weather: Weather | None = None
    """Another climate, such as a future test reference year."""
    gradient_factor: Annotated[float, Between(0, 3)] | None = None
    """Another climate or surfacing, simply: a factor on all gradients."""
    gradient_shift_k: Annotated[float, Between(-10, 10)] | None = None
    """And a shift after it."""
    joints: dict[Name, JointChange] = {}
    """Changes to single joints, by name."""

    @property
    def measure_keys(self) -> set[str]:
        return self.model_fields_set - {"from_year", "name"}

    def faults(self) -> Iterator[Fault]:
        if not self.measure_keys:
            yield Fault((), "this phase changes nothing. Give it a measure, or remove it.")

    def added_moment_knm(self, joint: str) -> float | None:
        return self.joints[joint].added_moment_knm if joint in self.joints else None


@dataclass(frozen=True)
class Measures:
    """All that holds within one phase. Phase 0 is the bridge as it was built."""

    phases: Sequence[Phase]  # up to and with this one
    from_years: float
    until_years: float

    @classmethod
    def of(cls, phases: Sequence[Phase], number: int, opened: int, horizon_years: int) -> "Measures":
        starts = [0.0, *(float(phase.from_year - opened) for phase in phases), float(horizon_years)]
        return cls(phases[:number], starts[number], starts[number + 1])

    def latest(self, key: str, default: Any, joint: str | None = None) -> Any:
        blocks: list[Block] = (
            [phase.joints[joint] for phase in self.phases if joint in phase.joints] if joint else list(self.phases)
        )
        return next((value for block in reversed(blocks) if (value := getattr(block, key)) is not None), default)

    @property
    def gradient_factor(self) -> float:
        return self.latest("gradient_factor", 1.0)

    @property
    def gradient_shift_k(self) -> float:
        return self.latest("gradient_shift_k", 0.0)

    def traffic(self, built: Traffic) -> Traffic:
        lanes, closed = built.lanes, self.latest("closed_lanes", [])
        shares = [0.0 if number in closed else lane.share for number, lane in enumerate(lanes, 1)]
        kept = [i for i in range(len(lanes)) if i + 1 not in closed]
        for lane in (lanes[number - 1] for number in set(closed)):
            taking = [i for i in kept if lanes[i].direction == lane.direction] or kept
            for i in taking:
                shares[i] += lane.share * (lanes[i].share + 1e-12) / sum(lanes[j].share + 1e-12 for j in taking)
        changed = [lane.model_copy(update={"share": share}) for lane, share in zip(lanes, shares, strict=True)]
        limit_kn = self.latest("weight_limit_kn", built.weight_limit_kn)
        return built.model_copy(update={"lanes": changed, "weight_limit_kn": limit_kn})
