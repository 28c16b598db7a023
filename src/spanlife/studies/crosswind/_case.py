"""A case of the crosswind study: a vehicle, its speeds, the wind, and the route."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from spanlife._base import _limits
from spanlife._base._arrays import Floats
from spanlife.case._base import METRES, SHARE, Between, Block, DataFile, Idle, Name, Seed, Whole, idle_keys
from spanlife.case._case import Case
from spanlife.case._hints import nearest
from spanlife.case._idle import idle_options
from spanlife.case._variables import Shape
from spanlife.case._yaml import Fault
from spanlife.formats.weather._files import read_weather
from spanlife.formats.weather._years import reference_year_file
from spanlife.studies.crosswind._messages import Say
from spanlife.studies.crosswind._vehicle_keys import Lorry, Train

ScenarioName = Literal["embankment", "tunnel-exit", "full-turbulence"]
Distance = Annotated[float, Between(-1e6, 1e6, METRES)]


class VehicleVariable(Shape):
    mirrored: bool = False
    """About the mean. It turns Gumbel's law into that of least values."""

    def idle(self) -> Iterator[Idle]:
        if self.distribution in ("normal", "uniform", "triangular") and self.lower is None and self.upper is None:
            yield Idle(("mirrored",), Say.symmetric(distribution=self.distribution))


class Gusts(Block):
    height_m: Annotated[float, Between(2, 200, METRES)] = 4.0
    """Of the vehicle above the ground. Wind speeds are ten-minute means there."""
    roughness_m: Annotated[float, Between(0.001, 1, METRES)] = 0.07
    """Of the terrain."""
    amplitudes: Literal["half-normal", "bergstrom", "rayleigh", "peaks"] = "half-normal"
    """The law of the gusts' amplitudes, (5.46) to (5.49)."""
    shape: Literal["exponential", "iec", "one-minus-cosine", "autocorrelation"] = "exponential"
    """Only the exponential gust has a random duration."""
    gust_length_m: Annotated[float, Between(5, 500, METRES)] = 100.0
    """Of the one-minus-cosine gust."""
    turbulence: bool = False
    """Whether turbulence from 0.2 to 4 Hz is laid over the gust."""
    exit_to_peak_s: Annotated[float, Between(0, 10)] = 0.95
    """At a tunnel's exit. The default is the worst for the dissertation's train; sweep it for yours."""
    design_amplitude: Annotated[float, Between(0.5, 6)] = 2.84
    """Of the deterministic curve's gust, in standard deviations. A chosen default."""

    def idle(self) -> Iterator[Idle]:
        if self.shape != "one-minus-cosine":
            yield Idle(("gust_length_m",), Say.of_other_shape(), Say.choose_shape())


class Climate(Block):
    rayleigh_mode_m_s: Annotated[float, Between(0.5, 20, "The unit is m/s.")] | None = None
    """Of the wind at the vehicle, which is then always square to the track."""
    files: Annotated[list[DataFile], Field(min_length=1)] | None = None
    """Instead: weather files with the wind at 10 m over open country, and its direction."""
    dwd_reference_year: Annotated[Whole, Between(1, 15)] | None = None
    """Instead: the region of a test reference year."""
    ten_minute_cov: Annotated[float, Between(0, 0.3, SHARE)] | None = None
    """Of the ten-minute means about each hour's wind; 0 says that the records hold such means. By default it is
    0.086 for files that are known to hold longer means or a model's wind, and 0 for others."""

    def faults(self) -> Iterator[Fault]:
        yield from self.one_of("rayleigh_mode_m_s", "files", "dwd_reference_year")

    def idle(self) -> Iterator[Idle]:
        if self.rayleigh_mode_m_s:
            yield Idle(("ten_minute_cov",), Say.rayleigh_of_ten_minutes())

    def files_read(self, folder: Path) -> dict[str, Path]:
        return reference_year_file(self.dwd_reference_year)


class Stretch(Block):
    length_m: Annotated[float, Between(10, 1e6, METRES)]
    """That is exposed."""
    axis_azimuth_deg: Annotated[float, Between(0, 360)] | None = None
    """Clockwise from north. Needed with weather."""
    speed_up: Annotated[float, Between(1, 3)] = 1.0
    """Of the wind across an embankment."""
    tunnel_exit: bool = False
    """Whether it starts at one."""


class Storm(Block):
    shape: Annotated[float, Between(0.5, 3)]
    """Holland's B."""
    radius_m: Annotated[float, Between(1000, 1e6, METRES)]
    """Of the strongest wind."""
    pressure_drop_pa: Annotated[float, Between(200, 15_000, "The unit is Pa, not hPa.")]
    """At its eye."""
    aside_m: Distance
    """Where the vehicle starts: beside the storm's path."""
    ahead_m: Distance
    """And in front of its eye."""
    latitude_deg: Annotated[float, Between(-90, 90)]
    """North is positive."""
    course_deg: Annotated[float, Between(-180, 180)]
    """Of the vehicle, from the storm's."""
    speed_m_s: Annotated[float, Between(0, 50)]
    """Of the storm."""
    journey_m: Annotated[float, Between(100, 1e6, METRES)]
    """All of it exposed."""


class Speed(Shape):
    mean: Annotated[float, Between(30, 450, "The unit is km/h.")]
    """Before any cut at `lower` or `upper`."""
    mirrored: bool = False
    """About the mean. It turns Gumbel's law into that of least values; `lower` and `upper` stay where they are."""

    def classes(self) -> tuple[Floats, Floats]:
        """Return speeds in km/h, and their probabilities."""
        u = np.linspace(-6.0, 6.0, 601)
        shares, variable = np.exp(-(u**2) / 2), self.build(self.mean)
        if not self.mirrored:
            return variable.from_normal(u), shares / shares.sum()
        image = replace(variable, lower=2 * self.mean - variable.upper, upper=2 * self.mean - variable.lower)
        return 2 * self.mean - image.from_normal(u), shares / shares.sum()

    def faults(self) -> Iterator[Fault]:
        yield from super().faults()
        try:
            self.classes()
        except ValueError as error:
            yield Fault((), f"{error}.")

    def idle(self) -> Iterator[Idle]:
        if self.distribution in ("normal", "uniform", "triangular", "beta"):
            yield Idle(("mirrored",), Say.fixed_by_other_keys(distribution=self.distribution))


class Risk(Block):
    climate: Climate
    """How often each wind blows."""
    route: Annotated[dict[Name, Stretch], Field(min_length=1, max_length=200)]
    """Exposed stretches, by name. Each meets a wind of its own."""
    passages_per_year: Annotated[float, Between(1, 1e8)] = 7300.0
    """Of such vehicles."""
    target_per_passage: Annotated[float, Between(1e-12, 0.5, SHARE)] = 1e-4
    """The risk on the route that the speed limit keeps, given the wind. The default is illustrative."""
    gusts: Literal["upward", "both-ways"] = "both-ways"
    """Which count: one for each crossing of the mean wind, which agrees with full turbulence, or half as many, as
    (6.9) is printed."""
    storm: Storm | None = None
    """A storm that passes."""
    speed_km_h: Speed | None = None
    """Adds the risks for vehicles whose speeds scatter, (6.14) and (7.36). `vehicle_speeds_km_h` must span them."""

    def idle(self) -> Iterator[Idle]:
        for name in self.route if self.climate.rayleigh_mode_m_s else ():
            yield Idle(("route", name, "axis_azimuth_deg"), Say.rayleigh_is_square(), Say.give_weather())


class CrosswindCase(Case):
    study: Literal["crosswind"]
    """Which study this is."""
    train: Train | None = None
    """The vehicle."""
    lorry: Lorry | None = None
    """Instead."""
    vehicle_speeds_km_h: Annotated[
        list[Annotated[float, Between(30, 450, "The unit is km/h.")]], Field(min_length=1, max_length=20)
    ]
    """Each has a curve."""
    wind_speeds_m_s: Annotated[
        list[Annotated[float, Between(2, 50, "The unit is m/s.")]], Field(min_length=1, max_length=50)
    ]
    """Its points."""
    wind_angles_deg: Annotated[
        list[Annotated[float, Between(-80, 80, "Zero is square to the track.")]], Field(min_length=1, max_length=20)
    ] = [0.0]
    """Zero is square to the track, and positive adds headwind. The first is that of `crosswind.parquet`."""
    scenarios: Annotated[list[ScenarioName], Field(min_length=1)] = ["embankment"]
    """Likewise. In full turbulence the probability is for ten minutes; in the others, for one gust."""
    wind: Gusts = Gusts()
    """The terrain and its gusts."""
    coefficient_cov: Annotated[float, Between(0.001, 0.3, SHARE)] = 0.1
    """Of each aerodynamic coefficient."""
    variables: dict[str, VehicleVariable] = {}
    """Further random variables, by the vehicle's key. The mean is the value there."""
    deceleration_m_s2: Annotated[float, Between(0, 3)] = 0.0
    """The vehicle has its stated speed at the gust's peak."""
    methods: Annotated[list[Literal["form", "line", "subset", "monte-carlo"]], Field(min_length=1)] = ["form", "line"]
    """FORM leaves out turbulence and roughness."""
    target_cov: Annotated[float, Between(0.005, 1, SHARE)] = 0.1
    """At which the samplers stop."""
    max_calls: Annotated[Whole, Between(2000, _limits.MODEL_CALLS)] = 40_000
    """Of the vehicle, for each point and method."""
    records: Annotated[Whole, Between(30, 10_000)] = 200
    """Of full turbulence."""
    observations: Annotated[Whole, Between(10, 10**6)] = 100
    """On which the scatter of the amplitudes and of the coefficients rests."""
    risk: Risk | None = None
    """Asks for the risk of a route, and for speed limits."""
    seed: Seed = 1
    """The same seed gives the same numbers."""

    def idle_with_files(self, folder: Path) -> Iterator[Idle]:
        for number, entry in enumerate((self.risk and self.risk.climate.files) or ()):
            read = partial(read_weather, folder / entry.file)
            yield from idle_options(entry, ("risk", "climate", "files", number), read)

    def faults(self) -> Iterator[Fault]:
        yield from self.one_of("train", "lorry")
        vehicle = self.train or self.lorry
        values = vehicle.values() if vehicle else {}
        fixed = {"length_m", "height_m", "width_m", "reference_length_m", "bogie_distance_m", "wheelbase_m"}
        may_vary = sorted(set(values) - fixed)
        for name, entry in self.variables.items() if values else ():
            if name not in may_vary:
                yield Fault(("variables", name), f"this key cannot be random. {nearest(name, may_vary)}")
                continue
            try:
                if (entry.build(values[name]).std or 0.0) > (0.1 if name == "cross_slope" else 0.3 * values[name]):
                    raise ValueError("its scatter is too wide for its value; give std in the value's unit, or a cov")
            except ValueError as error:
                yield Fault(("variables", name), f"{error}.")
        if self.deceleration_m_s2 and "full-turbulence" in self.scenarios:
            yield Fault(("deceleration_m_s2",), "cannot go on for the ten minutes of full turbulence. Remove one.")
        if self.risk and self.risk.speed_km_h and not any(self.risk.speed_km_h.faults()):
            speeds, shares = self.risk.speed_km_h.classes()
            listed = self.vehicle_speeds_km_h
            outside = shares[(speeds < min(listed)) | (speeds > max(listed))].sum()
            if len(set(listed)) < 2:
                yield Fault(("risk", "speed_km_h"), "needs two or more vehicle_speeds_km_h. Add one.")
            elif outside > 0.05:
                text = f"{100 * outside:.0f} % of these speeds lie outside vehicle_speeds_km_h"
                yield Fault(("risk", "speed_km_h"), f"{text}. Add speeds there, until they span 95 %.")
        for name, stretch in self.risk.route.items() if self.risk else ():
            needed = ["embankment", "tunnel-exit"] if stretch.tunnel_exit else ["embankment"]
            if not set(needed) <= set(self.scenarios):
                yield Fault(("scenarios",), f"the stretch '{name}' needs {' and '.join(needed)}. Add it.")
            if self.risk and not self.risk.climate.rayleigh_mode_m_s and stretch.axis_azimuth_deg is None:
                yield Fault(("risk", "route", name, "axis_azimuth_deg"), "is missing. With weather, add it.")

    def idle(self) -> Iterator[Idle]:
        for place, scenario in ((("wind", "exit_to_peak_s"), "tunnel-exit"), (("records",), "full-turbulence")):
            if scenario not in self.scenarios:
                yield Idle(place, Say.of_scenario(scenario=scenario), Say.add_that_scenario())
        if set(self.scenarios) == {"full-turbulence"}:
            why = Say.no_single_gust(), Say.add_another_scenario()
            yield from idle_keys(("methods", "target_cov", "max_calls", "observations"), *why)
            yield from idle_keys(("amplitudes", "shape", "turbulence", "design_amplitude"), *why, within=("wind",))
            return
        if set(self.methods) == {"form"}:
            remedy = Say.add_sampler()
            yield Idle(("target_cov",), Say.form_does_not_sample(), remedy)
            yield Idle(("wind", "turbulence"), Say.form_leaves_out(), remedy)
            if "full-turbulence" not in self.scenarios:
                yield Idle(("train" if self.train else "lorry", "roughness"), Say.form_leaves_out(), remedy)
        if self.scenarios[0] == "full-turbulence" or not {"form", "line"} & set(self.methods):
            yield Idle(("observations",), Say.no_design_point(), Say.list_gust_first())
