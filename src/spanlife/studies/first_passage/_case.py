"""A case of the first-passage study: masses, a structure and elements under a random ground motion."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from types import SimpleNamespace
from typing import Annotated, Literal

from pydantic import Field

from spanlife._base import _limits
from spanlife.case._base import METRES, SHARE, Between, Block, DataFile, Idle, Name, Rising, Seed, Whole
from spanlife.case._case import Case
from spanlife.case._hints import nearest
from spanlife.case._idle import idle_options
from spanlife.case._yaml import Fault
from spanlife.formats.structures._accelerogram import read_accelerogram
from spanlife.studies.first_passage._messages import Say
from spanlife.studies.first_passage._structure_keys import Structure

Stiffness = Annotated[float, Between(0, 1e14, "The unit is N/m.")]
Length = Annotated[float, Between(1e-6, 5, METRES)]
Frequency = Annotated[float, Between(0.01, 10_000, "The unit is rad/s.")]
Angle = Annotated[float, Between(-360, 360)]
Density = Annotated[float, Between(0, 1e4, "The unit is m²/s³.")]
_NEEDS = {
    "linear": set(),
    "bilinear": {"knee_m", "second_stiffness_n_m"},
    "hysteretic": {"knee_m", "plastic_m"},
    "friction": {"knee_m", "plastic_m"},
}
_MAY_HAVE = {
    "linear": {"direction_deg", "series_stiffness_n_m"},
    "bilinear": {"direction_deg"},
    "hysteretic": {"direction_deg", "series_stiffness_n_m", "residual_share"},
    "friction": {"series_stiffness_n_m", "residual_share"},
}
_READ_BY = {
    "samples": ("monte-carlo", "random-phases"),
    "importance": ("spectral-importance",),
    "directional": ("directional",),
    "subset_samples": ("subset",),
}


class KanaiTajimi(Block):
    level_m2_s3: Density
    """The factor A of (5.1)."""
    ground_rad_s: Frequency
    """Frequency of the soil."""
    ground_damping: Annotated[float, Between(0.01, 2, SHARE)]
    """Its damping ratio."""
    high_pass_rad_s: Frequency
    """Frequency of the filter that takes out the slowest motion."""
    high_pass_damping: Annotated[float, Between(0.01, 2, SHARE)]
    """Its damping ratio."""


class Record(DataFile):
    """A path alone, or a block with the keys of any file and these."""

    rate_hz: Annotated[float, Between(10, 1e5)] | None = None
    """For a file with no times at all."""
    scale: Annotated[float, Between(0.01, 100)] = 1.0
    """A factor on the acceleration."""
    strong_phase_s: tuple[float, float] | None = None
    """From when to when the record is taken as stationary. By default from 5 to 95 % of its Arias intensity."""
    smoothing: Annotated[float, Between(0, 1, SHARE)] = 0.25
    """The width of the band over which each line's density is averaged, as a share of its frequency. The band is at
    least as wide as the lines are apart."""

    def faults(self) -> Iterator[Fault]:
        if self.strong_phase_s and self.strong_phase_s[1] <= self.strong_phase_s[0]:
            yield Fault(("strong_phase_s",), "must end after it starts. Give [start, end].")


class GroundMotion(Block):
    white_noise_m2_s3: Density | None = None
    """The intensity I. The one-sided spectrum of the acceleration is I/π."""
    kanai_tajimi: KanaiTajimi | None = None
    """Instead: the filtered Kanai-Tajimi spectrum."""
    table: Annotated[list[tuple[Annotated[float, Field(ge=0)], Density]], Field(min_length=2), Rising] | None = None
    """Instead: rows of [rad/s, one-sided density in m²/s³]. It is straight between them, and zero outside."""
    record: Record | None = None
    """Instead: the spectrum of an accelerogram's strong phase. It is a PEER AT2 file, or a table of `time_s` and
    `acceleration` with its unit."""
    cutoff_rad_s: Frequency
    """The highest frequency."""
    lines: Annotated[Whole, Between(4, _limits.SPECTRAL_LINES)] = 50
    """A record lasts 2π · lines / cutoff seconds, and the probabilities are for that time."""
    direction_deg: Angle = 0.0
    """Of the shaking, in the plane of the masses and points, from its first axis towards its second."""

    def faults(self) -> Iterator[Fault]:
        yield from self.one_of("white_noise_m2_s3", "kanai_tajimi", "table", "record")


class Link(Block):
    kind: Literal["linear", "bilinear", "hysteretic", "friction"]
    """`friction` is the hysteretic law in the whole plane (Bayer's UHYDE2). The others act along one direction."""
    between: Annotated[list[Name], Field(min_length=2, max_length=2)]
    """Two of the masses, the structure's points and `ground`."""
    stiffness_n_m: Stiffness
    """At first."""
    damping_kg_s: Annotated[float, Between(0, 1e12, "The unit is kg/s, or N s/m.")] = 0.0
    """Of a viscous damper beside it."""
    direction_deg: Angle = 0.0
    """Of its axis."""
    knee_m: Length | None = None
    """Where the first stiffness ends."""
    second_stiffness_n_m: Stiffness | None = None
    """Of a bilinear element, beyond the knee."""
    plastic_m: Length | None = None
    """Of the others: the force tends to stiffness times this."""
    residual_share: Annotated[float, Between(0, 1, SHARE)] = 0.0
    """The share of the stiffness that stays while it slides."""
    series_stiffness_n_m: Annotated[float, Between(1e-3, 1e15)] | None = None
    """Of a massless spring in series, such as a pier."""

    def unused(self) -> set[str]:
        return set().union(*_NEEDS.values(), *_MAY_HAVE.values()) - _NEEDS[self.kind] - _MAY_HAVE[self.kind]

    def faults(self) -> Iterator[Fault]:
        for key in _NEEDS[self.kind]:
            if getattr(self, key) is None:
                yield Fault((key,), f"is missing. A {self.kind} element needs it.")
        for key in self.unused() & self.model_fields_set:
            yield Fault((key,), f"has no effect on a {self.kind} element. Remove it.")
        if self.knee_m and self.plastic_m and self.plastic_m <= self.knee_m:
            yield Fault(("plastic_m",), "must be greater than knee_m. Raise it.")
        if self.between[0] == self.between[1]:
            yield Fault(("between",), "name two different ends.")


class Response(Block):
    mass: Name | None = None
    """Its displacement relative to the ground."""
    point: Name | None = None
    """Instead: that of a point of the structure."""
    element: Name | None = None
    """Instead: its deformation."""
    series_spring: Name | None = None
    """Instead: the deformation of that element's spring in series."""
    direction_deg: Angle | None = None
    """By default that of the shaking."""
    highest_barrier_m: Length
    """There are 100 barriers, in even steps up to it."""

    def faults(self) -> Iterator[Fault]:
        yield from self.one_of("mass", "point", "element", "series_spring")


class Importance(Block):
    samples: Annotated[Whole, Between(100, _limits.SAMPLES)] = 40_000
    """After a pilot of 200."""
    lines: Annotated[Whole, Field(ge=1)] | None = None
    """So many lines, of the greatest response, get random amplitudes. By default all; fewer thin the tails."""
    strength: Annotated[float, Between(0, 4)] | None = None
    """Bayer's p. By default it is tuned so that the weights have a coefficient of variation of 3."""


class Directional(Block):
    directions: Annotated[Whole, Between(20, 100_000)] = 2000
    """After the same pilot."""
    step: Annotated[float, Between(0.1, 3)] = 1.0
    """Along each ray, in standard deviations."""
    strength: Annotated[float, Between(0, 4)] | None = None
    """As above."""


class FirstPassageCase(Case):
    study: Literal["first-passage"]
    """Which study this is."""
    ground_motion: GroundMotion
    """A stationary Gaussian acceleration."""
    structure: Structure | None = None
    """A linear structure from a finite-element program, without the devices that `elements` adds."""
    masses_kg: Annotated[dict[Name, Annotated[float, Between(1e-3, 1e11)]], Field(max_length=50)] = {}
    """By name. Needed unless there is a structure."""
    elements: Annotated[dict[Name, Link], Field(max_length=200)] = {}
    """By name."""
    responses: Annotated[dict[Name, Response], Field(min_length=1, max_length=20)]
    """By name. The samplers adapt to the first."""
    methods: Annotated[
        list[Literal["monte-carlo", "random-phases", "spectral-importance", "directional", "subset"]],
        Field(min_length=1),
    ] = ["monte-carlo", "spectral-importance", "subset"]
    """`random-phases` is Monte Carlo with fixed amplitudes, whose tails are too thin."""
    samples: Annotated[Whole, Between(100, _limits.SAMPLES)] = 100_000
    """Of Monte Carlo."""
    importance: Importance = Importance()
    """Settings of spectral importance sampling."""
    directional: Directional = Directional()
    """Settings of directional sampling."""
    subset_samples: Annotated[Whole, Between(100, 100_000)] = 10_000
    """At each level of subset sampling."""
    convention: Literal["A", "B"] = "A"
    """A: the exact load, and peaks at every substep. B: the load is straight between its samples, and peaks are
    sought only there."""
    window: Literal["second-period", "both-periods"] = "second-period"
    """The record is applied twice from rest. Its second period is all but stationary."""
    two_sided: bool = False
    """Whether the barrier stands on both sides."""
    seed: Seed = 1
    """The same seed gives the same numbers."""

    def points_in_use(self) -> dict[str, int]:
        """Return the node of each point that an element or a response names."""
        named = {end for link in self.elements.values() for end in link.between}
        named |= {response.point for response in self.responses.values() if response.point}
        return {name: node for name, node in self.structure.points.items() if name in named} if self.structure else {}

    def idle_with_files(self, folder: Path) -> Iterator[Idle]:
        if record := self.ground_motion.record:
            # These act on the spectrum, not on how the file is read.
            later = {key: Record.model_fields[key].default for key in ("scale", "strong_phase_s", "smoothing")}
            read = partial(read_accelerogram, folder / record.file, rate_hz=record.rate_hz)
            yield from idle_options(record.model_copy(update=later), ("ground_motion", "record"), read)
        if self.structure:
            for key, (entry, reader) in self.structure.readers(folder).items():
                yield from idle_options(entry, ("structure", key), reader)

    def idle(self) -> Iterator[Idle]:
        for name in self.structure.points if self.structure else ():
            if name not in self.points_in_use():
                yield Idle(("structure", "points", name), Say.point_unused())
        for key, methods in _READ_BY.items():
            if not set(methods) & set(self.methods):
                yield Idle((key,), Say.setting_of(methods=methods), Say.add_method())

    @classmethod
    def faults_across(cls, valid: SimpleNamespace) -> Iterator[Fault]:
        if not {"structure", "masses_kg", "elements", "responses"} <= set(vars(valid)):
            return
        masses, elements = list(valid.masses_kg), valid.elements
        points = list(valid.structure.points) if valid.structure else []
        if not masses and not points:
            yield Fault(("masses_kg",), "is missing. Add it, or a structure.")
            return
        for name in set(points) & {*masses, "ground"}:
            yield Fault(("structure", "points", name), "is also the name of a mass or of the ground. Rename it.")
        for name, link in elements.items():
            for end in set(link.between) - {*masses, *points, "ground"}:
                remedy = nearest(end, [*masses, *points, "ground"])
                among = "masses and points" if points else "masses"
                yield Fault(("elements", name, "between"), f"'{end}' is not among the {among}. {remedy}")
        for name in masses:
            if name == "ground" or not any(name in link.between for link in elements.values()):
                text = "must have an element, and cannot be called ground. Correct or remove it."
                yield Fault(("masses_kg", name), text)
        in_series = [name for name, link in elements.items() if link.series_stiffness_n_m]
        targets = (
            ("mass", masses, "Write point for a point of the structure."),
            ("point", points, "Write mass, or add a structure."),
            ("element", list(elements), "Add it to elements."),
            ("series_spring", in_series, "Give an element a series_stiffness_n_m."),
        )
        for name, response in valid.responses.items():
            for key, known, if_none in targets:
                if (target := getattr(response, key)) and target not in known:
                    remedy = nearest(target, known) if known else if_none
                    yield Fault(("responses", name, key), f"there is no such {key.replace('_', ' ')}. {remedy}")
