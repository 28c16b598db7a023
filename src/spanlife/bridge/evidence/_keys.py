"""The case's measurements. Each block updates means, and scatter, for the steps after it."""

import datetime
from collections.abc import Iterator
from typing import Annotated, Any, Literal

from pydantic import Field, Tag

from spanlife.bridge.climate._thermal_ranges import ThermalKey
from spanlife.bridge.climate._weather_keys import Weather
from spanlife.bridge.evidence._measurements import TENDON_SCATTER
from spanlife.bridge.traffic._keys import Growth, Vehicle
from spanlife.case._base import (
    METRES,
    MPA,
    SHARE,
    Between,
    Block,
    DataFile,
    Name,
    Seed,
    Whole,
    Year,
    blocks,
    by_shape,
    list_or_file,
)
from spanlife.case._yaml import Fault

Readings = Annotated[
    Annotated[list[float], Field(min_length=3), Tag("<list>")] | Annotated[DataFile, Tag("<block>")],
    by_shape("a list of at least three readings, or a file", list_or_file),
]
LayerNumbers = dict[
    Name,
    Annotated[
        Annotated[list[Annotated[Whole, Field(ge=1)]], Field(min_length=1), Tag("<list>")]
        | Annotated[Literal["all"], Tag("<text>")],
        by_shape("a list of layers' numbers, or 'all'"),
    ],
]


class Weighed(Block):
    combine: Literal["replace", "bayes"] | None = None
    """Whether the readings replace the case's mean and scatter, or are weighed with them. By default they are weighed
    wherever the case declares a scatter."""


class Combined(Weighed):
    prior_samples: Annotated[float, Between(0.1, 1000)] | None = None
    """How many readings the case's mean and scatter are worth. By default the measurement's own errors tell."""

    def unused(self) -> set[str]:
        return {"prior_samples"} if self.combine == "replace" else set()


class Core(Block):
    diameter_mm: Annotated[float, Between(45, 250, "The unit is mm.")]
    """Of the core."""
    height_mm: Annotated[float, Between(40, 500, "The unit is mm.")]
    """Of the core as it was tested."""
    strength_mpa: Annotated[float, Between(5, 160, MPA)]
    """As tested, before any correction."""
    modulus_mpa: Annotated[float, Between(8000, 70_000, MPA)] | None = None
    """If it was tested. It is taken as the tangent modulus."""


class Cores(Combined):
    year: Year
    """Of the tests."""
    cores: Annotated[
        Annotated[list[Core], Field(min_length=3), Tag("<list>")] | Annotated[DataFile, Tag("<block>")],
        by_shape("a list of at least three cores, or a file", list_or_file),
    ]
    """A list, or a file with the same columns."""


class SteelTests(Combined):
    modulus_mpa: Readings | None = None
    """A list, or a file with a column of this name; likewise below."""
    area_mm2: Readings | None = None
    """Of one tendon. A force that the case states stays as it is."""
    layers: LayerNumbers = {}
    """By joint, the layers whose area was tested: their numbers, or `all`. By default those of the one kind of tendon
    that the readings clearly fit."""
    proof_strength_mpa: Readings | None = None
    """Its 5 % value replaces the case's."""


class JointSurvey(Block):
    position_m: Readings | None = None
    """A list, or a file with a column of this name."""
    tendon_depth_m: Readings | None = None
    """Of one layer. The others move with it."""
    layer: Annotated[Whole, Field(ge=1)] | None = None
    """The layer whose depth was surveyed. By default the first, unless the readings clearly fit another."""
    width_m: dict[Name, Readings] = {}
    """The overall width of parts of the joint's own section."""


class Survey(Combined):
    width_m: dict[Name, Readings] = {}
    """The overall width, by part. It scales the part for the stresses, not for the temperature field. A joint's own
    section follows where its part is as wide as the girder's."""
    joints: dict[Name, JointSurvey] = {}
    """By name."""


class FatigueTests(Block):
    tests: DataFile
    """With the columns `range_mpa`, `cycles` and `runout` (1 or yes if the specimen did not break)."""
    fit_k1: bool = True
    """Whether k1 is fitted too. k2 stays as it is in the case."""
    layers: LayerNumbers = {}
    """By joint, the layers whose tendons were tested: their numbers, or `all`. By default those with the steel's
    curve."""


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


class Counts(Weighed):
    files: Annotated[list[DataFile], Field(min_length=1)]
    """BASt hourly files, or tables of lorries by the hour or by the year."""
    direction: Annotated[Whole, Between(1, 2)] | None = None
    """The direction of a BASt station that this bridge carries. By default both."""
    trend: Literal["linear", "exponential"] = "linear"
    """Fitted if there are four years or more. With fewer, the case's growth is scaled to them. The years before the
    first count stay as they are."""
    curve: Literal["mean", "95"] = "mean"
    """`95` takes the dissertation's cautious curve (5-14) as the mean."""


class LoggerFile(DataFile):
    """A path alone, or a block with the keys of any file and these."""

    start: datetime.datetime | None = None
    """For a file with no dates: the time of its second 0, or else of its first sample, with its offset,
    as in 2024-05-31T14:30+02:00."""
    rate_hz: Annotated[float, Between(1e-5, 1e6)] | None = None
    """For a file with no times at all."""

    def faults(self) -> Iterator[Fault]:
        if self.start and self.start.tzinfo is None:
            yield Fault(("start",), "has no offset from UTC. Add one, as in 2024-05-31T14:30+02:00.")


class Sensors(Block):
    files: Annotated[list[LoggerFile], Field(min_length=1)]
    """Logger files."""
    channels: Annotated[dict[Name, str], Field(min_length=1)]
    """The channel of each point of `temperature.sensors_m`."""
    weather: Weather | None = None
    """The weather while they were read. By default that of the case."""
    calibrate: (
        Annotated[
            Annotated[list[ThermalKey], Tag("<list>")] | Annotated[Literal["all"], Tag("<text>")],
            by_shape("a list of thermal keys, or 'all'"),
        ]
        | None
    ) = None
    """The thermal keys to fit, by weighing the readings with their ranges. By default `all` if the case has
    `uncertainty`, and else none."""
    calibrate_until: datetime.date | None = None
    """Only readings before this day (UTC) are fitted, so that the later ones test the fit."""


class Gauge(Block):
    joint: Name
    """Where it is."""
    layer: Annotated[Whole, Field(ge=1)] = 1
    """The tendon layer that it is on."""


class Strain(Block):
    files: Annotated[list[LoggerFile], Field(min_length=1)]
    """Logger files, in the order of time."""
    channels: Annotated[dict[str, Gauge], Field(min_length=1, max_length=200)]
    """By the channel's name. Of several on one layer, the worst counts."""
    window_s: Annotated[float, Between(30, 7200)] = 600.0
    """Cycles within such windows are traffic. What spans windows is thermal drift."""
    thermal_cycles: Literal["drop", "keep"] = "drop"
    """Keep them only if the gauges are compensated for temperature and do not drift."""
    gate_mpa: Annotated[float, Between(0, 50, MPA)] = 1.0
    """Smaller ranges are noise."""


class Ladder(Block):
    gradient_k: Annotated[float, Between(-30, 40)] | None = None
    """The constant gradient of the first rung. By default the worse frequent value of EN 1991-1-5."""
    lorries_per_year: Annotated[float, Between(1, 2e7)] | None = None
    """Its constant traffic, on all lanes. By default each slow lane has that of EN 1991-2, Table 4.5, for the named
    mix, or else 2 million; each further lane adds a tenth."""
    phases: Literal["last", "throughout"] = "last"
    """Whether the case's phases are the last rungs, or stand in every rung."""


class Truth(Block):
    seed: Seed = 1
    """Of the noise."""
    steel_modulus_mpa: Annotated[float, Between(150_000, 230_000, MPA)] = 200_000.0
    """Mean of 8 tests, which scatter by 2 %."""
    width_factor: Annotated[float, Between(0.8, 1.2)] = 1.0
    """On a part's width: mean of 6 readings, which scatter by 0.025 m."""
    knee_range_mpa: Annotated[float, Between(10, 600, MPA)] = 120.0
    """Median of 30 specimens, which scatter by 10 %, with the case's slopes. Run-outs stop at 5 million cycles."""
    creep_factor: Annotated[float, Between(0.2, 5)] = 1.0
    """On model B3; 12 readings with 2 % noise."""
    shrinkage_factor: Annotated[float, Between(0.2, 5)] = 1.0
    """Likewise."""
    stiffness_factor: Annotated[float, Between(0.3, 3)] = 1.0
    """On the girder's stiffness at 28 days as the case gives it. Deflections have a noise of 0.02 mm."""
    prop_factor: Annotated[float, Between(0.05, 20)] = 1.0
    """On the stiffness of the props."""
    transverse_factor: Annotated[float, Between(0.1, 3)] = 1.0
    """Of the first lane; 4 pairs of strains of each sign, with 2 % noise."""
    volume_factor: Annotated[float, Between(0.05, 20)] = 1.0
    """On the case's lorries: 25 yearly counts, and one year by the hour with the case's profile."""
    lorries_per_year: Growth | None = None
    """In place of the case's lorries, for those counts."""
    count_cov: Annotated[float, Between(0, 0.3, SHARE)] = 0.06
    """The noise of the yearly counts."""
    asphalt_absorptivity: Annotated[float, Between(0.3, 1)] = 0.9
    """Six summer weeks of sensor readings, with a noise of 0.1 K."""
    weight_factor: Annotated[float, Between(0.3, 2)] = 1.0
    """On the lorries of the strain record: a week in August at 50 Hz, with drift and noise, on the updated bridge."""


class Monitoring(Block):
    cores: dict[Name, Cores] = {}
    """By concrete."""
    steel_tests: SteelTests | None = None
    """Tensile tests of the tendons."""
    survey: Survey | None = None
    """Measured geometry."""
    fatigue_tests: FatigueTests | None = None
    """Tests of the tendons with their couplers."""
    prestress: PrestressReadings | None = None
    """Readings of creep, shrinkage and the remaining prestress."""
    load_test: LoadTest | None = None
    """Deflections and strains under a known vehicle."""
    counts: Counts | None = None
    """Traffic counts."""
    sensors: Sensors | None = None
    """Temperature readings."""
    strain: Strain | None = None
    """Strain records of tendons. They switch the measured method on."""
    ladder: Ladder = Ladder()
    """The code assumptions from which the ladder of refinements starts."""
    synthetic: Truth | None = None
    """The truth from which each file named `synthetic` is generated, for trying the methods out."""

    def records(self) -> dict[str, Any]:
        """Return the blocks that the step `monitoring` itself reads."""
        for_other_steps = ("sensors", "strain", "ladder", "synthetic")
        return {name: value for name, value in self if value and name not in for_other_steps}


def is_generated(value: Any) -> bool:
    """Whether any record within these blocks is synthetic."""
    return any(isinstance(block, DataFile) and block.is_synthetic for _, block in blocks(value))
