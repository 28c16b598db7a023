"""The keys of deflections and strains under a known vehicle."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal

from spanlife.bridge.evidence._shared_keys import Weighed
from spanlife.bridge.evidence.load_test._messages import Say
from spanlife.bridge.traffic._keys import Vehicle
from spanlife.case._base import Between, Block, DataFile, Idle, Year
from spanlife.case._yaml import Fault


class LoadTest(Weighed):
    year: Year
    """Of the test. Props of earlier phases take part."""
    vehicle: Vehicle | None = None
    """The test vehicle, standing with its front towards +x."""
    deflections: DataFile | None = None
    """With `front_axle_m`, `position_m` and `deflection_mm` (down is positive). Columns named `model.NAME`, in mm,
    are the predictions of further candidate models."""
    fit: list[Literal["stiffness", "stiffness-by-span", "supports", "props"]] = ["stiffness"]
    """What is fitted and used. Every part of this list is ranked as a candidate too."""
    strains: DataFile | None = None
    """With `lane`, `sign` (sagging or hogging), and the strains `in_lane` and `at_centre` with the vehicle there."""

    def faults(self) -> Iterator[Fault]:
        if (self.deflections is None) != (self.vehicle is None) or not (self.deflections or self.strains):
            yield Fault((), "give deflections with their vehicle, or strains, or both.")
        if {"stiffness", "stiffness-by-span"} <= set(self.fit):
            yield Fault(("fit",), "choose either stiffness or stiffness-by-span.")


class Keys(Block):
    load_test: LoadTest | None = None
    """Deflections and strains under a known vehicle."""


class Truth(Block):
    stiffness_factor: Annotated[float, Between(0.3, 3)] = 1.0
    """On the girder's stiffness at 28 days as the case gives it. Deflections have a noise of 0.02 mm."""
    prop_factor: Annotated[float, Between(0.05, 20)] = 1.0
    """On the stiffness of the props."""
    transverse_factor: Annotated[float, Between(0.1, 3)] = 1.0
    """Of the first lane; 4 pairs of strains of each sign, with 2 % noise."""


def _has_props(case: Any, year: int) -> bool:
    return any(phase.props for phase in case.phases if phase.from_year <= year)


def faults(test: LoadTest, case: Any) -> Iterator[Fault]:
    if not test.deflections:
        return
    if case.girder is None:
        yield Fault(("deflections",), "need a girder. Add one.")
    if "props" in test.fit and not _has_props(case, test.year):
        yield Fault(("fit",), f"there are no props in {test.year}. Remove them here.")


def idle(test: LoadTest, case: Any) -> Iterator[Idle]:
    if not test.deflections:
        yield Idle(("fit",), Say.no_deflections())


def idle_in_truth(test: LoadTest, case: Any) -> Iterator[Idle]:
    if not _has_props(case, test.year):
        yield Idle(("prop_factor",), Say.no_props(year=test.year))
