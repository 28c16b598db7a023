"""The keys of readings of creep, shrinkage and the remaining prestress."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal

from pydantic import Field

from spanlife.bridge.evidence._shared_keys import Weighed
from spanlife.bridge.evidence.prestress._messages import Say
from spanlife.case._base import METRES, SHARE, Between, Block, DataFile, Idle, Name, Whole, Year
from spanlife.case._yaml import Fault

TENDON_SCATTER = 0.1  # of one tendon's stress about the joint's, over the initial prestress


class Specimen(Block):
    readings: DataFile
    """With `age_days`, and `compliance_per_tpa` (µm/m per MPa) for creep, or `shrinkage_um_m` and optionally
    `water_lost` (the share of all water that drying at 105 °C removes) for shrinkage."""
    notional_size_m: Annotated[float, Between(0.01, 3, METRES)]
    """Of the specimen: twice its volume over its drying surface, times 1.15 for a cylinder or 1.25 for a prism."""
    relative_humidity: Annotated[float, Between(0.25, 0.97, SHARE)]
    """In which it was kept."""
    loaded_at_days: Annotated[float, Between(1, 40_000)] | None = None
    """For creep. By default the age at which the tendons were stressed."""


class PrestressReading(Block):
    joint: Name
    """Where it was taken."""
    year: Year
    """When."""
    layer: Annotated[Whole, Field(ge=1)] = 1
    """Of a cut tendon."""
    released_strain: Annotated[float, Between(1e-5, 0.01, "Give a plain strain, not per mille or µm/m.")] | None = None
    """Of a tendon as it was cut."""
    decompression_moment_knm: Annotated[float, Between(-2e6, 2e6)] | None = None
    """Instead: the moment, on top of the permanent and the secondary one, at which the joint opens."""
    scatter: Annotated[float, Between(0.005, 0.5, SHARE)] = TENDON_SCATTER
    """Of such a reading about the joint's mean, as a share of the initial prestress. A chosen default."""

    def faults(self) -> Iterator[Fault]:
        yield from self.one_of("released_strain", "decompression_moment_knm")


class PrestressReadings(Weighed):
    creep: Specimen | None = None
    """Updates the creep of model B3."""
    shrinkage: Specimen | None = None
    """Updates its shrinkage."""
    readings: list[PrestressReading] = []
    """Cut tendons and decompression moments. They are weighed with all variables that they depend on."""
    holds_for: Literal["read-joints", "all-joints"] | None = None
    """Whether the readings stand for their own joints alone, or for all. By default for their own, with a warning if
    others are left. The variable `loss_scale` serves all joints either way."""


class Keys(Block):
    prestress: PrestressReadings | None = None
    """Readings of creep, shrinkage and the remaining prestress."""


class Truth(Block):
    creep_factor: Annotated[float, Between(0.2, 5)] = 1.0
    """On model B3; 12 readings with 2 % noise."""
    shrinkage_factor: Annotated[float, Between(0.2, 5)] = 1.0
    """On model B3; 12 readings with 2 % noise."""


def faults(prestress: PrestressReadings, case: Any) -> Iterator[Fault]:
    if (prestress.creep or prestress.shrinkage) and case.prestress_loss.model != "b3":
        yield Fault((), "specimens update model B3. Give prestress_loss.model: b3, or remove them.")


def idle(prestress: PrestressReadings, case: Any) -> Iterator[Idle]:
    yield Idle(("shrinkage", "loaded_at_days"), Say.unloaded_specimen())
    if not prestress.readings:
        yield Idle(("combine",), Say.nothing_to_combine())
    if not prestress.readings or len(case.joints) == 1:
        yield Idle(("holds_for",), Say.no_other_joint())
    for number, reading in enumerate(prestress.readings):
        if reading.decompression_moment_knm is not None:
            yield Idle(("readings", number, "layer"), Say.of_whole_joint())
